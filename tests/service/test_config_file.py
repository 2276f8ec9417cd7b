"""`livecut run --config`: what a file may say, and how its mistakes are named."""

import re
from pathlib import Path

import pytest

from livecut.cli.config_file import declared_graphs
from livecut.cli.main import main
from livecut.service.definition import GraphDefinition

PAGE = (Path(__file__).parents[2] / "docs/configuration.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1]
GRAPH = '[[graphs]]\nname = "net"\n'
WATCH = '[[graphs.watches]]\nname = "w"\n'


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / "livecut.toml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write


def test_the_example_in_the_docs_is_read_in_both_forms(file):
    [grid] = declared_graphs(file("\ufeff" + EXAMPLE), {})
    assert (grid.graph.root_labels, grid.graph.alert_cut_off) == (("Plant",), 0)
    assert grid.graph.down_values == ("down", "maintenance")
    [watch] = grid.watches
    assert (watch.name, watch.target.names, watch.alert_below) == ("plant-to-c", ("c",), 1)
    headed = EXAMPLE.replace('[[graphs]]\nname = "grid"', "[graphs.grid]").replace(
        '[[graphs.watches]]\nname = "plant-to-c"', "[graphs.grid.watches.plant-to-c]"
    )
    assert "[[" not in headed and declared_graphs(file(headed), {}) == [grid]


def test_flags_beat_the_file_and_add_to_it(file):
    flags = {"more": {"seed": 1}, "net": {"epsilon": 0.5}}
    found = declared_graphs(file(f"{GRAPH}epsilon = 0.1\nseed = 2"), flags)
    assert [one.graph for one in found] == [
        GraphDefinition("net", epsilon=0.5, seed=2),
        GraphDefinition("more", seed=1),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "defines no graph"),
        ("[[graphs]\n", r"not valid TOML.*line 1"),
        (b"\xff\xfe", "not valid TOML"),
        ('[[graph]]\nname = "net"', "'graph' at the top level. Did you mean 'graphs'"),
        (f"{GRAPH}[[watches]]", r"Use \[\[graphs.watches\]\]"),
        ('[graphs]\nname = "net"', "in double brackets"),
        ("[[graphs]]\nseed = 1", "number 1 needs a name"),
        (GRAPH * 2, "have the name 'net'"),
        (f'{GRAPH}rootLabel = "P"', "graph 'net': .*'rootLabel'. Did you mean 'rootLabels'"),
        (f"{GRAPH}alertHoldSeconds = 00:00:05", "alertHoldSeconds must be a number"),
        (
            f'{GRAPH}{WATCH}sourceLabels = "A"',
            "graph 'net': watch 'w' needs at least one of target",
        ),
        (f'{GRAPH}{WATCH}sourceNames = "a"\ntargetNames = "b"', "needs nodeNameProperty"),
    ],
)
def test_a_mistake_is_named_with_its_place(file, capsys, text, message):
    assert main(["run", "--config", str(file(text))]) == 1
    assert re.search(rf"livecut\.toml.*{message}", capsys.readouterr().err)


def test_a_missing_file_and_clashing_graphs_are_refused(file, tmp_path, capsys):
    assert main(["run", "--config", str(tmp_path / "absent.toml")]) == 1
    assert "cannot read" in capsys.readouterr().err
    clash = file('[graphs.a]\nwriteProperty = "x"\n[graphs.b]\nimpactProperty = "x"')
    assert main(["run", "--config", str(clash)]) == 1
    assert "Choose another name" in capsys.readouterr().err
