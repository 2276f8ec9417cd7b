"""The examples of docs/cli.md print what the page says."""

import re
from pathlib import Path

import pytest

from tests.support.files import write

PAGE = (Path(__file__).parents[2] / "docs" / "cli.md").read_text(encoding="utf-8")
EXAMPLES = dict(re.findall(r"^\$ livecut (.*)\n((?:[^$`].*\n)+)", PAGE, re.MULTILINE))


@pytest.mark.parametrize("command", EXAMPLES)
def test_example(cli, tmp_path, monkeypatch, command):
    write(tmp_path, re.search(r"```csv\n(.*?)```", PAGE, re.DOTALL)[1], "links.csv")
    monkeypatch.chdir(tmp_path)
    assert cli(*command.split()) == EXAMPLES[command]
