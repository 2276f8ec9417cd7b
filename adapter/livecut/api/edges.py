"""A caller's graph as arrays, with the way back to its names and its type."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError
from livecut_core.stream import Updates, valid_weights

Facts: TypeAlias = dict[str, Any]
"""What a returned graph says of itself, such as `exact` and `epsilon`."""
Builder: TypeAlias = Callable[[Ints, Ints, Floats, Facts], Any]
"""Makes a graph of the caller's type, with the caller's nodes, from other edges."""

_BATCH = 2**20


@dataclass(frozen=True, eq=False)
class NamedEdges:
    """An `EdgeStream` held in memory. Node v is `names[v]`."""

    names: Sequence[Hashable]
    sources: Ints
    targets: Ints
    weights: Floats | None
    build: Builder
    attribute: Callable[[Hashable], Sequence[Any] | None] = lambda _: None
    """By edge as the caller gave them, the values of an attribute, if any edge has it."""
    node_attributes: Mapping[Hashable, Mapping[Hashable, Any]] = field(default_factory=dict)

    @classmethod
    def checked(
        cls,
        names: Sequence[Hashable],
        ends: Any,
        weights: Any,
        build: Builder,
        default_weight: float | None = None,
    ) -> "NamedEdges":
        """Raises InputError, naming the edge, for a weight that is no number or out of range."""
        sources, targets = (np.array(end, np.int64) for end in ends)
        if weights is None:
            return cls(names, sources, targets, None, build)
        floats = as_floats(weights)
        if default_weight is not None:
            gaps = np.flatnonzero(np.isnan(floats))
            floats[gaps[[is_missing(weights[at]) for at in gaps]] if len(gaps) else gaps] = (
                default_weight
            )
        good = valid_weights(floats)
        if not good.all():
            at = int(np.argmin(good))
            given = weights[at].item() if isinstance(weights[at], np.generic) else weights[at]
            raise InputError(
                f"The edge from {names[sources[at]]!r} to {names[targets[at]]!r} has weight "
                f"{given!r}, but a weight must be a number: 0, or from 2**-64 up to 2**64. "
                "Pass weight=None to count edges instead."
            )
        return cls(names, sources, targets, floats, build)

    @property
    def node_count(self) -> int:
        return len(self.names)

    @property
    def update_count(self) -> int:
        return len(self.sources)

    def __iter__(self) -> Iterator[Updates]:
        for start in range(0, self.update_count, _BATCH):
            rows = slice(start, min(start + _BATCH, self.update_count))
            weights = None if self.weights is None else self.weights[rows]
            yield Updates(
                self.sources[rows], self.targets[rows], np.arange(start, rows.stop), weights
            )


def sided(sources: Iterable[Hashable], targets: Iterable[Hashable]) -> list[Hashable]:
    """Names for two sides whose ids may be alike."""
    return [*(("source", id) for id in sources), *(("target", id) for id in targets)]


def is_missing(value: object) -> bool:
    """Whether it is None, NaN, or what pandas and numpy have for a gap."""
    gap = value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")
    return gap or (isinstance(value, float | np.floating) and bool(np.isnan(value)))


def as_floats(weights: Any) -> Floats:
    """With NaN for whatever is not a number. Text is not, even if it could be parsed."""
    if isinstance(weights, np.ndarray) and weights.dtype.kind in "biuf":
        return weights.astype(np.float64)
    if isinstance(weights, np.ndarray) and weights.dtype.kind != "O":
        return np.full(len(weights), np.nan)
    if set(map(type, weights)) <= {float, np.float64}:
        return np.array(weights, np.float64)
    return np.fromiter(map(_as_float, weights), np.float64, len(weights))


def _as_float(weight: object) -> float:
    try:
        return float(weight) if isinstance(weight, int | Real | Decimal | np.bool_) else np.nan
    except OverflowError:
        return np.inf
