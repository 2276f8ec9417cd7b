"""This code beside the first release's, taking turns: ingest, the minimum cut, and a dense service.

The first release comes out of git's history. Each side is a process of its own.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from statistics import median
from unittest.mock import patch

import psutil

from livecut.db.database import Database
from livecut.demo.scenario import LINKS, TRAFFIC, Step, TwoRegions
from livecut.demo.writer import Writer
from tests.support.neo4j import new_sandbox
from tests.support.service import ServiceProcess, stored, wait_stored

COMMIT, ROOT = "10a23ef", Path(__file__).parents[1]
TURNS = 9
RELATIONSHIPS, FLOWS, FLOW_SECONDS, WARM_SECONDS, SECONDS = 500_000, 200, 0.2, 10, 40

_ENGINE = """
import json, sys
from benchmarks.streams import *
from livecut import GraphSketch

streams = {"dense": dense_stream(), "sparse": sparse_stream()}
cuts = {"two_blocks": two_blocks(1000, 40), "cycles": hamiltonian_cycles(100_000, 4)}

def once():
    taken = {}
    for name, stream in streams.items():
        sketch = GraphSketch(0.25, threads=2)
        taken[f"insert_{name}"] = seconds(sketch.insert, *stream)
        taken[f"delete_{name}"] = seconds(sketch.delete, *stream)
    for name, stream in cuts.items():
        sketch = GraphSketch(0.25, threads=2)
        sketch.insert(*stream)
        taken[f"min_cut_{name}"] = seconds(sketch.min_cut)
    return taken

for _ in sys.stdin:
    once()
    print(json.dumps(once()), flush=True)
"""


def sides():
    """What each side adds to the environment."""
    folder = ROOT / ".cache" / COMMIT
    if not folder.is_dir():
        archive = subprocess.check_output(["git", "archive", COMMIT, "core", "adapter"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    paths = os.pathsep.join(str(folder / package) for package in ("core", "adapter"))
    return {"first": {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(folder / "kernels")}, "now": {}}


def engine():
    """Median seconds. A turn is two runs, of which the second counts."""
    times = defaultdict(lambda: defaultdict(list))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": ROOT}
    with ExitStack() as stack:
        workers = {
            side: stack.enter_context(
                subprocess.Popen([sys.executable, "-c", _ENGINE], env=os.environ | added, **pipes)
            )
            for side, added in sides().items()
        }
        for side, worker in TURNS * list(workers.items()):
            print(file=worker.stdin, flush=True)
            for task, seconds in json.loads(worker.stdout.readline()).items():
                times[task][side].append(seconds)
    return {task: {side: median(t) for side, t in each.items()} for task, each in times.items()}


def dense_service():
    """The demo's dense graph under steady writes, with its sparsifier stored.

    This code takes over the first release's checkpoint and outputs, and must not scan.
    """
    regions, figures = TwoRegions(RELATIONSHIPS), {}
    config = replace(TRAFFIC, alert_below=None, alert_stale_seconds=None).config()
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(Path(folder) / "server", quick=False, heap="2g") as server,
        Database(server.settings) as database,
    ):
        writer = Writer(database, TRAFFIC, [{"name": name} for name in regions.names])
        writer.write(regions.opening())
        database.run("CREATE (g:LivecutGraph {name: 'traffic'}) SET g += $config", config=config)
        state = "--state-dir", Path(folder) / "state"
        for side, added in sides().items():
            with patch.dict(os.environ, added):
                service = ServiceProcess(server.settings, Path(folder) / "log", *state)
            with service:
                # A change that only this service can have stored.
                writer.write(Step("", len(regions.names), *regions.traffic(FLOWS)))
                _await_next_result(database)
                _steady_writes(database, regions, writer, WARM_SECONDS)
                process = psutil.Process(service.process.pid)
                before = sum(process.cpu_times()[:2])
                results = _steady_writes(database, regions, writer, SECONDS)
                cpu = sum(process.cpu_times()[:2]) - before
                figures[side] = {"results": results, "cpu": cpu, "seconds": SECONDS}
                service.stop()
                assert side == "first" or "is being read" not in service.log(), service.log()
    return figures


def _await_next_result(database):
    database.run("MATCH (g:LivecutGraph) REMOVE g.minCut")
    wait_stored(database, "traffic", 600, minCut=LINKS)


def _steady_writes(database, regions, writer, seconds):
    """Returns how many results were stored meanwhile."""
    began, steps, stamps = time.monotonic(), 0, set()
    while (now := time.monotonic() - began) < seconds:
        if now >= steps * FLOW_SECONDS:
            writer.write(Step("", len(regions.names), *regions.traffic(FLOWS)))
            steps += 1
        stamps.add(stored(database, "traffic")["updatedAt"])
        time.sleep(0.02)
    return len(stamps) - 1


if __name__ == "__main__":
    parts = {"engine": engine, "dense_service": dense_service}
    print(json.dumps({name: parts[name]() for name in sys.argv[1:] or parts}, indent=2))
