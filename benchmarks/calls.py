"""What a call from Cypher costs, beside a plain query that returns as much.

The graph is four Hamiltonian cycles on 50,000 nodes, so its sparsifier has about 200,000 pairs.
"""

import json

import numpy as np

from benchmarks.servers import ready_service, served
from benchmarks.streams import hamiltonian_cycles, seconds
from benchmarks.trial import sized
from livecut.client import Client
from tests.support.service import create_nodes, create_relationships, wait_stored

NODES, MANY, FEW = sized((50_000, 100, 9), (500, 3, 2))
_SUM = "RETURN count(source), sum(weight)"
_STREAM = f"CALL livecut.sparsify.stream('net') YIELD source, weight {_SUM}"
_MATCH = f"MATCH (source)-[r:R]->() WITH source, coalesce(r.w, 1) AS weight {_SUM}"


def times(repeats, call, *arguments):
    """As many calls again come first, and do not count."""
    return [seconds(call, *arguments) for _ in range(2 * repeats)][repeats:]


def measure():
    with (
        served("2g") as (database, folder),
        Client(database.settings, "nodes") as without_plugin,
        Client(database.settings, "plugin") as with_plugin,
    ):
        ends = np.column_stack(hamiltonian_cycles(NODES, 4)[:2])
        create_relationships(database, create_nodes(database, NODES)[ends])
        with ready_service(database, folder, "--graph", "net", "--type", "R"):
            wait_stored(database, seconds=600, relationshipCount=len(ends))
            [(pairs, weight)] = database.run(_STREAM)
            assert weight == len(ends)
            return {
                "pairs": pairs,
                "return_1": times(MANY, database.run, "RETURN 1"),
                "stats": times(MANY, with_plugin.call, "minCut.stats", "net"),
                "request_node": times(FEW, without_plugin.call, "minCut.stats", "net"),
                "stream": times(FEW, database.run, _STREAM),
                "match": times(FEW, database.run, _MATCH),
            }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
