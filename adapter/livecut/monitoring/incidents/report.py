"""The message with which an incident fires."""

import heapq
import math
from collections.abc import Mapping

from livecut.db.database import Database
from livecut.monitoring import messages
from livecut.monitoring.encoding import Json
from livecut.monitoring.incidents.blame import LISTED, Blame
from livecut.monitoring.incidents.incident import Incident
from livecut.monitoring.rules import Rule
from livecut.service.definition import GraphDefinition

NAME_LENGTH = 200

_NODES = """UNWIND $ids AS wanted MATCH (n) WHERE id(n) = wanted
    RETURN wanted, elementId(n), CASE WHEN $property IS NULL THEN null
        ELSE left(toStringOrNull(n[$property]), $length) END"""


class Report:
    """Of one incident, as it is when it fires."""

    def __init__(self, incident: Incident) -> None:
        impacts = incident.impacts()
        self._incident = incident
        self._count, self._impact = len(impacts), math.fsum(impacts.values())
        self._listed = heapq.nsmallest(LISTED, impacts, key=lambda node: (-impacts[node], node))
        # The id of a deleted node may be another's by now.
        self._deleted = {node for node, loss in incident.blame.nodes if loss == "deleted"}

    def nodes_to_name(self) -> set[int]:
        blame = self._incident.blame
        ends = {node for link in blame.links for node in link[2:]}
        return {*self._listed, *ends, *(node for node, _ in blame.nodes)} - self._deleted

    def message(
        self, definition: GraphDefinition, limit: float | None, of: int, named: Mapping[int, Json]
    ) -> Json:
        """`of` is the number of nodes in the graph, and `named` is from `look_up`."""
        incident, blame = self._incident, self._incident.blame

        def node(id_: int) -> Json:
            unnamed = {"elementId": f"4:{blame.database}:{id_}", "name": None}
            return unnamed if id_ in self._deleted else named.get(id_, unnamed)

        nodes = [node(id_) for id_ in self._listed if blame.database or id_ in named]
        only_type = definition.types[0] if len(definition.types) == 1 else None
        cause = {
            "known": blame.known,
            "commits": blame.commits,
            "relationships": [
                {
                    "elementId": f"5:{blame.database}:{id_}",
                    "type": only_type,
                    "change": loss,
                    "source": node(source),
                    "target": node(target),
                }
                for id_, loss, source, target in blame.links
            ],
            "nodes": [{**node(id_), "change": loss} for id_, loss in blame.nodes],
            "relationshipCount": blame.link_count,
            "nodeCount": blame.node_count,
            "user": blame.user,
            "metadata": blame.metadata,
        }
        return messages.firing(
            incident.id,
            definition.name,
            incident.rule,
            limit,
            incident.since,
            self._summary(weighed=definition.impact_property is not None),
            cut=self._cut(nodes, of) if incident.rule is Rule.SPLIT else None,
            nodeCount=self._count,
            impact=self._impact,
            nodes=nodes,
            grouped=incident.grouped,
            cause=cause,
        )

    def _summary(self, weighed: bool) -> str:
        incident, one = self._incident, self._count == 1
        nodes = "1 node" if one else f"{self._count:,} nodes"
        if weighed:
            nodes += f" with an impact of {f'{self._impact:,.6f}'.rstrip('0').rstrip('.')}"
        text = {
            Rule.CUT_OFF: f"{nodes} {'is' if one else 'are'} cut off.",
            Rule.EXPOSED: f"{nodes} {'is' if one else 'are'} one failure from being cut off.",
            Rule.SPLIT: f"The graph has split: {nodes} came loose.",
        }[incident.rule]
        return text + _caveat(incident.blame, incident.grouped)

    def _cut(self, nodes: list[Json], of: int) -> Json:
        return {
            "value": 0.0,
            "exact": True,
            "lowerBound": 0.0,
            "upperBound": 0.0,
            "sideSize": self._count,
            "otherSideSize": max(of - self._count, 0),
            "side": nodes,
            "crossing": [],
            "crossingComplete": True,
        }


def resolution(rule: Rule) -> str:
    return {
        Rule.CUT_OFF: "None of its nodes is cut off any more.",
        Rule.EXPOSED: "None of its nodes is exposed any more.",
        Rule.SPLIT: "The part that came loose has rejoined the graph, or was deleted.",
    }[rule]


def look_up(database: Database, name_property: str | None, ids: set[int]) -> dict[int, Json]:
    """By id, the element id and name of each node that still exists."""
    rows = database.run(_NODES, ids=sorted(ids), property=name_property, length=NAME_LENGTH)
    return {id_: {"elementId": element_id, "name": name} for id_, element_id, name in rows}


def _caveat(blame: Blame, grouped: int) -> str:
    if grouped > 1:
        return f" This stands for {grouped:,} incidents of a storm."
    if not blame.known:
        return " It happened while livecut could not follow the changes."
    return f" {blame.commits:,} commits were judged together." if blame.commits > 1 else ""
