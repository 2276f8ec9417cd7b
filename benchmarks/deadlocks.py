"""How often write-back makes a user's transaction the victim of a deadlock.

Two writers on disjoint nodes, which cannot deadlock with each other, commit five statements a
transaction and never retry. Every output is on. The second run leaves the plugin's help unused.
"""

import argparse
import json
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import neo4j

from benchmarks.servers import served
from benchmarks.trial import sized
from livecut.db.database import Database
from tests.support.neo4j import empty
from tests.support.service import NET, create_nodes, running_service, wait_stored

GRAPH = replace(
    NET,
    write_type="THIN",
    write_relationship_property="thin",
    write_property="side",
    write_redundancy_property="redundancy",
)
NODES, STATEMENTS = 200, 5

_ENDS = "MATCH (a) WHERE id(a) = $a MATCH (b) WHERE id(b) = $b"
_STEPS = (
    f"{_ENDS} CREATE (a)-[:R {{w: 1}}]->(b)",
    "MATCH (a)-[r:R]-() WHERE id(a) = $a WITH r LIMIT 1 DELETE r",
    "MATCH (a)-[r:R]-() WHERE id(a) = $a WITH r LIMIT 1 SET r.w = 1 + $b % 5",
    "MATCH (a) WHERE id(a) = $a SET a.seen = $b",
)


def measure(transactions: int) -> dict:
    with served("1g") as (database, _):
        runs = {"With the plugin": True, "Without": False}
        return {name: run(database, transactions, on) for name, on in runs.items()}


def run(database: Database, transactions: int, gives_way: bool) -> dict:
    empty(database)
    ids = create_nodes(database, NODES).tolist()
    with (
        nullcontext() if gives_way else patch.object(Database, "can_give_way", lambda _: False),
        running_service(database.settings, GRAPH) as service,
        ThreadPoolExecutor(2) as pool,
    ):
        wait_stored(database)
        write = partial(_write, database, transactions // 2)
        failures = sum(pool.map(write, (ids[::2], ids[1::2])), Counter())
        rows = service.graph("net").status().writes
    victims = failures.pop("DeadlockDetected", 0)
    return {"transactions": transactions, "victims": victims, "other": failures, "rows": rows}


def _write(database: Database, count: int, ids: list[int]) -> Counter:
    rng, failures = random.Random(ids[0]), Counter()
    for _ in range(count):
        try:
            with database.session() as session, session.begin_transaction() as tx:
                for query in rng.choices(_STEPS, k=STATEMENTS):
                    tx.run(query, a=rng.choice(ids), b=rng.choice(ids)).consume()
        except neo4j.exceptions.Neo4jError as error:
            failures[error.code.rpartition(".")[2]] += 1
    return failures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--transactions", type=int, default=sized(10_000, 100))
    print(json.dumps(measure(**vars(parser.parse_args())), indent=2))
