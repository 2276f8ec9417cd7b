"""Neo4j's Graph Data Science library, as a peer to measure against. It is never shipped."""

import os
from pathlib import Path

from livecut.sandbox.build import CLASSPATH_GOAL, cached, neo4j_classpath, run_maven
from livecut.sandbox.release import DEFAULT_VERSION

VERSION = "2.13.9"
SETTINGS = {"dbms.security.procedures.unrestricted": "gds.*"}

_PARTS = "proc", "proc-sysinfo", "opengds-extension", "open-model-catalog", "open-write-services"
_POM = """<project><modelVersion>4.0.0</modelVersion>
<groupId>livecut</groupId><artifactId>peer</artifactId><version>0</version>
<dependencies>{}</dependencies></project>"""
_PART = """<dependency><groupId>org.neo4j.gds</groupId><artifactId>{}</artifactId>
<version>{}</version></dependency>"""


def jars():
    """Those of GDS's jars that Neo4j does not have."""

    def resolve(folder):
        parts = "".join(_PART.format(part, VERSION) for part in _PARTS)
        (folder / "pom.xml").write_text(_POM.format(parts))
        run_maven(folder, "fetch GDS", CLASSPATH_GOAL, "-Dmdep.outputFile=classpath.txt")
        return folder / "classpath.txt"

    listed = cached(f"gds-{VERSION}/classpath.txt", resolve).read_text().split(os.pathsep)
    present = set(map(_library, neo4j_classpath(DEFAULT_VERSION)))
    return [jar for jar in map(Path, listed) if _library(jar) not in present]


def _library(jar):
    """Its folder in Maven's repository, which is the same for every version."""
    return jar.parents[1]


def afresh(database, query):
    """Project the `:R` relationships among `:N` nodes, and ask `query` of the projection `peer`."""
    database.run("CALL gds.graph.project('peer', 'N', {R: {orientation: 'UNDIRECTED'}})")
    return database.run(query)


def drop(database):
    database.run("CALL gds.graph.drop('peer') YIELD graphName RETURN graphName")
