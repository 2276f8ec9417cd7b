"""The MovieLens ratings, as arrays and in a database."""

import igraph
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from tests.support.cut_search import worst_errors
from tests.support.data import data_file

TASTE = {
    "nodeLabels": ["Movie"],
    "throughLabels": ["User"],
    "relationshipTypes": ["RATED"],
    "writeRelationshipType": "CO_RATED",
}


def read_ratings():
    """Users and films, each numbered from 0, and the stars."""
    table = np.loadtxt(data_file("movielens-ratings.csv.gz"), delimiter=",", skiprows=1)
    users, films = (np.unique(table[:, end], return_inverse=True)[1] for end in (0, 1))
    return users, films, table[:, 2]


def load_ratings(database, users, films):
    """Each node has its number as `k`."""
    ids = {}
    for label, numbers in (("User", users), ("Movie", films)):
        create = f"UNWIND range(0, $last) AS k CREATE (n:{label} {{k: k}}) RETURN collect(id(n))"
        ids[label] = np.array(database.write(create, last=int(numbers.max()))[0][0])
    pairs = np.column_stack([ids["User"][users], ids["Movie"][films]])
    for start in range(0, len(pairs), 20_000):
        database.write(
            """UNWIND $pairs AS pair MATCH (u) WHERE id(u) = pair[0] MATCH (m) WHERE id(m) = pair[1]
            CREATE (u)-[:RATED]->(m)""",
            pairs=pairs[start : start + 20_000].tolist(),
        )


def add_rating(database, user, film):
    query = "MATCH (u:User {k: $user}), (m:Movie {k: $film}) CREATE (u)-[:RATED]->(m)"
    database.write(query, user=int(user), film=int(film))


def remove_rating(database, user, film):
    query = "MATCH (:User {k: $user})-[r:RATED]->(:Movie {k: $film}) WITH r LIMIT 1 DELETE r"
    database.write(query, user=int(user), film=int(film))


def stored_ratings(database):
    """B, users by films, and the `k` of each column. No one may be writing."""
    [(users, films)] = database.run(
        "MATCH (u:User)-[:RATED]->(m:Movie) RETURN collect(u.k), collect(m.k)"
    )
    every = sorted(database.run("MATCH (m:Movie) RETURN collect(m.k)")[0][0])
    places, shape = (users, np.searchsorted(every, films)), (max(users) + 1, len(every))
    return sparse.csr_array((np.ones(len(users)), places), shape), np.array(every)


def true_min_cut(rated):
    """Of BᵀB, which has too many pairs for igraph until most films are merged.

    To part the films of a user who rated s of them takes s - 1 pairs. If the lightest film weighs
    no more than that, they can count as one node.
    """
    degrees = rated.T @ rated.sum(axis=1) - (rated * rated).sum(axis=0)
    busy = rated[np.flatnonzero(np.diff(rated.indptr) > degrees.min())]
    _, labels = connected_components(sparse.block_array([[None, busy.T], [busy, None]]))
    names, groups = np.unique(labels[: len(degrees)], return_inverse=True)
    if len(names) == 1 or degrees.min() == 0:
        return float(degrees.min())
    merged = rated @ sparse.csr_array((np.ones(len(groups)), (np.arange(len(groups)), groups)))
    pairs = sparse.triu(merged.T @ merged, 1).tocoo()
    graph = igraph.Graph(len(names), np.column_stack([pairs.row, pairs.col]).tolist())
    return min(float(degrees.min()), graph.mincut_value(capacity=pairs.data.tolist()))


def stored_errors(database):
    """The stored sparsifier against SciPy's product of the ratings. No one may be writing."""
    rated, films = stored_ratings(database)
    [(sources, targets, weights)] = database.run(
        "MATCH (a)-[r:CO_RATED]->(b) RETURN collect(a.k), collect(b.k), collect(r.weight)"
    )
    count, kept = len(films), (*np.searchsorted(films, [sources, targets]), np.array(weights))
    true = sparse.triu(rated.T @ rated, 1).tocoo()
    sides = (rated.toarray().T > 0).astype(np.float32)
    cuts = _cuts(true.row, true.col, true.data, sides)
    of_users = np.abs(_cuts(*kept, sides)[cuts > 0] / cuts[cuts > 0] - 1)
    found = worst_errors(count, (true.row, true.col, true.data), kept)
    return {"pairs": len(kept[0]), "film": found.node, "user": of_users.max(), "search": found.cut}


def _cuts(sources, targets, weights, sides):
    """The weight that leaves each column of `sides`."""
    half = sparse.csr_array((weights, (sources, targets)), (len(sides), len(sides)))
    degrees = half.sum(axis=0) + half.sum(axis=1)
    return degrees @ sides - 2 * (sides * (half @ sides)).sum(axis=0)
