"""Does ε hold with the practical constants? The worst cut error of each method, as a share of ε.

Each run has its own seed, and the stream is in turn as generated, reversed and shuffled.

    python -m benchmarks.method_errors [--size 240] [--seeds 3] [--epsilon 0.5 1] [METHOD ...]
"""

import argparse
import itertools
import json

import numpy as np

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


def measure(size=240, seeds=1, epsilons=(0.5,), only=()):
    figures = {}
    for label, name, second_stage in variants():
        if only and label not in only:
            continue
        errors, failures = [], 0
        runs = itertools.product(range(seeds), GRAPHS, epsilons)
        for number, (seed, family, epsilon) in enumerate(runs):
            rng = np.random.default_rng(number)
            edges = reordered(GRAPHS[family](rng, size), rng, seed + len(family))
            options = Options(epsilon=epsilon, seed=number, second_stage=second_stage)
            try:
                kept = tasks.sparsify(inserts(edges), name, options).result
            except DecodeError:
                failures += 1
                continue
            errors.append((edges.error_of(kept) / epsilon, family, epsilon))
        worst, family, epsilon = max(errors)
        figures[label] = {
            "runs": len(errors) + failures,
            "reported_failures": failures,
            "over_epsilon": sum(error > 1 for error, _, _ in errors),
            "worst_share_of_epsilon": round(worst, 2),
            "worst_on": f"{family} at {epsilon}",
        }
    return figures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("methods", nargs="*", help="a + after a name adds the second stage")
    parser.add_argument("--size", type=int, default=240)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--epsilon", type=float, nargs="+", default=[0.5, 1.0])
    args = parser.parse_args()
    print(json.dumps(measure(args.size, args.seeds, args.epsilon, args.methods), indent=1))
