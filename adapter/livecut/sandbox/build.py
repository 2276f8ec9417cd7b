"""Build the plugin and resolve Neo4j's jars with Maven, once for each content, in a cache."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

from filelock import FileLock

from livecut.sandbox.tools import SandboxError, find_jdk, find_maven

JAR_NAME = "livecut-plugin.jar"
CLASSPATH_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"
SIGNED_JARS = "eclipse-collections-*.jar"
"""The only ones of Neo4j's jars that are signed."""

Report = Callable[[str], None]


def silent(message: str) -> None:
    """A `Report` that shows nothing."""


def plugin_sources() -> Path:
    """The plugin's Maven project: inside an installed wheel, or else in the checkout."""
    package = Path(__file__).resolve().parent.parent
    packaged = package / "plugin_sources"
    return packaged if packaged.is_dir() else package.parent.parent / "procedures"


def plugin_jar(report: Report = silent) -> Path:
    """The plugin: as the wheel carries it, or else built from this release's sources."""
    root = plugin_sources()
    if (root / JAR_NAME).is_file():
        return root / JAR_NAME
    files = [root / "pom.xml", *(path for path in (root / "src/main").rglob("*") if path.is_file())]
    sources = {path.relative_to(root).as_posix(): path.read_bytes() for path in sorted(files)}

    def build(folder: Path) -> Path:
        try:
            find_jdk()
            find_maven()
        except SandboxError as error:
            raise SandboxError(
                f"this install came without the plugin's jar, so {error} Or "
                "run `livecut plugin build` elsewhere, and give `plugin install` that with --jar."
            ) from None
        report("Building the plugin with Maven.")
        for name, content in sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        run_maven(folder, "build the plugin", "package")
        return folder / "target" / JAR_NAME

    key = digest(part for name, content in sources.items() for part in (name.encode(), content))
    return cached(f"plugin-{key}/{JAR_NAME}", build)


def neo4j_classpath(version: str, report: Report = silent) -> list[Path]:
    """The jars of Neo4j Community."""

    def resolve(folder: Path) -> Path:
        report(f"Fetching Neo4j {version} with Maven. Only the first start does this.")
        shutil.copy(plugin_sources() / "pom.xml", folder)
        options = f"-Dneo4j.version={version}", "-Dmdep.outputFile=classpath.txt"
        run_maven(folder, f"fetch Neo4j {version}", CLASSPATH_GOAL, *options)
        return folder / "classpath.txt"

    def jars() -> list[Path]:
        return [Path(jar) for jar in cached(name, resolve).read_text().split(os.pathsep)]

    name = f"neo4j-{version}/classpath.txt"
    if not all(jar.is_file() for jar in jars()):
        # Someone has emptied Maven's repository since.
        (cache_folder() / name).unlink(missing_ok=True)
    return jars()


def unsigned(jar: Path) -> Path:
    """One of Neo4j's jars, without the signature that Java would check at every start."""
    if not jar.match(SIGNED_JARS):
        return jar

    def strip(folder: Path) -> Path:
        with zipfile.ZipFile(jar) as source, zipfile.ZipFile(folder / jar.name, "w") as copy:
            for name in source.namelist():
                # The manifest goes too: it holds a digest of every class.
                if not re.fullmatch(r"META-INF/[^/]+\.(MF|SF|RSA|DSA|EC)", name):
                    copy.writestr(name, source.read(name))
        return folder / jar.name

    return cached(f"unsigned/{jar.name}", strip)


def cache_folder() -> Path:
    if folder := os.environ.get("LIVECUT_CACHE_DIR"):
        return Path(folder).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "livecut"


def cached(name: str, make: Callable[[Path], Path]) -> Path:
    """The cache's file `name`. If it is missing, one process makes it in a scratch folder."""
    target = cache_folder() / name
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        # One lock for all entries: two Mavens must not download into one repository at once.
        with FileLock(cache_folder() / "build.lock"):
            if not target.exists():
                with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
                    make(Path(scratch)).replace(target)
    return target


def digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


def run_maven(folder: Path, purpose: str, *arguments: str) -> None:
    environment = {
        **os.environ,
        "JAVA_HOME": str(find_jdk().home),
        "MAVEN_OPTS": f"-XX:TieredStopAtLevel=1 {os.environ.get('MAVEN_OPTS', '')}",
    }
    command = [find_maven(), "--batch-mode", "--no-transfer-progress", *arguments]
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        lines = (done.stdout + done.stderr).splitlines()
        complaints = [line for line in lines if "[INFO]" not in line] or lines
        raise SandboxError(f"Maven could not {purpose}:\n" + "\n".join(complaints[:20]))
