"""Write the sparse network to Neo4j, let it fail, and compare livecut with the truth."""

import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from livecut.demo.network import DEFINITION, EVENTS, WATCH, Network
from livecut.demo.network_truth import Figures, true_figures
from livecut.demo.run import PATIENCE_SECONDS, Demo
from livecut.monitoring.encoding import Json
from livecut.service.runtime.deadline import Deadline
from livecut.watches.registry import watches_of

_CREATE_STATIONS = """UNWIND $stations AS s
    CREATE (n:Station {name: s.name, x: s.x, y: s.y, customers: s.customers, status: 'up'})
    WITH n, s WHERE s.plant SET n:Plant"""
_CREATE_LINES = """UNWIND $lines AS line
    MATCH (a:Station {name: line.source}), (b:Station {name: line.target})
    CREATE (a)-[:LINE {capacity: line.capacity, status: 'up'}]->(b)"""
_SET_STATION = "MATCH (n:Station {name: $names[0]}) SET n.status = $status"
_SET_LINE = """MATCH (:Station {name: $names[0]})-[r:LINE]-(:Station {name: $names[1]})
    SET r.status = $status"""


@dataclass(frozen=True)
class NetworkComparison:
    label: str
    figures: Figures
    truth: Figures
    alerts: list[Json]
    """Those that fired or resolved since the step before."""

    @property
    def agrees(self) -> bool:
        return self.figures == self.truth


def play_network(demo: Demo, network: Network, pace: float) -> Iterator[NetworkComparison]:
    """Take each of `EVENTS` in no less than `pace` seconds. The demo's service must be running."""
    demo.database.write(_CREATE_STATIONS, stations=list(map(asdict, network.stations)))
    demo.database.write(_CREATE_LINES, lines=list(map(asdict, network.lines)))
    graph, watches = demo.service.define(DEFINITION), watches_of(demo.service)
    watches.create(graph.name, WATCH, Deadline(PATIENCE_SECONDS))
    down: set[tuple[str, ...]] = set()

    def compare(label: str) -> NetworkComparison:
        deadline = Deadline(PATIENCE_SECONDS)
        standing, [watch] = graph.current(deadline).standing, watches.current(graph.name, deadline)
        figures = Figures(standing.cut_off_impact, standing.exposed_impact, watch.min_cut)
        return NetworkComparison(label, figures, true_figures(network, down), demo.new_alerts())

    yield compare("all is well")
    for event in EVENTS:
        time.sleep(pace)
        query = _SET_STATION if len(event.subject) == 1 else _SET_LINE
        demo.database.write(query, names=event.subject, status="down" if event.down else "up")
        (down.add if event.down else down.remove)(event.subject)
        yield compare(event.label)
