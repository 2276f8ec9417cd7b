"""Users who keep changing a graph: they create, delete, reweight, relabel and roll back."""

import random
import threading
import time
from collections import Counter
from contextlib import contextmanager

import neo4j

from livecut.db.database import Database
from tests.support.grid import create_grid, random_step

_NODE = "MATCH (a:Item {k: $k})"
_CREATE = """UNWIND $links AS link
    MATCH (a:Item {k: link[0]}), (b:Item {k: link[1]}) CREATE (a)-[:R {w: link[2]}]->(b)
    RETURN count(*) AS created"""
_REPLACE = f"""{_NODE} WITH a, COUNT {{ (a)-[:R]-() }} AS degree
    DETACH DELETE a CREATE (:Item:N {{k: $k}})
    RETURN sum(degree) AS deleted, count(*) AS replaced"""
_SOME = "UNWIND $keys AS k MATCH (:Item {k: k})-[r:R]->() WITH DISTINCT r LIMIT $count"
_WEIGHTS = (1, 1, 1, 1, 1, 1, 2, 2, 3, 0.3, 1.5, 7, 0, -1, None)
_CLASHES = ("DeadlockDetected", "EntityNotFound", "Outdated")
_OUTAGES = ("Unavailable", "SessionExpired", "IncompleteCommit", "ResultFailedError")


class Writers:
    """`changes` counts what was committed. `errors` counts failed transactions by cause.

    With `buses` they also change a grid of that many, as `tests.support.grid` makes it.
    """

    def __init__(self, settings, seed, nodes, relationships, rate, threads=4, buses=0):
        self.changes = Counter()
        self.errors = Counter()
        self.rollbacks = 0
        self._nodes, self._target, self._rate = nodes, relationships, rate / threads
        self._size = 0
        self._settings = settings
        self._stopping, self._tally = threading.Event(), threading.Lock()
        self._turns = [threading.Lock() for _ in range(threads)]
        self._threads = [
            threading.Thread(target=self._keep_writing, args=(random.Random(f"{seed}/{i}"), turn))
            for i, turn in enumerate(self._turns)
        ]
        self._seed, self._buses = seed, buses

    def __enter__(self):
        with Database(self._settings) as database:
            database.run("CREATE INDEX item_keys IF NOT EXISTS FOR (n:Item) ON n.k")
            database.run("CALL db.awaitIndexes()")
            database.run("UNWIND range(0, $n - 1) AS k CREATE (:Item:N {k: k})", n=self._nodes)
            database.run(_CREATE, links=self._links(random.Random(self._seed), self._target))
            if self._buses:
                create_grid(database, self._buses)
        self._size = self._target
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    @property
    def total(self):
        with self._tally:
            return self.changes.total()

    def unexplained(self):
        """Failures other than clashes over locks and a server that was killed."""
        known = (*_CLASHES, *_OUTAGES)
        return {code: n for code, n in self.errors.items() if not code.endswith(known)}

    @contextmanager
    def paused(self):
        for turn in self._turns:
            turn.acquire()
        try:
            yield
        finally:
            for turn in self._turns:
                turn.release()

    def _keep_writing(self, rng, turn):
        with Database(self._settings) as database:
            while not self._stopping.is_set():
                began = time.monotonic()
                try:
                    with turn:
                        seconds = self._transact(database, rng) / self._rate
                    pause = max(0.002, began + seconds - time.monotonic())
                except (neo4j.exceptions.Neo4jError, neo4j.exceptions.DriverError) as error:
                    cause = getattr(error, "code", None) or type(error).__name__
                    with self._tally:
                        self.errors[cause] += 1
                    pause = 0.01 if cause.endswith(_CLASHES) else 0.5
                self._stopping.wait(pause)

    def _transact(self, database, rng):
        steps = [self._step(rng) for _ in range(rng.choice((1, 1, 1, 2, 3)))]
        if self._buses:
            steps.append(random_step(rng, self._buses))
        roll_back, changes = rng.random() < 0.1, Counter()
        with database.session() as session, session.begin_transaction() as tx:
            for query, parameters in steps:
                changes += Counter(tx.run(query, parameters).single().data())
            tx.rollback() if roll_back else tx.commit()
        with self._tally:
            if roll_back:
                self.rollbacks += 1
            else:
                self.changes += changes
                self._size += changes["created"] - changes["deleted"]
        return changes.total()

    def _step(self, rng):
        count, k = rng.choice((1, 1, 5, 20, 100, 400)), rng.randrange(self._nodes)
        some = {"keys": rng.sample(range(self._nodes), 1 + count // 20), "count": count}
        growing = self._size < self._target
        return rng.choices(
            (
                (_CREATE, {"links": self._links(rng, count)}),
                (f"{_SOME} DELETE r RETURN count(*) AS deleted", some),
                (
                    f"{_SOME} SET r.w = $w RETURN count(*) AS reweighted",
                    {**some, "w": rng.choice(_WEIGHTS)},
                ),
                (f"{_NODE} REMOVE a:N RETURN count(*) AS relabelled", {"k": k}),
                ("MATCH (a:Item) WHERE NOT a:N SET a:N RETURN count(*) AS relabelled", {}),
                (_REPLACE, {"k": k}),
            ),
            (50 if growing else 20, 20 if growing else 50, 20, 2, 2, 2),
        )[0]

    def _links(self, rng, count):
        node = rng.randrange
        return [[node(self._nodes), node(self._nodes), rng.choice(_WEIGHTS)] for _ in range(count)]
