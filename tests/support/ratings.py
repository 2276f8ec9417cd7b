"""The MovieLens ratings, as arrays and in a database."""

import numpy as np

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
