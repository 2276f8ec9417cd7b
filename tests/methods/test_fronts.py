"""Every method and option reaches the registry from the command line and from Python."""

import re
from pathlib import Path

import networkx as nx
import pytest

import livecut
from livecut.cli.main import main
from livecut_core.methods import tasks
from livecut_core.methods.registry import TASKS, find_method, method_names

PAGE = Path(__file__).parents[2] / "docs" / "methods.md"
NEEDS = {"certificate": {"k": 3}, "spanner": {"k": 3}, "motifs": {"pattern": "a-b,b-c,c-d"}}
WISHES = {"constants": "proven", "randomness": "nisan", "second_stage": True}

each_method = pytest.mark.parametrize(
    ("task", "method"),
    [(task, name) for task in TASKS for name in method_names(task) if name != "live"],
)


def settings_for(task, method):
    wishes = {option: WISHES[option] for option in find_method(task, method).options}
    return {"epsilon": 0.4, "seed": 9, "memory_limit": 2**30, **NEEDS.get(task, {}), **wishes}


@pytest.fixture
def check_run(monkeypatch):
    jobs, run = [], tasks._run
    monkeypatch.setattr(tasks, "_run", lambda job: jobs.append(job) or run(job))

    def check(task, method):
        [job], settings = jobs, settings_for(task, method)
        assert (job.task, job.name) == (task, method) and job.passes
        assert {name: getattr(job.options, name) for name in settings} == settings

    return check


@each_method
def test_from_the_command_line(task, method, check_run, tmp_path):
    nx.write_edgelist(nx.petersen_graph(), tmp_path / "in.txt", data=False)
    arguments = [task, str(tmp_path / "in.txt"), "--method", method]
    for name, value in settings_for(task, method).items():
        flag = "--" + name.replace("_", "-")
        arguments += [flag] if value is True else [flag, str(value)]
    if task in ("sparsify", "certificate", "spanner"):
        arguments += ["--out", str(tmp_path / "out.csv")]
    assert not main(arguments)
    check_run(task, method)


@each_method
def test_from_python(task, method, check_run):
    function = getattr(livecut, task.replace("mincut", "min_cut"))
    function(nx.petersen_graph(), method=method, **settings_for(task, method))
    check_run(task, method)


def test_the_page_names_every_method_and_its_example_runs():
    text = PAGE.read_text("utf-8")
    assert all(f"| `{name}` |" in text for task in TASKS for name in method_names(task))
    [example] = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    exec(example, {})
