"""A Neo4j and a service of a benchmark's own."""

import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from benchmarks.processes import wait_idle
from benchmarks.trial import TRIAL
from livecut.db.database import Database
from tests.support.neo4j import new_sandbox, wait_for
from tests.support.service import ServiceProcess


@contextmanager
def served(heap, **options):
    """A connection to a new server, and a folder for scratch files. Both go afterwards."""
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(Path(folder) / "server", quick=TRIAL, heap=heap, **options) as server,
        Database(server.settings) as database,
    ):
        yield database, Path(folder)


@contextmanager
def ready_service(database, folder, *flags):
    """`livecut run` as a process of its own, once it has nothing left to do for its start."""
    with ServiceProcess(database.settings, folder / "log", *flags) as service:
        try:
            wait_for(lambda: "active for the database" in service.log(), 300)
            wait_idle(service.process.pid)
            yield service
        except BaseException:
            print(service.log()[-5000:], file=sys.stderr)
            raise
