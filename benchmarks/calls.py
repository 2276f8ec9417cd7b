"""What a call from Cypher costs, beside a plain query that returns as much.

The graph is four Hamiltonian cycles on 50,000 nodes, so its sparsifier has about 200,000 pairs.
"""

import json
import statistics
import tempfile
import time
from collections.abc import Callable

import numpy as np

from livecut.client import Client
from tests.support.neo4j import new_sandbox
from tests.support.requests import answering_service
from tests.support.service import create_nodes, create_relationships

NODES = 50_000
_SUM = "RETURN count(source), sum(weight)"


def measure() -> dict:
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(folder, quick=False, heap="2g") as server,
        Client(server.settings, "plugin") as plugin,
        Client(server.settings, "nodes") as nodes,
    ):
        database, rng = plugin.database, np.random.default_rng(1)
        ids = create_nodes(database, NODES)
        cycles = [rng.permutation(ids) for _ in range(4)]
        pairs = np.concatenate([np.stack([cycle, np.roll(cycle, 1)], 1) for cycle in cycles])
        create_relationships(database, pairs)
        stream = f"CALL livecut.sparsify.stream('net') YIELD source, weight {_SUM}"
        match = f"MATCH (source)-[r:R]->() WITH source, coalesce(r.w, 1) AS weight {_SUM}"
        with answering_service(server.settings):
            plugin.call("graph.create", "net")
            return {
                "return_1_ms": _millis(lambda: database.run("RETURN 1"), 200),
                "stats_by_plugin_ms": _millis(lambda: plugin.call("minCut.stats", "net"), 200),
                "stats_by_request_node_ms": _millis(lambda: nodes.call("minCut.stats", "net"), 20),
                "pairs": database.run(stream)[0][0],
                "stream_pairs_ms": _millis(lambda: database.run(stream), 9),
                "match_relationships_ms": _millis(lambda: database.run(match), 9),
            }


def _millis(call: Callable[[], object], repeats: int) -> float:
    """The median."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        call()
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times)


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
