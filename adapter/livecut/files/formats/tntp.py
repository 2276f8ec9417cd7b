"""TNTP road networks: <METADATA>, a header after `~`, and a link on each row up to its `;`."""

import re
from collections.abc import Iterator

from livecut.files import arrow, limits
from livecut.files.columns import Columns
from livecut.files.formats.counted import with_counts
from livecut.files.formats.fields import Fields
from livecut.files.options import ReadOptions, Report
from livecut.files.table import GRAPH_DEFAULTS, Batch, LineError, Table, counted, refuse
from livecut.files.text import Block, Text
from livecut_core.errors import InputError

_STANDARD = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_NO_FIELDS = re.compile(rb"[~;].*")


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    metadata, found, rest = text.head.partition("<END OF METADATA>")
    counts = dict(re.findall(r"<NUMBER OF (NODES|LINKS)>[ \t]*(\d{1,18})\b", metadata))
    if not found or len(counts) < 2:
        raise InputError(
            "a TNTP file of links has <NUMBER OF NODES>, <NUMBER OF LINKS> and "
            "<END OF METADATA>, and this one does not."
        )
    nodes, links, end = int(counts["NODES"]), int(counts["LINKS"]), metadata.count("\n") + 1
    names = _names(rest.split("\n")[1:])

    def batches(columns: Columns) -> Iterator[Batch]:
        rows = 0
        for block in text.blocks(end + 1):
            fields = Fields.split(Block(block.line, _NO_FIELDS.sub(b"", block.data)))
            fields = fields.without_comments("^(```|$)")
            for at in (0, 1):
                ends = fields.column(at)
                refuse(~arrow.matches(ends, r"^\d+$"), fields.lines, ends, "{} is no node number.")
            rows += len(fields)
            yield Batch({at: fields.column(at) for at in columns.used}, fields.lines)
        if rows < links:
            cause = f"the header declares {counted(links, 'link')}, but the file holds {rows:,}."
            raise LineError(end, f"{cause} Is it cut short? If not, correct the header.")

    return with_counts(
        Table("TNTP", names, batches, defaults=GRAPH_DEFAULTS), (nodes,), links, report
    )


def _names(lines: list[str]) -> list[str]:
    """From the last comment above the rows, if it has a name for each of their fields."""
    header, width = "", 2
    for line in filter(None, map(str.strip, lines)):
        if not line.startswith("~"):
            width = min(max(len(line.partition(";")[0].split()), 2), limits.MAX_COLUMNS)
            break
        header = line.strip("~; \t")
    for names in (re.split(r"\s*\t\s*", header), header.split()):
        if len(names) == width:
            return names
    return [*_STANDARD.split(), *[""] * width][:width]
