"""The service as a whole: active or on standby, with its graphs and extensions."""

from collections.abc import Callable, Iterable
from threading import Lock
from typing import Self

from livecut.db.database import Database
from livecut.db.settings import Settings
from livecut.service.definition import GraphDefinition
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.owner import Step
from livecut.service.options import ServiceOptions
from livecut.service.runtime.context import Context
from livecut.service.runtime.deadline import CHECK_SECONDS, NO_DEADLINE, Deadline
from livecut.service.runtime.folder import StateFolder
from livecut.service.runtime.memory import MemoryBudget
from livecut.service.supervise.lease import StandbyError
from livecut.service.supervise.supervisor import Extension, Supervisor
from livecut.service.values.answer import Answer
from livecut.service.values.ending import Ending
from livecut.service.values.judgement import Judgement
from livecut.service.values.status import Status
from livecut.sources.contract import Cursor
from livecut.writeback import summary
from livecut.writeback.difference import Rows
from livecut.writeback.fence import Fence
from livecut.writeback.layouts import Output
from livecut.writeback.mirror import Mirror
from livecut_core.errors import InputError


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
        self.database = Database(settings)
        folder = StateFolder(options.state_dir) if options.state_dir else None
        self._context = Context(self.database, options, self.memory, folder)
        self._supervisor = Supervisor(self._context, definitions)
        self._roster = self._supervisor.roster
        self._writing = Lock()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def on_answer(self, hook: Callable[[Answer], None]) -> None:
        """`hook` gets each new answer on the listeners' thread, without waiting for write-back."""
        self._context.listeners.of_answers.append(hook)

    def on_judgement(
        self,
        hook: Callable[[Judgement], None],
        judged_through: Callable[[str], Cursor | None] | None = None,
    ) -> None:
        """`hook` hears what each commit did, on the listeners' thread, before that one's answer.

        If it stores a judgement's cursor with its effects, and `judged_through(graph)` returns the
        last one stored, then a kill neither hides a commit from it nor shows it one twice.
        """
        self._context.listeners.of_judgements.append(hook)
        if judged_through is not None:
            self._context.listeners.judged_through = judged_through

    def on_end(self, hook: Callable[[Ending], None]) -> None:
        """`hook` hears on the listeners' thread that a graph was dropped or its node deleted."""
        self._context.listeners.of_endings.append(hook)

    def on_drop(self, hook: Callable[[str], None]) -> None:
        """`hook` removes what an extension stored for a graph. If it fails it is called again."""
        self._context.before_drop.append(hook)

    def in_turn(self, step: Step) -> None:
        """`step` runs on the ingest thread after each batch, or with None after a load."""
        self._roster.steps.append(step)

    def flush(self) -> bool:
        """Wait until the listeners have dealt with all so far. False if they take too long."""
        return self._context.listeners.flush()

    def while_active(self, extension: Extension) -> None:
        self._supervisor.extensions.append(extension)

    def start(self) -> None:
        """Returns once active or on standby. A fault this early is raised, not retried."""
        try:
            self._supervisor.start()
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        """Save checkpoints, mark the graphs as stopped, and make way for a standby."""
        self._supervisor.stop()
        self.database.close()

    @property
    def active(self) -> bool:
        """False on standby."""
        return self._supervisor.active

    @property
    def connected(self) -> bool:
        return self._supervisor.connected

    @property
    def problem(self) -> str | None:
        """Why readers of the database cannot trust this service now, in a sentence."""
        return self._supervisor.problem

    def statuses(self) -> list[Status]:
        return self._roster.statuses()

    def running(self, name: str) -> FollowedGraph | None:
        """The graph, if it is followed now. Unlike `graph`, this never waits."""
        return self._roster.graphs.get(name)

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
            roster.admit(definition)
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
                mirror.claim()
                outputs = stored.outputs(summary.ONCE) | {output}
                summary.record_outputs(fence.run, name, summary.ONCE, outputs)
                # Graphs that follow all types must learn to leave a new one out.
                self._reconcile()
            return mirror_of(self.graph(name))[1].replace(rows)

    def _reconcile(self) -> None:
        with self._roster.lock:
            self._check_active()
            self._roster.reconcile()

    def _check_active(self) -> None:
        if not self.active:
            raise StandbyError("this service is on standby or has stopped.")
