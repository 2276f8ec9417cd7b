"""Bring one graph's watches up to date: their sets from the database, their cuts from the graph."""

from dataclasses import dataclass, replace

import numpy as np

from livecut.service.graph import FollowedGraph
from livecut.service.ingest.state import GraphState
from livecut.service.runtime.deadline import Deadline
from livecut.service.service import Service
from livecut.sources.values import NO_IDS
from livecut.watches import store
from livecut.watches.backlog import Backlog, Turn
from livecut.watches.ends import Members
from livecut.watches.labels import FollowedLabel
from livecut.watches.store import StoredWatch
from livecut.watches.value import WatchValue
from livecut_core.arrays import Ints
from livecut_core.watch.standing import StandingCuts


@dataclass(eq=False)
class _Entry:
    watch: StoredWatch
    ends: tuple[Members, Members]
    doubted: bool = True
    """Whether its nodes have to be looked up again."""
    relabelled: bool = False
    placed: tuple[Ints, Ints] | None = None
    """Its ends as the graph numbers them."""
    shared: int = 0
    """How many nodes are in both."""


class Upkeep:
    """For one thread. Methods raise what the graph and the database raise."""

    def __init__(self, service: Service, backlog: Backlog, deadline: Deadline) -> None:
        self._service, self._backlog, self._deadline = service, backlog, deadline
        self._entries: dict[str, _Entry] = {}
        self._labels: dict[str, FollowedLabel] = {}
        self._cuts: StandingCuts | None = None
        self._version, self._as_of = -1, 0.0

    @property
    def follows_labels(self) -> bool:
        return bool(self._labels)

    def arrange(self, watches: list[StoredWatch]) -> None:
        """Keep these watches, and no others."""
        for token in self._entries.keys() - {watch.token for watch in watches}:
            del self._entries[token]
            if self._cuts is not None:
                self._cuts.drop(token)
        wanted = {label for w in watches for end in w.definition.ends for label in end.labels}
        for label in self._labels.keys() - wanted:
            self._labels.pop(label).close()
        for label in wanted - self._labels.keys():
            followed = FollowedLabel(self._service, label)
            followed.catch_up(self._deadline)
            self._labels[label] = followed
        for watch in watches:
            if watch.token not in self._entries:
                self._entries[watch.token] = _Entry(watch, (Members(watch, 0), Members(watch, 1)))

    def forget(self) -> None:
        """Start from a snapshot next time."""
        self._cuts = None

    def follow_labels(self, thorough: bool) -> None:
        for label in self._labels.values():
            label.catch_up(self._deadline, thorough)

    def catch_up(self, graph: FollowedGraph) -> None:
        """Take in the edges of every commit from before this call."""
        version, as_of = graph.ask(lambda state: (state.version, state.as_of), self._deadline)
        self._apply(self._backlog.take(version))
        self._as_of = max(self._as_of, as_of)

    def check_marks(self, graph: FollowedGraph) -> None:
        """Notice marks that have gone, and look again for names that were missing.

        `SET n = {...}` wipes a mark. It is put back if the node has been seen to stay.
        """
        database = self._service.database
        for token, entry in self._entries.items():
            held = np.concatenate([end.marked for end in entry.ends])
            lost = np.setdiff1d(held, store.marked(database, token, held.tolist()))
            if len(lost) and graph.status().source != "poll":
                self.catch_up(graph)
                if self._cuts is not None and not entry.doubted:
                    store.mark(database, token, self._in_graph(graph, lost))
            entry.doubted |= bool(len(lost)) or any(end.lacks_names for end in entry.ends)

    def values(self, graph: FollowedGraph) -> dict[str, WatchValue]:
        """By token: after the changes that the graph has seen, with the labels as last followed."""
        self._apply(self._backlog.take())
        entries = self._entries
        for entry in entries.values():
            entry.relabelled |= sum(end.follow(self._labels) for end in entry.ends) > 0
        changed = [entry for entry in entries.values() if entry.doubted or entry.relabelled]
        if changed and self._cuts is not None:
            self._place_anew(graph, changed)
        values = {token: self._value(graph, entry) for token, entry in entries.items()}
        if None in values.values():
            self._reload(graph)
            values = {token: self._value(graph, entry) for token, entry in entries.items()}
        return {token: value for token, value in values.items() if value is not None}

    def _apply(self, turns: list[Turn] | None) -> None:
        if turns is None:
            self._cuts = None
        if not turns:
            return
        moved = np.concatenate([turn.moved for turn in turns])
        for entry in self._entries.values() if len(moved) else ():
            entry.doubted |= any(end.holds_any(moved) for end in entry.ends)
        if self._cuts is not None and (new := [t for t in turns if t.version > self._version]):
            self._cuts.apply(
                np.concatenate([turn.sources for turn in new]),
                np.concatenate([turn.targets for turn in new]),
                np.concatenate([turn.amounts for turn in new]),
            )
            self._version, self._as_of = new[-1].version, max(self._as_of, new[-1].as_of)

    def _place_anew(self, graph: FollowedGraph, entries: list[_Entry]) -> None:
        def read(state: GraphState) -> tuple[int, list[tuple[Ints, Ints]]]:
            return state.version, [_numbers(state, entry) for entry in entries]

        self._look_up(graph, entries)
        version, numbers = graph.ask(read, self._deadline)
        self._apply(self._backlog.take(version))
        for entry, ends in zip(entries, numbers, strict=True):
            if entry.placed is None or not all(map(np.array_equal, entry.placed, ends)):
                self._place(entry, ends)

    def _reload(self, graph: FollowedGraph) -> None:
        self._cuts, entries = None, list(self._entries.values())
        self.catch_up(graph)
        for entry in entries:
            entry.doubted = True
        self._look_up(graph, entries)
        state = graph.frozen(self._deadline)
        self._cuts = StandingCuts(state.snapshot)
        self._version, self._as_of = state.version, state.as_of
        for entry in entries:
            self._place(entry, _numbers(state, entry))

    def _look_up(self, graph: FollowedGraph, entries: list[_Entry]) -> None:
        for entry in entries:
            for end in entry.ends if entry.doubted else ():
                end.look_up(self._service.database, graph.definition)
            entry.doubted = entry.relabelled = False

    def _place(self, entry: _Entry, ends: tuple[Ints, Ints]) -> None:
        entry.placed, entry.shared = ends, len(np.intersect1d(*ends, assume_unique=True))
        if self._cuts is not None:
            self._cuts.place(entry.watch.token, *((NO_IDS, NO_IDS) if entry.shared else ends))

    def _in_graph(self, graph: FollowedGraph, ids: Ints) -> Ints:
        return ids[graph.ask(lambda state: state.members(ids), self._deadline, current=False)]

    def _value(self, graph: FollowedGraph, entry: _Entry) -> WatchValue | None:
        """None if it takes a new snapshot."""
        if self._cuts is None or entry.placed is None:
            return None
        if (weight := self._cuts.weight(entry.watch.token)) is None:
            return None
        counts, definition = [len(end) for end in entry.placed], entry.watch.definition
        value = WatchValue(
            graph.name,
            definition.name,
            definition.alert_below,
            source_count=counts[0],
            target_count=counts[1],
            warnings=tuple(
                warning
                for end, count in zip(entry.ends, counts, strict=True)
                for warning in end.warnings(count, graph.definition, self._labels)
            ),
            as_of=self._as_of,
        )
        if entry.shared:
            nodes = "1 node is" if entry.shared == 1 else f"{entry.shared:,} nodes are"
            return replace(value, problem=f"{nodes} in both sets, so no cut parts them.")
        cut, exact, lower, upper = weight
        return replace(value, min_cut=cut, exact=exact, lower_bound=lower, upper_bound=upper)


def _numbers(state: GraphState, entry: _Entry) -> tuple[Ints, Ints]:
    sources, targets = (
        np.sort(state.numbering.numbers(end.ids[state.members(end.ids)])) for end in entry.ends
    )
    return sources, targets
