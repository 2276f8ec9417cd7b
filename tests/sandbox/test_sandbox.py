import socket
import stat
import subprocess
import sys
from dataclasses import replace

import psutil
import pytest

from livecut.cli.main import main
from livecut.db.database import connect
from livecut.db.errors import MissingPluginError, UnreachableError
from livecut.db.settings import load_settings
from livecut.sandbox.release import Release
from livecut.sandbox.server import Sandbox, free_port
from livecut.sandbox.tools import SandboxError, find_jdk, find_maven
from livecut.sources.choose import pick_source
from tests.support.neo4j import CYPHER, VERSION, wait_for


@pytest.mark.neo4j
def test_the_command_runs_a_private_server_until_it_is_stopped(tmp_path, capsys):
    port, env_file = free_port(), tmp_path / "credentials.env"
    command = ["sandbox", "--dir", str(tmp_path), "--port", str(port), "--neo4j-version", VERSION]
    with subprocess.Popen([sys.executable, "-m", "livecut", *command]) as process:
        try:
            wait_for(lambda: env_file.exists() or process.poll() is not None, seconds=400)
            settings = load_settings(env_file)
            with connect(settings) as database:
                assert pick_source(database) == "feed"
                assert not database.procedures("testing.")
            assert stat.S_IMODE(env_file.stat().st_mode) == 0o600
            [java] = psutil.Process(process.pid).children()
            assert settings.password not in " ".join(java.cmdline())
            sockets = [found for found in java.net_connections() if not found.raddr]
            assert [(s.laddr.ip[-9:], s.laddr.port) for s in sockets] == [("127.0.0.1", port)]
            assert main(command) == 1
            assert "another sandbox runs" in capsys.readouterr().err
            assert env_file.exists()
        finally:
            process.terminate()
    assert process.returncode == 0
    assert not java.is_running()


@pytest.mark.neo4j
@pytest.mark.compat
def test_the_shared_server_is_the_chosen_release_and_reports_to_no_one(database):
    [[versions]] = database.run(
        "CALL dbms.components() YIELD name, versions WHERE name = 'Neo4j Kernel' RETURN versions"
    )
    assert versions == [VERSION]
    values = dict(map(tuple, database.run("SHOW SETTINGS YIELD name, value")))
    calling_out = [name for name in Release(VERSION).private_settings() if "http" not in name]
    assert {values.get(name, "false") for name in calling_out} == {"false"}
    assert values["dbms.usage_report.enabled"] == "false"
    assert values.get("db.query.default_language", "CYPHER_5") == f"CYPHER_{CYPHER or 5}"


@pytest.mark.neo4j
def test_tls_on_a_server_without_the_plugin(new_server, tmp_path, monkeypatch):
    certificate = tmp_path / "public.crt"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext"
    files = ["-keyout", tmp_path / "private.key", "-out", certificate]
    subprocess.run([*request.split(), "subjectAltName=IP:127.0.0.1", *files], check=True)
    config = {
        "server.bolt.tls_level": "OPTIONAL",
        "dbms.ssl.policy.bolt.enabled": "true",
        "dbms.ssl.policy.bolt.base_directory": str(tmp_path),
        "dbms.ssl.policy.bolt.client_auth": "NONE",
    }
    plain = new_server(config=config, with_plugin=False).start().settings

    def over(scheme):
        return connect(replace(plain, uri=plain.uri.replace("bolt", scheme)))

    for scheme in ("bolt+s", "neo4j+s"):
        with pytest.raises(UnreachableError, match="cannot trust the TLS certificate"):
            over(scheme)
    with over("bolt+ssc") as database, pytest.raises(MissingPluginError, match="plugin install"):
        pick_source(database, "feed")
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    for scheme in ("bolt+s", "neo4j+s"):
        with over(scheme) as database:
            with database._drivers.lend() as driver:
                assert driver.encrypted
            assert database.run("RETURN 7")[0][0] == 7


@pytest.mark.neo4j
def test_a_taken_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(SandboxError, match=f"port {port} is in use"):
            Sandbox(tmp_path, port).start()


def test_missing_tools_are_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setattr("livecut.sandbox.tools.JDK_FOLDERS", [(tmp_path, "*")])
    with pytest.raises(SandboxError, match="needs Maven"):
        find_maven()
    with pytest.raises(SandboxError, match="Java 17 or later, but none was found"):
        find_jdk()
    for version in ("1.8.0_402", "17.0.2", "25"):
        (tmp_path / version / "bin").mkdir(parents=True)
        (tmp_path / version / "bin/javac").touch(mode=0o755)
        (tmp_path / version / "release").write_text(f'JAVA_VERSION="{version}"\n')
    assert [find_jdk(minimum).version for minimum in (17, 21)] == [17, 25]
    with pytest.raises(SandboxError, match="the newest here is 25"):
        find_jdk(26)


@pytest.mark.parametrize("version", ["5.20.0", "latest", "5.26", "../5.26.1"])
def test_an_unusable_version_is_refused(version):
    with pytest.raises(SandboxError, match="not a Neo4j version"):
        Release(version)
