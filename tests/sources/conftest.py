import pytest

from livecut.sources.choose import open_source
from livecut.sources.contract import Selection
from tests.support.neo4j import TWO_TRIANGLES
from tests.support.neo4j_mirror import Mirror


@pytest.fixture(params=["feed", "cdc-DIFF", "cdc-FULL"])
def kind(request, database):
    """Each source in turn. A module may override this with one of its own."""
    name, _, mode = request.param.partition("-")
    if mode == "public":
        database.run("CALL testing.publicScan(true)")
    elif mode:
        database.run("CALL testing.cdc($mode)", mode=mode)
    return name


@pytest.fixture
def follow(database, kind):
    def start(types=("R",), labels=("N",), weight="w", **more):
        selection = Selection(types, labels, weight, **more)
        return Mirror(open_source(database, selection, kind, poll_seconds=0), selection)

    return start


@pytest.fixture
def triangles(database, follow):
    """A mirror of the two triangles."""
    database.run(TWO_TRIANGLES)
    return follow()
