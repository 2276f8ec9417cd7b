"""Live cut sparsifiers and minimum cuts for Neo4j.

Names load on first use, so that `livecut --help` imports neither numpy nor numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from livecut_core.errors import (
    DecodeError,
    FormatError,
    InputError,
    LivecutError,
    MemoryLimitError,
    StreamError,
    TooFewNodesError,
)

if TYPE_CHECKING:
    from livecut.sketch import GraphSketch
    from livecut_core.results import Cut, Sparsifier

__all__ = [
    "Cut",
    "DecodeError",
    "FormatError",
    "GraphSketch",
    "InputError",
    "LivecutError",
    "MemoryLimitError",
    "Sparsifier",
    "StreamError",
    "TooFewNodesError",
]

_HOMES = {
    "Cut": "livecut_core.results",
    "GraphSketch": "livecut.sketch",
    "Sparsifier": "livecut_core.results",
}

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
