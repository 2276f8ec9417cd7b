"""An answer's figures, under the names that the summary node and the procedures give them."""

from typing import Any

from livecut.service.values.answer import Answer
from livecut.service.values.result import Result
from livecut_core.results import Cut


def cut_columns(cut: Cut | None, value: str = "minCut") -> dict[str, Any]:
    """A cut's weight, under the name `value`, and how far it can be trusted."""
    return {
        value: cut and float(cut.value),
        "exact": cut and bool(cut.exact),
        "lowerBound": cut and float(cut.lower_bound),
        "upperBound": cut and float(cut.upper_bound),
    }


def figures(result: Result) -> dict[str, Any]:
    """What the summary node is to get. A cut is stored with its sparsifier, but for the first."""
    known: dict[str, Any] = {"componentCount": int(result.component_count)}
    known |= result.standing.columns()
    if result.has_cut:
        known |= _answer_figures(result.answer)
    if result.complete:
        known["sparsifierSize"] = result.sparsifier_size
        known["sparsifierEpsilon"] = result.sparsifier_epsilon
    return known


def _answer_figures(answer: Answer) -> dict[str, Any]:
    """With fewer than two nodes, the cut's properties are absent."""
    cut, warnings = answer.min_cut, list(answer.warnings)
    if cut is None:
        warnings.append("the graph has fewer than two nodes, so it has no cut.")
    return {
        **cut_columns(cut),
        "sideSize": cut and len(cut.side),
        "nodeCount": answer.node_count,
        "relationshipCount": answer.relationship_count,
        "skippedRelationships": answer.skipped_relationships,
        "warnings": warnings or None,
    }
