"""Read files one after another: their rows into a spool, their nodes into tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from livecut.files import arrow, cells
from livecut.files.columns import Columns, describe
from livecut.files.directions import BothWays
from livecut.files.guess import formats
from livecut.files.guess.roles import choose_columns, guess_spaces
from livecut.files.guess.words import named_pairs
from livecut.files.names import NodeNames
from livecut.files.node_table import read_node_rows
from livecut.files.opening import Opened, display_name, open_bytes
from livecut.files.options import ReadOptions, Report
from livecut.files.readers import open_table
from livecut.files.rows import RowReader, Rows
from livecut.files.spaces import declared_space
from livecut.files.spool import Spool
from livecut.files.table import LineError, NodeTable, Table
from livecut.files.times import read_times
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError

_OWNER = "livecutGraph"
"""The property of the relationships that livecut writes."""


class Intake:
    """What has been read so far. Nodes are numbered by `keys`: ids, with their spaces."""

    def __init__(self, options: ReadOptions, report: Report) -> None:
        self.keys = NodeNames()
        self.spool = Spool[Rows]()
        self.tables: list[tuple[NodeTable, Ints]] = []
        """Each with the numbers of its rows."""
        self.file_count = self.row_count = self.skipped = 0
        self.weighted = self.keyed = self.has_deletes = False
        self.times: Floats = np.empty(0)
        self.dated, self.time_unit = False, 1.0
        self.kept_space: str | None = None
        """With `through`, the id space of the other column."""
        self.has_status = self.has_edge_tables = self.lends_header = False
        self.has_one_space = False
        """Whether a file that lists its nodes has been split into two sides."""
        self.header: tuple[str, ...] = ()
        """From a file that holds nothing else, for the files after it."""
        self.column_names: dict[str, None] = {}
        self.names_nodes = False
        """Whether a graph file has named its nodes by `node_names` already."""
        self._options, self._report = options, report
        self._places: list[str] = []
        self._described = ""
        self._both_ways = BothWays()

    def read(self, path: str, alone: bool) -> None:
        """A file of edges, or one that turns out to hold nodes or only a header."""
        self.file_count += 1
        with self._opened(path) as (opened, report):
            options = self._options_for(formats.first_cells(opened.head), path, alone)
            table = self._table(opened, options, report)
            if opened.suffix == ".parquet" and not options.source:
                options = self._options_for(table.names, path, alone)
            before = self.row_count + self.skipped
            if options.of_nodes:
                found = self._add_nodes(self._node_rows(table, options, report))
            else:
                self.has_edge_tables = True
                if table.names:
                    self._read_edges(table, report)
                found = self._add_nodes(table.nodes(), self._sides_are_forced(table))
            if found or self.row_count + self.skipped > before:
                return
            if (
                formats.is_neo4j_header(table.names)
                and not alone
                and not any(map(any, table.samples))
            ):
                self.header = tuple(table.names)
                self.lends_header = True
            else:
                report("found no edges.")

    def read_nodes(self, path: str) -> Ints:
        """A table of nodes. Returns their numbers."""
        own = self._options.for_node_table()
        with self._opened(path) as (opened, report):
            nodes = self._node_rows(self._table(opened, own, report), own, report)
        for earlier, _ in self.tables:
            nodes = nodes.renamed_like(earlier)
        self._add_nodes(nodes)
        return self.tables[-1][1]

    def place(self, file: int, line: int) -> str:
        return f"{self._places[file]} {line}"

    def remark_on_directions(self) -> None:
        share = self._both_ways.share()
        if share > 0.5 and not (self.has_deletes or self._options.merge_parallel):
            edges = "every edge is" if share == 1 else f"most edges ({share:.0%}) are"
            self._report(
                f"{edges} listed in both directions. Listed both ways, an edge counts twice "
                "and is never a bridge; --merge-parallel makes one link of each pair."
            )

    @contextmanager
    def _opened(self, path: str) -> Iterator[tuple[Opened, Report]]:
        name = display_name(path)

        def report(remark: str) -> None:
            self._report(f"{name}: {remark}")

        self._places.append(f"{name}, line")
        try:
            with open_bytes(path) as opened:
                yield opened, report
        except LineError as error:
            raise InputError(f"{self.place(-1, error.line)}: {error.cause}") from None
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def _options_for(self, first_row: list[str], path: str, alone: bool) -> ReadOptions:
        """A header that stood alone in its file holds until a file brings its own."""
        if formats.is_neo4j_header(first_row) or any(it.rank < 2 for it in named_pairs(first_row)):
            self.header = ()
        names, options = self.header or first_row, self._options
        if formats.holds_nodes(names, path, alone) and not (alone and options.source):
            options = replace(options.for_node_table(), delimiter=options.delimiter)
        return replace(options, names=self.header)

    def _table(self, opened: Opened, options: ReadOptions, report: Report) -> Table:
        table = open_table(opened, options, report)
        self._places[-1] = self._places[-1].removesuffix("line") + table.unit
        return table

    def _node_rows(self, table: Table, options: ReadOptions, report: Report) -> NodeTable:
        return read_node_rows(table, options, report) if table.names else table.nodes()

    def _read_edges(self, table: Table, report: Report) -> None:
        unset = {key: at for key, at in table.defaults.items() if not getattr(self._options, key)}
        options = replace(self._options, **unset)  # type: ignore[arg-type]
        if _OWNER in table.names and not options.where:
            report(
                f"rows with a {_OWNER} are livecut's own work; --where '{_OWNER}!=' reads those."
            )
            options = replace(options, where=(f"{_OWNER}=",))
        columns = choose_columns(table.names, table.samples, options)
        described = f"{table.kind}; {describe(columns, table.names)}"
        if described != self._described:
            report(described)
            self._described = described
        spaces = self._spaces(table, columns, report)
        reader = RowReader(replace(table, spaces=spaces), columns, options)
        for rows in reader.rows(self.file_count - 1, self.keys):
            self.spool.append(rows)
            self._both_ways.add(rows.sources.astype(np.int64), rows.targets.astype(np.int64))
            self.has_deletes |= rows.signs is not None and bool((rows.signs < 0).any())
        reader.finish(report)
        if reader.times:
            times, self.dated, self.time_unit = read_times(reader.times, options, report)
            self.times = np.concatenate([self.times, times])
        self.row_count += reader.count
        self.skipped += reader.skipped
        self.weighted |= columns.weight is not None
        self.keyed |= columns.id is not None and reader.count > 0
        self.has_status |= columns.status is not None
        self.column_names |= dict.fromkeys(filter(None, table.names))

    def _spaces(self, table: Table, columns: Columns, report: Report) -> tuple[str, str] | None:
        """The id spaces of the two ends: as the file declares them, or as the user says."""
        options = self._options
        ends = (columns.source, columns.target)
        declared = [declared_space(table.names[at]) for at in ends]
        spaces = None
        if table.spaces and max(ends) < 2:
            spaces = table.spaces[columns.source], table.spaces[columns.target]
        elif declared[0] is not None and declared[1] is not None:
            spaces = declared[0], declared[1]
        elif options.two_sides is None and not options.through:
            spaces = guess_spaces(table.names, table.samples, columns, report)
        if (options.two_sides or options.through) and (spaces is None or spaces[0] == spaces[1]):
            spaces = "source", "target"
        if spaces and options.through:
            self.kept_space = spaces[options.through == "source"]
        return spaces

    def _sides_are_forced(self, table: Table) -> bool:
        """A graph file's list of nodes does not say on which side each is."""
        forced = self._options.two_sides or self._options.through
        return bool(forced and table.names and not table.spaces)

    def _add_nodes(self, nodes: NodeTable, without_sides: bool = False) -> int:
        if without_sides:
            self.has_one_space |= len(nodes.ids) > 0
            return 0
        ids = cells.cleaned(nodes.ids, np.ones(len(nodes.ids), np.int64))
        filled = ~arrow.blank(ids)
        numbers = np.full(len(ids), -1)
        numbers[filled] = self.keys.add(arrow.take(ids, filled))
        self.tables.append((nodes, numbers))
        self.names_nodes |= nodes.is_named
        return len(ids)
