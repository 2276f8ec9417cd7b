"""One change on a stored network: how soon livecut has answered, beside GDS starting afresh.

`livecut run` is a process of its own, and GDS is in the same server. A change deletes a random
relationship, and the next puts it back. Every clock starts before the change is sent, so both
sides pay for the commit. The stored answer is looked for every two milliseconds.
"""

import json
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import numpy as np
import psutil

from benchmarks import gds
from livecut.db.database import Database
from livecut.files.edges import read_edges
from tests.support.data import FOLDER
from tests.support.neo4j import new_sandbox
from tests.support.service import ServiceProcess, create_nodes, create_relationships, wait_stored

NETWORKS = "power.gml", "FLA.gr.xz"
CHANGES, RACES, WARM_UP = 100, 14, 20
PAUSE_SECONDS = 0.05
OUTPUTS = {
    "writeRelationshipType": "SPARSE",
    "writeProperty": "side",
    "writeRedundancyProperty": "redundancy",
}
CALLS = {
    "bridges": "CALL livecut.bridges('net') YIELD from, to RETURN from, to LIMIT 10",
    "single_nodes": """CALL livecut.singlePoints('net', {of: 'nodes', limit: 20})
        YIELD node, impact RETURN node, impact""",
}
PEER_CALLS = {
    "stored": "CALL gds.wcc.stats('peer') YIELD componentCount RETURN componentCount",
    "bridges": "CALL gds.bridges.stream('peer') YIELD from RETURN count(from)",
    "single_nodes": "CALL gds.articulationPoints.stream('peer') YIELD nodeId RETURN count(nodeId)",
}
_STORED = "MATCH (g:LivecutGraph {name: 'net'}) RETURN g.relationshipCount, g.componentCount"


class Network:
    """A public graph in a database, whose links fail and are repaired by turns."""

    def __init__(self, database, pairs, ids):
        self.database, self.count = database, len(pairs)
        self._pairs, self._ids = pairs, ids
        self._rng, self._failed = np.random.default_rng(1), None

    @classmethod
    def loaded(cls, database, name):
        sources, targets = _ends(name)
        count, step = int(max(sources.max(), targets.max())) + 1, 100_000
        sizes = (min(step, count - done) for done in range(0, count, step))
        nodes = np.concatenate([create_nodes(database, size) for size in sizes])
        pairs = np.column_stack([nodes[sources], nodes[targets]])
        return cls(database, pairs, create_relationships(database, pairs))

    def change(self):
        if self._failed is None:
            self._failed = self._rng.integers(len(self._pairs))
            delete = "MATCH ()-[r]->() WHERE id(r) = $id DELETE r"
            self.database.write(delete, id=int(self._ids[self._failed]))
        else:
            pair = self._pairs[[self._failed]]
            self._ids[self._failed], self._failed = (
                create_relationships(self.database, pair)[0],
                None,
            )
        self.count = len(self._pairs) - (self._failed is not None)

    def stored_components(self):
        """Once the summary node has the last change."""
        deadline = time.monotonic() + 60
        while (row := self.database.run(_STORED)[0])[0] != self.count:
            assert time.monotonic() < deadline, f"the summary node stays at {row}"
            time.sleep(0.002)
        return row[1]


def _ends(name):
    with read_edges([FOLDER / name]) as edges:
        pieces = list(edges)
    return (np.concatenate([getattr(p, end) for p in pieces]) for end in ("sources", "targets"))


def after_changes(network, wait, count):
    """The seconds from before each change until `wait` returns."""
    seconds = []
    for _ in range(count):
        time.sleep(PAUSE_SECONDS)
        began = time.perf_counter()
        network.change()
        wait()
        seconds.append(time.perf_counter() - began)
    return seconds


def following(network, process):
    after_changes(network, network.stored_components, WARM_UP)
    cpu = sum(process.cpu_times()[:2])
    seconds = after_changes(network, network.stored_components, CHANGES)
    return {
        "stored": median(seconds),
        "stored_worst": max(seconds),
        "cpu": (sum(process.cpu_times()[:2]) - cpu) / CHANGES,
        "bytes": process.memory_info().rss,
    }


def calls(network):
    def timed(query):
        return after_changes(network, lambda: network.database.run(query), 2 * RACES)[RACES:]

    return {name: median(timed(query)) for name, query in CALLS.items()}


def peer(network):
    figures, database = {}, network.database
    for name, query in PEER_CALLS.items():
        seconds = []
        for _ in range(2 * RACES):
            seconds += after_changes(network, lambda q=query: gds.afresh(database, q), 1)
            gds.drop(database)
        figures[name] = median(seconds[RACES:])
    return figures


def assert_they_agree(network):
    for _ in range(RACES):
        network.change()
        theirs = gds.afresh(network.database, PEER_CALLS["stored"])[0][0]
        gds.drop(network.database)
        assert network.stored_components() == theirs


@contextmanager
def followed(network, settings, folder, outputs):
    """The service's process, once it has stored its first answer."""
    config = {"relationshipTypes": ["R"], "nodeLabels": ["N"], **outputs}
    network.database.run("MATCH (g:LivecutGraph) DELETE g")
    network.database.run("CREATE (g:LivecutGraph {name: 'net'}) SET g += $config", config=config)
    state = tempfile.mkdtemp(dir=folder)
    with ServiceProcess(settings, Path(folder) / "log", "--state-dir", state) as service:
        wait_stored(network.database, "net", 1800, relationshipCount=network.count)
        yield psutil.Process(service.process.pid)
        service.stop()


def measure(name):
    options = {"plugins": gds.jars(), "config": gds.SETTINGS, "quick": False, "heap": "4g"}
    with (
        tempfile.TemporaryDirectory() as folder,
        new_sandbox(Path(folder) / "server", **options) as server,
        Database(server.settings) as database,
    ):
        network = Network.loaded(database, name)
        figures = {"relationships": network.count, "gds": peer(network)}
        with followed(network, server.settings, folder, {}) as process:
            figures["livecut"] = following(network, process) | calls(network)
            assert_they_agree(network)
        with followed(network, server.settings, folder, OUTPUTS) as process:
            figures["with_outputs"] = following(network, process)
    return figures


if __name__ == "__main__":
    print(json.dumps({name: measure(name) for name in sys.argv[1:] or NETWORKS}, indent=2))
