"""Put the plugin's jar into the wheel where a JDK and Maven can build it."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

JAR_NAME = "livecut-plugin.jar"
_MAVEN_SECONDS = 900


class PluginJar(BuildHookInterface):
    _scratch: str | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install builds the jar when it is needed, from the sources as they are then.
        if version == "editable":
            return
        self._scratch = tempfile.mkdtemp(prefix="livecut-plugin-")
        try:
            jar = _build(Path(self.root) / "procedures", Path(self._scratch))
        except (OSError, subprocess.SubprocessError) as error:
            self.app.display_warning(
                f"The wheel will not carry the plugin's jar ({error}). `livecut plugin install` "
                "will build it, and then needs a JDK of Java 17 or later and Maven."
            )
        else:
            build_data["force_include"][str(jar)] = f"livecut/plugin_sources/{JAR_NAME}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._scratch is not None:
            shutil.rmtree(self._scratch, ignore_errors=True)


def _build(sources: Path, folder: Path) -> Path:
    """In a copy, so that nothing left in the checkout gets into the jar."""
    maven = shutil.which("mvn")
    if maven is None:
        raise FileNotFoundError("`mvn` is not on the PATH")
    shutil.copy(sources / "pom.xml", folder)
    shutil.copytree(sources / "src/main", folder / "src/main")
    options = f"-XX:TieredStopAtLevel=1 {os.environ.get('MAVEN_OPTS', '')}"
    subprocess.run(
        [maven, "--batch-mode", "--quiet", "package"],
        cwd=folder,
        env={**os.environ, "MAVEN_OPTS": options},
        stdin=subprocess.DEVNULL,
        check=True,
        timeout=_MAVEN_SECONDS,
    )
    return (folder / "target" / JAR_NAME).resolve(strict=True)
