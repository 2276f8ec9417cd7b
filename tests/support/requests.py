"""A service that answers requests, and small ways to load graphs and to ask about them."""

from contextlib import contextmanager

from livecut.requests.extension import Requests
from tests.support.service import running_service


@contextmanager
def answering_service(settings, *definitions, request_nodes=True, **options):
    service = running_service(settings, *definitions, **options)
    service.while_active(Requests(service, request_nodes))
    with service:
        yield service


def one(database, query, **parameters):
    [row] = database.run(query, **parameters)
    return row


def node_ids(database, key="k"):
    """Element ids by name."""
    query = "MATCH (n) WHERE n[$key] IS NOT NULL RETURN n[$key], elementId(n)"
    return dict(database.run(query, key=key))


def load(database, edges, label="N", kind="R"):
    """Store (source, target, weight) as `(:N {k})-[:R {w}]->(:N)`."""
    names = list({name: None for edge in edges for name in edge[:2]})
    query = f"UNWIND $names AS k CREATE (n:{label} {{k: k}}) RETURN k, id(n)"
    ids = dict(database.run(query, names=names))
    rows = [[ids[source], ids[target], weight] for source, target, weight in edges]
    for start in range(0, len(rows), 20_000):
        database.run(
            f"""UNWIND $rows AS row MATCH (a) WHERE id(a) = row[0] MATCH (b) WHERE id(b) = row[1]
            CREATE (a)-[:{kind} {{w: row[2]}}]->(b)""",
            rows=rows[start : start + 20_000],
        )
