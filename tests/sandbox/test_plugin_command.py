import zipfile

import pytest

from livecut.cli.main import main

pytestmark = pytest.mark.neo4j


def test_the_built_jar_holds_the_plugin_and_nothing_else(tmp_path, capsys):
    assert main(["plugin", "build", "--out", str(tmp_path)]) == 0
    with zipfile.ZipFile(capsys.readouterr().out.strip()) as jar:
        classes = [name for name in jar.namelist() if name.endswith(".class")]
    assert "livecut/feed/FeedProcedures.class" in classes
    assert all(name.startswith("livecut/") and "testing" not in name for name in classes)


def test_install_follows_the_servers_settings_and_names_obstacles(tmp_path, capsys):
    (tmp_path / "conf").mkdir()
    (tmp_path / "extra").mkdir()
    (tmp_path / "extra/livecut-plugin-old.jar").touch()
    (tmp_path / "conf/neo4j.conf").write_text(
        "#server.directories.plugins=plugins\nserver.directories.plugins=extra\n"
        "dbms.security.procedures.allowlist=apoc.*\n"
    )
    assert main(["plugin", "install", str(tmp_path)]) == 0
    said = capsys.readouterr().err
    assert all(part in said for part in ("livecut-plugin-old.jar", "allowlist", "Restart Neo4j"))

    (tmp_path / "plugins").mkdir()
    built = tmp_path / "extra/livecut-plugin.jar"
    assert main(["plugin", "install", str(tmp_path / "plugins"), "--jar", str(built)]) == 0
    assert (tmp_path / "plugins/livecut-plugin.jar").read_bytes() == built.read_bytes()


def test_install_refuses_a_wrong_folder_or_jar(tmp_path, capsys):
    assert main(["plugin", "install", str(tmp_path)]) == 1
    assert "Give Neo4j's home" in capsys.readouterr().err
    (tmp_path / "plugins").mkdir()
    (tmp_path / "notes.txt").write_text("no jar")
    assert main(["plugin", "install", str(tmp_path), "--jar", str(tmp_path / "notes.txt")]) == 1
    assert "is not the plugin" in capsys.readouterr().err
    assert not any((tmp_path / "plugins").iterdir())
