import pytest

from tests.service.small import WRITTEN, settled
from tests.support.neo4j import TWO_TRIANGLES


@pytest.fixture
def triangles(database):
    database.run(TWO_TRIANGLES)
    return database


@pytest.fixture
def followed(triangles, service):
    """The two triangles as a followed graph, with every kind of output stored."""
    graph = service.define(WRITTEN)
    settled(triangles)
    return graph
