"""Keeps a ledger for each graph, and stores and announces what comes of it."""

import threading
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from livecut.monitoring import messages, rules
from livecut.monitoring.background import Job
from livecut.monitoring.encoding import Json
from livecut.monitoring.incidents import commits, recheck, report
from livecut.monitoring.incidents.incident import Incident
from livecut.monitoring.incidents.ledger import Ledger, Notice
from livecut.monitoring.incidents.policy import Policy
from livecut.monitoring.incidents.report import Report
from livecut.monitoring.rules import NODE_RULES
from livecut.monitoring.storage import ledgers, notes
from livecut.monitoring.storage.journal import Journal
from livecut.monitoring.storage.store import Statement
from livecut.service.definition import GraphDefinition
from livecut.service.service import Service
from livecut.service.values.judgement import Judgement, Occasion
from livecut_core.errors import LivecutError

NAMING_SECONDS = 5.0
"""An incident waits this long for the database to name its nodes, and then goes without names."""


@dataclass
class _Followed:
    ledger: Ledger
    definition: GraphDefinition | None = None
    node_count: int = 0
    grouped: int = 0
    recheck_nodes: bool = False
    recheck_splits: bool = False


class Reporter:
    """Thread-safe. Its lock is taken before a graph's state and the store's lock."""

    def __init__(self, service: Service, journal: Journal) -> None:
        self._service, self._journal = service, journal
        self._lock = threading.Lock()
        self._graphs: dict[str, _Followed] = {}
        self._lookup: Job[dict[int, Json]] | None = None

    def judged_through(self, graph: str) -> str | None:
        """The cursor of the last commit that changed an incident."""
        return notes.read(self._journal.store, "cursor").get(graph)

    def judge(self, judgement: Judgement) -> None:
        """When this returns, the outcome and the commit's cursor are stored together."""
        name, now = judgement.graph, time.time()
        with self._lock:
            graph, survey = self._followed(name), judgement.kind is not Occasion.COMMIT
            self._define(graph, judgement.definition)
            graph.node_count = judgement.node_count
            commits.enter_repairs(graph.ledger, judgement, now)
            graph.recheck_splits = True
            self._recheck(name, graph, now)
            commits.enter_damage(graph.ledger, judgement, now)
            if survey:
                graph.recheck_nodes = graph.recheck_splits = True
                self._recheck(name, graph, now)
            self._announce(name, graph.ledger.advance(now), judgement.cursor, always=survey)
            if survey and graph.ledger.policy.limits:
                # Have Neo4j plan the look-up now, and not while the first incident waits.
                self._look_up(judgement.definition, {0}, patience=0)

    def advance(self, definition: GraphDefinition) -> None:
        """Fire and resolve what only waited for time to pass, or whose rule was turned off."""
        with self._lock:
            if graph := self._graphs.get(definition.name):
                self._define(graph, definition)
                self._recheck(definition.name, graph, time.time())
                self._announce(definition.name, graph.ledger.advance(time.time()))

    def end(self, name: str, reason: str) -> None:
        """Resolve and forget a graph's incidents."""
        with self._lock:
            self._announce(name, self._followed(name).ledger.end(reason))
            del self._graphs[name]

    def unload(self) -> None:
        with self._lock:
            self._graphs = {}

    def counts(self, name: str) -> Counter[str] | None:
        """Incidents that were `damped` or `grouped`; None until the graph is judged. No lock."""
        if (graph := self._graphs.get(name)) is None:
            return None
        return Counter(damped=graph.ledger.damped, grouped=graph.grouped)

    def _followed(self, name: str) -> _Followed:
        if name not in self._graphs:
            stored = ledgers.load(self._journal.store, name)
            self._graphs[name] = _Followed(Ledger(Policy({}), stored))
        return self._graphs[name]

    def _define(self, graph: _Followed, definition: GraphDefinition) -> None:
        if definition is not graph.definition:
            limits = {r: limit for r, limit in rules.limits(definition).items() if r in NODE_RULES}
            graph.definition = definition
            graph.ledger.policy = Policy(limits, definition.alert_hold_seconds)

    def _recheck(self, name: str, graph: _Followed, now: float) -> None:
        if (running := self._service.running(name)) is None:
            return
        # A graph that cannot tell now is asked again by `advance`.
        with suppress(LivecutError):
            if graph.recheck_nodes:
                recheck.nodes(graph.ledger, running, self._service.database, now)
                graph.recheck_nodes = False
            if graph.recheck_splits:
                recheck.splits(graph.ledger, running, now)
                graph.recheck_splits = False

    def _announce(
        self, name: str, notices: list[Notice], cursor: str | None = None, always: bool = False
    ) -> None:
        state: list[Statement] = list(ledgers.saved(name, self._graphs[name].ledger.take_touched()))
        if cursor is not None and (state or always):
            state.append(notes.written(name, "cursor", cursor))
        if state:
            self._journal.record(self._messages(name, notices), *state)

    def _messages(self, name: str, notices: list[Notice]) -> list[Json]:
        graph = self._graphs[name]
        definition = graph.definition or GraphDefinition(name)
        reports = {one.incident: Report(one.incident) for one in notices if not one.resolved}
        wanted = {node for one in reports.values() for node in one.nodes_to_name()}
        named = self._look_up(definition, wanted, NAMING_SECONDS) if wanted else {}
        fired: dict[Incident, Json] = {}
        news = []
        for notice in notices:
            incident = notice.incident
            if notice.resolved:
                first = fired.get(incident) or self._journal.message(incident.id)
                summary = notice.reason or report.resolution(incident.rule)
                news.append(messages.resolved(first, summary))
                continue
            limit = graph.ledger.policy.limits.get(incident.rule)
            fired[incident] = reports[incident].message(definition, limit, graph.node_count, named)
            graph.grouped += incident.grouped if incident.grouped > 1 else 0
            news.append(fired[incident])
        return news

    def _look_up(
        self, definition: GraphDefinition, ids: set[int], patience: float
    ) -> dict[int, Json]:
        last, database = self._lookup, self._service.database
        if last and last.running and time.monotonic() - last.started >= NAMING_SECONDS:
            # The database hangs, and each further incident would wait for it in turn.
            return {}
        self._lookup = Job(lambda: report.look_up(database, definition.name_property, ids))
        return self._lookup.result(patience) or {}
