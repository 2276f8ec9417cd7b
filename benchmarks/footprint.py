"""What the service's process really takes, beside what `--memory-limit` reckons with.

Each graph is loaded, changed 100 times, and then checkpointed, decoded, thinned and audited.
"""

import argparse
import json
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from livecut.db.database import Database
from livecut.service.definition import GraphDefinition
from livecut.service.runtime.memory import MemoryBudget
from livecut.sources.contract import Size
from livecut.writeback.summary import store_definition
from tests.support.neo4j import empty, new_sandbox
from tests.support.service import (
    ServiceProcess,
    create_nodes,
    create_relationships,
    wait_stored,
)

PLAIN = GraphDefinition("net", ("R",), ("N",))
CASES = {
    "": PLAIN,
    ", weighted": replace(PLAIN, weight="w", default_weight=1.5),
    ", with outputs": replace(PLAIN, write_type="THIN", write_redundancy_property="redundancy"),
}
CHANGES = 100


def measure(side: int = 700, dense_nodes: int = 2000) -> dict:
    rng, figures = np.random.default_rng(1), {}
    grid = np.arange(side * side).reshape(side, side)
    streets = [np.stack([g[:, :-1].ravel(), g[:, 1:].ravel()], 1) for g in (grid, grid.T)]
    graphs = {
        "Roads": np.vstack([streets[0], streets[1][rng.random(len(streets[1])) < 0.3]]),
        "Dense": np.argwhere(np.triu(rng.random((dense_nodes, dense_nodes)) < 0.5, 1)),
    }
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(Path(folder) / "server", quick=False, heap="3g") as server,
        Database(server.settings) as database,
    ):
        for name, pairs in graphs.items():
            empty(database)
            ids = create_nodes(database, int(pairs.max()) + 1)
            links = rng.permutation(create_relationships(database, ids[pairs]))
            for number, (case, definition) in enumerate(CASES.items()):
                size = Size(len(ids), len(links) - number * CHANGES)
                doomed = links[number * CHANGES :][:CHANGES]
                figures[name + case] = measure_graph(database, definition, size, doomed)
    return figures


def measure_graph(database: Database, definition: GraphDefinition, size: Size, doomed) -> dict:
    store_definition(database.write, "net", definition.config(), "loading")
    with (
        tempfile.TemporaryDirectory() as folder,
        ServiceProcess(
            database.settings,
            Path(folder) / "log",
            "--state-dir",
            folder,
            "--checkpoint-interval",
            5,
        ) as service,
    ):
        wait_stored(database, seconds=1800, relationshipCount=size.relationships)
        for done, link in enumerate(doomed.tolist(), 1):
            database.write("MATCH ()-[r]->() WHERE id(r) = $id DELETE r", id=link)
            wait_stored(database, relationshipCount=size.relationships - done)
        steady = _status_bytes(service, "VmRSS")
        for procedure in ("sparsify.stats", "graph.audit"):
            database.run(f"CALL livecut.{procedure}('net', {{timeoutSeconds: 1800}})")
        peak = _status_bytes(service, "VmHWM")
        database.run("CALL livecut.graph.drop('net', true, {timeoutSeconds: 1800})")
    return {
        "nodes": size.nodes,
        "relationships": size.relationships,
        "steady_bytes": steady,
        "peak_bytes": peak,
        "forecast_bytes": MemoryBudget(2**50).forecast(definition, size).needed,
    }


def _status_bytes(service: ServiceProcess, field: str) -> int:
    status = Path(f"/proc/{service.process.pid}/status").read_text()
    return 1024 * int(status.split(f"{field}:")[1].split()[0])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=700)
    parser.add_argument("--dense-nodes", type=int, default=2000)
    print(json.dumps(measure(**vars(parser.parse_args())), indent=2))
