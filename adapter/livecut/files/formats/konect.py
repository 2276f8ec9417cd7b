"""KONECT: a list of edges below `% bip posweighted` or the like, and perhaps `% m n n`."""

import re
from dataclasses import replace

from livecut.files.formats import delimited
from livecut.files.formats.counted import with_counts
from livecut.files.options import ReadOptions, Report
from livecut.files.table import GRAPH_DEFAULTS, Table
from livecut.files.text import Text
from livecut_core.errors import InputError

_HEADER = re.compile(r"\s*%\s*(sym|asym|bip)\b[ \t,;]*(\w*).*\n\s*(%.*)?")
_WEIGHTED = ("positive", "posweighted", "multiposweighted", "weighted", "multiweighted")


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    header = _HEADER.match(text.head)
    if header is None:
        raise InputError("a KONECT file starts with a line such as `% sym unweighted`.")
    structure, values, counts = header.groups()
    ends = {"source": options.source or "1", "target": options.target or "2"}
    spaced = not re.search(r"(?m)^\d+[,;]", text.head)
    ends |= {"delimiter": " "} if spaced and not options.delimiter else {}
    own = replace(options, format="delimited", header=bool(options.header), op="none", **ends)  # type: ignore[arg-type]
    table = delimited.read(text, own, report)
    if len(table.names) < 2:
        return table
    defaults = dict(GRAPH_DEFAULTS)
    if len(table.names) > 2 and values in _WEIGHTED:
        defaults["weight"] = "3"
    elif len(table.names) > 2 and values == "dynamic":
        defaults["op"] = "3"
    elif values.endswith("signed") and not options.weight:
        report("its weights have signs, which a cut cannot use.")
    spaces = ("left", "right") if structure == "bip" else None
    kind = f"KONECT ({' '.join(filter(None, (structure, values)))})"
    table = replace(table, kind=kind, defaults=defaults, spaces=spaces, possible_deletes={})
    numbers = re.fullmatch(r"%\s*(\d{1,18})\s+(\d{1,18})(?:\s+(\d{1,18}))?[\s,;]*", counts or "")
    if numbers is None or (spaces and not numbers[3]):
        return table
    edges, left, right = (int(number or 0) for number in numbers.groups())
    return with_counts(table, (left, right) if spaces else (max(left, right),), edges, report)
