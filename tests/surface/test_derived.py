"""The plugin's procedures and the reference are those of the declarations."""

import pkgutil
import re

import pytest

from livecut.cli.main import main
from livecut.questions.declaration import Question
from livecut.questions.registry import procedures
from tools.derive import JAVA, derived, reference


def test_the_derived_files_are_current():
    files = derived()
    stale = [path for path, text in files.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run `python -m tools.derive`"
    assert set(JAVA.iterdir()) <= files.keys()


def test_each_flag_in_the_reference_is_one_that_its_command_takes(capsys):
    page, seen = reference.page(), 0
    commands = re.findall(r"^\| \[`livecut\.(\S+)`\]\S+ \| `livecut (\S+)`", page, re.MULTILINE)
    for family, command in commands:
        with pytest.raises(SystemExit):
            main([command, "--help"])
        taken = set(re.findall(r"--[\w-]+", capsys.readouterr().out))
        section = page.partition(f"\n### {family}\n")[2].partition("\n#")[0]
        listed = set(re.findall(r"\| `(--[\w-]+)` \|", section))
        assert listed <= taken, command
        seen += len(listed)
    assert seen > 0


def test_every_procedure_has_something_that_answers_it():
    for procedure in procedures().values():
        if procedure.handler or not isinstance(procedure, Question):
            assert callable(pkgutil.resolve_name(procedure.handler))


@pytest.mark.neo4j
def test_the_server_shows_what_is_declared(database):
    query = """SHOW PROCEDURES YIELD name, argumentDescription, returnDescription, admin, mode
        WHERE name =~ 'livecut[.](?!feed[.]|relay[.]).*'
        RETURN substring(name, 8), [a IN argumentDescription | a.name],
               [c IN returnDescription | [c.name, c.type]], admin, mode"""
    assert {name: rest for name, *rest in database.run(query)} == {
        name: [
            [*(argument.rstrip("?") for argument in one.arguments), "configuration"],
            [[c.name, c.type.replace("DATETIME", "ZONED DATETIME")] for c in one.yields],
            one.admin or one.writes,
            "WRITE" if one.writes else "READ",
        ]
        for name, one in procedures().items()
    }
