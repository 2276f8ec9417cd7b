import pytest

from tests.support.webhook import Receiver


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server
