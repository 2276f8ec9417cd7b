"""To and from adjacency matrices."""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from livecut.api.edges import Facts, NamedEdges
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError


def from_matrix(matrix: Any, weighted: bool, directed: bool | None) -> NamedEdges:
    """A symmetric matrix lists each edge twice. In a directed one, opposite entries add up."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"An adjacency matrix must be square, not of shape {matrix.shape}. "
            "For a list of edges, use a data frame or a GraphSketch."
        )
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")
    precision = np.finfo(matrix.dtype if matrix.dtype.kind == "f" else np.float64).eps
    # As floats first: repeated entries of a small integer type would wrap as they add up.
    entries = sparse.coo_array(_as_floats(matrix)).tocsr()
    entries.eliminate_zeros()
    if not weighted:
        entries.data[:] = 1
    build = partial(_to_matrix, matrix.shape[0], sparse.isspmatrix(matrix))
    edges = _edges(entries, build)
    symmetric = not directed and _is_symmetric(entries, 8 * precision)
    if directed is False and not symmetric:
        raise InputError("directed=False was given, but the matrix is not symmetric.")
    return _edges(sparse.triu(entries, 1), build) if symmetric else edges


def _as_floats(matrix: Any) -> Any:
    if not sparse.issparse(matrix):
        return np.asarray(matrix, np.float64)
    entries = matrix.tocoo()
    return sparse.coo_array((entries.data.astype(np.float64), entries.coords), matrix.shape)


def _edges(entries: Any, build: Any) -> NamedEdges:
    entries = entries.tocoo()
    return NamedEdges.checked(range(entries.shape[0]), entries.coords, entries.data, build)


def _is_symmetric(entries: Any, tolerance: float) -> bool:
    """But for rounding, which would otherwise double every weight."""
    return bool((abs(entries - entries.T) > tolerance * entries).nnz == 0)


def _to_matrix(
    size: int, legacy: bool, sources: Ints, targets: Ints, weights: Floats, facts: Facts
) -> Any:
    # 32-bit indices, because parts of scipy.sparse.csgraph take no others.
    ends = np.array([[sources, targets], [targets, sources]], np.int32).reshape(2, -1)
    kind = sparse.csr_matrix if legacy else sparse.csr_array
    result = kind((np.tile(weights, 2), tuple(ends)), shape=(size, size))
    result.attrs = facts
    return result
