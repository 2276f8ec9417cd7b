"""Live cut sparsifiers and minimum cuts for Neo4j.

Names load on first use, so that `livecut --help` imports neither numpy nor numba.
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
    from livecut.api.tasks import (
        certificate,
        components,
        methods,
        min_cut,
        motifs,
        spanner,
        sparsify,
    )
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

_HOMES = {
    "livecut.api.questions": ("bridges", "cut_between", "cut_value", "weak_cuts"),
    "livecut.api.remarks": ("GuessWarning",),
    "livecut.api.results": ("NamedBridges", "NamedComponents", "NamedCut", "NamedRows"),
    "livecut.api.tasks": (
        "certificate",
        "components",
        "methods",
        "min_cut",
        "motifs",
        "spanner",
        "sparsify",
    ),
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
