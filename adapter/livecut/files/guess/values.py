"""What the first cells of a column look like."""

import re
from collections.abc import Sequence
from functools import cached_property

SAMPLE_ROWS = 400

_NUMBER_OR_DATE = re.compile(r"[-+−]?[.,]?\d[-+\d.,:/ \xa0eETZ]*")
_FRACTION = re.compile(r"[-+−]?\d*[.,]\d*[1-9]0*([eE][-+]?\d+)?")
_MOMENT = re.compile(r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4}|\d\d?:\d\d)([ T:].*)?")
_WHOLE = re.compile(r"(-?\d{1,18})(\.0+)?", re.ASCII)
_YEARS = range(1800, 2101)


def is_number(cell: str) -> bool:
    """Dates and times count too."""
    return bool(_NUMBER_OR_DATE.fullmatch(cell))


class Values:
    """One column. Its `cells` go row by row, with "" for a blank."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = [whole[1] if (whole := _WHOLE.fullmatch(cell)) else cell for cell in cells]
        self.filled = [cell for cell in self.cells if cell]
        self.distinct = set(self.filled)

    @cached_property
    def are_words(self) -> bool:
        return 2 * sum(map(is_number, self.filled)) < len(self.filled)

    @cached_property
    def are_measures(self) -> bool:
        """Fractions, dates or times of day, which hardly name nodes."""
        found = (_FRACTION.fullmatch(cell) or _MOMENT.fullmatch(cell) for cell in self.filled)
        return 2 * sum(map(bool, found)) > len(self.filled)

    @cached_property
    def wholes(self) -> list[int]:
        """Empty unless every cell that is filled is a whole number."""
        return list(map(int, self.filled)) if all(map(_WHOLE.fullmatch, self.filled)) else []

    @property
    def are_years(self) -> bool:
        return bool(self.wholes) and all(number in _YEARS for number in self.wholes)

    @property
    def count_rows(self) -> bool:
        first = self.wholes[0] if self.wholes else -1
        return first in (0, 1) and self.wholes == list(range(first, first + len(self.cells)))

    def shared(self, other: "Values") -> int:
        return len(self.distinct & other.distinct)

    def link_with(self, other: "Values") -> bool:
        """Whether the two draw on one set of names, as an edge's ends do."""
        shared, most = self.shared(other), max(len(self.distinct), len(other.distinct))
        return shared >= 3 and 2 * shared >= most and self.cells != other.cells

    def precede(self, other: "Values") -> bool:
        """Whether each row could be a span from this number to the other."""
        rows = zip(self.cells, other.cells, strict=True)
        return bool(self.wholes and other.wholes) and all(
            int(a) <= int(b) for a, b in rows if a and b
        )

    def restate(self, other: "Values") -> bool:
        """Whether each value here goes with just one there, and the other way round."""
        pairs = set(zip(self.cells, other.cells, strict=True))
        return len(pairs) == len(set(self.cells)) == len(set(other.cells))
