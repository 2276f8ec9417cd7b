"""A wheel carries the plugin's jar if it was built with the tools, and installs without them."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("with_tools", [True, False])
def test_plugin_install_from_a_wheel_on_a_machine_without_the_tools(tmp_path, with_tools):
    bare = {"PATH": str(tmp_path / "nothing"), "LIVECUT_CACHE_DIR": str(tmp_path / "cache")}
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, env=os.environ | ({} if with_tools else bare), check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (plugins := tmp_path / "plugins").mkdir()

    command = [sys.executable, "-m", "livecut", "plugin", "install", plugins]
    environment = os.environ | bare | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    if with_tools:
        assert done.returncode == 0, done.stderr
        with zipfile.ZipFile(plugins / "livecut-plugin.jar") as jar:
            assert "livecut/feed/FeedExtension.class" in jar.namelist()
    else:
        assert (done.returncode, list(plugins.iterdir())) == (1, [])
        assert "Maven" in done.stderr and "--jar" in done.stderr
        assert "Traceback" not in done.stderr
