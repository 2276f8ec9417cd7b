"""The service as a whole: active or on standby, with its graphs and extensions."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from threading import Event, Lock, Thread
from typing import Protocol, Self

from livecut.db.database import Database
from livecut.db.errors import DatabaseError, UnreachableError
from livecut.db.settings import Settings
from livecut.service.definition import GraphDefinition
from livecut.service.graph import FollowedGraph
from livecut.service.options import ServiceOptions
from livecut.service.runtime.context import Context, explain, log
from livecut.service.runtime.deadline import CHECK_SECONDS, NO_DEADLINE, Backoff, Deadline
from livecut.service.runtime.folder import StateFolder
from livecut.service.runtime.memory import MemoryBudget
from livecut.service.supervise.lease import Lease, StandbyError
from livecut.service.supervise.roster import Roster
from livecut.service.values.answer import Answer
from livecut.service.values.status import State, Status
from livecut.sources.choose import open_source, pick_source
from livecut.writeback import summary
from livecut.writeback.difference import Rows
from livecut.writeback.fence import Fence, Run
from livecut.writeback.layouts import Output
from livecut.writeback.mirror import Mirror
from livecut_core.errors import InputError, MemoryLimitError


class Extension(Protocol):
    """Work that only the active service does. It may be started again after a stop."""

    def start(self) -> None: ...

    def stop(self) -> None: ...


class Service:
    """Follows every graph defined in one database. Thread-safe, and good for one run.

    `definitions` are stored when it becomes active, and again if their summary node is deleted.
    """

    def __init__(
        self,
        settings: Settings,
        options: ServiceOptions | None = None,
        definitions: Iterable[GraphDefinition] = (),
    ) -> None:
        self.options = options = options or ServiceOptions()
        self.memory = MemoryBudget(options.memory_limit)
        self.active = False
        """False on standby."""
        self.connected = False
        self._folder = StateFolder(options.state_dir) if options.state_dir else None
        self.database = Database(settings)
        self._context = Context(self.database, options, self.memory, self._folder)
        self._lease = Lease(self.database, options.lease_seconds)
        self._roster = Roster(self._context, self._lease)
        self._pending = list(definitions)
        self._extensions: list[Extension] = []
        self._started: list[Extension] = []
        self._threads: list[Thread] = []
        self._stopping = Event()
        self._writing = Lock()
        self._leased = False
        self._lapses = 0
        self._said: dict[str, str | None] = {}

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def on_answer(self, hook: Callable[[Answer], None]) -> None:
        """`hook` gets each new answer on the decoding thread, without waiting for write-back."""
        self._context.answer_hooks.append(hook)

    def while_active(self, extension: Extension) -> None:
        self._extensions.append(extension)

    def start(self) -> None:
        """Returns once active or on standby. A fault this early is raised, not retried."""
        try:
            pick_source(self.database, self.options.source)
            self._lease.create_constraints()
            self._renew()
            self._supervise()
        except BaseException:
            self.stop()
            raise
        renewal = min(self.options.lease_seconds / 4, 2.5)
        for job, step, seconds in (
            ("lease", self._renew, renewal),
            ("supervise", self._supervise, self.options.discovery_seconds),
        ):
            thread = Thread(target=self._repeat, args=(job, step, seconds), daemon=True)
            thread.name = f"livecut-{job}"
            thread.start()
            self._threads.append(thread)

    def stop(self) -> None:
        """Save checkpoints, mark the graphs as stopped, and make way for a standby."""
        if self._stopping.is_set():
            return
        self._stopping.set()
        for graph in self._roster.graphs.values():
            graph.ask_to_stop()
        for thread in self._threads:
            thread.join()
        graphs = self._roster.graphs.values()
        self._deactivate()
        if self._leased and self.connected:
            with suppress(DatabaseError, StandbyError):
                self._lease.transact(lambda run: _mark_stopped(run, graphs))
                self._lease.release()
        if self._folder is not None:
            self._folder.unlock()
        self.database.close()

    def statuses(self) -> list[Status]:
        return self._roster.statuses()

    def graph(self, name: str) -> FollowedGraph:
        if name not in self._roster.graphs:
            self._reconcile()
        return self._roster.get(name)

    def define(self, definition: GraphDefinition, replace: bool = True) -> FollowedGraph:
        """Store a definition and begin to follow it. The load goes on after this returns."""
        name, roster = definition.name, self._roster
        with roster.lock:
            self._reconcile()
            if not replace and any(status.name == name for status in roster.statuses()):
                raise InputError(f"graph {name!r} exists already. Drop it, or use another name.")
            if remover := roster.remover(name):
                remover.join(self.options.lease_seconds)
                if remover.is_alive():
                    raise InputError(f"graph {name!r} is still being dropped. Try again later.")
                roster.reconcile()
            self._admit(definition)
            roster.store(definition)
            roster.reconcile()
            return roster.get(name)

    def drop(self, name: str, deadline: Deadline = NO_DEADLINE) -> None:
        """Remove all that livecut wrote for a graph. That goes on even if the deadline passes."""
        roster = self._roster
        with roster.lock:
            self._reconcile()
            if roster.remover(name) is None:
                if all(status.name != name for status in roster.statuses()):
                    roster.get(name)
                roster.begin_drop(name)
        while remover := roster.remover(name):
            deadline.check(f"while graph {name!r} was being dropped, which goes on")
            remover.join(CHECK_SECONDS)
        self._check_active()

    def write_once(
        self, name: str, output: Output, rows: Rows, deadline: Deadline = NO_DEADLINE
    ) -> int:
        """Store a result that is not kept current, and return the number of rows stored.

        It replaces an earlier one of the same output, and goes when the graph is dropped.
        """

        def mirror_of(graph: FollowedGraph) -> tuple[Fence, Mirror]:
            fence = Fence(self.database, name, graph.token, lambda: deadline.check("in a write"))
            return fence, Mirror(fence, output, graph.selection)

        with deadline.holding(self._writing, "while another write was running"):
            fence, mirror = mirror_of(self.graph(name))
            for graph in self._roster.graphs.values():
                graph.definition.check_unread(output)
                graph.definition.check_unwritten(output)
            stored = summary.read_summary(self.database.run, name)
            if output not in stored.outputs():
                mirror.check_free()
                outputs = stored.outputs(summary.ONCE) | {output}
                summary.record_outputs(fence.run, name, summary.ONCE, outputs)
                # Graphs that follow all types must learn to leave a new one out.
                self._reconcile()
            return mirror_of(self.graph(name))[1].replace(rows)

    def _admit(self, definition: GraphDefinition) -> None:
        self._roster.check_beside(definition)
        selection = definition.selection()
        size = open_source(self.database, selection, self.options.source).size()
        self.memory.admit(self.database, definition, selection, size)

    def _reconcile(self) -> None:
        with self._roster.lock:
            self._check_active()
            self._roster.reconcile()

    def _check_active(self) -> None:
        if not self.active:
            raise StandbyError("this service is on standby or has stopped.")

    def _repeat(self, job: str, step: Callable[[], None], seconds: float) -> None:
        retries, pause = Backoff(longest=max(seconds, 2.0)), seconds
        while not self._stopping.wait(pause):
            try:
                step()
            except Exception as error:
                if isinstance(error, UnreachableError):
                    self.connected = False
                elif not isinstance(error, StandbyError) and repr(error) != self._said.get(job):
                    log.warning("%s", explain(error))
                self._said[job], pause = repr(error), retries.pause()
            else:
                self._said[job], pause = None, seconds
                retries.reset()

    def _renew(self) -> None:
        try:
            if self._folder is not None and not self._folder.try_lock():
                raise StandbyError(f"another service is using {self._folder.path}.")
            self._lease.renew()
        except StandbyError as error:
            if str(error) != self._said.get("standby"):
                log.warning("on standby, because %s", error)
            self._said["standby"], self._leased = str(error), False
        else:
            self._said["standby"], self._leased = None, True
        self.connected = True

    def _supervise(self) -> None:
        if not self._leased:
            self._deactivate()
            return
        if self._lapses != (lapses := self._lease.lapses):
            self._lapses = lapses
            for graph in self._roster.graphs.values():
                graph.distrust("the service's lease had run out or was deleted.")
        if not self.active:
            self._roster.drop_orphans()
            self.active = True
            log.info("active for the database at %s", self.database.settings.uri)
        self._define_pending()
        self._roster.reconcile()
        for extension in self._extensions[len(self._started) :]:
            extension.start()
            self._started.append(extension)

    def _define_pending(self) -> None:
        # Stored before any graph starts, so that an older definition is not loaded first.
        roster = self._roster
        while self._pending:
            definition = self._pending[0]
            with roster.lock:
                try:
                    self._admit(definition)
                except (InputError, MemoryLimitError):
                    self._pending.pop(0)
                    raise
                roster.pin(definition)
            self._pending.pop(0)

    def _deactivate(self) -> None:
        with self._roster.lock:
            self.active = False
            self._roster.stop()
        while self._started:
            self._started.pop().stop()


def _mark_stopped(run: Run, graphs: Iterable[FollowedGraph]) -> None:
    for graph in graphs:
        summary.set_properties(run, graph.name, {"state": State.STOPPED.value, "error": None})
