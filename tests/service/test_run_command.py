"""`livecut run` as an operator meets it."""

import io
import sys
from dataclasses import replace

import psutil
import pytest

from livecut.cli.commands import run
from livecut.cli.graph_flags import FLAGS
from livecut.cli.main import build_parser, main
from livecut.sandbox.server import free_port
from livecut.service.definition import KEYS, GraphDefinition
from livecut.service.ingest import loader
from tests.service.small import create, settled
from tests.support.neo4j import wait_for
from tests.support.service import NET, ServiceProcess, running_service, stored, wait_stored

DEFINE = (
    *("--graph", "net", "--type", "R", "--label", "N", "--weight", "w", "--write-type", "THIN"),
    *("--write-property", "side", "--write-relationship-property", "thin"),
)
CURRENT = """MATCH (g:LivecutGraph {state: 'ready'}), (s:LivecutService)
    WHERE s.aliveUntil > datetime() RETURN g.minCut"""


def failure(monkeypatch, capsys, settings, *arguments):
    for key, value in settings.environment().items():
        monkeypatch.setenv(key, value)
    assert main(["run", *arguments]) == 1
    message = capsys.readouterr().err
    assert "Traceback" not in message and settings.password not in message
    return message


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--type", "R"], "--type describes a graph, so it needs --graph NAME"),
        (["--graph", "net", "--epsilon", "2"], "epsilon must be a number from 0.01 to 1"),
        (["--graph", "net", "--type", "R", "--write-type", "R"], "Choose another name"),
    ],
)
def test_a_bad_definition_is_refused_before_connecting(capsys, arguments, message):
    assert main(["run", *arguments]) == 1
    assert message in capsys.readouterr().err


def test_graph_options_belong_to_the_graph_before_them():
    line = "run --type A B --graph one --type C --graph two --alert-on-split --epsilon 0.5"
    assert [one.graph for one in run._declared(build_parser().parse_args(line.split()))] == [
        GraphDefinition("one", ("A", "B", "C")),
        GraphDefinition("two", epsilon=0.5, alert_on_split=True),
    ]


def test_every_key_of_a_graph_has_a_flag():
    assert {key for _, key, *_ in FLAGS} == {"graph", *KEYS}


@pytest.mark.parametrize("arguments", [["--memory-limit", "lots"], ["--lease", "0"]])
def test_a_bad_limit_is_a_usage_error(capsys, arguments):
    with pytest.raises(SystemExit):
        main(["run", *arguments])
    assert f"argument {arguments[0]}: '{arguments[1]}' is not" in capsys.readouterr().err


@pytest.mark.neo4j
def test_what_keeps_it_from_starting_is_said_plainly(triangles, monkeypatch, capsys):
    settings = triangles.settings
    wrong = replace(settings, password="not-the-password")
    assert "Set NEO4J_USERNAME and NEO4J_PASSWORD" in failure(monkeypatch, capsys, wrong)
    away = replace(settings, uri=f"bolt://127.0.0.1:{free_port()}")
    assert "cannot reach Neo4j" in failure(monkeypatch, capsys, away)
    assert "leaves 99 bytes" in failure(monkeypatch, capsys, settings, *DEFINE, "--memory-limit=99")
    assert not stored(triangles)


@pytest.mark.neo4j
def test_a_load_shows_its_progress_on_a_terminal(triangles, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(loader, "_BAR_DELAY_SECONDS", 0)
    for stream in (Terminal(), io.StringIO()):
        monkeypatch.setattr(sys, "stderr", stream)
        with running_service(triangles.settings, NET, progress=True) as service:
            service.graph("net").current()
        assert ("reading net:" in stream.getvalue()) == stream.isatty()


@pytest.mark.neo4j
def test_a_frozen_service_is_seen_to_be_dead_and_is_replaced(triangles, tmp_path):
    settings, state = triangles.settings, tmp_path / "state"
    with ServiceProcess(
        settings, tmp_path / "log", *DEFINE, "--state-dir", state, "--lease", 2
    ) as first:
        settled(triangles)
        assert wait_for(lambda: triangles.run(CURRENT))[0][0] == 3
        first.freeze()
        create(triangles, "b-e:4")
        wait_for(lambda: not triangles.run(CURRENT))

        with running_service(settings) as standby:
            assert wait_for(lambda: triangles.run(CURRENT))[0][0] == 7
            first.thaw()
            wait_for(lambda: "on standby" in first.log())
            create(triangles, "b-d:1")
            settled(triangles)
            assert standby.active
        create(triangles, "b-f:1")
        settled(triangles)

        assert settings.password not in " ".join(psutil.Process(first.process.pid).cmdline())
        assert first.stop() == 0
        wait_stored(triangles, state="stopped", minCut=9)
        assert "minimum cut 3 (exact)" in first.log() and "Traceback" not in first.log()
    for path in (tmp_path / "log", *state.iterdir()):
        assert settings.password.encode() not in path.read_bytes()
