"""A kept sparsifier under steady writes, beside one that is made afresh for each result."""

import json
import time

import numpy as np

from benchmarks.processes import side_by_side
from benchmarks.trial import sized
from livecut import GraphSketch
from livecut.demo.scenario import TwoRegions
from tests.support.changing import Changing
from tests.support.families import FAMILIES, Edges

EPSILON, FAMILY_SIZE = 0.25, 700
RELATIONSHIPS, STEPS, REMADE_STEPS, FAMILY_STEPS = sized((500_000, 200, 10, 40), (50_000, 20, 1, 3))
NAMES = list(FAMILIES)[: sized(None, 2)]


def next_step(kept, before):
    """The sparsifier after any refresh that is due, the pairs written, and the refreshes."""
    steps = [kept.advance()]
    if kept.wants_refresh:
        kept.refresh()
        steps.append(kept.advance())
    written = 0
    for step in filter(None, steps):
        written += len(step.sources) if step.whole is None else len(step.whole)
        before = step.applied_to(before)
    return before, written, len(steps) - 1


def demo_traffic():
    """The demo's graph, again after each step of its traffic."""
    graph, sketch = TwoRegions(RELATIONSHIPS), GraphSketch(EPSILON, threads=1)
    new, ended = graph.opening().inserts, None
    while True:
        sketch.insert(new.sources, new.targets, new.ids)
        if ended:
            sketch.delete(ended.sources, ended.targets, ended.ids)
        yield sketch
        new, ended = graph.traffic(graph.size // 4)


def kept_on_the_demo():
    traffic = demo_traffic()
    kept = next(traffic).keep_sparsifier()
    held, seconds, counts = next_step(kept, None)[0], 0.0, []
    for _ in range(STEPS):
        next(traffic)
        began = time.process_time()
        held, *figures = next_step(kept, held)
        seconds += time.process_time() - began
        counts.append(figures)
    written, refreshes = np.sum(counts, axis=0).tolist()
    return {"seconds": seconds / STEPS, "pairs": written / STEPS, "decodes": refreshes / STEPS}


def remade_on_the_demo():
    """A stored weight is left alone while it is within a tenth of ε."""
    traffic, stored, seconds, written = demo_traffic(), 0, [], []
    for _ in range(REMADE_STEPS + 1):
        sketch, began = next(traffic), time.process_time()
        fresh = sketch.snapshot().sparsifier()
        seconds.append(time.process_time() - began)
        wanted = np.triu(Edges(fresh.sources, fresh.targets, fresh.weights).matrix())
        moved = np.abs(wanted - stored) > EPSILON / 10 * wanted
        stored = np.where(moved, wanted, stored)
        written.append(moved.sum())
    return {"seconds": np.mean(seconds[1:]), "pairs": np.mean(written[1:])}


def amended_errors(name):
    """Each step replaces one edge in 500. The error is taken just before each refresh."""
    graph = Changing(FAMILIES[name](np.random.default_rng(0), FAMILY_SIZE), EPSILON, 0)
    kept, errors = graph.sketch.keep_sparsifier(), []
    held = next_step(kept, None)[0]
    for turn in range(FAMILY_STEPS):
        edges, last = graph.edges, held
        graph.churn(len(edges.sources) // 500)
        held, _, refreshed = next_step(kept, held)
        if len(errors) < 3 and (refreshed or turn == FAMILY_STEPS - 1):
            errors.append(edges.errors_of(last))
    return {"node": max(each.node for each in errors), "cut": max(each.cut for each in errors)}


def trailing(name):
    """How far the size is off just before a refresh, with figures only, while edges are deleted."""
    graph = Changing(FAMILIES[name](np.random.default_rng(0), FAMILY_SIZE), EPSILON, 0)
    kept, gap = graph.sketch.keep_sparsifier(pairs=False), 0.0
    kept.refresh()
    for ids in np.array_split(np.random.default_rng(1).permutation(len(graph.edges.sources)), 17):
        size = kept.advance().size
        if kept.wants_refresh or not size:
            break
        gap = max(gap, abs(size / len(graph.sketch.sparsifier()) - 1))
        graph.delete(ids)
    return gap


def family(name):
    return amended_errors(name) | {"trailing": trailing(name)}


def measure():
    amended_errors("random_half")  # so that all kernels are loaded
    return {
        "kept": kept_on_the_demo(),
        "remade": remade_on_the_demo(),
        "families": side_by_side(family, zip(NAMES)),
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
