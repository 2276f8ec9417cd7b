"""Small graphs, written as `a-b:5 b-c:0.5`."""

from dataclasses import replace

from tests.support.neo4j import steadily
from tests.support.service import NET
from tests.support.truth import check_stored, eventually

WRITTEN = replace(NET, write_type="THIN", write_relationship_property="thin", write_property="side")
"""`NET` with every kind of output."""


def create(database, links):
    rows = [(link[0], link[2], link[4:]) for link in links.split()]
    database.write(
        """UNWIND $links AS link MERGE (a:N {k: link[0]}) MERGE (b:N {k: link[1]})
        CREATE (a)-[:R {w: link[2]}]->(b)""",
        links=[[a, b, float(w) if "." in w else int(w)] for a, b, w in rows],
    )


def match(link):
    return f"MATCH (:N {{k: '{link[0]}'}})-[r:R]->(:N {{k: '{link[2]}'}})"


def delete(database, link):
    """One relationship of the pair."""
    database.write(f"{match(link)} WITH r ORDER BY r.w LIMIT 1 DELETE r")


def side(database):
    rows = steadily(lambda: database.run("MATCH (n {side: 1}) RETURN n.k ORDER BY n.k"))
    return "".join(row[0] for row in rows)


def settled(database, definition=WRITTEN):
    """Wait until all that is stored agrees with networkx on the database's own relationships."""
    return eventually(lambda: check_stored(database, definition))
