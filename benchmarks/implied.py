"""Films joined through the users who rated them, beside GDS's Cypher projection in one server.

The first answer counts from the graph's definition, in a service that is already running, to its
stored minimum cut. A new rating counts from before its commit until the summary node, which is
written together with the sparsifier, has it. Checkpoints are saved all the while, and cuts are
checked against SciPy. Then, in the core, a graph with ten times the paths.
"""

import json
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from statistics import median

import numpy as np

from benchmarks import gds
from benchmarks.processes import peak_bytes, resident_bytes
from benchmarks.servers import served
from benchmarks.streams import seconds
from benchmarks.trial import sized
from livecut import GraphSketch
from livecut_core.implied import paths_through
from tests.support.neo4j import TWO_TRIANGLES, wait_for
from tests.support.ratings import (
    TASTE,
    add_rating,
    load_ratings,
    read_ratings,
    remove_rating,
    stored_errors,
    stored_ratings,
    true_min_cut,
)
from tests.support.service import ServiceProcess, stored, wait_stored

RATINGS, PROJECTIONS, EPSILON, CHECKPOINT_SECONDS = sized(30, 3), 2, 0.2, 10

# One relationship a path. Adding up each pair's paths in Cypher first is several times slower.
_PROJECT = """MATCH (a:Movie)<-[:RATED]-(:User)-[:RATED]->(b:Movie) WHERE id(a) < id(b)
    WITH gds.graph.project('peer', a, b, {}, {undirectedRelationshipTypes: ['*']}) AS g
    RETURN g.relationshipCount"""


def in_a_server():
    users, films = _ratings()
    with served("12g", plugins=gds.jars(), config=gds.SETTINGS) as (database, folder):
        load_ratings(database, users, films)
        figures = {"projection": min(_projection(database) for _ in range(PROJECTIONS))}
        saving = "--state-dir", folder / "state", "--checkpoint-interval", CHECKPOINT_SECONDS
        with ServiceProcess(database.settings, folder / "log", *saving) as service:
            _see_it_running(database)
            figures |= _first_result(database)
            figures["errors"] = [_checked_errors(database)]
            taken = _come_and_go(database, users, films)
            figures |= {"rating": median(taken), "rating_worst": max(taken)}
            figures["bytes"] = resident_bytes(service.process.pid)
            busiest = "MATCH (u:User {k: $k}) DETACH DELETE u"
            database.write(busiest, k=int(np.bincount(users).argmax()))
            figures["errors"].append(_checked_errors(database))
            unrated = "MATCH (m:Movie) WHERE NOT (m)<-[:RATED]-() DETACH DELETE m RETURN count(*)"
            [(figures["unrated"],)] = database.write(unrated)
            figures["min_cut_of_rated"] = _checked_summary(database)["minCut"]
            figures["peak_bytes"] = peak_bytes(service.process.pid)
        figures["page_rank"] = seconds(_page_rank, database)
    return figures


def _ratings():
    users, films, _ = read_ratings()
    some = slice(sized(None, 1500))
    return users[some], np.unique(films[some], return_inverse=True)[1]


def _first_result(database):
    truth, began = true_min_cut(stored_ratings(database)[0]), time.perf_counter()
    create, config = "CALL livecut.graph.create('taste', $config)", TASTE | {"timeoutSeconds": 600}
    with ThreadPoolExecutor(1) as pool:  # The call returns only once the sparsifier is stored.
        created = pool.submit(database.run, create, config=config)
        first = wait_for(lambda: "minCut" in (found := stored(database, "taste")) and found, 600)
        figures = {"first_answer": time.perf_counter() - began}
        created.result()
    assert (first["minCut"], first["exact"]) == (truth, True), first
    figures["pairs"] = wait_stored(database, "taste", 600)["sparsifierSize"]
    return figures | {"first_sparsifier": time.perf_counter() - began}


def _checked_summary(database):
    """Once it is current. A film that no one has rated is still a node, and a cut of weight 0."""
    rated, films = stored_ratings(database)
    counts = {"nodeCount": len(films), "relationshipCount": int(rated.sum())}
    summary = wait_stored(database, "taste", 600, **counts)
    assert (summary["minCut"], summary["exact"]) == (true_min_cut(rated), True), summary
    return summary


def _checked_errors(database):
    summary, errors = _checked_summary(database), stored_errors(database)
    assert max(errors[cuts] for cuts in ("film", "user", "search")) <= EPSILON, errors
    assert errors["pairs"] <= 1.5 * summary["nodeCount"] / EPSILON**2, errors
    return errors | {"min_cut": summary["minCut"]}


def _come_and_go(database, users, films):
    """Returns the seconds that each new rating took. As many old ones are deleted afterwards."""
    rng = np.random.default_rng(1)
    rated = zip(rng.choice(users, RATINGS), rng.choice(films, RATINGS), strict=True)
    taken = [_rating(database, *pair, len(users) + n) for n, pair in enumerate(rated, 1)]
    for old in rng.choice(len(users), RATINGS, replace=False):
        remove_rating(database, users[old], films[old])
    return taken


def _page_rank(database):
    """As docs/implied.md has it."""
    links = "{CO_RATED: {orientation: 'UNDIRECTED', properties: 'weight'}}"
    database.run(f"CALL gds.graph.project('taste', 'Movie', {links})")
    assert database.run(
        """CALL gds.pageRank.stream('taste', {relationshipWeightProperty: 'weight'})
        YIELD nodeId, score RETURN gds.util.asNode(nodeId).k, score ORDER BY score DESC LIMIT 10"""
    )


def _projection(database):
    taken = seconds(database.run, _PROJECT)
    gds.drop(database)
    return taken


def _see_it_running(database):
    database.run(TWO_TRIANGLES)
    database.run("CREATE (:LivecutGraph {name: 'net', relationshipTypes: ['R']})")
    wait_stored(database, "net", 600)


def _rating(database, user, film, count):
    time.sleep(0.2)
    began = time.perf_counter()
    add_rating(database, user, film)
    wait_stored(database, "taste", 600, relationshipCount=count)
    return time.perf_counter() - began


def in_the_core(copies):
    """The ratings, with so many users for each, who rate as many films by their popularity."""
    users, films = _ratings()
    rng = np.random.default_rng(1)
    middles = np.concatenate([users + copy * (users.max() + 1) for copy in range(copies)])
    ends = np.concatenate([films, *(rng.permutation(films) for _ in range(copies - 1))])
    paths, sketch = paths_through(middles, ends), GraphSketch()
    return {
        "relationships": len(ends),
        "paths": paths.count,
        "sketching": seconds(lambda: [sketch.apply(batch) for batch in paths]),
        "sketch_bytes": sketch.nbytes,
        "sparsifying": seconds(sketch.sparsifier),
        "peak_bytes": peak_bytes(),
    }


def growth():
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        return list(pool.map(in_the_core, (1, 10)))


if __name__ == "__main__":
    parts = {"server": in_a_server, "growth": growth}
    print(json.dumps({name: parts[name]() for name in sys.argv[1:] or parts}, indent=2))
