"""Put the plugin into an existing Neo4j."""

import shutil
import zipfile
from pathlib import Path

from livecut.atomic import atomic_write
from livecut.sandbox.build import JAR_NAME
from livecut_core.errors import InputError

PLUGINS_SETTING = "server.directories.plugins"
ALLOWLIST_SETTING = "dbms.security.procedures.allowlist"


def check_jar(jar: Path) -> Path:
    try:
        with zipfile.ZipFile(jar) as archive:
            archive.getinfo("livecut/feed/FeedExtension.class")
    except (zipfile.BadZipFile, KeyError):
        raise InputError(f"{jar} is not the plugin. `livecut plugin build` makes it.") from None
    return jar


def copy_jar(jar: Path, target: Path) -> Path:
    """Copy to a file, or into a folder. A running Neo4j keeps reading the jar that it opened."""
    if target.is_dir():
        target /= JAR_NAME
    with jar.open("rb") as source, atomic_write(target) as copy:
        shutil.copyfileobj(source, copy)
    # Neo4j mostly runs as a user of its own.
    target.chmod(0o644)
    return target


def plugins_folder(home: Path) -> Path:
    """Where the Neo4j in `home` looks for plugins. `home` may also be that folder itself."""
    folder = home / _settings(home).get(PLUGINS_SETTING, "plugins")
    if folder.is_dir():
        return folder
    if home.is_dir() and home.resolve().name == "plugins":
        return home
    raise InputError(
        f"{folder} is not a folder. Give Neo4j's home, such as /var/lib/neo4j, "
        "or its plugins folder."
    )


def obstacles(home: Path) -> list[str]:
    """What would keep an installed plugin from working, as far as the files show."""
    found = [
        f"Remove {jar}: Neo4j cannot load two copies of the plugin."
        for jar in sorted(plugins_folder(home).glob("livecut-plugin?*.jar"))
    ]
    allowed = {name.strip() for name in _settings(home).get(ALLOWLIST_SETTING, "*").split(",")}
    if not allowed & {"*", "livecut.*"}:
        found.append(f"Add livecut.* to {ALLOWLIST_SETTING} in neo4j.conf.")
    return found


def _settings(home: Path) -> dict[str, str]:
    try:
        lines = (home / "conf/neo4j.conf").read_text(errors="replace").splitlines()
    except OSError:
        return {}
    pairs = (line.partition("=") for line in lines)
    return {key.strip(): value.strip() for key, equals, value in pairs if equals}
