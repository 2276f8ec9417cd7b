"""What is written back after 100 changes, beside writing the whole sparsifier.

The graphs are G(n, 1/2), which are sampled. Each step deletes 50 relationships and creates 50.
"""

import json
import statistics
import tempfile
import time

import numpy as np

from livecut.db.database import Database
from livecut.service.definition import GraphDefinition
from livecut.service.graph import FollowedGraph
from tests.support.neo4j import empty, new_sandbox, wait_for
from tests.support.service import create_nodes, create_relationships, running_service, stored

GRAPH = GraphDefinition("net", ("R",), ("N",), epsilon=0.25, write_type="THIN")
STEPS = 20

_CHANGE = """
CALL () { UNWIND $old AS id MATCH ()-[r]->() WHERE id(r) = id DELETE r }
UNWIND $new AS pair MATCH (a) WHERE id(a) = pair[0] MATCH (b) WHERE id(b) = pair[1]
CREATE (a)-[:R]->(b)"""


def measure() -> dict:
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(folder, quick=False, heap="2g") as server,
        Database(server.settings) as database,
    ):
        return {f"G({nodes}, 1/2)": _measure_graph(database, nodes) for nodes in (500, 1500)}


def _measure_graph(database: Database, nodes: int) -> dict:
    rng = np.random.default_rng(1)
    empty(database)
    ids = create_nodes(database, nodes)
    pairs = np.argwhere(np.triu(rng.random((nodes, nodes)) < 0.5, 1))
    links = rng.permutation(create_relationships(database, ids[pairs]))
    with running_service(database.settings, GRAPH) as service:
        graph = service.graph("net")
        whole, whole_seconds = _write_back(database, graph, 0)
        steps = []
        for step in range(STEPS):
            old, new = links[50 * step : 50 * (step + 1)], rng.choice(ids, (50, 2))
            before = graph.status().writes
            database.write(_CHANGE, old=old.tolist(), new=new.tolist())
            steps.append(_write_back(database, graph, before))
    writes, seconds = zip(*steps, strict=True)
    return {
        "relationships": len(pairs),
        "writes_whole": whole,
        "writes_after_100_changes_mean": statistics.mean(writes),
        "writes_after_100_changes_max": max(writes),
        "seconds_whole": whole_seconds,
        "seconds_after_100_changes_median": statistics.median(seconds),
    }


def _write_back(database: Database, graph: FollowedGraph, before: int) -> tuple[int, float]:
    """The rows written for the current answer, and the time from that answer to its storing."""
    answer, began = graph.current(), time.monotonic()

    def is_stored() -> bool:
        summary = stored(database)
        ready = summary["state"] == "ready"
        return ready and summary["asOf"].to_native().timestamp() > answer.as_of - 1e-3

    wait_for(is_stored, 600)
    seconds = time.monotonic() - began
    time.sleep(0.2)  # The counter moves just after the commit.
    return graph.status().writes - before, seconds


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
