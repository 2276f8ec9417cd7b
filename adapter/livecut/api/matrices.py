"""To and from adjacency matrices."""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from livecut.api.edges import Facts, NamedEdges, sided
from livecut.api.remarks import GuessWarning, warn
from livecut_core.arrays import Floats, Ints
from livecut_core.errors import InputError


def from_matrix(
    matrix: Any, weighted: bool, directed: bool | None, two_sides: bool = False
) -> NamedEdges:
    """A symmetric matrix lists each edge twice. In a directed one, opposite entries add up."""
    if matrix.ndim != 2 or (matrix.shape[0] != matrix.shape[1] and not two_sides):
        raise InputError(
            f"An adjacency matrix must be square, not of shape {matrix.shape}. "
            "For a list of edges, use a data frame or a GraphSketch. "
            "If rows and columns are different nodes, pass two_sides=True."
        )
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")
    precision = np.finfo(matrix.dtype if matrix.dtype.kind == "f" else np.float64).eps
    # As floats first: repeated entries of a small integer type would wrap as they add up.
    entries = sparse.coo_array(_as_floats(matrix)).tocsr()
    entries.eliminate_zeros()
    if not weighted:
        entries.data[:] = 1
    if two_sides:
        return _two_sided(entries.tocoo())
    build = partial(to_matrix, matrix.shape[0], sparse.isspmatrix(matrix))
    edges = _edges(entries, build)
    symmetric = not directed and _is_symmetric(entries, 8 * precision)
    if directed is False and not symmetric:
        raise InputError("directed=False was given, but the matrix is not symmetric.")
    if directed is None and not symmetric and _has_opposites(entries):
        warn(
            "The matrix is not symmetric, so opposite entries add up. directed=True says so.",
            GuessWarning,
        )
    return _edges(sparse.triu(entries, 1), build) if symmetric else edges


def _as_floats(matrix: Any) -> Any:
    if not sparse.issparse(matrix):
        # A masked entry is no edge, as in scipy.sparse.csgraph.
        return np.asarray(np.ma.filled(matrix, 0), np.float64)
    entries = matrix.tocoo()
    return sparse.coo_array((entries.data.astype(np.float64), entries.coords), matrix.shape)


def _edges(entries: Any, build: Any) -> NamedEdges:
    entries = entries.tocoo()
    return NamedEdges.checked(range(entries.shape[0]), entries.coords, entries.data, build)


def _two_sided(entries: Any) -> NamedEdges:
    rows, columns = entries.shape

    def build(sources: Ints, targets: Ints, weights: Floats, facts: Facts) -> Any:
        ends = np.minimum(sources, targets), np.maximum(sources, targets) - rows
        result = sparse.csr_array((weights, ends), shape=entries.shape)
        result.attrs = facts
        return result

    names = sided(range(rows), range(columns))
    return NamedEdges.checked(names, (entries.row, entries.col + rows), entries.data, build)


def _has_opposites(entries: Any) -> bool:
    return bool(sparse.triu(entries, 1).multiply(sparse.tril(entries, -1).T).nnz)


def _is_symmetric(entries: Any, tolerance: float) -> bool:
    """But for rounding, which would otherwise double every weight."""
    return bool((abs(entries - entries.T) > tolerance * entries).nnz == 0)


def to_matrix(
    size: int, legacy: bool, sources: Ints, targets: Ints, weights: Floats, facts: Facts
) -> Any:
    # 32-bit indices, because parts of scipy.sparse.csgraph take no others.
    ends = np.array([[sources, targets], [targets, sources]], np.int32).reshape(2, -1)
    kind = sparse.csr_matrix if legacy else sparse.csr_array
    result = kind((np.tile(weights, 2), tuple(ends)), shape=(size, size))
    result.attrs = facts
    return result
