"""Live cut sparsifiers and minimum cuts for Neo4j.

Functions such as `min_cut` take a graph that you hold. `GraphSketch` follows one that changes, and
`livecut.client` asks a service that follows a database. This page has what the functions share.

The graph
---------
It is a networkx graph, an adjacency matrix (SciPy or numpy), a data frame with an edge a row
(pandas or pyarrow), a `GraphSketch`, or the path of a saved sketch. It is never changed. Direction
is ignored, parallel edges add up, and loops and edges of weight 0 connect nothing.

A graph that comes back is undirected, has one edge a pair, and is of the kind that went in, or
networkx for a sketch. Its *facts* are in `.graph` (networkx), `.attrs` (pandas and matrices), or
the schema's metadata (pyarrow).

Exact answers and estimates
---------------------------
The edges are read into a *sketch*, a compact copy of the graph, and *decoded* from it again. A
*sparse* graph, whose nodes have up to some hundreds of neighbours, comes out whole. Of a *dense*
one only a weighted sample comes out. Each result says whether it is `exact`.

Costs are for n nodes and m edges. They leave out reading the graph, which is linear in m, and
compiling, which takes seconds at the first call on a machine.

Reading keywords
----------------
A sketch is built already, so of these it takes only `roots`, `impact`, `node_table`, `node_id`,
`without_nodes` and `without_edges`.

epsilon, seed
    The relative error allowed on a cut, from 0.01 to 1 (default 0.2), and the integer that fixes
    the random choices.
weight, default_weight
    The attribute or column with the weights, by default "weight" where there is one, and the
    weight of an edge that has none. `weight=None` counts edges.
source, target
    A data frame's columns for the two ends. Usual names are found.
directed
    Whether a matrix's opposite entries add up. By default they do if it is not symmetric.
two_sides
    Whether sources and targets, or rows and columns, are different nodes even if their ids agree.
    Nodes are then named ("source", id) and ("target", id).
through, max_group_size
    Join the nodes of one side once for each middle node that they share. The middle nodes are the
    "source" or "target" column, a matrix's rows or columns, or in networkx those whose `bipartite`
    is 0 or 1; there they may also be listed. One with more than `max_group_size` edges (default
    10,000) is left out, with a warning.
roots
    The node or nodes that are the *supply*, which the others need a path to. Without roots the
    supply is the largest component.
impact
    What each node counts for: an attribute's name, a mapping, or for a matrix an array. Default 1.
status, down_values, up_values
    The attribute or column, of edges and of nodes, that says which are down, and the values that
    mean down, or else those that mean up.
node_table, node_id
    The nodes' attributes, as a data frame or as {node: {attribute: value}}, and its column of ids:
    by default `id`, or else the index. networkx has its own.
merge_parallel
    Make one *link*, which fails as a whole, of all edges between two nodes. It weighs their sum,
    or 1 without weights. Otherwise each edge is a link.
without_nodes, without_edges
    Answer as if these were gone: one or several. An edge is a pair of nodes, and stands for all
    edges between the two.

Method keywords
---------------
method
    One of `methods(task)`. "live" is the sketch above. The others are streaming algorithms from
    the literature, and need the edges, not a sketch.
constants, randomness
    For those: "practical" constants, which were measured, or the "proven" ones of the paper; and
    random bits from a seeded "hash", or from Nisan's generator ("nisan").
second_stage
    Make the result of a refinement method smaller by sampling it again.
memory_limit
    In bytes. By default half of the machine's memory.

Errors
------
All derive from `LivecutError`. Any function raises `InputError` for a graph, weight, node or
keyword that it cannot take, and `StreamError` for a sketch in which an edge was deleted but never
inserted. One with a `method` raises `MemoryLimitError` if that would need more than `memory_limit`.
`DecodeError` is rare, and another `seed` mends it. A `GuessWarning` says how an unclear graph was
read.
"""

# ruff: noqa: F403, F405

from importlib import import_module
from typing import TYPE_CHECKING

from livecut_core.errors import (
    DecodeError,
    FormatError,
    InputError,
    LivecutError,
    MemoryLimitError,
    RepeatedPairWarning,
    StreamError,
    TooFewNodesError,
)

if TYPE_CHECKING:
    from livecut.api.derived import *
    from livecut.api.questions import bridges, cut_between, cut_value, weak_cuts
    from livecut.api.remarks import GuessWarning
    from livecut.api.results import NamedBridges, NamedComponents, NamedCut, NamedRows
    from livecut.api.subgraphs import certificate, spanner, sparsify
    from livecut.api.tasks import components, methods, min_cut, motifs
    from livecut.sketch import GraphSketch
    from livecut_core.methods.results import MotifFraction
    from livecut_core.results import Cut, Sparsifier

__all__ = [
    "Cut",
    "DecodeError",
    "FormatError",
    "GraphSketch",
    "GuessWarning",
    "InputError",
    "LivecutError",
    "MemoryLimitError",
    "MotifFraction",
    "NamedBridges",
    "NamedComponents",
    "NamedCut",
    "NamedRows",
    "RepeatedPairWarning",
    "Sparsifier",
    "StreamError",
    "TooFewNodesError",
    "bridges",
    "certificate",
    "components",
    "cut_between",
    "cut_value",
    "methods",
    "min_cut",
    "motifs",
    "spanner",
    "sparsify",
    "weak_cuts",
]

# The next statement is written by `python -m tools.derive`.
__all__ += [
    "articulation_points",
    "cut_off",
    "disjoint_paths",
    "failure_pairs",
    "redundancy",
    "single_points",
]

# Names load on first use, so that `livecut --help` imports neither numpy nor numba.
_HOMES = {
    "livecut.api.questions": ("bridges", "cut_between", "cut_value", "weak_cuts"),
    "livecut.api.remarks": ("GuessWarning",),
    "livecut.api.results": ("NamedBridges", "NamedComponents", "NamedCut", "NamedRows"),
    "livecut.api.subgraphs": ("certificate", "spanner", "sparsify"),
    "livecut.api.tasks": ("components", "methods", "min_cut", "motifs"),
    "livecut.sketch": ("GraphSketch",),
    "livecut_core.methods.results": ("MotifFraction",),
    "livecut_core.results": ("Cut", "Sparsifier"),
}

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        homes = (home for home, names in _HOMES.items() if name in names)
        return getattr(import_module(next(homes, "livecut.api.derived")), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
