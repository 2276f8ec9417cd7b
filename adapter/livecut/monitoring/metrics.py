"""Prometheus metrics, read from the service at each scrape."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from importlib.metadata import version
from typing import Any, TypeVar

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from livecut.monitoring.alerts import Alerts
from livecut.monitoring.delivery.webhook import Webhook
from livecut.monitoring.rules import Bounded, Rule
from livecut.monitoring.views import GraphView, GraphViews
from livecut.service.service import Service
from livecut.service.values.answer import Answer
from livecut.service.values.standing import Standing
from livecut.service.values.status import RebuildReason, State, Status
from livecut_core.results import Cut

T = TypeVar("T")
Table = Mapping[str, tuple[str, Callable[[T], float | None]]]
"""By name without its prefix, the help text and how to read it. None leaves a sample out."""

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
SECONDS = (0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)

CUT: Table[Cut] = {
    "min_cut": ("Weight of the minimum cut.", lambda cut: cut.value),
    "min_cut_lower_bound": ("The true minimum cut is at least this.", lambda cut: cut.lower_bound),
    "min_cut_upper_bound": ("The true minimum cut is at most this.", lambda cut: cut.upper_bound),
    "min_cut_exact": ("Whether the minimum cut is exact.", lambda cut: cut.exact),
    "min_cut_side_nodes": ("Nodes on its smaller side.", lambda cut: len(cut.side)),
}
ANSWER: Table[Answer] = {
    "components": ("Connected components.", lambda answer: answer.component_count),
    "nodes": ("Nodes in the graph.", lambda answer: answer.node_count),
    "relationships": ("Relationships in the graph.", lambda answer: answer.relationship_count),
    "bridges": ("Relationships whose loss alone splits a component.", lambda a: a.bridge_count),
    "bridges_exact": ("0 if there may be fewer bridges than counted.", lambda a: a.bridges_exact),
}
STANDING: Table[Standing] = {
    "cut_off_nodes": ("Nodes with no path to the supply.", lambda s: s.cut_off_nodes),
    "cut_off_impact": ("The impact of the nodes that are cut off.", lambda s: s.cut_off_impact),
    "exposed_nodes": ("Nodes that one more failure can cut off.", lambda s: s.exposed_nodes),
    "exposed_impact": ("The impact of the nodes that are exposed.", lambda s: s.exposed_impact),
}
WATCH: Table[Bounded] = {
    "watch_min_cut": ("Weight of the least cut between a watch's sets.", lambda cut: cut.value),
    "watch_min_cut_lower_bound": ("The true cut is at least this.", lambda cut: cut.lower_bound),
    "watch_min_cut_upper_bound": ("The true cut is at most this.", lambda cut: cut.upper_bound),
}
INCIDENTS: Table[Counter[str]] = {
    "incidents_damped_total": ("Passed within the hold time.", lambda counts: counts["damped"]),
    "incidents_grouped_total": ("Sent as part of a storm.", lambda counts: counts["grouped"]),
}
STATUS: Table[Status] = {
    "answer_current": ("Whether the state is ready.", lambda s: s.state is State.READY),
    "skipped_relationships": ("Left out for a bad weight.", lambda s: s.skipped_relationships),
    "source_connected": ("Whether the change source answers.", lambda s: s.connected),
    "source_lag_seconds": ("How far the answer is behind the database.", lambda s: s.lag_seconds),
    "source_last_event_timestamp_seconds": ("Time of the last change.", lambda s: s.last_event_at),
    "source_transactions_total": ("Transactions read.", lambda s: s.transactions),
    "merged_commits_total": ("Commits judged together with others.", lambda s: s.merged_commits),
    "decodes_total": ("Times that the whole sketch was decoded.", lambda s: s.decodes),
    "snapshot_running": (
        "Whether the graph is being loaded or rebuilt.",
        lambda s: s.state in (State.LOADING, State.REBUILDING),
    ),
    "snapshot_duration_seconds": ("How long the last load took.", lambda s: s.load_seconds),
    "snapshot_relationships_scanned_total": ("Relationships read by loads.", lambda s: s.scanned),
    "snapshots_total": ("Loads finished.", lambda s: s.loads),
    "write_back_changes_total": ("Relationships and properties written.", lambda s: s.writes),
    "write_back_failing": ("Whether the last write-back failed.", lambda s: bool(s.write_error)),
    "checkpoint_last_success_timestamp_seconds": (
        "Time of the last checkpoint.",
        lambda s: s.checkpoint_at,
    ),
    "checkpoint_failing": ("Whether the last one failed.", lambda s: bool(s.checkpoint_error)),
    "audit_last_timestamp_seconds": (
        "Time of the last audit.",
        lambda s: s.last_audit.finished_at if s.last_audit else None,
    ),
    "sketch_size_bytes": ("Memory held by the sketch.", lambda s: s.sketch_bytes),
}


class Metrics(Collector):
    """Figures of an answer are left out while it is not current, so that none is trusted."""

    def __init__(
        self, service: Service, views: GraphViews, alerts: Alerts, webhook: Webhook | None
    ) -> None:
        self._service, self._views, self._alerts = service, views, alerts
        self._webhook = webhook
        self._version = version("livecut")
        self._registry = CollectorRegistry()
        self._registry.register(self)
        ProcessCollector(registry=self._registry)
        self._decodes = Histogram(
            "livecut_decode_duration_seconds",
            "Time from the sketch to its minimum cut.",
            ["graph"],
            registry=None,
            buckets=SECONDS,
        )

    def observe(self, answer: Answer) -> None:
        self._decodes.labels(answer.name).observe(answer.decode_seconds)

    def text(self) -> bytes:
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        views = {view.status.name: view for view in self._views.look()}
        yield from self._of_service()
        yield from _of_answers(views)
        yield from self._of_watches([name for name, view in views.items() if view.current])
        statuses = {name: view.status for name, view in views.items()}
        yield from _of_statuses(statuses)
        yield from self._of_alerts(statuses)
        for family in self._decodes.collect():
            family.samples = [
                sample
                for sample in family.samples
                if sample.labels["graph"] in views and not sample.name.endswith("_created")
            ]
            yield family

    def _of_service(self) -> Iterator[Metric]:
        yield _family("build_info", "The running version.", ["version"], {(self._version,): 1})
        yield _family("active", "0 on standby.", [], {(): self._service.active})
        limit = {(): self._service.memory.limit}
        yield _family("memory_limit_bytes", "Memory allowed for the process.", [], limit)
        outcomes = self._webhook.outcomes if self._webhook else {}
        posts = {(outcome,): count for outcome, count in outcomes.items()}
        yield _family("webhook_posts_total", "Attempts to post an alert.", ["outcome"], posts)
        journal = self._alerts.journal
        unsent = {(): journal.unsent_count() if self._webhook else None}
        yield _family("webhook_unsent_messages", "Alerts that wait to be posted.", [], unsent)
        failing = {(): journal.store.error is not None}
        yield _family("alert_store_failing", "Whether incidents cannot be saved.", [], failing)

    def _of_watches(self, graphs: list[str]) -> Iterator[Metric]:
        readings = {graph: self._views.readings(graph) or {} for graph in graphs}
        cuts = {(g, name): one.cut for g, some in readings.items() for name, one in some.items()}
        for name, (text, read) in WATCH.items():
            values = {key: read(cut) for key, cut in cuts.items() if cut}
            yield _family(name, text, ["graph", "watch"], values)

    def _of_alerts(self, statuses: Mapping[str, Status]) -> Iterator[Metric]:
        alerts, by_rule = self._alerts, ["graph", "rule"]
        open_ = Counter({(graph, Rule.ENDED.value): 1 for graph in alerts.ended()})
        watches = {}
        for graph, status in statuses.items():
            for alert in alerts.states(status):
                count = alert.get("count", int(alert["state"] == "firing"))
                open_.update({(graph, alert["rule"]): count, (graph, Rule.ENDED.value): 0})
                if "watch" in alert:
                    watches[graph, alert["watch"]] = count
        firing = {key: count > 0 for key, count in open_.items()}
        fired = {key: alerts.journal.fired[key] for key in open_}
        yield _family("alert_firing", "Whether an alert that is set fires.", by_rule, firing)
        yield _family("incidents_open", "Incidents that have not resolved.", by_rule, open_)
        yield _family("incidents_total", "Incidents that have fired.", by_rule, fired)
        yield _family("watch_firing", "Whether a watch's alert fires.", ["graph", "watch"], watches)
        yield from _families(INCIDENTS, {name: alerts.reporter.counts(name) for name in statuses})


def _of_statuses(statuses: Mapping[str, Status]) -> Iterator[Metric]:
    def labelled(
        name: str, text: str, label: str, read: Callable[[Status], Mapping[str, float]]
    ) -> Metric:
        values = {(g, key): v for g, s in statuses.items() for key, v in read(s).items()}
        return _family(name, text, ["graph", label], values)

    yield from _families(STATUS, statuses)
    yield labelled("graph_state", "1 for the state that the graph is in.", "state", _states)
    yield labelled("events_total", "Relationship changes applied.", "operation", _events)
    yield labelled("rebuilds_total", "Times the sketch was given up.", "reason", _rebuilds)


def _of_answers(views: Mapping[str, GraphView]) -> Iterator[Metric]:
    answers = {name: view.answer for name, view in views.items() if view.current and view.answer}
    yield from _families(CUT, {name: answer.min_cut for name, answer in answers.items()})
    yield from _families(ANSWER, answers)
    yield from _families(STANDING, {name: views[name].status.standing for name in answers})


def _states(status: Status) -> dict[str, float]:
    states = (State.LOADING, State.REBUILDING, State.READY, State.STALE, State.FAILED)
    return {state.value: status.state is state for state in states}


def _events(status: Status) -> dict[str, float]:
    return {"insert": status.inserts, "delete": status.deletes}


def _rebuilds(status: Status) -> dict[str, float]:
    return {reason.value: status.rebuilds.get(reason, 0) for reason in RebuildReason}


def _families(table: Table[T], by_graph: Mapping[str, T | None]) -> Iterator[Metric]:
    for name, (text, read) in table.items():
        values = {(graph,): read(one) for graph, one in by_graph.items() if one is not None}
        yield _family(name, text, ["graph"], values)


def _family(name: str, text: str, labels: list[str], values: Mapping[Any, float | None]) -> Metric:
    kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
    family = kind(f"livecut_{name}", text, labels=labels)
    for key, value in values.items():
        if value is not None:
            family.add_metric(key, float(value))
    return family
