"""Whether the service keeps up with the fastest that Neo4j can write.

Two sessions commit 10,000 relationships at a time, made up by the server itself. First they run
beside the service. Then they run alone, and the service works off that backlog from its checkpoint.
The service runs in this process, so that the start of Python is not counted.
"""

import json
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.servers import served
from benchmarks.trial import sized
from livecut.service.definition import GraphDefinition
from tests.support.service import create_nodes, running_service

GRAPH = GraphDefinition("net", ("R",), ("N",), "w", epsilon=0.25)
SESSIONS, NODES = 2, 1000
TRANSACTION, TRANSACTIONS, BACKLOGS = sized((10_000, 30, 3), (500, 4, 2))
COUNT = SESSIONS * TRANSACTIONS * TRANSACTION

# Each session has nodes of its own, so that neither waits for the other's locks.
_CREATE = """MATCH (n) WHERE id(n) IN $ids WITH collect(n) AS nodes
UNWIND range(1, $count) AS i
WITH nodes[toInteger(rand() * size(nodes))] AS a, nodes[toInteger(rand() * size(nodes))] AS b, i
CREATE (a)-[:R {w: 1 + i % 4}]->(b)"""


def write(database, parts, transactions):
    def session(ids):
        for _ in range(transactions):
            database.write(_CREATE, ids=ids, count=TRANSACTION)

    began = time.monotonic()
    with ThreadPoolExecutor(len(parts)) as pool:
        list(pool.map(session, parts))
    return time.monotonic() - began


def work_off(database, state, expected):
    """The seconds from the service's start until its answer holds the whole backlog."""
    began = time.monotonic()
    with running_service(database.settings, state_dir=state) as service:
        graph = service.graph("net")
        assert graph.current().relationship_count == expected
        seconds = time.monotonic() - began
        assert not graph.status().loads, "the backlog overflowed the feed"
    return seconds


def measure():
    with served("4g") as (database, folder):
        parts = [create_nodes(database, NODES).tolist() for _ in range(SESSIONS)]
        figures = {"relationships": COUNT, "alone": [], "backlog": []}
        with running_service(database.settings, GRAPH, state_dir=folder / "state") as service:
            graph = service.graph("net")
            write(database, parts, TRANSACTIONS // 3)  # Warms both sides up.
            graph.current()
            figures["beside"] = write(database, parts, TRANSACTIONS)
            ended = time.monotonic()
            count = graph.current().relationship_count
            figures["answered"] = time.monotonic() - ended
        for backlogs in range(1, BACKLOGS + 1):
            figures["alone"].append(write(database, parts, TRANSACTIONS))
            figures["backlog"].append(
                work_off(database, folder / "state", count + backlogs * COUNT)
            )
    return figures


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
