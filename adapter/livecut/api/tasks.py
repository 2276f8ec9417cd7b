"""The tasks that several methods can do. `livecut.methods(task)` lists them."""

from collections.abc import Sequence
from itertools import islice
from typing import Any, Unpack

import numpy as np

from livecut.api.asking import Given, WhatIf, answered
from livecut.api.questions import named_cut
from livecut.api.results import NamedComponents, NamedCut
from livecut.questions.options import snake_case
from livecut.questions.result import Result
from livecut.questions.shared import LIVE, is_what_if
from livecut_core.methods.registry import find_method, method_names
from livecut_core.methods.results import MotifFraction


class Settings(WhatIf, total=False):
    """How to read a graph, what to take out of it, and how a method is to run."""

    method: str | None
    constants: str
    """"practical" (measured) or "proven" (from the paper's proof)."""
    second_stage: bool
    randomness: str
    memory_limit: int | None


def methods(task: str = "sparsify") -> dict[str, str]:
    """Each method of a task with a line about it, the default first."""
    task = task.replace("_", "")
    return {name: find_method(task, name).summary for name in method_names(task)}


def sparsify(graph: Any, *, verify: bool = False, **settings: Unpack[Settings]) -> Any:
    """A weighted subgraph, on all the nodes, whose cuts are within 1 ± `epsilon` of the graph's.

    It is of the graph's own kind, undirected and with one edge a pair. Its `graph` (networkx) or
    `attrs` says whether it is `exact`, and gives its `epsilon`. With `verify` it is held against
    the graph in one more pass: `verified_error` is then the worst error of `verified_cuts` cuts.
    """
    with answered("sparsify.stream", graph, {**settings, "verify": verify}) as answer:
        return _subgraph(*answer)


def min_cut(
    graph: Any, *, largest_component: bool = False, **settings: Unpack[Settings]
) -> NamedCut:
    """The lightest cut and its smaller side. A disconnected graph gives 0 and its smallest part.

    Raises `TooFewNodesError` for fewer than two nodes.
    """
    keywords = {**settings, "largest_component": largest_component}
    with answered("minCut.stats", graph, keywords) as (subject, result):
        return named_cut(subject, result.found)


def components(graph: Any, **settings: Unpack[Settings]) -> NamedComponents:
    """The connected components, largest first."""
    with answered("components", graph, settings) as (subject, result):
        found = result.found
        names = iter(subject.named(found.nodes[np.argsort(found.labels, kind="stable")]))
    return NamedComponents([frozenset(islice(names, size)) for size in found.sizes.tolist()])


def certificate(graph: Any, k: int, **settings: Unpack[Settings]) -> Any:
    """A subgraph, of the graph's kind, that holds at least min(its weight, `k`) of every cut."""
    with answered("certificate", graph, {**settings, "k": k}) as answer:
        return _subgraph(*answer)


def spanner(graph: Any, k: int, **settings: Unpack[Settings]) -> Any:
    """A subgraph of about n^(1 + 1/`k`) edges of weight 1. Its `stretch` bounds detours in hops."""
    with answered("spanner", graph, {**settings, "k": k}) as answer:
        return _subgraph(*answer)


def motifs(
    graph: Any, pattern: str | Sequence[Sequence[int]] = "triangle", **settings: Unpack[Settings]
) -> MotifFraction:
    """Among the sets of 3 or 4 nodes that hold an edge, the share that induce `pattern`."""
    with answered("motifs", graph, {**settings, "pattern": pattern}) as (_, result):
        found: MotifFraction = result.found
    return found


def _subgraph(subject: Given, result: Result) -> Any:
    ran, found = subject.ran, result.found
    facts = {"method": LIVE} if ran is None else {"method": ran.method, "passes": ran.passes}
    facts |= {snake_case(k): v for k, v in result.shared.items() if k != "sparsifierSize"}
    weights = result.columns.get("weight", np.ones(len(found)))
    built = subject.source.build(found.sources, found.targets, weights, facts)
    # A matrix keeps an empty row for a node that is gone, so that the others keep their numbers.
    if is_what_if(subject.asked) and hasattr(built, "remove_nodes_from"):
        built.remove_nodes_from(subject.named(subject.removal.nodes))
    return built
