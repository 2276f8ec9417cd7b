"""The time from a commit to its alert, on the demo's dense graph and on two real networks.

`livecut run` is a process of its own. The clock starts before the DELETE is sent, and stops when a
webhook has the alert, with its names.

On the demo's graph the service writes the sparsifier back, while another session keeps creating
and deleting relationships. The baseline reads the graph through the driver and computes the
minimum cut with SciPy. On a real network a random bridge is deleted, which gives a `cutOff`
incident, and is then put back. The service has a state folder, so each incident is stored too.
"""

import json
import os
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import igraph
import numpy as np

from livecut.db.database import Database
from livecut.demo.scenario import LINKS, TRAFFIC, Edges, Step, TwoRegions
from livecut.demo.truth import true_answer
from livecut.demo.writer import Writer
from livecut.files.edges import read_edges
from tests.support.data import FOLDER
from tests.support.neo4j import new_sandbox
from tests.support.service import ServiceProcess, create_nodes, create_relationships, wait_stored
from tests.support.webhook import Receiver

RELATIONSHIPS, TRIALS = 500_000, 40
FLOWS, FLOW_SECONDS = 200, 0.2
"""This many flows end, and as many begin, this often."""
NETWORKS, NETWORK_TRIALS, WARM_UP = ("power.gml", "FLA.gr.xz"), 100, 30

_ENDS = "MATCH (a:Host {name: $a}), (b:Host {name: $b})"


def measure() -> dict:
    return {**_dense(), "networks": {name: network(name) for name in NETWORKS}}


def network(name: str, trials: int = NETWORK_TRIALS) -> dict:
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(Path(folder) / "server", quick=False, heap="2g") as server,
        Database(server.settings) as database,
        Receiver() as receiver,
    ):
        pairs, ids = _load(database, name)
        graph = igraph.Graph(edges=np.unique(pairs, return_inverse=True)[1].reshape(-1, 2))
        bridges = np.random.default_rng(1).choice(graph.bridges(), WARM_UP + trials, replace=False)
        flags = [
            "--graph",
            "net",
            "--type",
            "R",
            "--label",
            "N",
            "--name-property",
            "name",
            "--alert-cut-off",
            "0",
        ]
        flags += ["--webhook", receiver.url, "--state-dir", f"{folder}/state"]
        with ServiceProcess(server.settings, Path(folder) / "log", *flags):
            wait_stored(database, "net", 600, componentCount=1)
            seconds = [_fail(database, receiver, ids[link], pairs[[link]]) for link in bridges]
    return {
        "nodes": graph.vcount(),
        "trials": trials,
        "median_seconds": float(np.median(seconds[WARM_UP:])),
        "p95_seconds": float(np.percentile(seconds[WARM_UP:], 95)),
    }


def _load(database: Database, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The ends and the id of each new relationship."""
    with read_edges([FOLDER / name]) as edges:
        pieces = [np.column_stack([some.sources, some.targets]) for some in edges]
    ends, step = np.concatenate(pieces), 100_000
    count = int(ends.max()) + 1
    sizes = (min(step, count - done) for done in range(0, count, step))
    pairs = np.concatenate([create_nodes(database, size) for size in sizes])[ends]
    return pairs, create_relationships(database, pairs)


def _fail(database: Database, receiver: Receiver, link: int, pair: np.ndarray) -> float:
    before, began = len(receiver.events), time.monotonic()
    database.write("MATCH ()-[r]->() WHERE id(r) = $id DELETE r", id=int(link))
    alert = receiver.wait(before + 1)
    assert alert["nodes"] and alert["cause"]["relationshipCount"] == alert["grouped"] == 1, alert
    create_relationships(database, pair)
    assert receiver.wait(before + 2)["status"] == "resolved"
    # More than ten incidents a second would be a storm.
    time.sleep(0.1)
    return receiver.times[before] - began


def _dense() -> dict:
    regions = TwoRegions(RELATIONSHIPS)
    link = {
        "a": regions.names[regions.links.sources[0]],
        "b": regions.names[regions.links.targets[0]],
    }
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(Path(folder) / "server", quick=False, heap="2g") as server,
        Database(server.settings) as database,
        Receiver() as receiver,
    ):
        writer = Writer(database, TRAFFIC, [{"name": name} for name in regions.names])
        writer.write(regions.opening())
        config = replace(TRAFFIC, alert_below=LINKS, alert_stale_seconds=None).config()
        database.run("CREATE (g:LivecutGraph {name: 'traffic'}) SET g += $config", config=config)
        with ServiceProcess(server.settings, Path(folder) / "log", "--webhook", receiver.url):
            wait_stored(database, "traffic", 600, minCut=LINKS)
            with _traffic(regions, writer) as rate:
                seconds = [_trial(database, receiver, link) for _ in range(TRIALS)]
        baseline = _recompute(database)
    return {
        "relationships": RELATIONSHIPS,
        "trials": TRIALS,
        "background_changes_per_second": rate[0],
        "median_seconds": float(np.median(seconds)),
        "p95_seconds": float(np.percentile(seconds, 95)),
        "worst_seconds": max(seconds),
        "alerts_without_names": sum(not event["cut"]["crossing"] for event in receiver.events),
        "baseline_read_and_recompute_seconds": baseline,
        "load_average": os.getloadavg()[0],
    }


def _trial(database: Database, receiver: Receiver, link: dict[str, str]) -> float:
    # Otherwise each trial would start just as a decode has ended.
    time.sleep(np.random.default_rng(len(receiver.events)).uniform(0, 0.5))
    before, began = len(receiver.events), time.monotonic()
    database.write(f"{_ENDS} MATCH (a)-[r:FLOW]-(b) DELETE r", **link)
    alert = receiver.wait(before + 1)
    assert (alert["status"], alert["cut"]["value"]) == ("firing", LINKS - 1), alert
    database.write(f"{_ENDS} CREATE (a)-[:FLOW]->(b)", **link)
    assert receiver.wait(before + 2)["status"] == "resolved"
    return receiver.times[before] - began


@contextmanager
def _traffic(regions: TwoRegions, writer: Writer) -> Iterator[list[float]]:
    """Writes go on during the block. Afterwards the list holds their rate."""
    stop, rate = threading.Event(), []

    def write() -> float:
        began, steps = time.monotonic(), 0
        while not stop.wait(max(began + steps * FLOW_SECONDS - time.monotonic(), 0)):
            writer.write(Step("", len(regions.names), *regions.traffic(FLOWS)))
            steps += 1
        return 2 * FLOWS * steps / (time.monotonic() - began)

    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(write)
        try:
            yield rate
        finally:
            stop.set()
        rate.append(writing.result())


def _recompute(database: Database) -> float:
    began = time.monotonic()
    columns = database.run("MATCH (a)-[:FLOW]->(b) RETURN collect(id(a)), collect(id(b))")[0]
    nodes, ends = np.unique(np.concatenate(list(columns)), return_inverse=True)
    sources, targets = ends.reshape(2, -1)
    edges = Edges(np.arange(len(sources)), sources, targets, np.ones(len(sources)))
    assert true_answer(len(nodes), edges, seconds=600).min_cut == LINKS
    return time.monotonic() - began


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
