"""The time from a commit that weakens the cut to its alert, on the demo's two-region graph.

`livecut run` is a process of its own and writes the sparsifier back, while another session keeps
creating and deleting relationships. The clock starts before the weakening DELETE is sent, and
stops when a webhook has the alert, with its crossing relationships.
The baseline reads the graph through the driver and computes the minimum cut with SciPy.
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

import numpy as np

from livecut.db.database import Database
from livecut.demo.scenario import LINKS, TRAFFIC, Edges, Step, TwoRegions
from livecut.demo.truth import true_answer
from livecut.demo.writer import Writer
from tests.support.monitoring import Receiver
from tests.support.neo4j import new_sandbox
from tests.support.service import ServiceProcess, wait_stored

RELATIONSHIPS, TRIALS = 500_000, 40
FLOWS, FLOW_SECONDS = 200, 0.2
"""This many flows end, and as many begin, this often."""

_ENDS = "MATCH (a:Host {name: $a}), (b:Host {name: $b})"


def measure() -> dict:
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
        writer = Writer(database, TRAFFIC, regions.names)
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
