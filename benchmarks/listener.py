"""What the plugin's listener costs a writer.

One server runs the same writes with the listener recording a graph, and with no listener at all,
in turns. The cost is the median over the turns of the throughput lost. Turns go on until the 95%
confidence interval of that median is narrow.
"""

import json
import math
import statistics
import tempfile
import time
from collections.abc import Callable

from livecut.db.database import Database
from livecut.sources.contract import Selection, StatusRule
from livecut.sources.feed import FeedLog
from tests.support.neo4j import new_sandbox
from tests.support.service import create_nodes

NODES, SMALL, LARGE = 2000, 25, 10_000
WARM_UP_SECONDS, MOST_SECONDS = 10, 180
FEWEST_TURNS, WIDEST_INTERVAL = 40, 0.05

SELECTIONS = {
    "weighted": Selection(("R",), ("N",), "w"),
    # The dearest kind: without labels, the plugin looks at both ends of each relationship.
    "described": Selection(("R",), (), "w", (), ("Root",), "load", StatusRule("s", ("down",))),
}

_CREATE_ONE = "MATCH (a), (b) WHERE id(a) = $a AND id(b) = $b CREATE (a)-[:R {w: 2, s: 'up'}]->(b)"
_CREATE_MANY = """MATCH (n:N) WITH collect(n) AS nodes UNWIND range(1, $count) AS i
WITH nodes[i % size(nodes)] AS a, nodes[i * i % 1999] AS b CREATE (a)-[:R {w: 2, s: 'up'}]->(b)"""
_DELETE_ALL = "MATCH ()-[r:R]->() DELETE r"


def measure() -> dict:
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(folder, quick=False, heap="2g") as server,
        Database(server.settings) as database,
    ):
        nodes = create_nodes(database, NODES).tolist()

        def create_singly() -> None:
            with database.session() as session:
                for i in range(SMALL):
                    session.run(_CREATE_ONE, a=nodes[i], b=nodes[-i]).consume()

        large = {
            f"create_{LARGE}": lambda: database.run(_CREATE_MANY, count=LARGE),
            f"delete_{LARGE}": lambda: database.run(_DELETE_ALL),
        }
        figures = {}
        for name, selection in SELECTIONS.items():
            database.run("CALL livecut.feed.reset()")
            log = FeedLog(database, selection)
            runs = _compare(database, log, {"create_1": create_singly}, SMALL)
            database.run(_DELETE_ALL)
            runs |= _compare(database, log, large, LARGE)
            figures |= {f"{name}_{write}": run for write, run in runs.items()}
    return figures


def _compare(
    database: Database, log: FeedLog, writes: dict[str, Callable[[], object]], relationships: int
) -> dict:
    began, turns = time.monotonic(), 0
    pairs: dict[str, list[tuple[float, float]]] = {name: [] for name in writes}
    while True:
        start, seconds, turns = log.settle(), {}, turns + 1
        # Each goes first in every other turn, since the store changes as the turns go by.
        for listening in (turns % 2 == 0, turns % 2 == 1):
            database.run("CALL testing.listeners($on)", on=listening)
            for name, write in writes.items():
                before = time.perf_counter()
                write()
                seconds[name, listening] = time.perf_counter() - before
        assert log.page(start).transactions, "the listener recorded nothing"
        if (spent := time.monotonic() - began) < WARM_UP_SECONDS:
            continue
        for name, found in pairs.items():
            found.append((seconds[name, True], seconds[name, False]))
        runs = {name: _summary(found, relationships) for name, found in pairs.items()}
        if all(_is_settled(run, spent) for run in runs.values()):
            return runs


def _is_settled(run: dict, spent: float) -> bool:
    low, high = run["throughput_lost_interval"]
    return run["turns"] >= FEWEST_TURNS and (high - low < WIDEST_INTERVAL or spent > MOST_SECONDS)


def _summary(pairs: list[tuple[float, float]], relationships: int) -> dict:
    lost = sorted(1 - off / on for on, off in pairs)
    # How many turns fall below the true median is binomial, whatever their distribution.
    rank = max(0, math.floor(len(lost) / 2 - 0.98 * math.sqrt(len(lost))) - 1)
    on, off = map(statistics.median, zip(*pairs, strict=True))
    return {
        "turns": len(lost),
        "relationships_per_second_without": relationships / off,
        "relationships_per_second_with": relationships / on,
        "throughput_lost": statistics.median(lost),
        "throughput_lost_interval": [lost[rank], lost[-1 - rank]],
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
