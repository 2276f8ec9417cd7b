"""Every way to stop Neo4j and bring it back. Starts are slow, so one test covers all."""

import shutil

import pytest

from livecut.db.database import connect
from livecut.db.errors import UnreachableError
from livecut.sources.choose import open_source
from livecut.sources.contract import HistoryGoneError, Selection
from tests.support.neo4j import CD, LINK_B_E, TWO_TRIANGLES
from tests.support.neo4j_mirror import Mirror, min_cut

pytestmark = pytest.mark.neo4j

SELECTION = Selection(("R",), ("N",), "w")


@pytest.mark.compat
def test_only_a_clean_restart_keeps_the_feed(private_server, tmp_path):
    server, data = private_server, private_server.home / "data"
    with connect(server.settings) as database:
        source = open_source(database, SELECTION)
        database.run(TWO_TRIANGLES)
        mirror = Mirror(source, SELECTION)
        database.run(LINK_B_E)
        unread = source.now()

        server.stop()
        with pytest.raises(UnreachableError, match="cannot reach Neo4j"):
            mirror.step()
        shutil.copytree(data, tmp_path / "backup")
        server.start()
        database.run(f"{CD} SET r.w = 2")
        assert not source.reached(mirror.cursor, source.now())
        assert min_cut(mirror.catch_up()) == 8
        assert source.reached(mirror.cursor, unread)

        # A restored copy has a saved feed of its own, whose numbers soon pass the cursor's.
        server.kill()
        shutil.rmtree(data)
        shutil.copytree(tmp_path / "backup", data)
        server.start()
        for weight in (3, 4, 5):
            database.run(f"{CD} SET r.w = $weight", weight=weight)
        with pytest.raises(HistoryGoneError, match="restored"):
            mirror.step()

        # A crash, and a saved feed that is older than the store, as after a run without the plugin.
        mirror = Mirror(source, SELECTION)
        database.run(f"{CD} DELETE r")
        server.kill()
        shutil.copytree(tmp_path / "backup/livecut", data / "livecut", dirs_exist_ok=True)
        server.start()
        for cursor in (mirror.cursor, unread):
            with pytest.raises(HistoryGoneError, match="did not stop cleanly"):
                source.read(cursor, mirror.members)
        assert min_cut(Mirror(source, SELECTION).content) == 6
