"""Which methods there are.

To add one, put a module with a `METHOD` in its task's folder: `sparsifiers/agm_simple.py` is the
method `agm-simple`. Listing names imports none of them.
"""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from livecut_core.methods.options import check_choice

if TYPE_CHECKING:
    from livecut_core.methods.job import Job

Result = TypeVar("Result")

_FOLDERS = {
    "sparsify": ("sparsifiers",),
    "mincut": ("min_cuts", "sparsifiers"),
    "components": ("components",),
    "certificate": ("certificates",),
    "spanner": ("spanners",),
    "motifs": ("motifs",),
}
TASKS = tuple(_FOLDERS)
DEFAULTS = {
    "sparsify": "live",
    "mincut": "live",
    "components": "live",
    "certificate": "agm",
    "spanner": "baswana-sen",
    "motifs": "agm",
}


@dataclass(frozen=True, kw_only=True)
class Method(Generic[Result]):
    """One algorithm, and what a user needs to know to choose it.

    Attributes
    ----------
    summary
        A line about it, which `livecut.methods` shows.
    passes
        How often it reads the edges, in words: "1", "k".
    deletes
        Whether it takes deletes.
    weights
        Whether weights count. If not, any positive weight is one edge.
    options
        Which of `constants`, `randomness` and `second_stage` it follows.
    estimate
        Gives the bytes that a job needs, as far as is known before the first pass.
    run
        Reads the job's edges and gives the result.

    Examples
    --------
    >>> from livecut_core.methods.registry import find_method
    >>> method = find_method("sparsify", "uniform")
    >>> method.passes, method.deletes
    ('2', False)
    """

    summary: str
    passes: str
    deletes: bool
    weights: bool = True
    options: frozenset[str] = frozenset({"constants", "randomness"})
    estimate: Callable[["Job"], int]
    run: Callable[["Job"], Result]


def method_names(task: str) -> list[str]:
    """The methods that can do `task`, the default first."""
    return sorted(_modules(task), key=lambda name: (name != DEFAULTS[task], name))


def find_method(task: str, name: str | None = None) -> Method[Any]:
    """The method of that name, or the task's default. An unknown name raises InputError."""
    modules = _modules(task)
    name = DEFAULTS[task] if name is None else name
    check_choice(f"{task} method", name, method_names(task))
    method: Method[Any] = importlib.import_module(modules[name]).METHOD
    return method


def _modules(task: str) -> dict[str, str]:
    check_choice("task", task, TASKS)
    found: dict[str, str] = {}
    for folder in _FOLDERS[task]:
        package = importlib.import_module(f"{__package__}.{folder}")
        for module in pkgutil.iter_modules(package.__path__):
            if not module.name.startswith("_"):
                name = module.name.replace("_", "-")
                found.setdefault(name, f"{package.__name__}.{module.name}")
    return found
