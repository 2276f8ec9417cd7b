import pytest

from livecut.sources.choose import open_source
from livecut.sources.contract import Selection
from tests.sources.network import Reader
from tests.sources.wide_ids import WideSource
from tests.support.neo4j import TWO_TRIANGLES
from tests.support.neo4j_mirror import Mirror


@pytest.fixture(params=["feed", "block", "cdc-DIFF", "cdc-FULL"])
def kind(request, database):
    """Each source that has a log, in turn. A module may override this with one of its own.

    `block` is the feed as on the block format: with wide ids, and scans through the public API.
    """
    name, _, mode = request.param.partition("-")
    if name == "block":
        database.run("CALL testing.publicScan(true)")
    if mode:
        database.run("CALL testing.cdc($mode)", mode=mode)
    return name


@pytest.fixture
def source_of(database, kind):
    def open_(selection):
        if kind == "block":
            return WideSource(database, selection)
        return open_source(database, selection, kind, poll_seconds=0)

    return open_


@pytest.fixture
def read(source_of):
    return lambda selection: Reader(source_of(selection))


@pytest.fixture
def follow(source_of):
    def start(types=("R",), labels=("N",), weight="w", **more):
        selection = Selection(types, labels, weight, **more)
        return Mirror(source_of(selection), selection)

    return start


@pytest.fixture
def triangles(database, follow):
    """A mirror of the two triangles."""
    database.run(TWO_TRIANGLES)
    return follow()
