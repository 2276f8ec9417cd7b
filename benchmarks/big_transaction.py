"""One transaction of 2 million relationships under a running service, and two more while it
is frozen. Neither Neo4j's heap nor the service's memory may run out.
"""

import json
import tempfile
import time
from pathlib import Path

from livecut.db.database import Database
from tests.support.neo4j import new_sandbox
from tests.support.service import ServiceProcess, create_nodes, wait_stored

NODES, COUNT, HEAP = 2000, 2_000_000, "3g"
FEED_BYTES = 100 * 2**20
"""Room for one such transaction, but not for two."""

_CREATE = """MATCH (n:N) WITH collect(n) AS nodes UNWIND range(1, $count) AS i
WITH nodes[toInteger(rand() * size(nodes))] AS a, nodes[toInteger(rand() * size(nodes))] AS b
CREATE (a)-[:R]->(b)"""


def measure() -> dict:
    config = {"db.livecut.feed.max_size": str(FEED_BYTES)}
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(folder, quick=False, heap=HEAP, config=config) as server,
        Database(server.settings) as database,
        ServiceProcess(
            server.settings, Path(folder) / "service.log", "--graph", "net", "--type", "R"
        ) as service,
    ):
        create_nodes(database, NODES)
        database.write(_CREATE, count=1000)
        wait_stored(database, seconds=600, relationshipCount=1000)
        figures = {"neo4j_heap": HEAP, "service_peak_mib_before": _peak_mib(service)}

        database.write(_CREATE, count=COUNT)
        committed = time.monotonic()
        wait_stored(database, seconds=600, relationshipCount=1000 + COUNT)
        figures["one_transaction"] = _figures(service, committed)

        service.freeze()
        for count in (1, COUNT, COUNT):  # The first ends the poll that was under way.
            database.write(_CREATE, count=count)
        service.thaw()
        thawed = time.monotonic()
        wait_stored(database, seconds=600, relationshipCount=1001 + 3 * COUNT)
        figures["two_more_while_frozen"] = _figures(service, thawed)
    return figures


def _peak_mib(service: ServiceProcess) -> int:
    status = Path(f"/proc/{service.process.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) // 1024


def _figures(service: ServiceProcess, since: float) -> dict:
    return {
        "seconds_until_stored": time.monotonic() - since,
        "service_peak_mib": _peak_mib(service),
        "rebuilds": service.log().count("is rebuilding"),
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
