"""What the first cells of a column look like."""

import re
from collections.abc import Iterable
from functools import cached_property

SAMPLE_ROWS = 400
NO_ENTRY = r"(?i)^([+-]?0+([.,]0*)?(e[+-]?\d+)?|-|–|\.|na|n/a|nan|false|)$"
"""What a matrix holds where there is no edge."""

NUMBER = re.compile(r"[-+−]?[.,]?\d[-+\d.,:/ \xa0eETZ]*")
_FRACTION = r"[-+−]?\d*[.,]\d*[1-9]0*([eE][-+]?\d+)?"
_MOMENT = r"(\d{4}[-/]\d\d?[-/]\d\d?|\d{4}\.\d\d\.\d\d|(\d\d?[-/.]){2}\d{4}|\d\d?:\d\d)([ T:].*)?"
_WHOLE = re.compile(r"(-?\d{1,18})(\.0+)?", re.ASCII)


def is_number(cell: str) -> bool:
    """Dates and times count too."""
    return bool(NUMBER.fullmatch(cell))


class Values:
    """One column. Its `cells` go row by row, with "" for a blank and 7 for 7.0."""

    def __init__(self, cells: Iterable[str]) -> None:
        self.cells = [whole[1] if (whole := _WHOLE.fullmatch(cell)) else cell for cell in cells]
        self.filled = list(filter(None, self.cells))
        self.distinct = set(self.filled)

    def share(self, pattern: str | re.Pattern[str]) -> float:
        """Of the cells that are filled, those that match."""
        matches = map(re.compile(pattern).fullmatch, self.filled)
        return sum(map(bool, matches)) / max(len(self.filled), 1)

    @cached_property
    def are_words(self) -> bool:
        return bool(self.filled) and self.share(NUMBER) < 0.5

    @cached_property
    def are_measures(self) -> bool:
        """Fractions, dates or times of day, which hardly name nodes."""
        return self.share(f"{_FRACTION}|{_MOMENT}") > 0.5

    @property
    def count_rows(self) -> bool:
        return self.count_from(0) or self.count_from(1)

    def count_from(self, first: int) -> bool:
        return self.cells == list(map(str, range(first, first + len(self.cells))))

    def link(self, other: "Values") -> float:
        """How far the two draw on one set of names, as an edge's ends do: from 0.5 to 1, or 0."""
        shared = len(self.distinct & other.distinct)
        share = shared / max(len(self.distinct), len(other.distinct), 1)
        return share if shared >= 3 and share >= 0.5 and self.cells != other.cells else 0

    def precede(self, other: "Values") -> bool:
        """Whether each row could be a span from this number to the other."""
        spans = filter(all, zip(self.cells, other.cells, strict=True))
        whole = self.share(_WHOLE) == other.share(_WHOLE) == 1
        return whole and all(int(start) <= int(end) for start, end in spans)
