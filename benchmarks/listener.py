"""What the plugin's listener costs a writer.

One server runs the same writes with the listener recording a labelled, weighted graph, and with
no listener at all, in turns. The cost is the median over the turns of the throughput lost.
"""

import json
import statistics
import tempfile
import time
from collections.abc import Callable

from livecut.db.database import Database
from livecut.sources.contract import Selection
from livecut.sources.feed import FeedLog
from tests.support.neo4j import new_sandbox
from tests.support.service import create_nodes

NODES, WARM_UP, TURNS = 2000, 8, 30
SMALL, LARGE = 200, 10_000

_CREATE_ONE = "MATCH (a), (b) WHERE id(a) = $a AND id(b) = $b CREATE (a)-[:R {w: 2}]->(b)"
_CREATE_MANY = """MATCH (n:N) WITH collect(n) AS nodes UNWIND range(1, $count) AS i
WITH nodes[i % size(nodes)] AS a, nodes[i * i % 1999] AS b CREATE (a)-[:R {w: 2}]->(b)"""
_DELETE_MANY = "MATCH ()-[r:R]->() WITH r LIMIT $count DELETE r"


def measure() -> dict:
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(folder, quick=False, heap="2g") as server,
        Database(server.settings) as database,
    ):
        nodes = create_nodes(database, NODES).tolist()
        log = FeedLog(database, Selection(("R",), ("N",), "w"))
        start = log.settle()

        def small() -> None:
            with database.session() as session:
                for i in range(SMALL):
                    session.run(_CREATE_ONE, a=nodes[i], b=nodes[-i]).consume()

        def large(query: str) -> Callable[[], object]:
            return lambda: database.run(query, count=LARGE)

        figures = {
            "create_1": _compare(database, small, SMALL),
            "create_10000": _compare(database, large(_CREATE_MANY), LARGE),
            "delete_10000": _compare(database, large(_DELETE_MANY), LARGE),
        }
        assert log.page(start).transactions, "the listener recorded nothing"
    return figures


def _compare(database: Database, write: Callable[[], object], relationships: int) -> dict:
    seconds: dict[bool, list[float]] = {True: [], False: []}
    for turn in range(WARM_UP + TURNS):
        # Each goes first in every other turn, since the store changes as the turns go by.
        for listening in (turn % 2 == 0, turn % 2 == 1):
            database.run("CALL testing.listeners($on)", on=listening)
            began = time.perf_counter()
            write()
            seconds[listening].append(time.perf_counter() - began)
    on, off = seconds[True][WARM_UP:], seconds[False][WARM_UP:]
    low, cost, high = statistics.quantiles(1 - b / a for a, b in zip(on, off, strict=True))
    return {
        "relationships_per_second_without": relationships / statistics.median(off),
        "relationships_per_second_with": relationships / statistics.median(on),
        "throughput_lost": cost,
        "throughput_lost_quartiles": [low, high],
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
