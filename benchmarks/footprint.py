"""What the service's process really takes, beside what `--memory-limit` reckons with.

Each graph is loaded, changed a few times, and then checkpointed, decoded, thinned and audited.
"""

import json
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.processes import peak_bytes, resident_bytes
from benchmarks.servers import served
from benchmarks.trial import sized
from livecut.service.definition import GraphDefinition
from livecut.service.runtime.memory import MemoryBudget
from livecut.sources.contract import Size
from livecut.writeback.summary import store_definition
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
CHANGES = sized(10, 2)
SIDE, DENSE_NODES = sized(500, 20), sized(2000, 100)


def measure():
    rng, figures = np.random.default_rng(1), {}
    grid = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
    streets = [np.stack([g[:, :-1].ravel(), g[:, 1:].ravel()], 1) for g in (grid, grid.T)]
    graphs = {
        "Roads": np.vstack([streets[0], streets[1][rng.random(len(streets[1])) < 0.3]]),
        "Dense": np.argwhere(np.triu(rng.random((DENSE_NODES, DENSE_NODES)) < 0.5, 1)),
    }
    for name, pairs in graphs.items():
        with served("3g") as (database, _):
            ids = create_nodes(database, int(pairs.max()) + 1)
            links = rng.permutation(create_relationships(database, ids[pairs]))
            for number, (case, definition) in enumerate(CASES.items()):
                size = Size(len(ids), len(links) - number * CHANGES)
                doomed = links[number * CHANGES :][:CHANGES]
                figures[name + case] = measure_graph(database, definition, size, doomed)
    return figures


def measure_graph(database, definition, size, doomed):
    store_definition(database.write, "net", definition.config(), "loading")
    with tempfile.TemporaryDirectory() as folder:
        options = "--state-dir", folder, "--checkpoint-interval", 2
        with ServiceProcess(database.settings, Path(folder) / "log", *options) as service:
            wait_stored(database, seconds=1800, relationshipCount=size.relationships)
            for done, link in enumerate(doomed.tolist(), 1):
                database.write("MATCH ()-[r]->() WHERE id(r) = $id DELETE r", id=link)
                wait_stored(database, relationshipCount=size.relationships - done)
            steady = resident_bytes(service.process.pid)
            for procedure in ("sparsify.stats", "graph.audit"):
                database.run(f"CALL livecut.{procedure}('net', {{timeoutSeconds: 1800}})")
            peak = peak_bytes(service.process.pid)
            assert service.stop() == 0
    return {
        "nodes": size.nodes,
        "relationships": size.relationships,
        "steady_bytes": steady,
        "peak_bytes": peak,
        "forecast_bytes": MemoryBudget(2**50).forecast(definition, size).needed,
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
