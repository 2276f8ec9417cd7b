"""The tasks that several methods can do. `livecut.methods(task)` lists them."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any, TypeVar, Unpack, cast

import numpy as np

from livecut.api.edges import Facts
from livecut.api.inputs import Input, Reading, check_keywords
from livecut.api.questions import named_cut
from livecut.api.results import NamedComponents, NamedCut
from livecut_core import analysis
from livecut_core.errors import InputError
from livecut_core.methods import tasks
from livecut_core.methods.options import Options
from livecut_core.methods.registry import find_method, method_names
from livecut_core.methods.results import Answer, MotifFraction

Result = TypeVar("Result")


class Settings(Reading, total=False):
    """How to read a graph, and how a method is to run."""

    method: str | None
    constants: str
    """"practical" (measured) or "proven" (from the paper's proof)."""
    second_stage: bool
    randomness: str
    memory_limit: int | None


_FOR_METHODS = {*Settings.__annotations__} - {*Reading.__annotations__}


def methods(task: str = "sparsify") -> dict[str, str]:
    """Each method of a task with a line about it, the default first."""
    task = task.replace("_", "")
    return {name: find_method(task, name).summary for name in method_names(task)}


def sparsify(graph: Any, **settings: Unpack[Settings]) -> Any:
    """A weighted subgraph, on all the nodes, whose cuts are within 1 ± `epsilon` of the graph's.

    It is of the graph's own kind, undirected and with one edge a pair. Its `graph` (networkx) or
    `attrs` says whether it is `exact`, and gives its `epsilon`.
    """
    source, found, facts = _run(tasks.sparsify, graph, settings, lambda it: it.sparsifier())
    facts |= {"exact": bool(found.exact), "epsilon": float(found.epsilon)}
    return source.build(found.sources, found.targets, found.weights, facts)


def min_cut(
    graph: Any, *, largest_component: bool = False, **settings: Unpack[Settings]
) -> NamedCut:
    """The lightest cut and its smaller side. A disconnected graph gives 0 and its smallest part.

    Raises `TooFewNodesError` for fewer than two nodes.
    """
    source, cut, _ = _run(
        tasks.min_cut,
        graph,
        settings,
        lambda snapshot: analysis.min_cut(snapshot, largest_component),
        largest_component=largest_component,
    )
    return named_cut(source, cut)


def components(graph: Any, **settings: Unpack[Settings]) -> NamedComponents:
    """The connected components, largest first."""
    source, found, _ = _run(tasks.components, graph, settings, analysis.components)
    names = iter(source.named(found.nodes[np.argsort(found.labels, kind="stable")]))
    return NamedComponents([frozenset(islice(names, size)) for size in found.sizes.tolist()])


def certificate(graph: Any, k: int, **settings: Unpack[Settings]) -> Any:
    """A subgraph, of the graph's kind, that holds at least min(its weight, `k`) of every cut."""
    source, found, facts = _run(tasks.certificate, graph, settings, None, k=k)
    return source.build(found.sources, found.targets, found.weights, facts | {"k": found.k})


def spanner(graph: Any, k: int, **settings: Unpack[Settings]) -> Any:
    """A subgraph of about n^(1 + 1/`k`) edges of weight 1. Its `stretch` bounds detours in hops."""
    source, found, facts = _run(tasks.spanner, graph, settings, None, k=k)
    facts["stretch"] = found.stretch
    return source.build(found.sources, found.targets, np.ones(len(found)), facts)


def motifs(
    graph: Any, pattern: str | Sequence[Sequence[int]] = "triangle", **settings: Unpack[Settings]
) -> MotifFraction:
    """Among the sets of 3 or 4 nodes that hold an edge, the share that induce `pattern`."""
    return _run(tasks.motifs, graph, settings, None, pattern=pattern)[1]


def _run(
    task: Callable[..., Answer[Result]],
    graph: Any,
    settings: Settings,
    of_snapshot: Callable[[Any], Result] | None,
    **particular: Any,
) -> tuple[Input, Result, Facts]:
    check_keywords(settings, Settings)
    given: dict[str, Any] = dict(settings)
    method = given.pop("method", None)
    options = {key: given.pop(key) for key in _FOR_METHODS & given.keys()}
    source = Input(graph, cast(Reading, given))
    if source.edges is None:
        if of_snapshot is None or options or method not in (None, "live"):
            raise InputError("This needs the edges themselves: a sketch serves the method 'live'.")
        return source, of_snapshot(source.snapshot), {"method": "live"}
    options |= {"epsilon": given.get("epsilon"), "seed": given.get("seed", 0)}
    answer = task(source.edges, method, Options(**options, **particular))
    return source, answer.result, {"method": answer.method, "passes": answer.passes}
