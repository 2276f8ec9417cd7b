"""Read edge files as one stream that can be passed over again."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from livecut.files.deletes import Changes
from livecut.files.facts import NodeFacts, check_status_options, down_nodes, node_facts
from livecut.files.identity import Identity, add_to_digest, any_repeat, file_salts
from livecut.files.intake import Intake
from livecut.files.network import joined, one_a_pair, select, survivors
from livecut.files.opening import expand, headers_first
from livecut.files.options import ReadOptions, Report
from livecut.files.roster import settle_nodes
from livecut.files.rows import Rows
from livecut.files.table import counted
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError, StreamError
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
    check_status_options(options)
    if (options.merge_parallel or options.through) and (shard or options.time):
        flag = "--through" if options.through else "--merge-parallel"
        raise InputError(f"{flag} needs all edges at once: no replay, shard or saved sketch.")
    if options.through and options.merge_parallel:
        raise InputError("--merge-parallel does not go with --through.")
    if options.max_group_size is not None and not options.through:
        raise InputError("--max-group-size needs --through.")
    intake = Intake(options, report)
    try:
        files = expand([paths] if isinstance(paths, str | os.PathLike) else paths)
        for path in headers_first(files):
            intake.read(path, alone=len(files) == 1)
        if files and not intake.has_edge_tables and not shard:
            raise StreamError(f"{files[0]}: this holds only nodes; name the edges' files too.")
        intake.remark_on_directions()
        return EdgeFile(intake, options, report, shard, seen)
    except BaseException:
        intake.spool.close()
        raise


class EdgeFile:
    """An `EdgeStream` with node names. Its rows wait in a temporary file until it is closed.

    The stream holds the links that are up, merged or implied if the options say so.
    """

    def __init__(
        self, intake: Intake, options: ReadOptions, report: Report, shard: bool, seen: Sequence[int]
    ) -> None:
        self._intake, self._options, self._report = intake, options, report
        self.roster = settle_nodes(intake, options, report)
        self.names = self.roster.data.names
        self.update_count = intake.row_count
        self.skipped = intake.skipped
        """Rows with a blank end."""
        self.weighted, self.has_deletes = intake.weighted, intake.has_deletes
        self.stands_alone = not intake.lends_header
        """False if a file's header may be meant for files that were not among these."""
        self.digests = [0] * intake.file_count
        """By file, a hash of its edges."""
        self.times = intake.times
        """By update, in seconds, if the options name a time column."""
        self.dated = intake.dated
        """Whether `times` were dates, and so count from 1970 in UTC."""
        self.time_unit = intake.time_unit
        """The seconds in one unit of the time column."""
        self.inserts: Ints | None = None
        """In a stream with deletes: by update, the update that inserted its edge."""
        self.live: Bools | None = None
        """In a stream with deletes: by row, whether it is an insert that stays."""
        self._held: Updates | None = None
        self._paths: Iterable[Updates] | None = None
        self._up: Bools | None = None
        self._identify(shard, seen)
        if options.status:
            self._leave_out_what_is_down()
        if options.merge_parallel and self.update_count:
            self._merge_parallel()
        if self.roster.middle is not None and self.update_count:
            self._pass_through(self.roster.middle)

    @property
    def node_count(self) -> int:
        return len(self.names)

    @cached_property
    def node_facts(self) -> NodeFacts:
        """Roots, impacts and which nodes are down, as far as the options ask for them."""
        return node_facts(self.roster.data, self.names, self._options, self._report)

    def __iter__(self) -> Iterator[Updates]:
        done = 0
        for updates in self._updates():
            up = None if self._up is None else self._up[done : done + len(updates)]
            done += len(updates)
            if up is None or up.any():
                yield updates if up is None else select(updates, up)

    def rows(self) -> Iterator[Rows]:
        """All that the files hold: also deletes, links that are down, and parallel edges."""
        if self.roster.renumbered is None:
            return iter(self._intake.spool)
        numbers = np.append(self.roster.renumbered, -1).astype(np.int32)
        return (
            replace(rows, sources=numbers[rows.sources], targets=numbers[rows.targets])
            for rows in self._intake.spool
        )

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
        self._intake.spool.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _updates(self) -> Iterator[Updates]:
        if self._paths is not None:
            yield from self._paths
            return
        if self._held is not None:
            for start in range(0, len(self._held), _BATCH_ROWS):
                yield select(self._held, slice(start, start + _BATCH_ROWS))
            return
        ids = self._identity.by_key if self._keyed else self._identity.by_place
        for rows in self.rows():
            weights = np.ones(len(rows)) if self.weighted and rows.weights is None else rows.weights
            ends = (rows.sources.astype(np.int64), rows.targets.astype(np.int64))
            yield Updates(*ends, ids(rows), weights)

    def _identify(self, shard: bool, seen: Sequence[int]) -> None:
        """Give each edge its id, and each delete its insert."""
        for rows in self._intake.spool:
            digest = self.digests[rows.file]
            self.digests[rows.file] = add_to_digest(digest, rows, self.roster.written_hashes)
        # The last entry is for the ends that a delete leaves blank, which are numbered -1.
        hashes = np.append(self.roster.ids.hashes, 0)
        self._identity = Identity(file_salts(self.digests, seen), hashes)
        self._keyed = self._intake.keyed
        if self.has_deletes:
            timed = len(self.times) > 0
            order = np.argsort(self.times, kind="stable") if timed else np.arange(self.update_count)
            changes = Changes(self.rows(), self._identity, self.weighted)
            self._held, self.inserts = changes.matched(order, shard, self.names, self._intake.place)
            self.live = survivors(self.inserts)
        elif self._keyed and any_repeat(map(self._identity.by_key, self.rows()), self.update_count):
            self._keyed = False
            self._report(
                "some rows repeat both id and ends; each row counts as an edge of its own."
            )

    def _leave_out_what_is_down(self) -> None:
        data, status = self.roster.data, self._options.status or ""
        if not self._intake.has_status and data.find(status) is None:
            known = ", ".join(map(repr, [*self._intake.column_names, *data.columns][:40]))
            raise InputError(f"--status: neither edges nor nodes have {status!r}, only {known}.")
        nodes = down_nodes(data, self._options)
        assert nodes is not None
        ends = np.append(nodes, False)
        links, up = [np.empty(0, np.bool_)], [np.empty(0, np.bool_)]
        for rows in self.rows():
            links.append(np.zeros(len(rows), np.bool_) if rows.down is None else rows.down)
            up.append(~(links[-1] | ends[rows.sources] | ends[rows.targets]))
        self._up = np.concatenate(up)
        if self.inserts is not None:
            self._up = self._up[self.inserts]
            self.inserts = (np.cumsum(self._up) - 1)[self.inserts[self._up]]
        self.times = self.times[self._up] if len(self.times) else self.times
        self.update_count = int(self._up.sum())
        down = counted(sum(int(part.sum()) for part in links), "link")
        self._report(f"{down} and {counted(int(nodes.sum()), 'node')} are down.")

    def _merge_parallel(self) -> None:
        self._held = one_a_pair(self._taken_whole(), self.roster.ids.hashes)
        self.update_count = len(self._held)

    def _pass_through(self, middle: Bools) -> None:
        from livecut.files.through import implied_paths

        most, named = self._options.max_group_size, self.names.take
        self._paths = paths = implied_paths(self._taken_whole(), middle, most, named, self._report)
        self.roster = replace(self.roster, data=self.roster.data.only(~middle))
        self.names, self.update_count = self.roster.data.names, paths.count
        self._report(
            f"{counted(len(self.names), 'node')} are joined by {counted(paths.count, 'path')} "
            f"through {int(middle.sum()):,} others."
        )

    def _taken_whole(self) -> Updates:
        """The edges that are left at the end, for something else to take their place."""
        edges = joined(self)
        if self.inserts is not None:
            edges = select(edges, survivors(self.inserts))
        self._up = self.inserts = None
        self.has_deletes = False
        return edges
