import pytest

from livecut.client import Client
from tests.support.requests import answering_service
from tests.support.service import NET


@pytest.fixture
def service(triangles):
    """Answers requests, and follows nothing yet."""
    with answering_service(triangles.settings) as running:
        yield running


@pytest.fixture
def net(service, triangles):
    """The database, with the two triangles followed as 'net'."""
    service.define(NET).current()
    return triangles


@pytest.fixture(params=["plugin", "nodes"])
def client(request, neo4j_server):
    with Client(neo4j_server.settings, request.param) as connected:
        yield connected
