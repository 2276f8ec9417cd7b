"""Does ε hold with the practical constants? The worst cut error of each method, as a share of ε.

Each run has its own seed, and the stream is in turn as generated, reversed and shuffled.

    python -m benchmarks.method_errors [--size 240] [--seeds 1] [--epsilon 0.5] [METHOD ...]
"""

import argparse
import itertools
import json

import numpy as np

from benchmarks.processes import side_by_side
from benchmarks.trial import sized
from livecut_core.errors import DecodeError
from livecut_core.methods import tasks
from livecut_core.methods.options import Options
from livecut_core.methods.registry import find_method, method_names
from tests.support import families
from tests.support.families import Edges
from tests.support.streams import inserts


def bundles(rng, size):
    """A path of parallel edges: every node is a cut of its own, with nothing to average over."""
    sources = np.repeat(np.arange(size - 1), np.geomspace(30, 3000, size - 1).astype(int))
    return Edges(sources, sources + 1)


def leaves(rng, size):
    """Nodes of every degree on a core so strong that it offers them no cover."""
    core = size // 8
    outer = np.repeat(np.arange(core, size), np.geomspace(30, 1500, size - core).astype(int))
    inner = families.block(rng, core, 1)
    heavy = Edges(inner.sources, inner.targets, np.full(len(inner.sources), 1e4))
    return families.joined(heavy, Edges(rng.integers(0, core, len(outer)), outer))


def even_multigraph(rng, size):
    """Equal degrees, far above the sample's, so that every node is sampled at the lowest rate."""
    return Edges(*rng.integers(0, size, (2, int(size * 2 ** rng.uniform(8, 9)))))


GRAPHS = {
    **{family.__name__: family for family in (bundles, leaves, even_multigraph)},
    **{
        name: families.FAMILIES[name]
        for name in (
            *("clique", "power_law", "log_normal", "clique_chain", "hidden_cut", "lopsided"),
            *("heavy_pairs", "parallel_teams", "nested_weights", "heavy_clusters", "threshold"),
        )
    },
}


def variants():
    """Each sparsifier of the papers, and with a second stage where that is an option."""
    for name in method_names("sparsify"):
        if name != "live":
            yield name, name, False
        if "second_stage" in find_method("sparsify", name).options and "twopass" not in name:
            yield f"{name}+", name, True


def reordered(edges, rng, turn):
    order = np.arange(len(edges.sources))
    order = (order, order[::-1], rng.permutation(order))[turn % 3]
    return Edges(*(column if column is None else column[order] for column in edges))


def judged(method, second_stage, size, number, seed, family, epsilon):
    """The worst cut's error as a share of ε, or None if the method reported a failure."""
    rng = np.random.default_rng(number)
    edges = reordered(GRAPHS[family](rng, size), rng, seed + len(family))
    options = Options(epsilon=epsilon, seed=number, second_stage=second_stage)
    try:
        return edges.error_of(tasks.sparsify(inserts(edges), method, options).result) / epsilon
    except DecodeError:
        return None


def measure(size, seeds, epsilons, only):
    plans = list(itertools.product(range(seeds), list(GRAPHS)[: sized(None, 1)], epsilons))
    jobs = {
        (label, *plan): (method, second_stage, size, number, *plan)
        for label, method, second_stage in variants()
        if label in only or not only
        for number, plan in enumerate(plans)
    }
    shares = side_by_side(judged, jobs.values())
    return [{"run": run, "share_of_epsilon": s} for run, s in zip(jobs, shares, strict=True)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("methods", nargs="*", help="a + after a name adds the second stage")
    parser.add_argument("--size", type=int, default=sized(240, 64))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--epsilon", type=float, nargs="+", default=[0.5])
    args = parser.parse_args()
    print(json.dumps(measure(args.size, args.seeds, args.epsilon, args.methods), indent=1))
