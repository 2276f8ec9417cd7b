"""`livecut status` and `livecut ask`."""

import json
from dataclasses import replace

import pytest

from livecut.cli.main import main
from tests.support.requests import answering_service
from tests.support.service import NET, ServiceProcess, wait_stored

pytestmark = pytest.mark.neo4j


@pytest.fixture
def livecut(neo4j_server, capsys):
    def run(*arguments):
        status = main([*arguments, "--env-file", str(neo4j_server.env_file)])
        return status, *capsys.readouterr()

    return run


def test_status_shows_a_result_as_current_only_while_the_service_runs(triangles, livecut):
    assert livecut("status")[:2] == (
        3,
        "No service is running, so no result is current. Start one with `livecut run`.\n"
        "No graph is defined.\n",
    )
    with answering_service(triangles.settings, NET):
        wait_stored(triangles, minCut=3)
        status, out, _ = livecut("status")
        assert status == 0
        assert out.splitlines()[2].split()[:7] == ["net", "ready", "3", "(exact)", "1", "6", "8"]
        assert json.loads(livecut("status", "net", "--json")[1])["graphs"][0]["current"]
        assert "Did you mean 'net'?" in livecut("status", "nt")[2]

    # What a killed service leaves behind.
    triangles.run("MATCH (g:LivecutGraph) SET g.state = 'ready'")
    status, out, _ = livecut("status")
    assert (status, out.splitlines()[2].split()[:2]) == (3, ["net", "stale"])
    assert not json.loads(livecut("status", "--json")[1])["graphs"][0]["current"]


@pytest.mark.parametrize("transport", ["plugin", "nodes"])
def test_ask_takes_and_shows_nodes_by_name(triangles, livecut, transport):
    def ask(*arguments):
        return livecut("ask", "net", *arguments, "--transport", transport)

    triangles.run("MATCH (n:N {k: 'b'}) SET n.k = '007'")
    triangles.run("MATCH (n:N {k: 'e'}) SET n.k = $name", name="e\x1b[2J")
    with answering_service(triangles.settings, replace(NET, name_property="k")):
        status, out, _ = ask("listRelationships=true")
        fields = dict(line.split(maxsplit=1) for line in out.splitlines())
        assert (status, fields["minCut"], fields["relationships"]) == (0, "3", "a -> f, c -> d")

        rows = json.loads(ask("minCut.stream", "sourceNodes=007", "targetNodes=a,c", "--json")[1])
        assert [(row["node"], row["minCut"]) for row in rows if row["side"]] == [("007", 10)]

        out = ask("components", "withoutNodes=c,f")[1]
        assert out.splitlines()[0].split() == ["node", "componentId", "componentSize"]
        assert "e\\x1b[2J" in out
        assert ask("bridges")[1] == "No rows.\n"

        for arguments, message in [
            (["bridges", "withoutNodes=aa"], "no node has k 'aa'. Did you mean 'a'?"),
            (["brigdes"], "Did you mean 'bridges'?"),
            (["weakCuts", "count"], "'count' is not KEY=VALUE"),
            (["weakCuts", "count=many"], "count must be an integer"),
        ]:
            status, _, err = ask(*arguments)
            assert (status, message in err) == (1, True), err


def test_livecut_run_answers_both_ways(triangles, livecut, tmp_path):
    options = ("--graph", "net", "--type", "R", "--weight", "w")
    with ServiceProcess(triangles.settings, tmp_path / "log", *options) as process:
        wait_stored(triangles, minCut=3)
        for transport in ("plugin", "nodes"):
            out = livecut("ask", "net", "--json", "--transport", transport)[1]
            assert json.loads(out)[0]["minCut"] == 3
        assert process.stop() == 0
