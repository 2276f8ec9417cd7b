"""Names that were probably not meant as they are written."""

import numpy as np
import pyarrow.compute as pc

from livecut.files import arrow
from livecut.files.names import NodeNames
from livecut.files.options import Report
from livecut.files.table import shown
from livecut_core.arrays import Ints

_MISSING = ("NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "\\N", "<NA>")
_MAX_CHECKED = 1_000_000


def merge_whole_numbers(names: NodeNames, report: Report) -> tuple[NodeNames, Ints | None]:
    """Make 12.0 and 12 one node, if all names are whole numbers. Also returns the new numbers.

    A data frame turns a column of ids into floats as soon as one of them is missing.
    """
    texts = names.array
    dotted = arrow.flags(pc.ends_with(texts, ".0"))
    if not dotted.any() or not arrow.matches(texts, r"^-?\d+(\.0)?$").all():
        return names, None
    merged = NodeNames()
    numbers = merged.add(pc.replace_substring(texts, ".0", ""))
    if len(merged) == len(names):
        return names, None
    example = texts[int(dotted.argmax())].as_py()
    report(f"whole numbers are written both ways, so {example} was read as {example[:-2]}.")
    return merged, numbers


def remark_on_names(names: NodeNames, report: Report) -> None:
    """Point out names that are kept as they are, but that the user should look at."""
    texts = names.array[:_MAX_CHECKED]
    odd = ~arrow.matches(texts, r"^-?\d+$")
    if 0 < odd.sum() <= min(5, len(texts) // 3):
        others = ", ".join(map(shown, arrow.take(texts, odd).to_pylist()))
        report(f"all node names are whole numbers except {others}; --where can leave rows out.")
    elif (at := arrow.first(arrow.among(texts, _MISSING))) is not None:
        name = shown(texts[at].as_py())
        report(f"{name} was read as a node's name; if it means none, leave it out with --where.")
    folded = pc.utf8_lower(pc.utf8_normalize(texts, "NFKC"))
    groups = NodeNames().add(pc.utf8_ltrim(pc.utf8_rtrim(folded, "."), "0"))
    if (at := arrow.first(groups != np.arange(len(groups)))) is not None:
        one, other = map(shown, names.take(np.array([groups[at], at])))
        report(f"{one} and {other} look alike, but are different nodes.")
