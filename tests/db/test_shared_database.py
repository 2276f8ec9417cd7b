"""One `Database` for many sessions at once, as the service's threads use it."""

from contextlib import ExitStack

import pytest
from neo4j.exceptions import Neo4jError

from livecut.db.database import Database
from livecut.db.errors import DatabaseError, UnreachableError


def fail_a_transaction(database, meanwhile):
    """`meanwhile` runs where another thread could: after the failure, before the rollback."""

    def work(tx):
        try:
            tx.run("RETURN 1 / $zero", zero=0).consume()
        except Neo4jError:
            meanwhile()
            raise

    with pytest.raises(DatabaseError, match="by zero"):
        database.transact(work)


def test_a_failed_transaction_does_not_roll_another_back(database):
    with Database(database.settings) as shared, ExitStack() as other:

        def write():
            session = other.enter_context(shared.session())
            other.enter_context(session.begin_transaction()).run("CREATE (:Kept)").consume()

        fail_a_transaction(shared, write)
    assert database.run("MATCH (n:Kept) RETURN count(n)")[0][0] == 1


def test_a_failed_transaction_does_not_take_the_rows_of_a_read(database):
    with Database(database.settings) as shared:
        rows, seen = shared.stream("UNWIND range(1, 5) AS i RETURN i", fetch_size=1), []
        fail_a_transaction(shared, lambda: seen.append(next(rows)))
        assert [row[0] for row in [*seen, *rows]] == [1, 2, 3, 4, 5]


def test_sessions_one_after_another_share_a_connection(database):
    query = """SHOW TRANSACTIONS YIELD connectionId, parameters
        WHERE parameters.mine = $mine RETURN connectionId"""
    with Database(database.settings) as shared:
        assert len({shared.run(query, mine=True)[0][0] for _ in range(3)}) == 1


def test_a_closed_database_opens_no_new_connection(database):
    closed = Database(database.settings)
    closed.close()
    with pytest.raises(UnreachableError):
        closed.run("RETURN 1")
