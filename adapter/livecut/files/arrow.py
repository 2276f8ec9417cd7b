"""Between Arrow arrays, numpy and lists, by way of their buffers.

pyarrow's own converters import pandas where it is installed, which takes longer than reading
a small file does.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from livecut_core.arrays import Bools, Ints

Array: TypeAlias = Any
"""A `pyarrow.Array`. Text is always `large_string`."""


def to_numpy(array: Array, dtype: type[np.generic]) -> NDArray[Any]:
    """A copy of an array of numbers without nulls."""
    if len(array) == 0:
        return np.empty(0, dtype)
    array = pc.cast(array, pa.from_numpy_dtype(dtype))
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[
        array.offset :
    ].copy()


def from_numpy(values: NDArray[Any]) -> Array:
    buffer = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])


def flags(array: Array) -> Bools:
    return to_numpy(array, np.uint8).view(np.bool_)


def from_flags(where: Bools) -> Array:
    return pc.cast(from_numpy(where.view(np.uint8)), pa.bool_())


def from_bytes(offsets: Ints, data: bytes | NDArray[np.uint8]) -> Array:
    """Text i is the UTF-8 in `data[offsets[i]:offsets[i + 1]]`."""
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)


def to_bytes(array: Array) -> tuple[Ints, NDArray[np.uint8]]:
    """The reverse of `from_bytes`. The data is a read-only view."""
    _, offsets, data = array.buffers()
    if len(array) == 0 or data is None:
        return np.zeros(len(array) + 1, np.int64), np.frombuffer(b"", np.uint8)
    view = np.frombuffer(data, np.uint8)
    view.flags.writeable = False
    ends = np.frombuffer(offsets, np.int64, array.offset + len(array) + 1)
    return ends[array.offset :].copy(), view


def texts(values: Iterable[str]) -> Array:
    encoded = [value.encode(errors="replace") for value in values]
    offsets = np.zeros(len(encoded) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, encoded), np.int64, len(encoded)), out=offsets[1:])
    return from_bytes(offsets, b"".join(encoded))


def scalar(value: str) -> Any:
    return texts([value])[0]


def as_text(array: Array) -> Array:
    """Any column as text, with "" for null."""
    if isinstance(array, pa.ChunkedArray):
        array = pa.concat_arrays(array.chunks) if array.num_chunks else texts([])
    array = pc.cast(array, pa.large_string())
    return pc.coalesce(array, scalar("")) if array.null_count else array


def take(array: Array, where: Ints | Bools) -> Array:
    return array.take(from_numpy(np.flatnonzero(where) if where.dtype == np.bool_ else where))


def blank(array: Array) -> Bools:
    return np.asarray(np.diff(to_bytes(array)[0]) == 0)


def matches(array: Array, pattern: str) -> Bools:
    """Where an RE2 pattern is found."""
    return flags(pc.match_substring_regex(array, pattern))


def among(array: Array, values: Iterable[str]) -> Bools:
    return flags(pc.is_in(array, value_set=texts(values)))


def positions(array: Array, values: Array) -> Ints:
    """Each entry's position in `values`, or -1."""
    found = pc.cast(pc.index_in(array, value_set=values), pa.int64())
    return to_numpy(pc.coalesce(found, from_numpy(np.full(1, -1))[0]), np.int64)


def first(where: Bools) -> int | None:
    return int(where.argmax()) if where.any() else None
