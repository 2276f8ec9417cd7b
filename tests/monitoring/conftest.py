import pytest

from tests.support.monitoring import Receiver


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server
