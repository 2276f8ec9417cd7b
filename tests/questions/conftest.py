import pytest

from tests.support.files import Cli


@pytest.fixture
def cli(capsys):
    return Cli(capsys)
