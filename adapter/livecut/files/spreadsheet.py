"""Keep a spreadsheet from running a node's name as a formula, in a way that can be undone."""

import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.arrow import Array

# A name that looks defused already gets one more apostrophe, so that restoring is exact.
_RISKY = "'*[-=+@\uff0d\uff1d\uff0b\uff20]"
_HARMLESS = r"^[+-]((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)?$"


def defused(names: Array) -> Array:
    """With an apostrophe before each name that starts like a formula and is not a number."""
    marked = pc.replace_substring_regex(names, f"^({_RISKY})", r"'\1", max_replacements=1)
    return pc.if_else(pc.match_substring_regex(names, _HARMLESS), names, marked)


def restored(cells: Array) -> Array:
    if not arrow.flags(pc.starts_with(cells, "'")).any():
        return cells
    risky = pc.match_substring_regex(cells, f"^'{_RISKY}")
    return pc.if_else(risky, pc.utf8_slice_codeunits(cells, 1), cells)
