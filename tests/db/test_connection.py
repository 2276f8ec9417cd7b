"""Settings, and the plain messages for what users get wrong."""

import argparse
import socket
from dataclasses import replace

import pytest

from livecut.db.database import connect
from livecut.db.errors import LoginError, MissingDatabaseError, UnreachableError
from livecut.db.names import quote, suggestion
from livecut.db.settings import Settings, add_connection_options, load_settings, settings_from_args
from livecut.sources.catalog import unknown_names
from livecut.sources.contract import Selection
from livecut_core.errors import InputError
from tests.support.neo4j import TWO_TRIANGLES

AURA_FILE = (
    "\ufeff# Wait a minute before connecting\r\n"
    "NEO4J_URI=neo4j+s://instance.invalid\r\nNEO4J_USERNAME=1a2b\r\n"
    "NEO4J_PASSWORD=a${HOME}-b#c\r\nAURA_INSTANCENAME=My instance\r\n"
)


def test_options_beat_the_env_file_which_beats_the_environment(tmp_path, monkeypatch):
    (tmp_path / "aura.txt").write_text(AURA_FILE, encoding="utf-8", newline="")
    monkeypatch.setenv("NEO4J_PASSWORD", "other")
    monkeypatch.setenv("NEO4J_DATABASE", "maps")
    parser = argparse.ArgumentParser()
    add_connection_options(parser)
    args = parser.parse_args(["--env-file", str(tmp_path / "aura.txt"), "--username", "ops"])
    settings = settings_from_args(args)
    assert settings == Settings("neo4j+s://instance.invalid", "ops", "a${HOME}-b#c", "maps")
    assert settings.password not in repr(settings)


@pytest.mark.parametrize(
    ("content", "message"), [(None, "cannot read"), (b"A=1", "sets none"), (b"\xff\xfe", "UTF-8")]
)
def test_a_useless_env_file_is_named(tmp_path, content, message):
    if content:
        (tmp_path / "env").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_settings(tmp_path / "env")


@pytest.mark.parametrize(
    "uri", ["bolt://neo4j:secret@localhost", "http://localhost:7474", "secret", "bolt://x:secret"]
)
def test_a_bad_uri_is_refused_without_being_repeated(uri):
    with pytest.raises(InputError, match="NEO4J_URI must") as error:
        Settings(uri)
    assert "secret" not in str(error.value)


def test_an_unreachable_server_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        uri = f"bolt://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(UnreachableError, match=f"cannot reach Neo4j at {uri}"):
            connect(Settings(uri))


@pytest.mark.neo4j
@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        # Not the real user, whom Neo4j would lock out for a while.
        ({"username": "nobody", "password": "hunter22"}, LoginError, "wrong name or password"),
        ({"password": None}, LoginError, "no password is set"),
        ({"database": "nowhere"}, MissingDatabaseError, "no database 'nowhere'"),
    ],
)
def test_a_wrong_login_or_database_says_what_to_set(neo4j_server, change, error, message):
    with pytest.raises(error, match=f"{message}.*NEO4J_") as raised:
        connect(replace(neo4j_server.settings, **change))
    assert "hunter22" not in str(raised.value)


@pytest.mark.neo4j
def test_misspelt_names_come_with_the_nearest(database):
    database.run(TWO_TRIANGLES)
    assert unknown_names(database, Selection(("R",), ("N",), "w")) == []
    assert unknown_names(database, Selection(("R", "r"), ("NN",), "ww")) == [
        "no relationship has the type 'r'. Did you mean 'R'?",
        "no node has the label 'NN'. Did you mean 'N'?",
        "no followed relationship has the weight property 'ww'. Did you mean 'w'?",
    ]


@pytest.mark.parametrize("name", ["a\\u0060b", "a\0b", ""])
def test_names_that_cypher_could_misread_are_refused(name):
    with pytest.raises(InputError, match="name"):
        quote(name)
    with pytest.raises(InputError, match="label"):
        Selection(labels=(name,))


def test_without_a_near_name_the_known_ones_are_listed():
    assert suggestion("zzz", ["LINK", "CALLS"]) == " Known: 'CALLS', 'LINK'."
