"""Check a caller's arrays, whole, before any of them touches the sketch."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError
from livecut_core.jit import kernel
from livecut_core.live.storage.bits import low_bits
from livecut_core.live.storage.entries import FRACTION_BITS
from livecut_core.live.storage.machine import float_bits
from livecut_core.stream import MAX_NODES, MAX_WEIGHT, MIN_WEIGHT, valid_weights


class Batch(NamedTuple):
    """Updates as kernels take them: read-only, and with an empty array for one not given."""

    sources: Ints
    targets: Ints
    ids: Ints
    weights: Floats
    signs: NDArray[np.int8]
    sign: int
    """Of every update, where `signs` is empty."""

    def part(self, start: int, stop: int) -> "Batch":
        span = slice(start, stop)
        return Batch(
            self.sources[span],
            self.targets[span],
            self.ids[span],
            self.weights[span],
            self.signs[span],
            self.sign,
        )


def _column(values: ArrayLike, name: str, dtype: type[np.generic], kinds: str) -> NDArray[Any]:
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"{name} must be a one-dimensional array, not of shape {array.shape}.")
    if array.dtype.kind not in kinds and len(array):
        wanted = "numbers" if "f" in kinds else "integers of at most 64 bits"
        raise InputError(f"{name} must be {wanted}, not {array.dtype}.")
    # Read-only always: a kernel would otherwise be compiled anew for each mix of the two.
    view = np.ascontiguousarray(array, dtype).view()
    view.setflags(write=False)
    return view


_NO_IDS = _column((), "ids", np.int64, "i")
_NO_WEIGHTS = _column((), "weights", np.float64, "f")
_NO_SIGNS = _column((), "signs", np.int8, "i")


def node_ids(values: ArrayLike, name: str = "nodes") -> Ints:
    nodes = _column(values, name, np.int64, "iu")
    bad = np.flatnonzero((nodes < 0) | (nodes >= MAX_NODES))
    if len(bad):
        raise InputError(
            f"{name}[{bad[0]}] is {np.asarray(values)[bad[0]]}, but node ids run from 0 to "
            f"{MAX_NODES - 1:,}. Number the nodes from 0 first."
        )
    return nodes


def make_batch(
    ends: tuple[ArrayLike, ArrayLike],
    ids: ArrayLike | None,
    weights: ArrayLike | None,
    signs: ArrayLike | int,
) -> Batch:
    """Check types and lengths. `survey` checks the values."""
    batch = Batch(
        _column(ends[0], "sources", np.int64, "iu"),
        _column(ends[1], "targets", np.int64, "iu"),
        _NO_IDS if ids is None else _column(ids, "ids", np.int64, "iu"),
        _NO_WEIGHTS if weights is None else _column(weights, "weights", np.float64, "iuf"),
        _NO_SIGNS if isinstance(signs, int) else _column(signs, "signs", np.int8, "i"),
        signs if isinstance(signs, int) else 1,
    )
    count = len(batch.sources)
    given = (
        ("targets", len(batch.targets)),
        ("ids", count if ids is None else len(batch.ids)),
        ("weights", count if weights is None else len(batch.weights)),
        ("signs", count if isinstance(signs, int) else len(batch.signs)),
    )
    for name, length in given:
        if length != count:
            raise InputError(f"There are {count} sources but {length} {name}.")
    if not isinstance(signs, int) and (np.abs(np.asarray(signs)) != 1).any():
        raise InputError("Each sign must be +1 (insert) or -1 (delete).")
    return batch


@kernel
def survey(batch: Batch) -> tuple[bool, int, bool]:
    """Whether all values are in range, the largest node, and whether a weight has a fraction."""
    sources, targets, weights = batch.sources, batch.targets, batch.weights
    bits, largest = 0, -1
    for i in range(len(sources)):
        bits |= sources[i] | targets[i]
        largest = max(largest, sources[i], targets[i])
    refused, fractions = 0, 0
    for i in range(len(weights)):
        refused += not (weights[i] == 0) | (weights[i] >= MIN_WEIGHT) & (weights[i] < MAX_WEIGHT)
        fractions |= float_bits(weights[i])
    valid = 0 <= bits < MAX_NODES and refused == 0
    return valid, largest, low_bits(fractions, FRACTION_BITS) != 0


def refuse(batch: Batch) -> InputError:
    """Name the first value that `survey` found out of range."""
    node_ids(batch.sources, "sources")
    node_ids(batch.targets, "targets")
    weights = batch.weights
    place = np.argmin(valid_weights(weights))
    return InputError(
        f"weights[{place}] is {weights[place]}, but a weight must be 0, or from 2**-64 up to "
        "2**64: not negative, infinite or NaN."
    )
