"""Read edge files as one stream that can be passed over again."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Self

import numpy as np

from livecut.files import arrow, cells, lookalikes
from livecut.files.columns import choose_columns, describe
from livecut.files.deletes import Changes
from livecut.files.directions import Directions
from livecut.files.formats import open_table
from livecut.files.identity import Identity, add_to_digest, any_repeat, file_salts
from livecut.files.names import NodeNames
from livecut.files.opening import display_name, expand, open_bytes
from livecut.files.options import ReadOptions, Report
from livecut.files.rows import RowReader, Rows
from livecut.files.spool import Spool
from livecut.files.table import LineError, Table
from livecut.files.times import read_times
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError
from livecut_core.stream import Updates, valid_weights

_BATCH_ROWS = 2**17


def read_edges(
    paths: Iterable[str | os.PathLike[str]],
    options: ReadOptions | None = None,
    *,
    report: Report = lambda _: None,
    shard: bool = False,
    seen: Sequence[int] = (),
) -> "EdgeFile":
    """Read and check files, folders or "-" for standard input, in this order.

    Raises InputError with the file and line of the first fault. In a `shard`, a delete with an
    id may belong to an insert elsewhere. `seen` holds the `digests` of files that come before
    these in the same stream and are read apart.
    """
    options = options or ReadOptions()
    weight = options.default_weight
    if weight and not valid_weights(np.array(weight)):
        raise InputError("--default-weight is 0, or from 2^-64 to below 2^64.")
    edges = EdgeFile(options, report)
    try:
        for path in expand([paths] if isinstance(paths, str | os.PathLike) else paths):
            edges._read(path)
        edges._settle(shard, seen)
    except BaseException:
        edges.close()
        raise
    return edges


class EdgeFile:
    """An `EdgeStream` with node names. Its rows wait in a temporary file until it is closed."""

    def __init__(self, options: ReadOptions, report: Report) -> None:
        self.names = NodeNames()
        self.update_count = 0
        self.skipped = 0
        """Rows with a blank end."""
        self.weighted = False
        self.has_deletes = False
        self.digests: list[int] = []
        """By file, a hash of its edges."""
        self.times: Floats = np.empty(0)
        """By update, in seconds, if the options name a time column."""
        self.dated = False
        """Whether `times` were dates, and so count from 1970 in UTC."""
        self.time_unit = 1.0
        """The seconds in one unit of the time column."""
        self.inserts: Ints | None = None
        """In a stream with deletes: by update, the update that inserted its edge."""
        self._options, self._report = options, report
        self._spool = Spool[Rows]()
        self._places: list[str] = []
        self._described = ""
        self._keyed = False
        self._renumbered: Ints | None = None
        self._matched: Updates | None = None

    @property
    def node_count(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Updates]:
        if self._matched is not None:
            for start in range(0, self.update_count, _BATCH_ROWS):
                yield select(self._matched, slice(start, start + _BATCH_ROWS))
            return
        ids = self._identity.by_key if self._keyed else self._identity.by_place
        for rows in self._rows():
            weights = np.ones(len(rows)) if self.weighted and rows.weights is None else rows.weights
            ends = (rows.sources.astype(np.int64), rows.targets.astype(np.int64))
            yield Updates(*ends, ids(rows), weights)

    def edge_count(self) -> int:
        """The edges left at the end, without loops and weight 0. This takes a pass."""
        count = 0
        for updates in self:
            real = updates.sources != updates.targets
            if updates.weights is not None:
                real &= updates.weights > 0
            count += int(real.sum() if updates.signs is None else updates.signs[real].sum())
        return count

    def close(self) -> None:
        self._spool.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _read(self, path: str) -> None:
        name = display_name(path)

        def report(remark: str) -> None:
            self._report(f"{name}: {remark}")

        self._places.append(f"{name}, line")
        self.digests.append(0)
        with self._naming(name), open_bytes(path) as opened:
            table = open_table(opened, self._options, report)
            if table.kind == "Parquet":
                self._places[-1] = f"{name}, row"
            before = self.update_count
            if table.names:
                self._read_table(table, report)
            if self.update_count == before:
                report("found no edges.")

    @contextmanager
    def _naming(self, name: str) -> Iterator[None]:
        try:
            yield
        except LineError as error:
            raise InputError(f"{self._place(-1, error.line)}: {error.cause}") from None
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def _place(self, file: int, line: int) -> str:
        return f"{self._places[file]} {line}"

    def _read_table(self, table: Table, report: Report) -> None:
        unset = {key: at for key, at in table.defaults.items() if not getattr(self._options, key)}
        options = replace(self._options, **unset)  # type: ignore[arg-type]
        columns = choose_columns(table.names, options)
        described = f"{table.kind}; {describe(columns, table.names)}"
        if described != self._described:
            report(described)
            self._described = described
        reader = RowReader(table, columns, options)
        directions = self._put_aside(reader)
        nodes = table.nodes()
        nodes = cells.cleaned(nodes, np.ones(len(nodes), np.int64))
        self.names.add(arrow.take(nodes, ~arrow.blank(nodes)))
        reader.finish(report, self._places[-1].rpartition(" ")[2])
        if directions.count and directions.paired and columns.op is None:
            report("every edge is listed in both directions. These add up, so cuts count it twice.")
        if reader.times:
            times, self.dated, self.time_unit = read_times(reader.times, options, report)
            self.times = np.concatenate([self.times, times])
        self.update_count += reader.count
        self.skipped += reader.skipped
        self.weighted |= columns.weight is not None
        self._keyed |= columns.id is not None and reader.count > 0

    def _put_aside(self, reader: RowReader) -> Directions:
        directions = Directions()
        for rows in reader.rows(len(self.digests) - 1, self.names):
            self._spool.append(rows)
            weights = None if rows.weights is None else rows.weights.view(np.int64)
            directions.add(rows.sources.astype(np.int64), rows.targets.astype(np.int64), weights)
            self.digests[-1] = add_to_digest(self.digests[-1], rows, self.names.hashes)
            self.has_deletes |= rows.signs is not None and bool((rows.signs < 0).any())
        return directions

    def _settle(self, shard: bool, seen: Sequence[int]) -> None:
        """With all rows in, fix the node numbers and the edge ids."""
        self.names, self._renumbered = lookalikes.merge_whole_numbers(self.names, self._report)
        lookalikes.remark_on_names(self.names, self._report)
        # The last entry is for the ends that a delete leaves blank, which are numbered -1.
        self._identity = Identity(file_salts(self.digests, seen), np.append(self.names.hashes, 0))
        if self.has_deletes:
            timed = len(self.times) > 0
            order = np.argsort(self.times, kind="stable") if timed else np.arange(self.update_count)
            changes = Changes(self._rows(), self._identity, self.weighted)
            self._matched, self.inserts = changes.matched(order, shard, self.names, self._place)
        elif self._keyed and any_repeat(
            map(self._identity.by_key, self._rows()), self.update_count
        ):
            self._keyed = False
            self._report(
                "some rows repeat both id and ends; each row counts as an edge of its own."
            )

    def _rows(self) -> Iterator[Rows]:
        if self._renumbered is None:
            return iter(self._spool)
        numbers = np.append(self._renumbered, -1).astype(np.int32)
        return (
            replace(rows, sources=numbers[rows.sources], targets=numbers[rows.targets])
            for rows in self._spool
        )


def select(updates: Updates, which: slice | Ints) -> Updates:
    """Some of the updates."""
    columns = (updates.ids, updates.weights, updates.signs)
    optional = [None if column is None else column[which] for column in columns]
    return Updates(updates.sources[which], updates.targets[which], *optional)  # type: ignore[arg-type]
