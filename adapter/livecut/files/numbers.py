"""Numbers as people write them, and weights."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.arrow import Array
from livecut.files.table import LineError, refuse, shown
from livecut_core.arrays import Floats, Ints
from livecut_core.stream import valid_weights

_OTHER = {".": ",", ",": "."}
_GROUPING = " '\u2019"


def _pattern(mark: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}(([{_OTHER[mark]}]\d{{3}})+|([{_GROUPING}]\d{{3}})+))"
    return rf"^[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?$"


PATTERNS = {mark: _pattern(mark) for mark in _OTHER}
"""By decimal mark. The other mark, a space or an apostrophe may group thousands."""


class Numbers:
    """Reads one column. The first number that can be read only one way fixes the decimal mark."""

    def __init__(self, what: str, mark: str | None, hint: str = "") -> None:
        self._what, self._mark, self._hint = what, mark, hint
        self.doubtful: tuple[int, str] | None = None
        """A number such as 1.234, read with a decimal point although nothing has shown one."""

    def read(self, cells: Array, lines: Ints) -> Floats:
        """NaN for a blank cell."""
        filled = ~arrow.blank(cells)
        values = np.full(len(cells), np.nan)
        if not filled.all():
            cells, lines = arrow.take(cells, filled), lines[filled]
        plain = self._plain(cells)
        values[filled] = self._written(cells, lines) if plain is None else plain
        return values

    def _plain(self, cells: Array) -> Floats | None:
        """The quick way, for as long as no cell raises a question."""
        if self._mark != "." and arrow.flags(pc.match_substring(cells, ".")).any():
            return None
        try:
            values = arrow.to_numpy(cells, np.float64)
        except pa.ArrowInvalid:
            return None
        return values if np.isfinite(values).all() else None

    def _written(self, cells: Array, lines: Ints) -> Floats:
        texts = pc.replace_substring(pc.utf8_normalize(cells, "NFKC"), "−", "-")
        fits = {mark: arrow.matches(texts, pattern) for mark, pattern in PATTERNS.items()}
        cause = f"the {self._what} {{}} is not a number.{self._hint}"
        refuse(~(fits["."] | fits[","]), lines, cells, cause)
        if self._mark is None and (at := arrow.first(fits["."] != fits[","])) is not None:
            self._mark = "." if fits["."][at] else ","
            if self._mark == "," and self.doubtful:
                raise ambiguous(*self.doubtful)
            self.doubtful = None
        if self._mark is None:
            self._note_doubts(texts, lines)
        mark = self._mark or "."
        cause = f"the {self._what} {{}} does not fit the column's decimal mark, which is '{mark}'."
        refuse(~fits[mark], lines, cells, cause)
        bare = pc.replace_substring_regex(texts, f"[{_OTHER[mark]}{_GROUPING}]", "")
        return arrow.to_numpy(pc.replace_substring(bare, ",", "."), np.float64)

    def _note_doubts(self, texts: Array, lines: Ints) -> None:
        if (at := arrow.first(arrow.matches(texts, ","))) is not None:
            raise ambiguous(lines[at], texts[at].as_py())
        if not self.doubtful and (at := arrow.first(arrow.matches(texts, r"\."))) is not None:
            self.doubtful = (int(lines[at]), texts[at].as_py())


def ambiguous(line: int, text: str) -> LineError:
    return LineError(
        line,
        f"{shown(text)} could have a decimal mark or a thousands mark; "
        "say which with --decimal point or --decimal comma.",
    )


def check_weights(weights: Floats, cells: Array, lines: Ints) -> None:
    """Blank weights, which are NaN, pass."""
    cause = "the weight {} is negative. Cuts need weights from 0; --weight none counts edges."
    refuse(weights < 0, lines, cells, cause)
    outside = ~(valid_weights(weights) | np.isnan(weights))
    if (zero := weights == 0).any():
        outside |= zero & arrow.matches(cells, "^[^eE]*[1-9]")
    cause = "the weight {} is out of range; a weight is 0, or from 2^-64 to below 2^64."
    refuse(outside, lines, cells, cause)
