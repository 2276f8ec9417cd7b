"""A ledger's open incidents as rows. Only what has changed is written."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict

from livecut.monitoring.incidents.blame import Blame
from livecut.monitoring.incidents.incident import Incident, Stage
from livecut.monitoring.rules import Rule
from livecut.monitoring.storage.store import Statement, Store, once


def load(store: Store, graph: str) -> list[Incident]:
    """Oldest first."""
    query = """SELECT id, rule, stage, since, progress FROM incidents
        WHERE stage IN ('waiting', 'gathering', 'firing') AND graph = ? AND progress IS NOT NULL
        ORDER BY since, rowid"""
    return [_incident(store, *row) for row in store.read(query, graph)]


def saved(graph: str, touched: Mapping[Incident, set[int]]) -> Iterator[Statement]:
    """What stores the outcome of `Ledger.take_touched`, but for firing and resolving."""
    for incident, nodes in touched.items():
        if incident.stage in (Stage.DISMISSED, Stage.RESOLVED):
            yield once("DELETE FROM nodes WHERE incident = ?", incident.id)
        if incident.stage is Stage.DISMISSED:
            yield once("DELETE FROM incidents WHERE id = ?", incident.id)
            continue
        yield _row(graph, incident)
        if incident.stage is not Stage.RESOLVED:
            yield from _node_rows(incident, nodes)


def _row(graph: str, incident: Incident) -> Statement:
    progress = {
        "blame": asdict(incident.blame),
        "grouped": incident.grouped,
        "lastMended": incident.last_mended,
    }
    return once(
        """INSERT INTO incidents (id, graph, rule, stage, since, progress, remaining)
            VALUES (?, ?, ?, ?, ?, ?, ?)
            ON CONFLICT (id) DO UPDATE SET stage = excluded.stage,
                progress = excluded.progress, remaining = excluded.remaining""",
        incident.id,
        graph,
        incident.rule.value,
        incident.stage.value,
        incident.since,
        json.dumps(progress),
        len(incident.hurt),
    )


def _node_rows(incident: Incident, nodes: set[int]) -> Iterator[Statement]:
    id_, hurt, mended, rest = incident.id, incident.hurt, incident.mended, incident.rests.get
    rows = [(id_, node, hurt[node], rest(node), None) for node in sorted(hurt.keys() & nodes)]
    again = [(id_, n, mended[n][0], rest(n), mended[n][1]) for n in sorted(mended.keys() & nodes)]
    yield "INSERT OR REPLACE INTO nodes VALUES (?, ?, ?, ?, ?)", [*rows, *again]
    gone = [(id_, node) for node in nodes if node not in hurt and node not in mended]
    yield "DELETE FROM nodes WHERE incident = ? AND node = ?", gone


def _incident(store: Store, id_: str, rule: str, stage: str, since: float, text: str) -> Incident:
    progress = json.loads(text)
    rows = store.read("SELECT node, impact, rest, mended_at FROM nodes WHERE incident = ?", id_)
    return Incident(
        Rule(rule),
        since,
        Blame.from_record(progress["blame"]),
        hurt={node: impact for node, impact, _, when in rows if when is None},
        mended={node: (impact, when) for node, impact, _, when in rows if when is not None},
        rests={node: rest for node, _, rest, _ in rows if rest is not None},
        last_mended=progress["lastMended"],
        grouped=progress["grouped"],
        stage=Stage(stage),
        id=id_,
    )
