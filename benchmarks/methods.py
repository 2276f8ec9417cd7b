"""Edges kept, worst cut error, CPU time and memory of every method on the same graphs."""

import gzip
import json
import operator
import time
import tracemalloc
from functools import cache, partial

import numpy as np

from benchmarks.method_errors import variants
from benchmarks.processes import side_by_side
from benchmarks.trial import sized
from livecut_core.methods import tasks
from livecut_core.methods.options import Options
from livecut_core.methods.registry import method_names
from tests.support.data import FOLDER
from tests.support.families import Edges, block
from tests.support.streams import inserts

TABLE_EPSILON = 0.5
PLOT_EPSILONS = (0.3, TABLE_EPSILON, 1.0)
OTHER_TASKS = (
    ("mincut", tasks.min_cut, {"epsilon": TABLE_EPSILON}),
    ("components", tasks.components, {}),
    ("certificate", tasks.certificate, {"k": 8}),
    ("spanner", tasks.spanner, {"k": 2}),
    ("spanner", tasks.spanner, {"k": 4}),
    ("motifs", tasks.motifs, {"pattern": "triangle"}),
)


@cache
def graphs():
    with gzip.open(FOLDER / "p_hat1000-3.clq.gz", "rt") as file:
        ends = np.loadtxt((line for line in file if line[0] == "e"), np.int64, usecols=(1, 2)) - 1
    return {
        "G(400, 0.9)": block(np.random.default_rng(0), sized(400, 30), 0.9),
        "p_hat1000-3": Edges(*ends[ends.max(axis=1) < sized(1000, 30)].T.copy()),
    }


def costs(task, edges, method, options):
    """The answer, and its costs. A small run compiles, one is traced for memory, one is timed."""
    warm_up = Edges(*np.random.default_rng(0).integers(0, 8, (2, 5000)))
    task(inserts(warm_up), method, options)
    tracemalloc.start()
    answer = task(inserts(edges), method, options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # The live engine allocates outside Python, where tracing does not see it.
    peak += answer.nbytes if method == "live" else 0
    start = time.process_time()
    task(inserts(edges), method, options)
    seconds = time.process_time() - start
    return answer.result, {"passes": answer.passes, "cpu_seconds": seconds, "mib": peak / 2**20}


def sparsifier_row(graph, label, method, second_stage, epsilon):
    edges, options = graphs()[graph], Options(epsilon=epsilon, second_stage=second_stage)
    if epsilon == TABLE_EPSILON:
        kept, cost = costs(tasks.sparsify, edges, method, options)
    else:
        kept, cost = tasks.sparsify(inserts(edges), method, options).result, {}
    row = {"graph": graph, "method": label, "epsilon": epsilon, "edges": len(kept)}
    return row | {"error": edges.error_of(kept)} | cost


def triangle_share(edges):
    matrix = edges.matrix()
    triangles = np.trace(matrix @ matrix @ matrix) / 6
    paths = (matrix.sum(axis=0) * (matrix.sum(axis=0) - 1) / 2).sum()
    return triangles / (len(edges.sources) * (len(matrix) - 2) - paths + triangles)


def describe(name, result, edges):
    if name == "mincut":
        truth = tasks.min_cut(inserts(edges), "benczur-karger", Options(epsilon=0.01)).result
        assert truth.exact
        return f"{result.value:.0f} (true {truth.value:.0f})"
    if name == "motifs":
        return f"{result.fraction:.3f} (true {triangle_share(edges):.3f})"
    if name == "components":
        return f"{result.count} component"
    return f"{len(result):,} edges"


def other_row(graph, name, task, settings, method):
    edges = graphs()[graph]
    result, cost = costs(task, edges, method, Options(**settings))
    asked = " ".join([name, *(f"--{key} {value}" for key, value in settings.items())])
    row = {"graph": graph, "task": asked, "method": method}
    return row | {"answer": describe(name, result, edges)} | cost


def planned_rows(graph):
    for name, task, settings in OTHER_TASKS:
        for method in ("live", "agm") if name == "mincut" else method_names(name):
            yield other_row, graph, name, task, settings, method
    for label, method, second_stage in [("live", "live", False), *variants()]:
        for epsilon in (TABLE_EPSILON,) if second_stage else PLOT_EPSILONS:
            yield sparsifier_row, graph, label, method, second_stage, epsilon


def measure():
    jobs = [(partial(*plan),) for graph in graphs() for plan in planned_rows(graph)]
    rows = side_by_side(operator.call, jobs)
    return {
        name: {
            "edges": len(edges.sources),
            "graph_mib": 16 * len(edges.sources) / 2**20,
            "sparsifiers": [row for row in rows if row["graph"] == name and "task" not in row],
            "others": [row for row in rows if row["graph"] == name and "task" in row],
        }
        for name, edges in graphs().items()
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
