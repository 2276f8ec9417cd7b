"""What holds for every method: how it is found, what it refuses, and the smallest graphs."""

import subprocess
import sys

import numpy as np
import pytest

from livecut_core.errors import InputError, MemoryLimitError, StreamError, TooFewNodesError
from livecut_core.methods import sparsifiers, tasks
from livecut_core.methods.options import Options
from livecut_core.methods.registry import DEFAULTS, TASKS, find_method, method_names
from livecut_core.stream import Updates
from tests.support.families import Edges, block
from tests.support.streams import ArrayStream, inserts, with_churn

ALL = [(task, name) for task in TASKS for name in method_names(task)]
each_method = pytest.mark.parametrize(("task", "method"), ALL)


def run(task, stream, method=None, **options):
    entry = tasks.min_cut if task == "mincut" else getattr(tasks, task)
    return entry(stream, method, Options(**{"k": 2, "pattern": "wedge", **options}))


def stream_of(node_count, *rows):
    """From (source, target, weight, sign) rows."""
    sources, targets, weights, signs = np.array(rows, float).reshape(-1, 4).T
    ends = sources.astype(np.int64), targets.astype(np.int64)
    return ArrayStream(node_count, Updates(*ends, None, weights, signs.astype(np.int8)))


def small():
    return block(np.random.default_rng(0), 12, 0.5)


def test_listing_methods_loads_no_numpy():
    script = (
        "import sys; from livecut_core.methods.registry import *;"
        "print(*method_names('mincut')); assert 'numpy' not in sys.modules"
    )
    listed = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert listed.stdout.split()[:3] == [b"live", b"agm", b"agm-simple"]


def test_a_new_file_is_a_new_method(tmp_path, monkeypatch):
    (tmp_path / "my_own.py").write_text("from .uniform import METHOD\n")
    monkeypatch.setattr(sparsifiers, "__path__", [*sparsifiers.__path__, str(tmp_path)])
    assert run("mincut", inserts(small()), "my-own").method == "my-own"


@pytest.mark.parametrize("task", TASKS)
def test_the_default_is_listed_first_and_used(task):
    assert run(task, inserts(small())).method == DEFAULTS[task] == method_names(task)[0]


def test_an_unknown_method_is_named_with_the_nearest():
    with pytest.raises(InputError, match=r"'ahn_gua'\. Did you mean 'ahn-guha'"):
        run("sparsify", inserts(small()), "ahn_gua")


@pytest.mark.parametrize(
    ("task", "method", "options", "message"),
    [
        ("sparsify", "live", {"constants": "proven"}, "cannot use proven constants.*agm"),
        ("components", "live", {"randomness": "nisan"}, "These methods can: agm"),
        ("sparsify", "agm", {"second_stage": True}, "These methods can: refinement,"),
        ("sparsify", "agm", {"constants": "proved"}, "Did you mean 'proven'"),
        ("sparsify", "agm", {"epsilon": float("nan")}, "epsilon must be"),
        ("sparsify", "agm", {"largest_component": True}, "Only a minimum cut"),
        ("spanner", None, {"k": None}, "needs k"),
        ("certificate", None, {"k": 0}, "k must be"),
        ("certificate", None, {"k": 2.5}, "k must be"),
    ],
)
def test_options_that_do_not_fit_are_refused(task, method, options, message):
    with pytest.raises(InputError, match=message):
        run(task, inserts(small()), method, **options)


@each_method
def test_deletes_are_taken_or_refused_as_declared(task, method):
    if find_method(task, method).deletes:
        assert run(task, with_churn(small()), method).passes >= 1
    else:
        with pytest.raises(InputError, match=r"inserts only.*take deletes: (live, )?agm"):
            run(task, with_churn(small()), method)


