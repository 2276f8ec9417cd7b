"""Find Java and Maven, or say how to get them."""

import os
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from livecut_core.errors import LivecutError

JDK_FOLDERS = (
    ("/usr/lib/jvm", "*"),
    ("/usr/java", "*"),
    ("/Library/Java/JavaVirtualMachines", "*/Contents/Home"),
    ("/opt/homebrew/opt", "openjdk*/libexec/openjdk.jdk/Contents/Home"),
    ("~/.sdkman/candidates/java", "*"),
)


class SandboxError(LivecutError):
    """The plugin could not be built, or the local server could not run."""


@dataclass(frozen=True)
class Jdk:
    home: Path
    version: int

    def tool(self, name: str) -> Path:
        return self.home / "bin" / name


def find_jdk(minimum: int = 17, home: str | os.PathLike[str] | None = None) -> Jdk:
    """The JDK in `home`, or else the oldest installed one that is new enough."""
    if home is not None:
        jdk = _jdk_at(Path(home))
        if jdk is None or jdk.version < minimum:
            raise SandboxError(f"{home} holds no JDK of Java {minimum} or later.")
        return jdk
    found = [jdk for folder in _candidates() if (jdk := _jdk_at(folder))]
    # The oldest, because a Neo4j release is tested only on the Javas of its time.
    if usable := [jdk for jdk in found if jdk.version >= minimum]:
        return min(usable, key=lambda jdk: jdk.version)
    seen = f"the newest here is {max(jdk.version for jdk in found)}" if found else "none was found"
    raise SandboxError(
        f"this needs a JDK of Java {minimum} or later, but {seen}. Install one "
        f"(apt install openjdk-{minimum}-jdk-headless, or brew install openjdk), or set JAVA_HOME."
    )


def find_maven() -> str:
    if maven := shutil.which("mvn"):
        return maven
    raise SandboxError(
        "this needs Maven, but `mvn` is not on the PATH. "
        "Install it (apt install maven, or brew install maven)."
    )


def _candidates() -> Iterator[Path]:
    if home := os.environ.get("JAVA_HOME"):
        yield Path(home)
    if compiler := shutil.which("javac"):
        yield Path(compiler).resolve().parent.parent
    for folder, pattern in JDK_FOLDERS:
        yield from sorted(Path(folder).expanduser().glob(pattern))


def _jdk_at(home: Path) -> Jdk | None:
    try:
        release = (home / "release").read_text(errors="replace")
    except OSError:
        return None
    version = re.search(r'^JAVA_VERSION="(?:1\.)?(\d+)', release, re.MULTILINE)
    if version and shutil.which("javac", path=home / "bin"):
        return Jdk(home, int(version[1]))
    return None
