"""The owner of a graph's state. Only it changes the replica, and others read that in turns."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from threading import Lock
from typing import TypeAlias, TypeVar

import numpy as np

from livecut.service.ingest.replica import Applied, Replica
from livecut.service.ingest.state import GraphState, Start
from livecut.service.ingest.warnings import Findings, data_warnings
from livecut.service.runtime.deadline import NO_DEADLINE, Deadline
from livecut.service.runtime.tracker import Position, Tracker, UnavailableError
from livecut.sources.contract import Delta
from livecut.sources.values import NO_IDS
from livecut_core.arrays import Ints
from livecut_core.errors import StreamError

T = TypeVar("T")

Step: TypeAlias = Callable[[GraphState, Applied | None], None]
"""Runs in the turn in which a batch was applied or, with None, a new replica was installed."""

_YIELD_SECONDS = 0.0002
"""Python's locks are not fair. Without this pause a copy would take every turn."""


class StateOwner:
    """`install`, `apply` and `give_up` are for the ingest thread alone.

    `retire` gets a last look at a replica that is given up whole.
    """

    def __init__(
        self, tracker: Tracker, steps: Sequence[Step], retire: Callable[[Replica], None]
    ) -> None:
        self._steps = steps
        self._retire = retire
        self._tracker = tracker
        self._turn = Lock()
        self._replica: Replica | None = None
        self._generation, self._start = 0, Start.SCAN
        self._findings = Findings()
        self._copies: dict[object, list[Ints]] = {}
        """For each copy in the making, the nodes that have changed since it was begun."""

    def install(self, replica: Replica, generation: int, start: Start) -> None:
        definition = self._tracker.definition
        kept = replica.sketch.keep(bool(definition.root_labels), definition.merge_parallel)
        _describe(replica, np.flatnonzero(replica.mentions))
        kept.totals()  # The one pass over the graph, before anyone waits for a turn.
        with self._turn:
            self._replica, self._generation, self._start = replica, generation, start
            self._report(replica, None)
            self._tracker.advance(generation, replica.cursor, changed=True)
            self._run_steps(replica, None)

    def apply(self, delta: Delta, as_of: float | None, findings: Findings) -> Applied:
        """`as_of` is given if the delta brings the replica up to date."""
        with self._turn:
            replica, self._replica = self._replica, None  # An error leaves it half changed.
            if replica is None:
                raise UnavailableError("the graph has stopped.")
            try:
                applied = replica.apply(delta)
            except StreamError:
                self._retire(replica)  # Unchanged, so the rebuild can be compared with it.
                raise
            _describe(replica, applied.described)
            changed = applied.changed or findings != self._findings
            self._replica, self._findings = replica, findings
            if applied.changed:
                self._report(replica, delta)
                for touched in self._copies.values():
                    touched.append(applied.touched())
            self._tracker.advance(self._generation, delta.cursor, changed, as_of)
            self._run_steps(replica, applied)
            return applied

    def give_up(self) -> None:
        with self._turn:
            replica, self._replica = self._replica, None
            if replica is not None:
                self._retire(replica)

    def close(self) -> None:
        with self._turn:
            self._replica = None

    @contextmanager
    def turn(self, deadline: Deadline = NO_DEADLINE) -> Iterator[GraphState | None]:
        """The live state, which stands still meanwhile. None while the graph is being read."""
        with deadline.holding(self._turn, "while another question had the graph"):
            yield self._state()

    def copy(self, deadline: Deadline, finish: Callable[[GraphState, GraphState], T]) -> T | None:
        """Copy the state in many short turns. None if the replica is given up meanwhile.

        `finish` gets the live state and its copy, in the last turn, while the two are equal.
        """
        key, touched = object(), [NO_IDS]
        with self.turn(deadline) as first:
            if first is None:
                return None
            copying, self._copies[key] = first.sketch.copy_in_slices(), touched
        try:
            with copying:
                while True:
                    with self.turn(deadline) as state:
                        if state is None or state.replica is not first.replica:
                            return None
                        if not copying.step():
                            sketch = copying.finish(np.concatenate(touched))
                            twin = replace(state, replica=state.replica.with_sketch(sketch))
                            return finish(state, twin)
                    time.sleep(_YIELD_SECONDS)
                    deadline.check("while the graph was being copied")
        finally:
            with self._turn:
                del self._copies[key]

    def _report(self, replica: Replica, delta: Delta | None) -> None:
        tracker = self._tracker
        tracker.update(
            node_count=replica.node_count,
            relationship_count=replica.relationship_count,
            skipped_relationships=replica.skipped,
        )
        if delta is not None:
            tracker.update(last_event_at=delta.committed_at or time.time())
            tracker.count(
                transactions=delta.transactions,
                merged_commits=delta.transactions if delta.transactions > 1 else 0,
                inserts=len(delta.inserted),
                deletes=len(delta.deleted),
            )

    def _state(self) -> GraphState | None:
        position = self._tracker.position
        if self._replica is None or position.generation != self._generation:
            return None
        return self._state_of(self._replica, position)

    def _state_of(self, replica: Replica, position: Position) -> GraphState:
        definition, (faults, advice) = self._tracker.definition, self._findings
        warnings = (*faults, *data_warnings(definition, replica), *advice)
        return GraphState(definition, position, replica, self._start, warnings)

    def _run_steps(self, replica: Replica, applied: Applied | None) -> None:
        position = self._tracker.position
        if position.generation != self._generation:
            # A rebuild is due. It will be compared with this replica, so the batch must be judged.
            position = Position(self._generation, position.version, replica.cursor)
        state = self._state_of(replica, position)
        for step in self._steps:
            step(state, applied)


def _describe(replica: Replica, nodes: Ints) -> None:
    described, kept = replica.descriptions, replica.sketch.kept
    if described is not None and kept is not None and len(nodes):
        kept.set_nodes(nodes, described.root[nodes], described.impact[nodes], described.down[nodes])
