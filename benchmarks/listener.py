"""What the plugin's listener costs a writer.

One server runs the same writes with the listener recording a graph, and with no listener at all,
in short turns. The cost is the median over the turns of the throughput lost, once the JIT has
warmed up. Turns go on until the 95% confidence interval of each median is narrow.
"""

import json
import math
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from benchmarks.servers import served
from benchmarks.trial import sized
from livecut.db.database import Database
from livecut.sources.contract import Selection, StatusRule
from livecut.sources.feed import FeedLog
from livecut.writeback.layouts import Kind, Output
from livecut.writeback.touched import Touched
from tests.support.service import create_nodes

NODES, SINGLES, BULK = 2000, 20, 2000
WARM_UP_SECONDS, MOST_SECONDS = sized((25, 65), (0, 0))
"""For each graph."""
FEWEST_TURNS, WIDEST_INTERVAL = sized(100, 4), 0.03

GRAPHS = {
    "weighted": (Selection(("R",), ("N",), "w"), ()),
    # The dearest kind: without labels, the plugin looks at both ends of each relationship.
    "described": (
        Selection(("R",), (), "w", (), ("Root",), "load", StatusRule("s", ("down",))),
        tuple(Output(kind, kind.name) for kind in Kind),
    ),
}

# The listener skips names that the database has never seen, so use each of them once.
_USE_NAMES = """CREATE (a:Root:LivecutGraph:LivecutService {load: 1, SIDES: 0, REDUNDANCY: 0})
CREATE (a)-[:RELATIONSHIPS {RELATIONSHIP_PROPERTY: 1.0, livecutGraph: ''}]->(a)"""
_CREATE_ONE = "MATCH (a), (b) WHERE id(a) = $a AND id(b) = $b CREATE (a)-[:R {w: 2, s: 'up'}]->(b)"
_CREATE_MANY = """MATCH (n:N) WITH collect(n) AS nodes UNWIND range(1, $count) AS i
WITH nodes[i % size(nodes)] AS a, nodes[i * i % 1999] AS b CREATE (a)-[:R {w: 2, s: 'up'}]->(b)"""
_DELETE_ALL = "MATCH ()-[r:R]->() DELETE r"


class Write(NamedTuple):
    relationships: int
    run: Callable[[], object]
    tidy: Callable[[], object] = lambda: None


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float


def measure(database: Database) -> dict:
    nodes = create_nodes(database, NODES).tolist()
    database.run(_USE_NAMES)

    def create_singly() -> None:
        with database.session() as session:
            for i in range(SINGLES):
                session.run(_CREATE_ONE, a=nodes[i], b=nodes[-1 - i]).consume()

    writes = {
        "create_1": Write(SINGLES, create_singly, lambda: database.run(_DELETE_ALL)),
        f"create_{BULK}": Write(BULK, lambda: database.run(_CREATE_MANY, count=BULK)),
        f"delete_{BULK}": Write(BULK, lambda: database.run(_DELETE_ALL)),
    }
    figures = {}
    for graph, (selection, outputs) in GRAPHS.items():
        database.run("CALL livecut.feed.reset()")
        Touched(database, graph).take("feed", outputs)
        runs = _compare(database, FeedLog(database, selection), writes)
        figures |= {f"{graph}_{write}": run for write, run in runs.items()}
    return figures


def _compare(database: Database, log: FeedLog, writes: dict[str, Write]) -> dict:
    warm, listening_first = time.monotonic() + WARM_UP_SECONDS, False
    pairs: dict[str, list[tuple[Cost, Cost]]] = defaultdict(list)
    while True:
        # Each goes first in every other turn, since the store changes as the turns go by.
        start, listening_first = log.settle(), not listening_first
        costs = {on: _turn(database, writes, on) for on in (listening_first, not listening_first)}
        database.run("CALL testing.listeners(true)")
        assert len(log.page(start).rows) == 2 * (SINGLES + BULK), "it recorded other than one turn"
        if (spent := time.monotonic() - warm) < 0:
            continue
        for name in writes:
            pairs[name].append((costs[True][name], costs[False][name]))
        runs = {name: _summary(found, writes[name].relationships) for name, found in pairs.items()}
        if all(_is_settled(run, spent) for run in runs.values()):
            return runs


def _turn(database: Database, writes: dict[str, Write], listening: bool) -> dict[str, Cost]:
    def cpu_seconds() -> float:
        return database.run("CALL testing.workerCpu()")[0][0]

    database.run("CALL testing.listeners($on)", on=listening)
    costs = {}
    for name, write in writes.items():
        cpu, began = cpu_seconds(), time.perf_counter()
        write.run()
        costs[name] = Cost(time.perf_counter() - began, cpu_seconds() - cpu)
        write.tidy()
    return costs


def _is_settled(run: dict, spent: float) -> bool:
    low, high = run["throughput_lost_interval"]
    return run["turns"] >= FEWEST_TURNS and (high - low < WIDEST_INTERVAL or spent > MOST_SECONDS)


def _summary(pairs: list[tuple[Cost, Cost]], relationships: int) -> dict:
    lost = sorted(1 - off.seconds / on.seconds for on, off in pairs)
    # How many turns fall below the true median is binomial, whatever their distribution.
    rank = max(0, math.floor(len(lost) / 2 - 0.98 * math.sqrt(len(lost))) - 1)
    without = statistics.median(off.seconds for _, off in pairs)
    return {
        "turns": len(lost),
        "relationships_per_second_without": relationships / without,
        "throughput_lost": statistics.median(lost),
        "throughput_lost_interval": [lost[rank], lost[-1 - rank]],
        "cpu_share": statistics.median(1 - off.cpu_seconds / on.cpu_seconds for on, off in pairs),
    }


if __name__ == "__main__":
    with served("2g") as (database, _):
        print(json.dumps(measure(database), indent=2))
