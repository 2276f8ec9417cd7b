"""Graphs that a file, a frame, a matrix or a bipartite graph implies, against SciPy's BᵀB."""

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse

import livecut
from livecut_core.errors import InputError
from tests.support.files import read, write

RANDOM = np.random.default_rng(3)
USERS, FILMS, STARS = (
    RANDOM.integers(0, 9, 60),
    RANDOM.integers(0, 7, 60),
    RANDOM.integers(1, 5, 60),
)
RATINGS = pd.DataFrame({"source": USERS, "target": FILMS, "weight": STARS})
B = sparse.coo_array((STARS, (USERS, FILMS))).toarray()


def expected(matrix):
    return np.triu(matrix.T @ matrix, 1)


def summed(rows, size):
    found = np.zeros((size, size))
    for u, v, weight in rows:
        found[min(int(u), int(v)), max(int(u), int(v))] += weight
    return np.triu(found, 1)


@pytest.mark.parametrize(("through", "matrix"), [("source", B), ("target", B.T)])
def test_every_kind_of_input(cli, tmp_path, through, matrix):
    size, truth = matrix.shape[1], expected(matrix)
    path, out = write(tmp_path, RATINGS.to_csv(index=False)), tmp_path / "out.csv"
    cli("sparsify", path, "--through", through, "--out", out)
    assert np.array_equal(summed(pd.read_csv(out).to_numpy(), size), truth)
    assert np.array_equal(
        summed(livecut.sparsify(RATINGS, through=through).to_numpy(), size), truth
    )
    table = livecut.sparsify(pa.Table.from_pandas(RATINGS), through=through)
    assert np.array_equal(summed(table.to_pandas().to_numpy(), size), truth)
    assert np.array_equal(np.triu(livecut.sparsify(B, through=through).toarray()), truth)
    network = nx.bipartite.from_biadjacency_matrix(sparse.csr_array(B))
    result = livecut.sparsify(network, through=through)
    assert np.array_equal(np.triu(nx.to_numpy_array(result, sorted(result))), truth)
    cut = livecut.min_cut(RATINGS, through=through)
    assert cut.value == nx.stoer_wagner(nx.from_numpy_array(truth))[0]
    assert sum(weight for *_, weight in cut.edges) == cut.value


def test_deletes_large_groups_and_nodes_that_share_nothing():
    rows = "op,source,target\n+,1,1\n+,1,2\n+,1,3\n+,2,1\n+,2,2\n+,2,4\n-,2,4\n"
    found = read(rows, through="source", max_group_size=2)
    assert ([sorted(edge[:2]) for edge in found.edges], found.nodes) == ([["1", "2"]], [*"1234"])
    assert "left out 1 middle node with over 2 edges, such as source:1" in found.notes


def test_what_has_no_two_sides_is_refused():
    with pytest.raises(InputError, match="on which side"):
        read("\n".join(nx.generate_gml(nx.path_graph(3))), through="source")
    with pytest.raises(InputError, match="just one middle node"):
        livecut.components(nx.path_graph(4), through=[1])
    with pytest.raises(InputError, match="'bipartite'"):
        livecut.components(nx.path_graph(4), through="source")
    assert livecut.components(nx.path_graph(4), through=[1, 3]).count == 1
