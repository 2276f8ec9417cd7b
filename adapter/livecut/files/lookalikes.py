"""Names that were probably not meant as they are written."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.names import NodeNames
from livecut.files.options import Report
from livecut.files.table import shown
from livecut_core.arrays import Ints

MISSING = ("NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "\\N", "<NA>")
TOTALS = ("Total", "TOTAL", "Totals", "Grand Total")
_WHOLE = r"^-?\d+$"
_MAX_CHECKED = 1_000_000


def merge_whole_numbers(names: NodeNames, report: Report) -> tuple[NodeNames, Ints | None]:
    """Make 12.0 and 12 one node, if all names are whole numbers. Also returns the new numbers.

    A data frame turns a column of ids into floats as soon as one of them is missing.
    """
    texts = names.array
    floats = ~arrow.matches(texts, _WHOLE)
    if floats.all() or not floats.any():
        return names, None
    written = arrow.take(texts, floats)
    if not arrow.matches(written, r"^-?\d+(\.0+|(\.\d+)?[eE]\+\d\d)$").all():
        return names, None
    values = arrow.to_numpy(written, np.float64)
    if (values != np.floor(values)).any() or np.abs(values).max() >= 2**53:
        return names, None
    wholes = arrow.as_text(arrow.from_numpy(values.astype(np.int64)))
    places = np.where(floats, len(texts) + np.cumsum(floats) - 1, np.arange(len(texts)))
    merged = NodeNames()
    numbers = merged.add(arrow.take(pa.concat_arrays([texts, wholes]), places))
    if len(merged) == len(names):
        return names, None
    report(f"whole numbers are written in two ways, so {written[0]} was read as {wholes[0]}.")
    return merged, numbers


def remark_on_names(names: NodeNames, report: Report) -> None:
    """Point out names that are kept as they are, but that the user should look at."""
    texts = names.array[:_MAX_CHECKED]
    odd = ~arrow.matches(texts, _WHOLE)
    if 0 < odd.sum() <= min(5, len(texts) // 3):
        others = ", ".join(map(shown, arrow.take(texts, odd).to_pylist()))
        report(f"all node names are whole numbers except {others}; --where can leave rows out.")
    elif (at := arrow.first(arrow.among(texts, MISSING + TOTALS))) is not None:
        name = shown(texts[at].as_py())
        report(f"{name} was read as a node's name; if it is none, leave it out with --where.")
    if (at := arrow.first(arrow.matches(texts, r"^\d\.\d{1,5}E\+[1-9]\d$"))) is not None:
        report(f"the name {texts[at]} looks rounded by a spreadsheet, which can merge nodes.")
    folded = pc.utf8_lower(pc.utf8_normalize(texts, "NFKC"))
    groups = NodeNames().add(pc.utf8_ltrim(pc.utf8_rtrim(folded, "."), "0"))
    if (at := arrow.first(groups != np.arange(len(groups)))) is not None:
        one, other = map(shown, names.take(np.array([groups[at], at])))
        report(f"{one} and {other} look alike, but are different nodes.")
