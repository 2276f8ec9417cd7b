"""What a change costs a watch on New York's roads, beside working the cut out again."""

import json
import time

import igraph
import numpy as np

from benchmarks.streams import road_edges
from benchmarks.trial import sized
from livecut_core.sketch import GraphSketch
from livecut_core.watch.standing import StandingCuts

SET_SIZE = 2000


def timed(work, *arguments):
    began = time.process_time()
    result = work(*arguments)
    return time.process_time() - began, result


def measure(changes):
    """Roads fail at random, and each is mended 100 failures later."""
    edges = road_edges("NY.gr.xz")
    random = np.random.default_rng(0)
    weights = random.integers(1, 100, len(edges)).astype(float)
    roads, sketch = igraph.Graph(edges.tolist()), GraphSketch()
    sketch.insert(*edges.T, np.arange(len(edges)), weights)
    # The sets are the nodes nearest to two that lie far apart.
    far = roads.bfs(0)[0][-1]
    ends = [np.sort(roads.bfs(node)[0][:SET_SIZE]) for node in (far, roads.bfs(far)[0][-1])]
    cuts = StandingCuts(sketch.snapshot())
    cuts.place("warm-up", *ends)
    cuts.apply(*edges[:1].T.copy(), np.zeros(1))
    cuts.drop("warm-up")
    first, _ = timed(cuts.place, "watch", *ends)

    failures, up, taken = random.permutation(len(edges))[:changes], np.ones(len(edges), bool), []
    for turn, failed in enumerate(failures):
        for road in [failed] + [failures[turn - 100]] * (turn >= 100):
            up[road] = not up[road]
            amounts = weights[[road]] * (1 if up[road] else -1)
            taken.append(timed(cuts.apply, edges[[road], 0], edges[[road], 1], amounts)[0])

    merged = np.arange(roads.vcount())
    merged[ends[0]], merged[ends[1]] = ends[0][0], ends[1][0]
    left = igraph.Graph(roads.vcount(), merged[edges[up]].tolist())
    again, truth = timed(left.maxflow_value, ends[0][0], ends[1][0], weights[up].tolist())
    assert cuts.weight("watch").value == truth
    return {"first": first, "changes": taken, "igraph": again}


if __name__ == "__main__":
    print(json.dumps(measure(sized(10_000, 200)), indent=2))
