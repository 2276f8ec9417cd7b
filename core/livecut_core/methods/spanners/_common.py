"""What both spanners do: the pass that joins all that is left, and the result."""

import math

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.errors import DecodeError
from livecut_core.graph.graph import Graph
from livecut_core.methods.job import Job
from livecut_core.methods.results import Spanner
from livecut_core.methods.sketches.forest import UNREADABLE
from livecut_core.methods.sketches.neighbours import Arcs, NeighbourSketch, numbered


def useful_k(job: Job) -> int:
    """k, but at most log n: beyond that the stretch would grow and the size not fall."""
    return min(job.k, max(2, math.ceil(math.log2(max(job.plan.node_count, 1)))))


def each_alone(groups: Ints) -> Ints:
    """Labels that give each node of a group one of its own."""
    return numbered(np.where(groups >= 0, np.arange(len(groups)), groups))


def known_degrees(job: Job) -> Ints | None:
    return job.degrees if job.passes else None


def connect_all(job: Job, owners: Ints, groups: Ints) -> Arcs:
    """A pass for an edge from every owner to every group next to it."""
    plan = job.plan.derive(job.passes)
    sketch = job.feed(
        NeighbourSketch(plan, owners, groups, plan.node_count, degrees=known_degrees(job))
    )
    arcs, complete = sketch.neighbours()
    if not complete.all():
        raise DecodeError(UNREADABLE)
    return arcs


def spanner_of(job: Job, parts: list[Arcs], stretch: int) -> Spanner:
    arcs = Arcs.joined(parts)
    graph = Graph.merged(job.plan.node_count, *arcs, np.ones(len(arcs.tails)))
    return Spanner(graph.sources, graph.targets, stretch)