@pytest.mark.parametrize(("task", "method"), [m for m in ALL if find_method(*m).deletes])
@pytest.mark.parametrize("deleted", [(0, 3), (0, 2)], ids=["to a lone node", "among others"])
def test_a_delete_without_its_insert_is_reported(task, method, deleted):
    stream = stream_of(4, (0, 1, 1, 1), (1, 2, 1, 1), (*deleted, 1, -1))
    with pytest.raises(StreamError):
        run(task, stream, method)


@each_method
def test_what_would_not_fit_is_refused_before_the_stream_is_read(task, method):
    stream = inserts(small())
    with pytest.raises(MemoryLimitError, match=f"The method {method} needs at least"):
        run(task, stream, method, memory_limit=500)
    assert stream.passes == 0


def test_proven_constants_are_refused_on_a_graph_that_they_would_sample():
    class Huge:
        node_count, update_count = 1_000_000, 10**11

    with pytest.raises(MemoryLimitError, match="GiB"):
        run("sparsify", Huge(), "agm", constants="proven")


@pytest.mark.parametrize("method", ["agm", "agm-simple"])
def test_the_estimate_covers_one_weight_class_and_more_are_checked_as_they_come(method):
    edges = block(np.random.default_rng(0), 40, 1)
    estimate = tasks.estimate("sparsify", inserts(edges), method, Options(epsilon=0.5))
    limit = estimate + 1000
    used = run("sparsify", inserts(edges), method, epsilon=0.5, memory_limit=limit).nbytes
    assert estimate / 2 < used <= limit
    weighted = edges._replace(weights=1.5 ** (np.arange(len(edges.sources)) % 20))
    with pytest.raises(MemoryLimitError):
        run("sparsify", inserts(weighted), method, epsilon=0.5, memory_limit=limit)


@each_method
@pytest.mark.parametrize("row", [(0, 1, -1, 1), (0, 1, np.nan, 1), (-1, 1, 1, 1), (0, 3, 1, 1)])
def test_bad_edges_are_refused(task, method, row):
    with pytest.raises(InputError):
        run(task, stream_of(3, (1, 2, 1, 1), row), method)


def test_a_stream_that_cannot_be_read_again_is_noticed():
    class Once:
        node_count, update_count, batches = 12, len(small().sources), iter(inserts(small()))

        def __iter__(self):
            return self.batches

    with pytest.raises(InputError, match="Pass 2 did not give"):
        run("sparsify", Once(), "uniform")


@each_method
@pytest.mark.parametrize("node_count", [0, 1, 3])
def test_graphs_without_edges(task, method, node_count):
    stream = stream_of(node_count, *[(0, 0, 1, 1), (0, 2, 0, 1)][: node_count * 2 // 3])
    if task == "motifs" or (task == "mincut" and node_count < 2):
        with pytest.raises(InputError, match=r"holds an edge|fewer than two nodes"):
            run(task, stream, method)
        return
    result = run(task, stream, method).result
    if task == "mincut":
        assert (result.value, result.exact, len(result.side)) == (0, True, 1)
    else:
        assert result.count == node_count if task == "components" else len(result) == 0


@pytest.mark.parametrize("method", method_names("mincut"))
def test_minimum_cuts_with_extreme_weights_and_a_stray_node(method):
    ends = np.array([[1, 1, 2, 2, 3], [2, 3, 3, 4, 4]])
    for scale in (2.0**-60, 1, 2.0**62):
        stream = inserts(Edges(*ends, scale * np.array([0.1, 0.2, 0.7, 0.15, 0.16])))
        cut = run("mincut", stream, method, largest_component=True).result
        assert (cut.value, cut.side.tolist()) == (pytest.approx(0.3 * scale, rel=1e-12, abs=0), [1])
        assert cut.exact
    cut = run("mincut", stream, method).result
    assert (cut.value, cut.exact, cut.side.tolist()) == (0, True, [0])
    with pytest.raises(TooFewNodesError):
        run("mincut", stream_of(3), method, largest_component=True)
