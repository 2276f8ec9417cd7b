"""Every public name has a full docstring, and its examples run."""

import doctest
import re

import networkx as nx
import pytest

import livecut
from livecut.api import derived
from livecut.api.tasks import Settings
from livecut_core.errors import InputError
from tests.support.requests import answering_service
from tests.support.service import NET, wait_stored
from tests.surface.docstrings import described, faults, public, sections

PUBLIC = public()
WITH_EXAMPLES = [name for name, (thing, _) in PUBLIC.items() if ">>>" in (thing.__doc__ or "")]
ON_A_SERVER = [name for name in WITH_EXAMPLES if name.startswith("livecut.client.")]


def run_examples(name):
    """In an empty namespace, so that an example works as it is pasted."""
    examples = doctest.DocTestParser().get_doctest(PUBLIC[name][0].__doc__, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(examples)
    assert failed == 0 < attempted


def test_no_docstring_lacks_anything():
    assert {"livecut.min_cut", "livecut.GraphSketch.insert", "livecut.cut_off"} <= PUBLIC.keys()
    assert [f"{name}: {fault}" for name, one in PUBLIC.items() for fault in faults(*one)] == []


def test_the_package_describes_every_shared_keyword():
    parts = sections(livecut)
    listed = described(parts["Reading keywords"] + parts["Method keywords"])
    assert listed == Settings.__annotations__.keys()


@pytest.mark.parametrize("name", derived.__all__)
def test_a_derived_function_names_all_that_it_returns(name):
    function = getattr(livecut, name)
    needed = {"cut_off": {"without_nodes": 2}, "disjoint_paths": {"sources": 0, "targets": 5}}
    rows = function(nx.barbell_graph(3, 0), **needed.get(name, {}))
    parts = sections(function)
    named = set(re.findall(r"`(\w+)`", parts["Returns"] + parts["Notes"]))
    assert {*rows.columns, *rows.summary} - named == set()


@pytest.mark.parametrize("name", [name for name in WITH_EXAMPLES if name not in ON_A_SERVER])
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(name)


@pytest.mark.neo4j
def test_the_examples_of_the_client(triangles, monkeypatch):
    assert ON_A_SERVER
    monkeypatch.delenv("NEO4J_DATABASE", raising=False)
    for variable, value in triangles.settings.environment().items():
        monkeypatch.setenv(variable, value)
    with answering_service(triangles.settings, NET):
        wait_stored(triangles, minCut=3)
        for name in ON_A_SERVER:
            run_examples(name)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Halve it.", "Halve it.", []),
        ("Halve it.", "", ["no first sentence on a line of its own"]),
        ("times\n", "count\n", ["times is not described", "count is described but does not exist"]),
        ("    How often.\n", "", ["times is not described"]),
        ("Returns", "Gives", ["its result is not described"]),
        ("InputError", "KeyError", ["InputError is not under Raises"]),
        ("Guarantee:", "", ["no Guarantee:"]),
        ("Cost:", "", ["no Cost:"]),
        (">>>", "", ["no example"]),
    ],
)
def test_each_kind_of_fault_is_found(old, new, expected):
    def halve(graph, times) -> int:
        raise InputError

    parts = {
        "Parameters": "graph\n    A graph.\ntimes\n    How often.\n",
        "Returns": "int\n    The rest.\n",
        "Raises": "InputError\n    Always.\n",
        "Notes": "Guarantee: none.\n\nCost: none.\n",
        "Examples": ">>> halve(None, 1)\n",
    }
    whole = "Halve it.\n" + "".join(f"\n{title}\n---\n{text}" for title, text in parts.items())
    halve.__doc__ = whole.replace(old, new)
    assert list(faults(halve)) == expected
