"""The procedures' names and arguments, for callers that must not load the service."""

from livecut.db.names import suggestion
from livecut_core.errors import InputError

_USUAL = ("graphName", "configuration")

ARGUMENTS: dict[str, tuple[str, ...]] = {
    "graph.create": _USUAL,
    "graph.alter": _USUAL,
    "graph.list": _USUAL,
    "graph.exists": _USUAL,
    "graph.drop": ("graphName", "failIfMissing", "configuration"),
    "graph.rebuild": _USUAL,
    "graph.audit": _USUAL,
    "graph.estimate": ("configuration",),
    "minCut.stream": _USUAL,
    "minCut.stats": _USUAL,
    "minCut.write": _USUAL,
    "sparsify.stream": _USUAL,
    "sparsify.stats": _USUAL,
    "sparsify.write": _USUAL,
    "cut.value": ("graphName", "nodes", "configuration"),
    "weakCuts": _USUAL,
    "components": _USUAL,
    "bridges": _USUAL,
    "spanner": _USUAL,
    "certificate": _USUAL,
    "motifs": _USUAL,
}


def known_procedure(name: str) -> str:
    """`name` without `livecut.`, if there is such a procedure."""
    name = name.removeprefix("livecut.")
    if name not in ARGUMENTS:
        raise InputError(f"there is no procedure {name!r}.{suggestion(name, ARGUMENTS)}")
    return name
