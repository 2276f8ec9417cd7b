"""A selection's rules as Cypher expressions. A query that uses them takes `parameters`."""

from typing import Any

from livecut.db.names import any_of, quote
from livecut.sources.selection import OWN_LABELS, Selection


def parameters(selection: Selection) -> dict[str, Any]:
    """The values behind `$statusValues` and `$defaultWeight`."""
    values = selection.status.stored_forms() if selection.status else []
    return {"statusValues": values, "defaultWeight": selection.default_weight}


def weight(selection: Selection, properties: str) -> str:
    """The weight of a relationship or a map, whatever its status. It may be null or no number."""
    if selection.weight is None:
        return "coalesce($defaultWeight, 1.0)"
    return f"coalesce({properties}.{quote(selection.weight)}, $defaultWeight)"


def is_down(selection: Selection, properties: str) -> str:
    """Whether the own status of a node, a relationship or a map says down. Never null."""
    if (status := selection.status) is None:
        return "false"
    listed = f"{properties}.{quote(status.key)} IN $statusValues"
    return f"coalesce({'' if status.listed_are_down else 'NOT '}{listed}, false)"


def is_own(node: str) -> str:
    """Whether the node is one of livecut's."""
    return f"({node}{any_of(OWN_LABELS)})"


def carries(selection: Selection, start: str, relationship: str, end: str) -> str:
    """Whether neither the relationship nor an end is down, and neither end is livecut's."""
    faults = [is_own(start), is_own(end)]
    if selection.status:
        faults += [is_down(selection, name) for name in (start, relationship, end)]
    return f"(NOT ({' OR '.join(faults)}))"
