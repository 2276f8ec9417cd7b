import pytest

from tests.service.small import WRITTEN, settled


@pytest.fixture
def followed(triangles, service):
    """The two triangles as a followed graph, with every kind of output stored."""
    graph = service.define(WRITTEN)
    settled(triangles)
    return graph
