"""APOC Core for test servers: `new_server(plugins=[apoc_jar()], config=APOC_SETTINGS)`."""

import zipfile

from livecut.sandbox.build import cached, run_maven

VERSION = "5.26.0"
APOC_SETTINGS = {"dbms.security.procedures.unrestricted": "apoc.*"}
_COPY_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy"
# Its copy is older than Neo4j's, and would come first on the class path.
_CLASHING = "org/apache/commons/lang3/"


def apoc_jar():
    """Fetched with Maven once, and then kept in livecut's cache."""

    def fetch(folder):
        artifact = f"-Dartifact=org.neo4j.procedure:apoc-core:{VERSION}:jar:core"
        run_maven(folder, "fetch APOC", _COPY_GOAL, artifact, "-DoutputDirectory=fetched")
        (fetched,) = folder.rglob("apoc-core*.jar")
        jar = folder / "apoc.jar"
        with zipfile.ZipFile(fetched) as source, zipfile.ZipFile(jar, "w") as copy:
            for name in dict.fromkeys(source.namelist()):
                if not name.startswith(_CLASHING):
                    copy.writestr(name, source.read(name))
        return jar

    return cached(f"apoc-{VERSION}/apoc.jar", fetch)
