"""Keep the set of followed graphs equal to the set of summary nodes."""

import secrets
from collections.abc import Container, Iterable
from threading import RLock
from typing import Any

from livecut.db.names import suggestion
from livecut.service.definition import GraphDefinition
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.owner import Step
from livecut.service.recovery.checkpoint import read_origin
from livecut.service.runtime.context import Context, log
from livecut.service.supervise.lease import Lease
from livecut.service.supervise.remover import Remover
from livecut.service.values.ending import Ending
from livecut.service.values.status import RebuildReason, State, Status
from livecut.sources.catalog import size
from livecut.sources.contract import Selection
from livecut.writeback import summary
from livecut.writeback.fence import Run
from livecut.writeback.layouts import Kind, Output, outputs_in
from livecut.writeback.summary import Summary
from livecut_core.errors import FormatError, InputError


class Roster:
    """Its dictionaries are replaced whole, so they may be read without the lock."""

    def __init__(self, context: Context, lease: Lease) -> None:
        self.lock = RLock()
        self.graphs: dict[str, FollowedGraph] = {}
        self.pinned: dict[str, GraphDefinition] = {}
        """Graphs that are defined again if their summary node is deleted."""
        self.steps: list[Step] = []
        """What extensions run after each batch of every graph."""
        self._context = context
        self._lease = lease
        self._invalid: dict[str, str] = {}
        self._removers: dict[str, Remover] = {}
        self._outputs: dict[str, set[Output]] = {}
        self._vanished: set[str] = set()

    def get(self, name: str) -> FollowedGraph:
        if graph := self.graphs.get(name):
            return graph
        if error := self._invalid.get(name):
            raise InputError(f"graph {name!r} cannot be followed: {error}")
        raise InputError(f"there is no graph {name!r}.{suggestion(name, self.graphs)}")

    def statuses(self) -> list[Status]:
        found = [graph.status() for graph in self.graphs.values()]
        found += [Status(name, None, State.FAILED, error) for name, error in self._invalid.items()]
        return sorted(found, key=lambda status: status.name)

    def remover(self, name: str) -> Remover | None:
        remover = self._removers.get(name)
        return remover if remover is not None and remover.is_alive() else None

    def store(self, definition: GraphDefinition) -> None:
        name, config = definition.name, definition.config()
        self._lease.transact(
            lambda run: summary.store_definition(run, name, config, State.LOADING.value)
        )

    def pin(self, definition: GraphDefinition) -> None:
        """Store a definition now or, if the graph is being dropped, when that is over."""
        stored = self._read().get(definition.name)
        if stored is not None and stored.properties.get("state") == State.DROPPING:
            self.begin_drop(definition.name)
        if self.remover(definition.name) is None:
            self.store(definition)
        self.pinned[definition.name] = definition

    def admit(self, definition: GraphDefinition) -> None:
        """Refuse a graph that would disturb another, or not fit."""
        for name, stored in self._read().items():
            if name == definition.name or stored.properties.get("state") == State.DROPPING:
                continue
            if (other := _definition_in(stored)) is not None:
                definition.check_beside(other)
        database, selection = self._context.database, definition.selection()
        self._context.memory.admit(database, definition, selection, size(database, selection))

    def reconcile(self) -> None:
        with self.lock:
            self._removers = {n: r for n, r in self._removers.items() if r.is_alive()}
            stored = self._read()
            for name, graph in self.graphs.items():
                writer = stored[name].properties.get("writer") if name in stored else None
                if writer is None:
                    self._vanish(graph)
                elif writer != graph.token:
                    self._stop(graph)
            if missing := self.pinned.keys() - stored.keys() - self._removers.keys():
                for name in missing:
                    self.store(self.pinned[name])
                stored = self._read()
            self._outputs = {name: one.outputs() for name, one in stored.items()}
            for name, one in stored.items():
                if one.properties.get("state") == State.DROPPING and name not in self._removers:
                    self.begin_drop(name)
            self._follow(self._definitions(stored), stored)

    def begin_drop(self, name: str) -> None:
        with self.lock:
            self.pinned.pop(name, None)
            if graph := self.graphs.get(name):
                self._stop(graph, keep_checkpoint=False)
            token, stored = self._take(name, {"state": State.DROPPING.value})
            self._context.listeners.send_ending(Ending(name, _definition_in(stored), asked=True))
            self._invalid = {n: error for n, error in self._invalid.items() if n != name}
            self._remove(name, stored.outputs(), token)

    def drop_orphans(self, returning: Container[str]) -> None:
        """A checkpoint tells of a graph whose summary node was deleted while no service ran."""
        if self._context.folder is None:
            return
        stored, database = self._read(), self._context.database_id()
        for path in self._context.folder.checkpoints():
            try:
                origin = read_origin(path)
            except (FormatError, OSError):
                continue
            if origin.database == database and origin.graph not in stored:
                log.warning("the summary node of graph %r is gone", origin.graph)
                if origin.graph in returning:
                    self._vanished.add(origin.graph)
                else:
                    self._context.listeners.send_ending(Ending(origin.graph, None, asked=False))
                self._remove(origin.graph, outputs_in(origin.outputs), None)

    def stop(self) -> None:
        with self.lock:
            for graph in self.graphs.values():
                graph.ask_to_stop()
            for remover in self._removers.values():
                remover.stopping.set()
                remover.join()
            for graph in self.graphs.values():
                self._stop(graph)
            self._invalid = {}

    def _read(self) -> dict[str, Summary]:
        return summary.read_summaries(self._context.database)

    def _definitions(self, stored: dict[str, Summary]) -> dict[str, GraphDefinition]:
        """The stored definitions that can be followed. The others are marked as failed."""
        parsed: dict[str, GraphDefinition] = {}
        invalid: dict[str, str] = {}
        for name in stored.keys() - self._removers.keys():
            try:
                parsed[name] = GraphDefinition.from_summary(stored[name])
            except InputError as error:
                invalid[name] = str(error)
        running = {graph.definition for graph in self.graphs.values()}
        valid: dict[str, GraphDefinition] = {}
        # In a conflict, a graph that is running as defined wins.
        for definition in sorted(parsed.values(), key=lambda d: (d not in running, d.name)):
            try:
                for other in valid.values():
                    definition.check_beside(other)
                valid[definition.name] = definition
            except InputError as error:
                invalid[definition.name] = str(error)
        for name, message in invalid.items():
            self._refuse(stored[name], message)
        self._invalid = invalid
        return valid

    def _refuse(self, stored: Summary, message: str) -> None:
        if graph := self.graphs.get(stored.name):
            self._stop(graph)
        if message != self._invalid.get(stored.name) or "writer" not in stored.properties:
            log.error("graph %r cannot be followed: %s", stored.name, message)
            self._take(stored.name, {"state": State.FAILED.value, "error": message})

    def _follow(self, definitions: dict[str, GraphDefinition], stored: dict[str, Summary]) -> None:
        outputs = [definition.outputs for definition in definitions.values()]
        outputs += [tuple(some) for some in self._outputs.values()]
        written = {o.name for some in outputs for o in some if o.kind is Kind.RELATIONSHIPS}
        # All that must end does so first, or it would see what a new graph writes.
        for name, graph in self.graphs.items():
            old, new = graph.definition, definitions[name]
            if (graph.selection, _shape(old)) != (new.selection(written), _shape(new)):
                self._stop(graph, keep_checkpoint=False)
        for name, definition in definitions.items():
            if name not in self.graphs:
                self._start(definition, definition.selection(written), stored[name])
            elif definition != self.graphs[name].definition:
                self.graphs[name].redefine(definition)

    def _start(self, definition: GraphDefinition, selection: Selection, stored: Summary) -> None:
        name = definition.name
        properties: dict[str, Any] = {"state": State.LOADING.value, "error": None}
        if "epsilon" not in stored.properties:
            properties["epsilon"] = definition.epsilon
        token, _ = self._take(name, properties)
        graph = FollowedGraph(self._context, definition, selection, token, self.steps)
        if name in self._vanished:
            self._vanished.remove(name)
            graph.rebuild(RebuildReason.GAP, "its summary node was deleted.")
        self.graphs = {**self.graphs, name: graph}
        graph.start()

    def _take(self, name: str, properties: dict[str, Any]) -> tuple[str, Summary]:
        """Fence off whoever wrote for this graph before."""
        token = secrets.token_hex(16)

        def take(run: Run) -> Summary:
            summary.set_properties(run, name, {**properties, "writer": token})
            return summary.read_summary(run, name)

        return token, self._lease.transact(take)

    def _stop(self, graph: FollowedGraph, keep_checkpoint: bool = True) -> None:
        self.graphs = {name: other for name, other in self.graphs.items() if other is not graph}
        graph.stop(keep_checkpoint)

    def _vanish(self, graph: FollowedGraph) -> None:
        # In a database that took the place of ours, the same names may hold the user's data.
        same = graph.database_id == self._context.database_id()
        log.warning("the summary node of graph %r is gone", graph.name)
        self._stop(graph, keep_checkpoint=False)
        if graph.name in self.pinned:
            self._vanished.add(graph.name)
        else:
            self._context.listeners.send_ending(Ending(graph.name, graph.definition, asked=False))
        outputs = graph.outputs | self._outputs.get(graph.name, set())
        if same and (outputs or graph.name not in self.pinned):
            self._remove(graph.name, outputs, None)

    def _remove(self, name: str, outputs: Iterable[Output], token: str | None) -> None:
        remover = Remover(self._context, name, outputs, token, for_good=name not in self._vanished)
        remover.start()
        self._removers = {**self._removers, name: remover}


def _definition_in(stored: Summary) -> GraphDefinition | None:
    try:
        return GraphDefinition.from_summary(stored)
    except InputError:
        return None


def _shape(definition: GraphDefinition) -> tuple[object, ...]:
    """What decides a sketch's content, beside the selection."""
    return definition.epsilon, definition.seed, definition.merge_parallel, definition.max_group_size
