"""Whatever the first release offered to programs is still there. Additions are welcome."""

from pathlib import Path

import pytest

from tests.surface import facts


def check(part, present):
    released = (Path(__file__).parent / "released" / f"{part}.txt").read_text().splitlines()
    assert released
    assert facts.breaks(released, present) == []


def test_python_names_and_their_parameters():
    check("python", facts.python())


def test_commands_and_their_flags():
    check("commands", facts.commands())


def test_the_keys_that_commands_print(tmp_path):
    check("json", facts.printed_json(tmp_path))


def test_configuration_keys():
    check("configuration", facts.configuration_keys())


@pytest.mark.neo4j
def test_procedures_with_their_arguments_and_columns(database):
    check("procedures", facts.procedures(database))


@pytest.mark.neo4j
def test_routes_metrics_and_the_webhook(triangles, tmp_path):
    check("monitoring", facts.monitoring(triangles, tmp_path))


@pytest.mark.parametrize(
    ("changed", "is_break"),
    [
        (lambda graph, count=5, more=None: None, False),
        (lambda graph=None, count=5: None, False),
        (lambda graph: None, True),
        (lambda graph, count=6: None, True),
        (lambda graph, number=5: None, True),
        (lambda graph, more=None, count=5: None, True),
        (lambda graph, *, count=5: None, True),
        (lambda graph, count=5, *, more: None, True),
    ],
)
def test_only_additions_pass(changed, is_break):
    released = facts.of_function("f", lambda graph, count=5: None)
    assert bool(facts.breaks(released, facts.of_function("f", changed))) == is_break
