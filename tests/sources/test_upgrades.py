"""The plugin and the service may be upgraded in either order, and no graph needs a scan."""

import json
from pathlib import Path

import pytest

from livecut.db.database import Database
from livecut.db.errors import DatabaseError, MissingPluginError
from livecut.sources.choose import choose_source, open_source
from livecut.sources.contract import HistoryGoneError, Selection, StatusRule
from livecut.sources.feed import FirstProtocolFeedLog
from tests.sources.network import Network, Reader, dump, network_in
from tests.support.neo4j import CD, LINK_B_E, TWO_TRIANGLES

pytestmark = pytest.mark.neo4j

FROZEN = Path(__file__).parent / "frozen"
PLAIN = Selection(("R",), ("N",), "w")
DESCRIBED = Selection(("R",), ("N",), "w", (), ("Plant",), "mw", StatusRule("s", ("down", "0")), 2)


class FirstPlugin(Database):
    """Hides all that protocol 1 lacked."""

    def run(self, query, /, **parameters):
        assert not any(f"feed.{name}" in query for name in ("changes", "rows", "states"))
        if "feed.status" in query:
            query += " YIELD version, protocol, selections, bytes, maxBytes"
        return super().run(query, **parameters)


def resumed(database, selection, version):
    """A reader at the start of a frozen file, and the network that the file ends in."""

    def network(nodes, links, states, skipped):
        links, states = ({id_: tuple(rest) for id_, *rest in rows} for rows in (links, states))
        return Network(set(nodes), links, states, skipped)

    reader = Reader(open_source(database, selection))
    file = (FROZEN / f"version-{version}.feed").read_bytes()
    database.run("CALL testing.restartFeed($file)", file=file)
    frozen = json.loads((FROZEN / f"version-{version}.json").read_text())
    reader.cursor, reader.network = frozen["cursor"], network(**frozen["before"])
    return reader, network(**frozen["after"])


@pytest.mark.compat
def test_a_feed_file_of_version_1_is_read(database):
    reader, expected = resumed(database, PLAIN, 1)
    database.run("CALL testing.restartFeed(null)")
    assert [batch.cause.user for batch in reader.catch_up()] == [None] * 3
    assert reader.network == expected


def test_a_feed_file_of_version_2_is_read_with_ids_of_the_block_format(database):
    reader, expected = resumed(database, DESCRIBED, 2)
    start = reader.cursor
    database.run("CALL testing.restartFeed(null)")
    down, _, linked = reader.catch_up()
    assert reader.network == expected
    assert (down.cause.user, down.cause.metadata) == ("neo4j", {"ticket": 7})
    assert down.cause.relationships.ids.tolist() == [2**60]
    assert linked.inserted.ids.tolist() == [6917529027641081911]
    with pytest.raises(DatabaseError, match=r"more than 56 bits\. Upgrade the service"):
        FirstProtocolFeedLog(database, DESCRIBED).page(start)


def test_a_cursor_from_another_history_is_no_place_to_stop(database):
    lost = Reader(open_source(database, PLAIN)).cursor
    reader, _ = resumed(database, PLAIN, 1)
    with pytest.raises(HistoryGoneError, match="restored"):
        reader.commits(until=lost)


def test_a_plugin_of_protocol_1_serves_what_it_can_and_hands_over_its_cursor(database):
    database.run(TWO_TRIANGLES)
    with FirstPlugin(database.settings) as old:
        assert choose_source(old).protocol == 1
        needed = "too old for rootLabels, impactProperty, statusProperty, defaultWeight"
        with pytest.raises(MissingPluginError, match=needed):
            open_source(old, DESCRIBED)
        reader = Reader(open_source(old, PLAIN))
        for write in (LINK_B_E, f"{CD} SET r.w = 6", "MATCH (d {k:'d'}) REMOVE d:N"):
            database.run(write)
        assert [batch.transactions for batch in reader.catch_up()] == [3]
        assert reader.network == network_in(dump(database), PLAIN)
    database.run("MATCH (d {k:'d'}) SET d:N")
    reader.source = open_source(database, PLAIN, reuse=reader.source)
    reader.catch_up()
    assert reader.network == network_in(dump(database), PLAIN)
    assert database.run("CALL livecut.feed.status()")[0]["protocol"] == 1


@pytest.mark.compat
def test_a_dropped_database_leaves_no_feed_file(database):
    Reader(open_source(database, PLAIN))
    left = "CALL testing.announceDrop($name) YIELD file RETURN file IS NOT NULL"
    assert database.run(left, name="another")[0][0]
    assert not database.run(left, name=database.name())[0][0]
