"""A Neo4j of a benchmark's own."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

from benchmarks.trial import TRIAL
from livecut.db.database import Database
from tests.support.neo4j import new_sandbox


@contextmanager
def served(heap, **options):
    """A connection to a new server, and a folder for scratch files. Both go afterwards."""
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(Path(folder) / "server", quick=TRIAL, heap=heap, **options) as server,
        Database(server.settings) as database,
    ):
        yield database, Path(folder)
