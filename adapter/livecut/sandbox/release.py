"""What differs between Neo4j releases when one is started from bare jars."""

import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from livecut.sandbox.tools import SandboxError

DEFAULT_VERSION = "5.26.30"
MAIN_CLASSES = ("org.neo4j.server.Neo4jCommunity", "org.neo4j.server.CommunityEntryPoint")


@dataclass(frozen=True)
class Release:
    version: str = DEFAULT_VERSION

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\d+\.\d+\.\d+", self.version) or self.line < (5, 26):
            raise SandboxError(
                f"{self.version!r} is not a Neo4j version that livecut runs on. "
                f"Give 5.26 or later in full, such as {DEFAULT_VERSION} or 2026.08.1."
            )

    @property
    def line(self) -> tuple[int, int]:
        major, minor, _ = self.version.split(".")
        return int(major), int(minor)

    @property
    def minimum_java(self) -> int:
        return 21 if self.line >= (2025, 1) else 17

    def private_settings(self) -> dict[str, str]:
        """Settings that keep the server from calling out, reporting or announcing itself."""
        off = [
            "dbms.usage_report.enabled",
            "client.allow_telemetry",
            "server.bolt.telemetry.enabled",
            "server.http.enabled",
            "server.https.enabled",
        ]
        if self.line >= (2025, 1):
            # Which releases know these two varies, so unknown settings must not stop the start.
            off += ["dbms.fleet_manager.enabled", "server.fleet_discovery.enabled"]
            off += ["server.config.strict_validation.enabled"]
        return dict.fromkeys(off, "false")

    def language_settings(self, cypher: int | None) -> dict[str, str]:
        if self.line >= (2025, 6) and cypher in (5, 25):
            return {"db.query.default_language": f"CYPHER_{cypher}"}
        if cypher not in (None, 5):
            raise SandboxError(
                f"Neo4j {self.version} has no Cypher {cypher}. Cypher 25 needs 2025.06 or later."
            )
        return {}

    def main_class(self, classpath: Sequence[Path]) -> str:
        for jar in classpath:
            if jar.name == f"neo4j-{self.version}.jar":
                with zipfile.ZipFile(jar) as archive:
                    entries = set(archive.namelist())
                for name in MAIN_CLASSES:
                    if f"{name.replace('.', '/')}.class" in entries:
                        return name
        raise SandboxError(f"the jars of Neo4j {self.version} hold no main class livecut knows.")
