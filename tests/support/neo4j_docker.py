"""The shared test server as a container, on machines that have a Docker engine."""

import os
import secrets
from contextlib import contextmanager
from pathlib import Path

from livecut.db.settings import Settings
from livecut.sandbox.build import plugin_jar
from livecut.sandbox.release import Release
from tests.support.neo4j import CYPHER, VERSION, RunningServer, procedures_for_tests


def engine_answers():
    if os.environ.get("LIVECUT_TEST_DOCKER") == "0":
        return False
    if not os.environ.get("DOCKER_HOST") and not Path("/var/run/docker.sock").exists():
        return False
    import docker

    try:
        return docker.from_env(timeout=5).ping()
    except (docker.errors.DockerException, OSError):
        return False


@contextmanager
def container_server(folder):
    from testcontainers.neo4j import Neo4jContainer

    release, password = Release(VERSION), secrets.token_hex(16)
    container = Neo4jContainer(f"neo4j:{VERSION}-community", password=password)
    container.with_bind_ports(7687, ("127.0.0.1", None))
    config = release.private_settings() | release.language_settings(CYPHER)
    for key, value in config.items():
        container.with_env("NEO4J_" + key.replace("_", "__").replace(".", "_"), value)
    # The image's start-up log line that testcontainers waits for comes from the HTTP server.
    container.with_env("NEO4J_server_http_enabled", "true")
    for jar in (plugin_jar(), procedures_for_tests()):
        container.with_volume_mapping(str(jar), f"/var/lib/neo4j/plugins/{jar.name}", "rw")
    with container:
        settings = Settings(container.get_connection_url(), "neo4j", password, "neo4j")
        env_file = folder / "credentials.env"
        env_file.write_text("".join(f"{k}={v}\n" for k, v in settings.environment().items()))
        yield RunningServer(env_file)
