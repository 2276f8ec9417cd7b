import pytest

from tests.support.monitoring import Receiver
from tests.support.neo4j import TWO_TRIANGLES


@pytest.fixture
def triangles(database):
    database.run(TWO_TRIANGLES)
    return database


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server
