"""The files in docker/ and deploy/, as far as they can be checked without a container engine."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from livecut.cli.main import build_parser, main
from livecut.monitoring.options import USUAL_PORT
from livecut.monitoring.server import Server, json_response
from tests.support.tools import require_tool

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "docker/Dockerfile").read_text()
UNIT = (ROOT / "deploy/livecut.service").read_text()
SERVICES = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"]


def check(tool, *arguments):
    done = subprocess.run([require_tool(tool), *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_prometheus_rules_fire_when_they_should():
    check("promtool", "test", "rules", Path(__file__).with_name("rules.yaml"))


def test_prometheus_accepts_its_configuration_as_it_is_mounted(tmp_path):
    for volume in SERVICES["prometheus"]["volumes"][:2]:
        source, target, _ = volume.split(":")
        shutil.copy(ROOT / "docker" / source, tmp_path / Path(target).name)
    assert "rules found" in check("promtool", "check", "config", tmp_path / "prometheus.yml")


def test_the_dashboard_s_queries_parse(tmp_path):
    panels = json.loads((ROOT / "deploy/grafana-dashboard.json").read_text())["panels"]
    queries = [t["expr"].replace("$__rate_interval", "1m") for p in panels for t in p["targets"]]
    rules = [{"record": f"query{i}", "expr": query} for i, query in enumerate(queries)]
    path = tmp_path / "queries.yaml"
    path.write_text(yaml.safe_dump({"groups": [{"name": "dashboard", "rules": rules}]}))
    assert f"{len(queries)} rules found" in check("promtool", "check", "rules", path)


def test_the_dockerfile_and_the_compose_file_pass_their_linters():
    check("hadolint", ROOT / "docker/Dockerfile")
    compose = ROOT / "docker/compose.yaml"
    check("check-jsonschema", "--builtin-schema", "vendor.compose-spec", compose)


def test_compose_publishes_on_loopback_and_holds_no_password():
    for service in SERVICES.values():
        assert all(port.startswith("127.0.0.1:") for port in service["ports"])
        for key, value in service.get("environment", {}).items():
            assert "PASSWORD" not in key or re.fullmatch(r"\$\{\w+:\?.*\}", value)
        assert "PASSWORD" not in str({**service, "environment": None})
        for volume in service["volumes"]:
            assert not volume.startswith(".") or (ROOT / "docker" / volume.split(":")[0]).is_file()
        assert "build" not in service or f" AS {service['build']['target']}\n" in DOCKERFILE


def test_the_image_and_the_unit_run_a_command_that_exists():
    image = json.loads(re.search(r"^ENTRYPOINT (.*)", DOCKERFILE, re.M)[1])
    unit = shlex.split(re.search(r"^ExecStart=(.*)", UNIT, re.M)[1])
    for command in (image, unit):
        args = build_parser().parse_args(command[1:])
        assert args.http_port == USUAL_PORT and args.state_dir
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.M) == ["10001"]


@pytest.mark.parametrize(("status", "exit_code"), [(200, 0), (500, 1)])
def test_the_image_s_health_check(status, exit_code):
    _, flag, code = json.loads(re.search(r"^ +CMD (.*)", DOCKERFILE, re.M)[1])
    server = Server("127.0.0.1", 0, lambda path, _: json_response({}, status))
    done = subprocess.run([sys.executable, flag, code.replace(str(USUAL_PORT), str(server.port))])
    server.close()
    assert done.returncode == exit_code


@pytest.mark.skipif(sys.platform != "linux", reason="systemd is for Linux")
def test_systemd_accepts_the_unit(tmp_path):
    path = tmp_path / "livecut.service"
    path.write_text(UNIT.replace("/opt/livecut/bin/livecut", sys.executable))
    assert "livecut.service" not in check("systemd-analyze", "verify", path)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("livecut doc", ["doctor"]),
        ("livecut run --http-", ["--http-port", "--http-host"]),
        ("livecut demo ed", ["edges.csv"]),
        ("livecut doctor --env-file ed", ["edges.csv"]),
    ],
)
def test_bash_completes(line, expected, tmp_path, capsys):
    assert main(["completion", "bash"]) == 0
    (tmp_path / "edges.csv").touch()
    script = f"""{capsys.readouterr().out}
        cd {shlex.quote(str(tmp_path))}; COMP_WORDS=({line}); COMP_CWORD={line.count(" ")}
        _shtab_livecut 2>/dev/null; echo "${{COMPREPLY[@]}}" """
    assert check("bash", "-c", script).split() == expected
