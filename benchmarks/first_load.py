"""The first load through the plugin, beside pulling the same rows through the driver.

livecut's time runs until every relationship is in arrays: scan, spool, reconciliation and one pass.
The driver's time is only that of receiving the rows.
"""

import json
import time
from collections.abc import Callable

from benchmarks.servers import served
from benchmarks.trial import sized
from livecut.sources.choose import open_source
from livecut.sources.contract import Selection
from tests.support.service import create_nodes

NODES, TRANSACTION, COUNT = 20_000, 50_000, sized(1_000_000, 50_000)

_CREATE = """MATCH (n:N) WITH collect(n) AS nodes UNWIND range(1, $count) AS i
WITH nodes[toInteger(rand() * size(nodes))] AS a, nodes[toInteger(rand() * size(nodes))] AS b, i
CREATE (a)-[:R {w: 1 + i % 4}]->(b)"""
_ROWS = "MATCH (a:N)-[r:R]->(b:N) RETURN id(r), id(a), id(b), r.w"


def measure() -> dict:
    with served("2g") as (database, _):
        create_nodes(database, NODES)
        for _ in range(COUNT // TRANSACTION):
            database.run(_CREATE, count=TRANSACTION)
        source = open_source(database, Selection(("R",), ("N",), "w"), "feed")

        def load() -> int:
            with source.snapshot() as snapshot:
                return sum(map(len, snapshot))

        def pull() -> int:
            return sum(1 for _ in database.stream(_ROWS, fetch_size=10_000))

        first, again, driver = _seconds(load), _seconds(load), _seconds(pull)
    return {
        "relationships": COUNT,
        "first_load_seconds": first,
        "second_load_seconds": again,
        "driver_seconds": driver,
        "speedup": driver / first,
    }


def _seconds(read: Callable[[], int]) -> float:
    began = time.perf_counter()
    assert read() == COUNT
    return time.perf_counter() - began


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
