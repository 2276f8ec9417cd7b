"""Edge lists as networkx writes them: two names and a dictionary, `a b {'weight': 3}`."""

import re
from collections.abc import Iterator

import pyarrow.compute as pc

from livecut.files import arrow, limits
from livecut.files.arrow import Array
from livecut.files.columns import Columns
from livecut.files.formats.fields import split_lines
from livecut.files.options import ReadOptions, Report
from livecut.files.table import GRAPH_DEFAULTS, Batch, Table, refuse
from livecut.files.text import Text

_END = r'"[^"]*"|\([^()]*\)|[^\s,]+'
_ROW = rf"^(?P<source>{_END})[\s,]+(?P<target>{_END})[\s,]+(?P<data>\{{.*\}})$"
_SEPARATED = r"^(?P<source>[^@]+)[@]+(?P<target>[^@]+)[@] *(?P<data>\{.*\})$"
"""Names may hold spaces where another character, in place of @, parts them."""


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    keys = list(dict.fromkeys(re.findall(r"[{,] ?'([\w ]{1,100})': ", text.head)))
    names = ["source", "target", *keys[: limits.MAX_COLUMNS]]

    def batches(columns: Columns) -> Iterator[Batch]:
        for block in text.blocks():
            texts, lines = split_lines(block)
            texts = pc.utf8_trim_whitespace(texts)
            found = pc.extract_regex(texts, _ROW)
            for mark in "\t,;|" if found.null_count else "":
                found = pc.coalesce(found, pc.extract_regex(texts, _SEPARATED.replace("@", mark)))
            fits = arrow.flags(found.is_valid())
            cause = (
                "expected two names and a {...} of attributes, not {}. Names that hold spaces need "
                "a tab or a comma between them, as from write_edgelist(..., delimiter='\\t')."
            )
            refuse(~fits & ~arrow.matches(texts, "^(#|%|```|$)"), lines, texts, cause)
            *ends, data = (arrow.take(arrow.as_text(part), fits) for part in found.flatten())
            ends = [pc.replace_substring_regex(end, '^"(.* .*)"$', r"\1") for end in ends]
            if "weight" not in names and options.weight is None:
                cause = "here is a weight, but the first edges have none; pass --weight none."
                refuse(arrow.matches(data, "'weight': "), lines[fits], data, cause)
            cells = {at: ends[at] if at < 2 else _values(data, names[at]) for at in columns.used}
            yield Batch(cells, lines[fits])

    return Table("networkx edge list", names, batches, defaults=GRAPH_DEFAULTS | {"decimal": "."})


def _values(data: Array, key: str) -> Array:
    pattern = rf"""[{{,] ?'{key}': (?:np\.\w+\()?(?P<value>'[^']*'|"[^"]*"|[^,)}}]*)"""
    return pc.utf8_trim(arrow.as_text(pc.extract_regex(data, pattern).flatten()[0]), "'\"")
