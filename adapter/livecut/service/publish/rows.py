"""Results, from the sketch's node numbers to what is stored under Neo4j's ids."""

from typing import Any

import numpy as np

from livecut.service.values.answer import Answer
from livecut.service.values.numbering import Numbering
from livecut.writeback.difference import Rows
from livecut.writeback.layouts import Kind
from livecut_core.arrays import Floats, Ints
from livecut_core.results import Cut

SLACK = 1 / 10
"""The part of epsilon by which a stored weight may trail a sampled one."""


def pair_rows(numbering: Numbering, sources: Ints, targets: Ints, weights: Floats) -> Rows:
    return Rows.of(numbering.ids[sources], numbering.ids[targets], weights)


def side_rows(numbering: Numbering, nodes: Ints, side: Ints) -> Rows:
    """1 for the nodes of `side`, and 0 for the rest of `nodes`."""
    ids = numbering.ids[nodes]
    return Rows.of(ids, ids, np.isin(nodes, side).astype(np.float64))


def wanted_rows(answer: Answer, kind: Kind) -> tuple[Rows, Floats]:
    """What an output should hold, and by how much each stored value may differ."""
    snapshot = answer.snapshot
    if kind is Kind.SIDES:
        side = snapshot.nodes[:0] if answer.min_cut is None else answer.min_cut.side
        return side_rows(answer.numbering, snapshot.nodes, side), np.zeros(answer.node_count)
    kept = snapshot.sparsifier()
    slack = kept.sampled * kept.weights * (SLACK * snapshot.epsilon)
    return pair_rows(answer.numbering, kept.sources, kept.targets, kept.weights), slack


def cut_columns(cut: Cut | None, value: str = "minCut") -> dict[str, Any]:
    """A cut's weight, under the name `value`, and how far it can be trusted."""
    return {
        value: cut and float(cut.value),
        "exact": cut and bool(cut.exact),
        "lowerBound": cut and float(cut.lower_bound),
        "upperBound": cut and float(cut.upper_bound),
    }


def figures(answer: Answer) -> dict[str, Any]:
    """The summary node's result. With fewer than two nodes, the cut's properties are absent."""
    cut, sparsifier, warnings = answer.min_cut, answer.snapshot.sparsifier(), list(answer.warnings)
    if cut is None:
        warnings.append("the graph has fewer than two nodes, so it has no cut.")
    return {
        **cut_columns(cut),
        "sideSize": cut and len(cut.side),
        "nodeCount": answer.node_count,
        "relationshipCount": answer.relationship_count,
        "componentCount": int(answer.component_count),
        "sparsifierSize": len(sparsifier),
        "sparsifierEpsilon": float(sparsifier.epsilon),
        "skippedRelationships": answer.skipped_relationships,
        "warnings": warnings or None,
    }
