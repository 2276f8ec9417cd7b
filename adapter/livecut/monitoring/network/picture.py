"""One graph's picture for the page, and what a click on it asks."""

import hashlib
import time
from typing import NamedTuple

import numpy as np

from livecut.monitoring.alerts import Alerts
from livecut.monitoring.encoding import Json, encode_json
from livecut.monitoring.network import scenes, spots, survey
from livecut.monitoring.network.lookup import Directory, down_links
from livecut.monitoring.network.loss import loss_of
from livecut.monitoring.network.paced import Paced
from livecut.monitoring.network.scenes import Spot
from livecut.monitoring.network.spots import SPOTS, CutOff
from livecut.service.graph import FollowedGraph
from livecut.service.ingest.state import GraphState
from livecut.service.runtime.deadline import Deadline
from livecut.service.service import Service
from livecut.sources.values import NO_IDS

PATIENCE_SECONDS = 1.5
LIFETIME_SECONDS = 10.0
"""After this long a picture is made again in any case, since names may have changed."""
SURVEY_SECONDS = 30.0
"""The least time between two passes over a graph that is too large to draw whole."""
_ASK_SECONDS = 30.0


class Drawn(NamedTuple):
    stamp: str
    """It differs whenever the content does."""
    content: Json


class Picture:
    """Nothing is worked out until somebody looks. Thread-safe."""

    def __init__(self, service: Service, graph: FollowedGraph, alerts: Alerts) -> None:
        self.graph = graph
        self._database, self._alerts = service.database, alerts
        self._directory = Directory(service.database)
        self._drawn = Paced(self._draw, 0.1, LIFETIME_SECONDS)
        self._single_nodes = Paced(lambda: survey.single_nodes(graph, self._directory), 0.04)
        self._backdrop = Paced(lambda: survey.backdrop(graph, self._directory), 0.04, 600.0)
        self._cut_off: tuple[object, float, CutOff] | None = None
        self._shown = NO_IDS

    def drawn(self) -> Drawn | None:
        """The latest picture. None if the first is not to be had in time."""
        if (answer := self.graph.answer) is None:
            return None
        version, small = answer.version, answer.node_count <= scenes.WHOLE_NODES
        small &= answer.relationship_count <= scenes.WHOLE_RELATIONSHIPS
        patience, pause = (PATIENCE_SECONDS, 0.0) if small else (0.0, SURVEY_SECONDS)
        incidents = tuple((each["id"], each["remaining"]) for each in self._incidents())
        drawn = self._drawn.get((version, incidents), PATIENCE_SECONDS)
        if drawn is None:
            return None
        more = {
            "singleNodes": self._single_nodes.get(version, patience, pause),
            "backdrop": None if small else self._backdrop.get(None, 0.0),
        }
        stamps = [drawn.stamp, *(part["asOf"] if part else "" for part in more.values())]
        return Drawn(_stamp(stamps), {**drawn.content, **more})

    def loss(self, ids: list[int]) -> Json:
        """What the loss of a node, or of the link between two, would cut off."""
        found = self.graph.ask(
            lambda state: loss_of(state, ids, self._shown), Deadline(_ASK_SECONDS), current=False
        )
        self._name([*found["worst"], *(found["scene"]["nodes"] if found["scene"] else ())])
        return found

    def _incidents(self) -> list[Json]:
        firing = self._alerts.incidents(self.graph.name, "firing")
        return [incident for incident in firing if "remaining" in incident]

    def _draw(self) -> Drawn:
        graph, deadline, incidents = self.graph, Deadline(_ASK_SECONDS), self._incidents()
        content, cut_off = graph.ask(self._read, deadline, current=False)
        if not content["scenes"]:
            chosen = self._spots(incidents, cut_off, content["singleLinks"])
            content["scenes"] = graph.ask(
                lambda state: [scenes.spot_scene(state, spot) for spot in chosen],
                deadline,
                current=False,
            )
        nodes = [node for scene in content["scenes"] for node in scene["nodes"]]
        self._shown = np.unique(np.array([node["id"] for node in nodes], np.int64))
        self._add_failed_links(content["scenes"], incidents)
        for link in content["singleLinks"]:
            link["ends"] = [{"id": link["source"]}, {"id": link["target"]}]
        ends = [end for link in content["singleLinks"] for end in link["ends"]]
        self._name([*nodes, *ends, *content["cutOff"]])
        return Drawn(_stamp(content), content)

    def _read(self, state: GraphState) -> tuple[Json, CutOff]:
        totals = state.kept.totals()
        key, now = (totals.cut_off_nodes, totals.cut_off_impact), time.monotonic()
        whole, last = scenes.whole_scene(state), self._cut_off
        if not totals.cut_off_nodes:
            cut_off, self._cut_off = CutOff([], []), None
        elif whole or last is None or last[0] != key or now - last[1] > SURVEY_SECONDS:
            self._cut_off = key, now, (cut_off := spots.cut_off(state))
        else:
            cut_off = last[2]
        content = {
            "scenes": [whole] if whole else [],
            "singleLinks": spots.worst_links(state),
            "cutOff": [dict(node) for node in cut_off.worst],
        }
        return content, cut_off

    def _spots(self, incidents: list[Json], cut_off: CutOff, links: list[Json]) -> list[Spot]:
        damage = [incident for incident in incidents if incident["rule"] != "split"]
        damage.sort(key=lambda incident: (incident["rule"] != "cutOff", -incident["impact"]))
        of_incidents = [
            spots.of_incident(incident, self._alerts.remaining_nodes(incident["id"]))
            for incident in damage[:SPOTS]
        ]
        trouble = [*of_incidents, *spots.uncovered(cut_off.islands, of_incidents)]
        trouble.sort(key=lambda spot: (spot.about["kind"] != "cutOff", -spot.about["impact"]))
        anchored = [self._anchored(spot) for spot in trouble[:SPOTS] if len(spot.inner)]
        return [*anchored, *map(spots.of_link, links)][:SPOTS]

    def _anchored(self, spot: Spot) -> Spot:
        """An island is best drawn from a link to it that is down."""
        if len(spot.outer) or spot.within is None or spot.about["kind"] != "cutOff":
            return spot
        ids = spot.within[: scenes.WHOLE_NODES].tolist()
        return spots.anchored(spot, down_links(self._database, self.graph.selection, ids))

    def _add_failed_links(self, drawn: list[Json], incidents: list[Json]) -> None:
        failed = down_links(self._database, self.graph.selection, self._shown.tolist())
        failed = failed.union(*(spots.lost_links(incident, True) for incident in incidents))
        for scene in drawn:
            here = {node["id"] for node in scene["nodes"]}
            pairs = sorted(pair for pair in failed if here.issuperset(pair))
            scene["failed"] = [{"source": source, "target": target} for source, target in pairs]

    def _name(self, nodes: list[Json]) -> None:
        known = self._directory.nodes(self.graph.definition, (node["id"] for node in nodes))
        for node in nodes:
            node.update(known[node["id"]])


def _stamp(content: object) -> str:
    return hashlib.blake2s(encode_json(content), digest_size=8).hexdigest()
