"""Running the service against a test server, in this process or as `livecut run`."""

import os
import signal
import subprocess
import sys

import numpy as np

from livecut.service.definition import GraphDefinition
from livecut.service.options import ServiceOptions
from livecut.service.service import Service
from tests.support.neo4j import steadily, wait_for

NET = GraphDefinition("net", types=("R",), labels=("N",), weight="w")
"""Follows `TWO_TRIANGLES`."""


def running_service(settings, *definitions, **options):
    """A service to use in a `with`, which is quick to notice what a test does."""
    defaults = {"discovery_seconds": 0.2, "audit_seconds": 0}
    return Service(settings, ServiceOptions(**{**defaults, **options}), definitions)


def create_nodes(database, count):
    """The sorted ids of new `:N` nodes."""
    query = "UNWIND range(1, $count) AS i CREATE (n:N) RETURN collect(id(n))"
    return np.sort(database.write(query, count=count)[0][0])


def create_relationships(database, pairs):
    """The ids of new `:R` relationships between the nodes with these ids."""
    query = """UNWIND $pairs AS pair MATCH (a) WHERE id(a) = pair[0] MATCH (b) WHERE id(b) = pair[1]
        CREATE (a)-[r:R]->(b) RETURN collect(id(r))"""
    batches = (pairs[start : start + 10_000] for start in range(0, len(pairs), 10_000))
    return np.concatenate([database.write(query, pairs=some.tolist())[0][0] for some in batches])


def stored(database, name="net"):
    """The properties of a graph's summary node; empty if there is none."""
    query = "MATCH (g:LivecutGraph {name: $name}) RETURN properties(g)"
    rows = steadily(lambda: database.run(query, name=name))
    return rows[0][0] if rows else {}


def wait_stored(database, name="net", seconds=180.0, **expected):
    """The summary node's properties, once they include `expected` (and `ready`, by default)."""
    expected, seen = {"state": "ready", **expected}, {}

    def arrived():
        seen.clear()
        seen.update(stored(database, name))
        return all(seen.get(key) == value for key, value in expected.items())

    try:
        wait_for(arrived, seconds)
    except AssertionError:
        raise AssertionError(f"waited for {expected}, and last saw {seen}") from None
    return seen


class ServiceProcess:
    """`livecut run` as a child process that writes its output to `log_file`."""

    def __init__(self, settings, log_file, *arguments):
        self.log_file = log_file
        self.command = [sys.executable, "-m", "livecut", "run", *map(str, arguments)]
        with log_file.open("ab") as log:
            self._offset = log.tell()
            self.process = subprocess.Popen(
                self.command,
                env={**os.environ, **settings.environment(), "PYTHONFAULTHANDLER": "1"},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def log(self):
        """What this process has written so far."""
        with self.log_file.open("rb") as log:
            log.seek(self._offset)
            return log.read().decode(errors="replace")

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def stop(self):
        """Shut down cleanly, and return the exit status."""
        self.process.terminate()
        return self.process.wait(120)

    def stacks(self):
        """End the process, and return where each of its threads was."""
        self.process.send_signal(signal.SIGABRT)
        self.thaw()
        self.process.wait(120)
        return self.log().partition("Fatal Python error")[2]

    def kill(self):
        self.process.kill()
        self.process.wait()
