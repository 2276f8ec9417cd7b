"""All the watches of a service: make them, drop them, and read their values."""

import logging
import threading
import weakref
from collections.abc import Callable, Sequence

import numpy as np

from livecut.db.errors import DatabaseError
from livecut.db.names import suggestion
from livecut.service.ingest.state import Applied, GraphState
from livecut.service.runtime.context import explain
from livecut.service.runtime.deadline import NO_DEADLINE, Deadline
from livecut.service.service import Service
from livecut.watches import store
from livecut.watches.definition import ROLES, WatchDefinition
from livecut.watches.store import StoredWatch
from livecut.watches.value import WatchValue
from livecut.watches.watcher import Watcher
from livecut_core.errors import FormatError, InputError

_LOOK_SECONDS = 2.0
"""How often the stored watches are compared with those that are kept."""

log = logging.getLogger(__name__)
_by_service: "weakref.WeakValueDictionary[int, Watches]" = weakref.WeakValueDictionary()
_making = threading.Lock()


def watches_of(service: Service) -> "Watches":
    """The one `Watches` of a service. The first call belongs before the service starts."""
    with _making:
        if (watches := _by_service.get(id(service))) is None:
            watches = _by_service[id(service)] = Watches(service)
        return watches


class Watches:
    """Thread-safe. Watches are kept while the service is active."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._stored: dict[str, StoredWatch | None] | None = None
        """By token, with None for one that cannot be read. None until they have been read."""
        self._declared: dict[tuple[str, str], WatchDefinition] = {}
        self._pinned: set[str] = set()
        """The tokens of declared watches, which are stored again if their node is deleted."""
        self._watchers: dict[str, Watcher] = {}
        self._hooks: list[Callable[[WatchValue], None]] = []
        self._stopping = threading.Event()
        self._lock = threading.RLock()
        self._arranging = threading.Lock()
        service.in_turn(self._note)
        service.on_drop(self._drop_all)
        service.while_active(self)

    def on_value(self, hook: Callable[[WatchValue], None]) -> None:
        """`hook` gets each value that differs from the last, on its `Watcher`'s thread."""
        self._hooks.append(hook)

    def declare(self, graph: str, definition: WatchDefinition) -> None:
        """Have a watch stored when the service becomes active, unless it is stored just so."""
        self._declared[graph, definition.name] = definition

    def known(self, graph: str) -> bool:
        """Whether a watch that is missing from `values` does not exist."""
        return self._stored is not None and all(name != graph for name, _ in list(self._declared))

    def values(self, graph: str) -> list[WatchValue]:
        """The latest, by name. It never waits."""
        watcher = self._watchers.get(graph)
        return watcher.values() if watcher else []

    def current(self, graph: str, deadline: Deadline = NO_DEADLINE) -> list[WatchValue]:
        """Values that hold every commit from before this call."""
        self._refresh()
        watcher = self._watchers.get(graph)
        return watcher.current(deadline) if watcher else []

    def definitions(self, graph: str) -> dict[str, WatchDefinition]:
        return {watch.definition.name: watch.definition for watch in self._of(graph)}

    def create(
        self, graph: str, definition: WatchDefinition, deadline: Deadline = NO_DEADLINE
    ) -> None:
        """Store a watch. Raises `InputError` if its name is taken or a node is not in the graph."""
        followed = self._service.graph(graph)
        if any(end.names for end in definition.ends) and not followed.definition.name_property:
            raise InputError(f"to give nodes by name, graph {graph!r} needs a nodeNameProperty.")
        watch = store.new_watch(self._service.database, graph, definition)
        ends = [np.array(ids, np.int64) for ids in watch.ids]
        strangers = followed.ask(lambda state: [ids[~state.members(ids)] for ids in ends], deadline)
        for role, ids in zip(ROLES, strangers, strict=True):
            if len(ids):
                raise InputError(f"node {ids[0]}, of {role}Nodes, is not in graph {graph!r}.")
        with self._lock:
            self._refresh()
            if definition.name in self.definitions(graph):
                raise InputError(
                    f"graph {graph!r} has a watch {definition.name!r} already. "
                    "Drop it, or use another name."
                )
            self._replace([], watch)

    def drop(self, graph: str, name: str, missing_ok: bool = False) -> WatchDefinition | None:
        """Remove a watch and its marks. Raises `InputError` if there is none of this name."""
        with self._lock:
            self._refresh()
            if old := self._of(graph, name):
                self._replace(old)
                return old[0].definition
        if missing_ok:
            return None
        self._service.graph(graph)
        hint = suggestion(name, self.definitions(graph))
        raise InputError(f"graph {graph!r} has no watch {name!r}.{hint}")

    def start(self) -> None:
        self._stopping = threading.Event()
        threading.Thread(
            target=self._run, args=(self._stopping,), name="livecut-watches", daemon=True
        ).start()

    def stop(self) -> None:
        self._stopping.set()
        self._arrange({})

    def _run(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            try:
                self._refresh()
            except DatabaseError as error:
                log.debug("the watches could not be read: %s", error)
            except Exception as error:
                log.warning("the watches could not be read: %s", explain(error))
            stopping.wait(_LOOK_SECONDS)

    def _refresh(self) -> None:
        with self._lock:
            self._read()
            for (graph, name), definition in list(self._declared.items()):
                old = self._of(graph, name)
                try:
                    if [watch.definition for watch in old] != [definition]:
                        new = store.new_watch(self._service.database, graph, definition)
                        self._replace(old, new)
                    self._pinned.update(watch.token for watch in self._of(graph, name))
                except InputError as error:
                    log.error("watch %r of graph %r is not kept: %s", name, graph, error)
                del self._declared[graph, name]

    def _read(self, dropped: Sequence[StoredWatch] = ()) -> None:
        database, known = self._service.database, self._stored or {}
        stored = {token: known.get(token) for token in store.tokens(database)}
        for token in stored.keys() - known.keys():
            try:
                stored[token] = store.read(database, token)
            except FormatError as error:
                log.error("%s Delete its LivecutWatch node, and create it again.", error)
        for watch in filter(None, map(known.get, known.keys() - stored.keys())):
            if watch.token in self._pinned:
                store.restore(database, watch)
                stored[watch.token] = watch
            elif watch not in dropped:
                log.warning("watch %r has ended: its node was deleted", watch.definition.name)
        if self._stored is None or stored.keys() != known.keys():
            self._arrange(stored)

    def _replace(self, old: list[StoredWatch], new: StoredWatch | None = None) -> None:
        store.replace(self._service.database, old, new)
        self._pinned -= {watch.token for watch in old}
        self._read(old)

    def _arrange(self, stored: dict[str, StoredWatch | None]) -> None:
        with self._arranging:
            active, by_graph = not self._stopping.is_set(), dict[str, list[StoredWatch]]()
            for watch in filter(None, stored.values() if active else ()):
                by_graph.setdefault(watch.graph, []).append(watch)
            if not active:
                self._stored = None
            for graph in self._watchers.keys() - by_graph.keys():
                self._watchers.pop(graph).stop()
            for graph, watches in by_graph.items():
                if graph not in self._watchers:
                    self._watchers[graph] = Watcher(self._service, graph, self._tell)
                self._watchers[graph].keep(watches)
            self._stored = stored if active else None

    def _of(self, graph: str, name: str | None = None) -> list[StoredWatch]:
        watches = filter(None, (self._stored or {}).values())
        return [w for w in watches if w.graph == graph and name in (None, w.definition.name)]

    def _drop_all(self, graph: str) -> None:
        with self._lock:
            self._read()
            if old := self._of(graph):
                self._replace(old)

    def _note(self, state: GraphState, applied: Applied | None) -> None:
        watcher = self._watchers.get(state.name)
        if watcher and (applied is None or applied.changed):
            watcher.note(state, applied)

    def _tell(self, value: WatchValue) -> None:
        for hook in self._hooks:
            try:
                hook(value)
            except Exception as error:
                log.warning("watch %r could not be reported: %s", value.name, explain(error))
