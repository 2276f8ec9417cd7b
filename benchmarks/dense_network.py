"""The demo's dense graph under steady writes, with its sparsifier stored.

First its cost in CPU, for the first release, which comes out of git's history, and then for this
code. This code takes over the release's checkpoint and outputs, and must not scan. Then the time
from before a DELETE is sent until a webhook has the alert, while the writes go on. The baseline
for that reads the graph through the driver and computes the minimum cut with SciPy.
"""

import io
import json
import os
import subprocess
import tarfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from benchmarks.places import ROOT
from benchmarks.processes import cpu_seconds, wait_idle
from benchmarks.servers import ready_service, served
from benchmarks.trial import sized
from livecut.demo.scenario import LINKS, TRAFFIC, Edges, Step, TwoRegions
from livecut.demo.truth import true_answer
from livecut.demo.writer import Writer
from tests.support.service import ServiceProcess, stored, wait_stored
from tests.support.webhook import Receiver

FIRST_RELEASE = "10a23ef"
RELATIONSHIPS, WARM_SECONDS, SECONDS, ALERTS = sized((500_000, 5, 30, 40), (30_000, 1, 8, 2))
FLOWS, FLOW_SECONDS = 200, 0.2
"""This many relationships are deleted, and as many created, this often."""

_ENDS = "MATCH (a:Host {name: $a}), (b:Host {name: $b})"


class Traffic:
    def __init__(self, database):
        self.database, self.regions = database, TwoRegions(RELATIONSHIPS)
        self._writer = Writer(database, TRAFFIC, [{"name": name} for name in self.regions.names])
        self._writer.write(self.regions.opening())

    def await_a_new_result(self):
        """The count grows by one, so that no earlier result can pass for this one."""
        new, ended = self.regions.traffic(FLOWS)
        self._writer.write(Step("", len(self.regions.names), new, ended[1:]))
        count = len(self._writer.edges)
        wait_stored(self.database, "traffic", 600, minCut=LINKS, relationshipCount=count)

    @contextmanager
    def flowing(self):
        """Writes go on during the block. Afterwards the dictionary holds their rate."""
        stop, figures = threading.Event(), {}

        def write():
            began, steps = time.monotonic(), 0
            while not stop.wait(max(began + steps * FLOW_SECONDS - time.monotonic(), 0)):
                self._writer.write(Step("", len(self.regions.names), *self.regions.traffic(FLOWS)))
                steps += 1
            return 2 * FLOWS * steps / (time.monotonic() - began)

        with ThreadPoolExecutor(1) as pool:
            writing = pool.submit(write)
            try:
                yield figures
            finally:
                stop.set()
            figures["changes_a_second"] = writing.result()


def first_release():
    """The environment in which `python -m livecut` is the first release."""
    folder = ROOT / ".cache" / FIRST_RELEASE
    if not folder.is_dir():
        command = ["git", "archive", FIRST_RELEASE, "core", "adapter"]
        with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(command, cwd=ROOT))) as files:
            files.extractall(folder, filter="data")
    paths = os.pathsep.join(str(folder / package) for package in ("core", "adapter"))
    return {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(folder / "kernels")}


def cost(traffic, pid):
    traffic.await_a_new_result()
    wait_idle(pid)
    with traffic.flowing() as figures:
        time.sleep(WARM_SECONDS)
        cpu, began, stamps = cpu_seconds(pid), time.monotonic(), set()
        while (seconds := time.monotonic() - began) < SECONDS:
            stamps.add(stored(traffic.database, "traffic")["updatedAt"])
            time.sleep(0.02)
        figures |= {"results": len(stamps) - 1, "cpu": cpu_seconds(pid) - cpu, "seconds": seconds}
    return figures


def alerts(traffic, receiver):
    names, links = traffic.regions.names, traffic.regions.links
    link, rng = (
        {"a": names[links.sources[0]], "b": names[links.targets[0]]},
        np.random.default_rng(1),
    )
    with traffic.flowing() as figures:
        figures["seconds"] = []
        for pause in rng.uniform(0, 0.5, ALERTS):  # or each would start just as a decode has ended
            time.sleep(pause)
            before, began = len(receiver.events), time.monotonic()
            traffic.database.write(f"{_ENDS} MATCH (a)-[r:FLOW]-(b) DELETE r", **link)
            alert = receiver.wait(before + 1)
            assert (alert["status"], alert["cut"]["value"]) == ("firing", LINKS - 1), alert
            figures["seconds"].append(receiver.times[before] - began)
            traffic.database.write(f"{_ENDS} CREATE (a)-[:FLOW]->(b)", **link)
            assert receiver.wait(before + 2)["status"] == "resolved"
    return figures


def recompute(database):
    began = time.monotonic()
    columns = database.run("MATCH (a)-[:FLOW]->(b) RETURN collect(id(a)), collect(id(b))")[0]
    nodes, ends = np.unique(np.concatenate(list(columns)), return_inverse=True)
    sources, targets = ends.reshape(2, -1)
    edges = Edges(np.arange(len(sources)), sources, targets, np.ones(len(sources)))
    assert true_answer(len(nodes), edges, seconds=600).min_cut == LINKS
    return time.monotonic() - began


def measure():
    config = replace(TRAFFIC, alert_below=LINKS, alert_stale_seconds=None).config()
    with served("2g") as (database, folder), Receiver() as receiver:
        flags = "--state-dir", folder / "state", "--webhook", receiver.url
        with patch.dict(os.environ, first_release()):
            release = ServiceProcess(database.settings, folder / "log", *flags)
        with release:
            traffic = Traffic(database)  # The release compiles meanwhile.
            database.run("CREATE (g:LivecutGraph {name: 'traffic'}) SET g += $keys", keys=config)
            wait_stored(database, "traffic", 600, minCut=LINKS)
            figures = {"first_release": cost(traffic, release.process.pid)}
            release.stop()
        with ready_service(database, folder, *flags) as service:
            figures["now"] = cost(traffic, service.process.pid)
            assert "is being read" not in service.log()
            figures["alerts"] = alerts(traffic, receiver)
        return figures | {"recompute": [recompute(database) for _ in range(3)]}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
