"""Concurrent writers against a reader that checks every single change."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from neo4j.exceptions import DriverError, Neo4jError

from livecut.db.database import Database
from tests.support.neo4j_mirror import Mirror, content_of, stored

pytestmark = pytest.mark.neo4j

NODES = 12
NODE = "MATCH (a:Any {k: $a})"
SOME = f"{NODE}-[r]-() WITH r ORDER BY r.tag LIMIT 2"
WRITES = {
    # Enough relationships on few nodes that these turn dense, and so take only shared locks.
    f"{NODE}, (b:Any {{k: $b}}) UNWIND [1, 2, 3] AS i CREATE (a)-[:R {{w: $w, tag: $b}}]->(b)": 10,
    f"{SOME} DELETE r": 5,
    f"{SOME} SET r.w = $w, r.tag = $b": 5,
    f"{NODE} SET a:N": 4,
    f"{NODE} REMOVE a:N": 3,
    f"{NODE} DETACH DELETE a CREATE (:Any:N {{k: $a}})": 0.3,
}


def write_once(session, chance):
    tx = session.begin_transaction()
    for query in chance.choices(list(WRITES), list(WRITES.values()), k=2):
        a, b = chance.randrange(NODES), chance.randrange(NODES)
        tx.run(query, a=a, b=b, w=chance.choice([1, 2.5, 7, 0, -1, None])).consume()
    tx.rollback() if chance.random() < 0.1 else tx.commit()


def write_until(stop, settings, seed):
    chance = random.Random(seed)
    count = 0
    while not stop.is_set():
        # A new connection after each error: one that failed can keep its locks on the server.
        with Database(settings) as database:
            session = database.session()
            try:
                while not stop.is_set():
                    write_once(session, chance)
                    count += 1
            except Neo4jError as error:
                # Writers may collide with each other, but nothing else may fail them.
                assert error.code.endswith(("DeadlockDetected", "EntityNotFound", "Outdated")), (
                    error
                )
            finally:
                with suppress(DriverError):
                    session.close()
    return count


@pytest.mark.compat
@pytest.mark.parametrize(("kind", "rounds"), [("feed", 6), ("cdc-DIFF", 6)], indirect=["kind"])
def test_snapshots_and_batches_stay_exact_beside_four_writers(database, follow, rounds):
    database.run("UNWIND range(0, $n - 1) AS k CREATE (:Any:N {k: k})", n=NODES)
    stop = threading.Event()
    with ThreadPoolExecutor(4) as pool:
        writers = [pool.submit(write_until, stop, database.settings, seed) for seed in range(4)]
        try:
            first = follow()
            mirrors = [first, follow(labels=())]
            for _ in range(rounds):
                with first.source.snapshot() as snapshot:
                    while not first.source.reached(first.cursor, snapshot.cursor):
                        first.step(wait=0.1)
                    snapshot.advance(first.cursor)
                    assert content_of(snapshot) == first.content
                mirrors[2:] = [Mirror(first.source, first.selection)]
                for mirror in mirrors * 2:
                    mirror.step(wait=0.1)
        finally:
            stop.set()
    assert all(writer.result() > 0 for writer in writers)
    for mirror in mirrors:
        assert mirror.catch_up() == stored(database, mirror.selection)
