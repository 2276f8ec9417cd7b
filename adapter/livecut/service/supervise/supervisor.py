"""The lease thread and the supervise thread: be the active service or a standby."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from threading import Event, Thread
from typing import Protocol

from livecut.db.errors import DatabaseError, ReadOnlyError, UnreachableError
from livecut.db.heartbeat import heartbeat_obstacle
from livecut.service.definition import GraphDefinition
from livecut.service.graph import FollowedGraph
from livecut.service.runtime.context import Context, explain, log
from livecut.service.runtime.deadline import Backoff
from livecut.service.supervise.lease import Lease, StandbyError
from livecut.service.supervise.roster import Roster
from livecut.service.values.status import State
from livecut.sources.choose import choose_source
from livecut.writeback import summary
from livecut.writeback.fence import Run
from livecut_core.errors import InputError, MemoryLimitError


class Extension(Protocol):
    """Work that only the active service does. It may be started again after a stop."""

    def start(self) -> None: ...

    def stop(self) -> None: ...


class Supervisor:
    def __init__(self, context: Context, definitions: Iterable[GraphDefinition]) -> None:
        self.active = False
        self.connected = False
        self.extensions: list[Extension] = []
        self._context = context
        self._database, self._options, self._folder = (
            context.database,
            context.options,
            context.folder,
        )
        self._lease = Lease(context.database, context.options.lease_seconds)
        self.roster = Roster(context, self._lease)
        self._pending = list(definitions)
        self._started: list[Extension] = []
        self._threads: list[Thread] = []
        self._stopping = Event()
        self._leased = False
        self._lapses = 0
        self._obstacle: str | None = None
        self._said: dict[str, str | None] = {}

    def start(self) -> None:
        self._context.listeners.start()
        if notice := choose_source(self._database, self._options.source).notice:
            log.warning("%s", notice)
        self._lease.create_constraints()
        self._renew()
        self._supervise()
        renewal = min(self._options.lease_seconds / 4, 2.5)
        for job, step, seconds in (
            ("lease", self._renew, renewal),
            ("supervise", self._supervise, self._options.discovery_seconds),
        ):
            thread = Thread(target=self._repeat, args=(job, step, seconds), daemon=True)
            thread.name = f"livecut-{job}"
            thread.start()
            self._threads.append(thread)

    def stop(self) -> None:
        if self._stopping.is_set():
            return
        self._stopping.set()
        for graph in self.roster.graphs.values():
            graph.ask_to_stop()
        for thread in self._threads:
            thread.join()
        graphs = self.roster.graphs.values()
        self._deactivate()
        self._context.listeners.stop()
        if self._leased and self.connected:
            with suppress(DatabaseError, StandbyError):
                self._lease.transact(lambda run: _mark_stopped(run, graphs))
                self._lease.release()
        if self._folder is not None:
            self._folder.unlock()

    @property
    def problem(self) -> str | None:
        if not self.connected:
            return "The service is not connected to Neo4j."
        if self._leased and self._lease.is_overdue:
            return (
                f"The service's lease has run out: {self._obstacle or 'Neo4j is slow to renew it.'}"
            )
        return None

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
        except ReadOnlyError:
            self.connected = True
            raise
        else:
            self._said["standby"], self._leased = None, True
        self.connected = True

    def _supervise(self) -> None:
        if not self._leased:
            if self.active or self._started:
                self._deactivate()
            return
        overdue = self._lease.is_overdue
        self._obstacle = heartbeat_obstacle(self._database) if overdue else None
        if self._lapses != (lapses := self._lease.lapses):
            self._lapses = lapses
            for graph in self.roster.graphs.values():
                graph.distrust("the service's lease had run out or was deleted.")
        # Extensions start before any graph, so that they miss nothing. The lock makes their first
        # questions wait for the graphs.
        with self.roster.lock:
            for extension in self.extensions[len(self._started) :]:
                extension.start()
                self._started.append(extension)
            if not self.active:
                self.roster.drop_orphans({definition.name for definition in self._pending})
                self.active = True
                log.info("active for the database at %s", self._database.settings.uri)
            self._define_pending()
            self.roster.reconcile()

    def _define_pending(self) -> None:
        # Stored before any graph starts, so that an older definition is not loaded first.
        roster = self.roster
        while self._pending:
            definition = self._pending[0]
            try:
                roster.admit(definition)
            except (InputError, MemoryLimitError):
                self._pending.pop(0)
                raise
            roster.pin(definition)
            self._pending.pop(0)

    def _deactivate(self) -> None:
        with self.roster.lock:
            self.active = False
            self.roster.stop()
        self._context.listeners.flush()
        while self._started:
            self._started.pop().stop()


def _mark_stopped(run: Run, graphs: Iterable[FollowedGraph]) -> None:
    for graph in graphs:
        summary.set_properties(run, graph.name, {"state": State.STOPPED.value, "error": None})
