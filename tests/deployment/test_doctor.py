import json
from dataclasses import replace

import pytest

from livecut import doctor
from livecut.cli.main import main
from tests.support.neo4j import TWO_TRIANGLES
from tests.support.service import NET, running_service, wait_stored

pytestmark = pytest.mark.neo4j


@pytest.fixture
def examine(neo4j_server, capsys):
    def run(*flags):
        status = main(["doctor", "--json", "--env-file", str(neo4j_server.env_file), *flags])
        findings = json.loads(capsys.readouterr().out)
        return status, {one["check"]: (one["outcome"], one["text"]) for one in findings}

    return run


@pytest.mark.compat
def test_a_healthy_setup_passes_and_nothing_is_changed(database, examine):
    status, found = examine()
    assert status == 0
    assert [check for check, (outcome, _) in found.items() if outcome != "ok"] == ["service"]
    assert database.run("MATCH (n) RETURN count(n)")[0][0] == 0
    database.run(TWO_TRIANGLES)
    with running_service(database.settings, NET):
        wait_stored(database, seconds=400)
        status, found = examine()
    assert {outcome for outcome, _ in found.values()} == {"ok"}
    assert found["graph"][1] == "'net': stored as ready"


def test_mistakes_in_a_definition_are_named(database, examine):
    database.run(TWO_TRIANGLES)
    database.run("CREATE (:LivecutGraph {name: 'net', relationshipTypes: ['RR']})")
    status, found = examine()
    assert (status, found["graph"][0]) == (0, "warning")
    assert "Did you mean 'R'?" in found["graph"][1]
    database.run("MATCH (g:LivecutGraph) SET g.alertDrop = 30")
    status, found = examine()
    assert (status, found["graph"][0]) == (1, "failed")
    assert "alertDrop must be a number between 0 and 1" in found["graph"][1]


def test_a_missing_source_or_database_fails(database, examine):
    status, found = examine("--source", "cdc")
    assert status == 1 and "txLogEnrichment" in found["source"][1]
    assert examine("--source", "poll")[1]["source"] == ("ok", "may read the graph by polling")
    status, found = examine("--database", "elsewhere")
    assert status == 1 and list(found)[-1] == "connection"


def test_a_wrong_password_fails_without_being_shown(neo4j_server):
    *_, last = doctor.examine(replace(neo4j_server.settings, password="not-the-one"))
    assert (last.check, last.outcome) == ("connection", "failed")
    assert "NEO4J_PASSWORD" in last.text and "not-the-one" not in last.text


def test_versions_are_compared(database, examine, monkeypatch):
    monkeypatch.setattr(doctor, "version", lambda name: "99.0")
    monkeypatch.setattr(doctor, "OLDEST_NEO4J", (9999, 1))
    status, found = examine()
    assert (status, found["neo4j"][0], found["plugin"][0]) == (1, "failed", "warning")
    assert "livecut plugin install" in found["plugin"][1]
