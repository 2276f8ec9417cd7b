"""Real Neo4j servers for tests. CONTRIBUTING.md lists the variables that choose them."""

import os
import subprocess
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path

import neo4j

from livecut.db.errors import TransientError
from livecut.db.names import quote
from livecut.db.settings import Settings, load_settings
from livecut.sandbox.build import cached, digest, neo4j_classpath, plugin_sources
from livecut.sandbox.release import DEFAULT_VERSION
from livecut.sandbox.server import Sandbox
from livecut.sandbox.tools import find_jdk

VERSION = os.environ.get("LIVECUT_TEST_NEO4J") or DEFAULT_VERSION
CYPHER = int(os.environ.get("LIVECUT_TEST_CYPHER") or 0) or None

SHARED = {"dbms.cypher.min_replan_interval": "1h"}
"""For a server that tests keep emptying and filling, which would make every query plan stale."""

TWO_TRIANGLES = """
CREATE (a:N {k:'a'}), (b:N {k:'b'}), (c:N {k:'c'}), (d:N {k:'d'}), (e:N {k:'e'}), (f:N {k:'f'})
CREATE (a)-[:R {w:5}]->(b), (b)-[:R {w:5}]->(c), (a)-[:R {w:5}]->(c),
       (d)-[:R {w:5}]->(e), (e)-[:R {w:5}]->(f), (d)-[:R {w:5}]->(f),
       (c)-[:R {w:1}]->(d), (a)-[:R {w:2}]->(f)
"""
"""The only minimum cut is {a, b, c}, of weight 3."""
CD = "MATCH (:N {k:'c'})-[r:R]->(:N {k:'d'})"
LINK_B_E = "MATCH (b:N {k:'b'}), (e:N {k:'e'}) CREATE (b)-[:R {w:4}]->(e)"


@dataclass
class RunningServer:
    """A server that something else started."""

    env_file: Path

    @property
    def settings(self) -> Settings:
        return load_settings(self.env_file)


def new_sandbox(folder, port=None, **options):
    """A sandbox of the chosen version with the test procedures, not yet started."""
    defaults = {
        "version": VERSION,
        "cypher": CYPHER,
        "java_home": os.environ.get("LIVECUT_TEST_JAVA_HOME") or None,
        "heap": "1g",
        "plugins": [procedures_for_tests()],
        "quick": True,
    }
    return Sandbox(folder, port, **{**defaults, **options})


def procedures_for_tests():
    """The procedures in procedures/src/test, which no user's server gets."""
    root = plugin_sources() / "src/test"
    files = sorted(path for path in root.rglob("*") if path.is_file())
    classpath = os.pathsep.join(map(str, neo4j_classpath(DEFAULT_VERSION)))

    def build(folder):
        classes, jar = folder / "classes", folder / "testing.jar"
        flags = ["--release", "17", "-proc:none", "-Xlint:all,-path", "-Werror", "-d", classes]
        sources = [path for path in files if path.suffix == ".java"]
        javac = [find_jdk().tool("javac"), "-J-XX:TieredStopAtLevel=1", "-cp", classpath]
        subprocess.run([*javac, *flags, *sources], check=True)
        with zipfile.ZipFile(jar, "w") as archive:
            for base in (classes, root / "resources"):
                for path in base.rglob("*"):
                    archive.write(path, path.relative_to(base))
        return jar

    key = digest(path.read_bytes() for path in files)
    return cached(f"testing-{key}/livecut-testing.jar", build)


def empty(database):
    """Take away what an earlier test left."""
    database.run("CALL testing.reset()")
    # livecut's own constraints stay: making them anew would empty the cache of query plans.
    for kind, plural in (("CONSTRAINT", "CONSTRAINTS"), ("INDEX", "INDEXES")):
        for name, type_ in database.run(f"SHOW {plural} YIELD name, type"):
            if type_ != "LOOKUP" and not name.startswith("livecut"):
                database.run(f"DROP {kind} {quote(name)}")


def is_passing(error):
    """Whether a read failed only because someone was writing, or the server was briefly away."""
    code = getattr(error, "code", None) or ""
    passing = TransientError | neo4j.exceptions.TransientError
    return isinstance(error, passing) or code.endswith(".EntityNotFound")


def wait_for(condition, seconds=60.0):
    """The first truthy result of `condition()`. A passing error counts as "not yet"."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            if result := condition():
                return result
        except Exception as error:
            if not is_passing(error) or time.monotonic() > deadline:
                raise
        assert time.monotonic() < deadline, f"still waiting after {seconds} seconds"
        time.sleep(0.05)


def steadily(read, seconds=60.0):
    """The result of `read()`, truthy or not, which is tried again after a passing error."""
    return wait_for(lambda: [read()], seconds)[0]


if __name__ == "__main__":
    import signal
    import sys

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with new_sandbox(sys.argv[1], config=SHARED) as sandbox:
        print(f"export LIVECUT_TEST_SERVER={sandbox.env_file}  # pid {os.getpid()}", flush=True)
        sandbox.wait()
