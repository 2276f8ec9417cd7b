"""Concurrent writers against a reader that checks every single change."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import pytest
from neo4j.exceptions import Neo4jError

from livecut.db.database import Database
from livecut.sources.contract import Selection, StatusRule
from tests.sources.network import dump, network_in, network_of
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
STATUS_WRITES = {
    **WRITES,
    f"{SOME} SET r.s = $b % 3": 5,
    f"{NODE} SET a.s = $b % 3": 4,
    f"{NODE} SET a.mw = $w": 2,
}


def write_once(session, chance, writes):
    tx = session.begin_transaction()
    for query in chance.choices(list(writes), list(writes.values()), k=2):
        a, b = chance.randrange(NODES), chance.randrange(NODES)
        tx.run(query, a=a, b=b, w=chance.choice([1, 2.5, 7, 0, -1, None])).consume()
    tx.rollback() if chance.random() < 0.1 else tx.commit()


def write_until(stop, settings, writes, seed):
    chance = random.Random(seed)
    count = 0
    with Database(settings) as database:
        while not stop.is_set():
            try:
                with database.session() as session:
                    write_once(session, chance, writes)
                count += 1
            except Neo4jError as error:
                # Writers may collide with each other, but nothing else may fail them.
                assert error.code.endswith(("DeadlockDetected", "EntityNotFound", "Outdated")), (
                    error
                )
    return count


@contextmanager
def four_writers(database, writes):
    database.run("UNWIND range(0, $n - 1) AS k CREATE (:Any:N {k: k})", n=NODES)
    stop = threading.Event()
    with ThreadPoolExecutor(4) as pool:
        write = partial(write_until, stop, database.settings, writes)
        writers = [pool.submit(write, seed) for seed in range(4)]
        try:
            yield
        finally:
            stop.set()
    assert all(writer.result() > 0 for writer in writers)


@pytest.mark.compat
@pytest.mark.parametrize("kind", ["feed", "cdc-DIFF"], indirect=True)
def test_snapshots_and_batches_stay_exact_beside_four_writers(database, follow):
    with four_writers(database, WRITES):
        first = follow()
        mirrors = [first, follow(labels=())]
        for _ in range(6):
            with first.source.snapshot() as snapshot:
                while not first.source.reached(first.cursor, snapshot.cursor):
                    first.step(wait=0.1)
                snapshot.advance(first.cursor)
                assert content_of(snapshot) == first.content
            mirrors[2:] = [Mirror(first.source, first.selection)]
            for mirror in mirrors * 2:
                mirror.step(wait=0.1)
    for mirror in mirrors:
        assert mirror.catch_up() == stored(database, mirror.selection)


@pytest.mark.parametrize("kind", ["block", "cdc-DIFF"], indirect=True)
def test_so_does_a_network_whose_parts_go_down(database, read):
    follow_status_writers(database, read, rounds=2)


def follow_status_writers(database, read, rounds):
    described = {"weight": "w", "impact": "mw", "status": StatusRule("s", ("0",))}
    with four_writers(database, STATUS_WRITES):
        readers = [read(Selection(labels=labels, **described)) for labels in (("N",), ())]
        for reader in readers * rounds:
            with reader.source.snapshot() as snapshot:
                while not reader.source.reached(reader.cursor, snapshot.cursor):
                    reader.commits(wait=0.1, most=4)
                snapshot.advance(reader.cursor)
                assert network_of(snapshot) == reader.network
    for reader in readers:
        reader.catch_up(most=4)
        assert reader.network == network_in(dump(database), reader.selection)
