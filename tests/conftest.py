"""Fixtures for every area. Server tests fail, and never skip, where Neo4j cannot start."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support import schedule

settings.register_profile(
    "livecut",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("livecut")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if hasattr(config, "workerinput"):
        schedule.arrange(items, config.workerinput["workercount"])


@pytest.fixture(scope="session", autouse=True)
def _shared_kernels(request, tmp_path_factory):
    if hasattr(request.config, "workerinput"):
        schedule.compile_each_kernel_once(tmp_path_factory.getbasetemp().parent)


@pytest.fixture(scope="session")
def neo4j_server(tmp_path_factory):
    """The server that this test process shares: `.settings` and `.env_file`. Never stop it."""
    from tests.support import neo4j, neo4j_docker

    if env_file := os.environ.get("LIVECUT_TEST_SERVER"):
        yield neo4j.RunningServer(Path(env_file))
    elif neo4j_docker.engine_answers():
        with neo4j_docker.container_server(tmp_path_factory.mktemp("neo4j")) as server:
            yield server
    else:
        sandbox = neo4j.new_sandbox(tmp_path_factory.mktemp("neo4j"), config=neo4j.SHARED).start()
        yield sandbox
        sandbox.kill()


@pytest.fixture
def database(neo4j_server):
    """A connection to the shared server, emptied for this test."""
    from livecut.db.database import Database
    from tests.support.neo4j import empty

    with Database(neo4j_server.settings) as connection:
        empty(connection)
        yield connection


@pytest.fixture
def triangles(database):
    """The database, holding `TWO_TRIANGLES`."""
    from tests.support.neo4j import TWO_TRIANGLES

    database.run(TWO_TRIANGLES)
    return database


@pytest.fixture
def new_server(tmp_path_factory):
    """Makes servers of the test's own, not yet started, from `Sandbox`'s options."""
    from tests.support.neo4j import new_sandbox

    made = []

    def make(**options):
        made.append(new_sandbox(tmp_path_factory.mktemp("neo4j"), **options))
        return made[-1]

    yield make
    for sandbox in made:
        sandbox.kill()


@pytest.fixture
def private_server(new_server):
    """A started `Sandbox` that the test may stop, kill and start again."""
    return new_server().start()


@pytest.fixture
def service(database):
    """A service in this process, started on the emptied shared server."""
    from tests.support.service import running_service

    with running_service(database.settings) as started:
        yield started


def pytest_make_parametrize_id(val):
    """Workers must agree on test ids, and compressed bytes hold the time they were made."""
    return "bytes" if isinstance(val, bytes) else None
