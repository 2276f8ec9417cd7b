"""Whether the service keeps up with the fastest that Neo4j can write.

Two sessions commit 10,000 relationships at a time, made up by the server itself. First they run
beside the service. Then they run alone, and the service works off that backlog from its checkpoint.
"""

import json
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from livecut.db.database import Database
from livecut.service.definition import GraphDefinition
from tests.support.neo4j import new_sandbox
from tests.support.service import create_nodes, running_service

GRAPH = GraphDefinition("net", ("R",), ("N",), "w", epsilon=0.25)
SESSIONS, NODES, TRANSACTION, TRANSACTIONS = 2, 1000, 10_000, 40

# Each session has nodes of its own, so that neither waits for the other's locks.
_CREATE = """MATCH (n) WHERE id(n) IN $ids WITH collect(n) AS nodes
UNWIND range(1, $count) AS i
WITH nodes[toInteger(rand() * size(nodes))] AS a, nodes[toInteger(rand() * size(nodes))] AS b, i
CREATE (a)-[:R {w: 1 + i % 4}]->(b)"""


def measure() -> dict:
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(Path(folder) / "server", quick=False, heap="4g") as server,
        Database(server.settings) as database,
    ):
        parts = [create_nodes(database, NODES).tolist() for _ in range(SESSIONS)]
        options = {"state_dir": Path(folder) / "state"}
        count = SESSIONS * TRANSACTIONS * TRANSACTION
        with running_service(server.settings, GRAPH, **options) as service:
            graph = service.graph("net")
            _write(database, parts, TRANSACTIONS // 4)  # Compiles, on both sides.
            graph.current()
            beside = _write(database, parts, TRANSACTIONS)
            ended = time.monotonic()
            graph.replica()
            sketched = time.monotonic() - ended
            before = graph.current().relationship_count
            answered = time.monotonic() - ended
        alone = _write(database, parts, TRANSACTIONS)
        began = time.monotonic()
        with running_service(server.settings, **options) as service:
            graph = service.graph("net")
            assert graph.replica().relationship_count == before + count
            backlog = time.monotonic() - began
            assert not graph.status().loads, "the backlog overflowed the feed"
    return {
        "relationships_in_each_phase": count,
        "neo4j_writes_per_second_alone": count / alone,
        "neo4j_writes_per_second_beside_the_service": count / beside,
        "service_changes_per_second_on_a_backlog": count / backlog,
        "seconds_from_last_commit_to_sketch": sketched,
        "seconds_from_last_commit_to_answer": answered,
    }


def _write(database: Database, parts: list[list[int]], transactions: int) -> float:
    def session(ids: list[int]) -> None:
        for _ in range(transactions):
            database.write(_CREATE, ids=ids, count=TRANSACTION)

    began = time.monotonic()
    with ThreadPoolExecutor(len(parts)) as pool:
        list(pool.map(session, parts))
    return time.monotonic() - began


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
