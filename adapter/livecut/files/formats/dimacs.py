"""DIMACS graphs: a line `p TYPE n m`, then edges as `e` or `a` lines, or in PACE as bare pairs."""

import re
from collections.abc import Iterator

from livecut.files import arrow
from livecut.files.columns import Columns
from livecut.files.formats.fields import (
    Fields,
    check_node_count,
    node_numbers,
    numbered,
    whole_numbers,
)
from livecut.files.options import ReadOptions, Report
from livecut.files.table import GRAPH_DEFAULTS, Batch, LineError, NodeTable, Table, counted, refuse
from livecut.files.text import Text
from livecut_core.errors import InputError

_FORM = "`p TYPE NODES EDGES`"
_PROBLEM = re.compile(r"^[ \t]*p[ \t](.*)", re.MULTILINE)
_EDGE = re.compile(r"^[ \t]*[ea][ \t](.*)", re.MULTILINE)
_PAIR = re.compile(r"^[ \t]*(\d.*)", re.MULTILINE)
_NO_GRAPHS = ("cnf", "wcnf", "hs", "htd")
# Comments, and what is said about nodes: weights, sources and sinks, coordinates, parameters.
_IGNORED = "^(c|[nvdx]$|[#%]|```|$)"


def read(text: Text, options: ReadOptions, report: Report) -> Table:
    problem = _PROBLEM.search(text.head)
    if problem is None:
        raise InputError(f"a DIMACS file has a line {_FORM}, and this one has none.")
    line, words = text.head.count("\n", 0, problem.start()) + 1, problem[1].split()
    if len(words) < 3:
        raise LineError(line, f"expected {_FORM}.")
    nodes, edges = whole_numbers(words[1:3], line, _FORM)
    if words[0] == "ocr" and len(words) > 3:  # It counts the nodes of two sides.
        nodes, edges = nodes + edges, whole_numbers(words[3:4], line, _FORM)[0]
    check_node_count(nodes, edges, line)
    edge = _EDGE.search(text.head)
    bare = not edge and words[0] not in _NO_GRAPHS and _PAIR.search(text.head, problem.end())
    edge = edge or bare or None
    width = len(edge[1].split()) if edge else None
    names, defaults = _columns(words[0], width)

    def batches(columns: Columns) -> Iterator[Batch]:
        found = 0
        for block in text.blocks():
            fields = Fields.split(block).without_comments(_IGNORED)
            fields = fields.only(fields.lines != line)
            found += len(fields)
            yield _batch(fields, nodes, len(names), columns, width is None, bool(bare))
        _check_count(found, edges, line, report)

    return Table(
        "PACE" if bare else "DIMACS",
        names,
        batches,
        lambda: NodeTable(numbered(nodes)),
        GRAPH_DEFAULTS | defaults,
    )


def _columns(problem: str, width: int | None) -> tuple[list[str], dict[str, str]]:
    if problem == "min" and width in (None, 5):
        return ["source", "target", "lower", "capacity", "cost"], {"weight": "capacity"}
    if width == 2:
        return ["source", "target"], {}
    if width == 4:
        return ["source", "target", "weight", "transit"], {}
    return ["source", "target", "weight"], {}


def _batch(
    fields: Fields, nodes: int, width: int, columns: Columns, unseen: bool, bare: bool
) -> Batch:
    first = 0 if bare else 1
    if not bare:
        kinds = fields.column(0)
        cause = "an edge's line starts with e or a, not with {}."
        refuse(~arrow.among(kinds, ("e", "a")), fields.lines, kinds, cause)
    # With a long list of nodes first, no edge was in sight to show whether there are weights.
    unweighted = unseen and bool((fields.counts == 3).all())
    fields.expect(
        3 if unweighted else first + width, f"{first + width} fields, as on the first edge's line"
    )
    cells = {at: fields.column(at + first) for at in columns.used}
    for at in {0, 1} & cells.keys():
        cells[at] = arrow.from_numpy(node_numbers(cells[at], fields.lines, nodes))
    if unweighted and 2 in cells:
        cells[2] = arrow.from_numpy(fields.counts - 2)
    return Batch(cells, fields.lines)


def _check_count(found: int, declared: int, line: int, report: Report) -> None:
    """Published files often count each edge twice, or list it twice."""
    cause = f"the header declares {counted(declared, 'edge')}, but the file holds {found:,}"
    if found < declared and 2 * found != declared:
        raise LineError(line, f"{cause}. Is it cut short? If not, correct the header.")
    if found != declared:
        report(f"{cause}; each was read as an edge.")
