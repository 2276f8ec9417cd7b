"""The ways to get at a graph as it is now. Each first waits for the commits made so far."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from livecut.service.ingest.follower import Follower
from livecut.service.ingest.owner import StateOwner
from livecut.service.ingest.state import GraphState
from livecut.service.runtime.deadline import Deadline
from livecut.service.runtime.tracker import Tracker
from livecut.sources.contract import Cursor, Scan

T = TypeVar("T")


class Access:
    def __init__(
        self, tracker: Tracker, owner: StateOwner, follower: Follower, folder: Path | None
    ) -> None:
        self._tracker = tracker
        self._owner = owner
        self._follower = follower
        self._folder = folder

    def attempt(self, get: Callable[[], T | None], deadline: Deadline, current: bool = True) -> T:
        """`get` gives None while the graph is being read, and is then tried again after that."""
        while True:
            if current:
                self._follower.catch_up(deadline)
            else:
                self._tracker.wait(lambda: True, deadline)
            if (found := get()) is not None:
                return found
            deadline.check(f"while graph {self._tracker.definition.name!r} was being read")
            current = True

    def ask(self, read: Callable[[GraphState], T], deadline: Deadline, current: bool) -> T:
        def in_turn() -> tuple[T] | None:
            with self._owner.turn(deadline) as state:
                return None if state is None else (read(state),)

        return self.attempt(in_turn, deadline, current)[0]

    def copy(self, deadline: Deadline, mark: Cursor | None = None) -> GraphState:
        """A private copy that holds every commit up to `mark`, or else up to now."""
        while True:
            reached, _ = self._follower.catch_up(deadline, mark)
            copy = self._owner.copy(deadline, lambda live, copy: copy)
            if copy is not None and copy.generation == reached.generation:
                return copy
            mark = None

    def scan(self, deadline: Deadline) -> Scan:
        """The graph, read from the database as it is at one moment."""
        _, source = self._follower.catch_up(deadline)
        return source.snapshot(
            lambda count: deadline.check("while the graph was being read"), self._folder
        )
