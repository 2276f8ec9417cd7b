"""`python -m tests.support.jars [VERSION ...]` fetches and builds what test servers will need."""

import sys

from livecut.sandbox.build import neo4j_classpath, plugin_jar, unsigned
from livecut.sandbox.release import DEFAULT_VERSION
from tests.support.neo4j import procedures_for_tests

if __name__ == "__main__":
    plugin_jar()
    procedures_for_tests()
    for version in (DEFAULT_VERSION, *sys.argv[1:]):
        for jar in neo4j_classpath(version):
            unsigned(jar)
