"""One change on a stored network: how soon livecut has answered, beside GDS starting afresh.

`livecut run` is a process of its own, and GDS is in the same server. A change deletes a random
relationship, and the next puts it back. Every clock starts before the change is sent, so both
sides pay for the commit. The stored result is looked for every two milliseconds.
"""

import json
import sys
import tempfile
import time
from contextlib import contextmanager

import igraph
import numpy as np

from benchmarks import gds
from benchmarks.processes import cpu_seconds, peak_bytes, resident_bytes
from benchmarks.servers import ready_service, served
from benchmarks.stored_network import Network
from benchmarks.trial import sized
from tests.support.service import wait_stored
from tests.support.webhook import Receiver

NETWORKS = sized(("power.gml", "FLA.gr.xz"), ("power.gml",))
# All are even, so that each series leaves the network whole.
WARM_UP, CHANGES, CALLS, PEER_WARM_UP, RACES = sized((20, 100, 30, 10, 14), (2, 4, 2, 2, 2))
ALERTS, BATCH = sized((50, 10), (2, 2))
PAUSE_SECONDS = 0.05
OUTPUTS = {
    "writeRelationshipType": "SPARSE",
    "writeProperty": "side",
    "writeRedundancyProperty": "redundancy",
}
QUERIES = {
    "bridges": "CALL livecut.bridges('net') YIELD from, to RETURN from, to LIMIT 10",
    "single_nodes": """CALL livecut.singlePoints('net', {of: 'nodes', limit: 20})
        YIELD node, impact RETURN node, impact""",
}
PEER_QUERIES = {
    "stored": "CALL gds.wcc.stats('peer') YIELD componentCount RETURN componentCount",
    "bridges": "CALL gds.bridges.stream('peer') YIELD from RETURN count(from)",
    "single_nodes": "CALL gds.articulationPoints.stream('peer') YIELD nodeId RETURN count(nodeId)",
}


def after_changes(network, wait, count):
    """The seconds from before each change until `wait` returns its answer."""
    seconds = []
    for _ in range(count):
        time.sleep(PAUSE_SECONDS)
        began = time.perf_counter()
        network.change()
        assert wait()
        seconds.append(time.perf_counter() - began)
    return seconds


def following(network, pid):
    """CPU goes by batches, so that a checkpoint shows as what it is: a cost by the clock."""
    after_changes(network, network.stored_components, WARM_UP)
    seconds, cpu = [], []
    for _ in range(CHANGES // BATCH):
        before = cpu_seconds(pid)
        seconds += after_changes(network, network.stored_components, BATCH)
        cpu.append((cpu_seconds(pid) - before) / BATCH)
    return {
        "stored": seconds,
        "cpu": cpu,
        "bytes": resident_bytes(pid),
        "peak_bytes": peak_bytes(pid),
    }


def calls(network):
    def timed(query):
        return after_changes(network, lambda: network.database.run(query), PEER_WARM_UP + CALLS)

    return {name: timed(query)[PEER_WARM_UP:] for name, query in QUERIES.items()}


def peer(network):
    figures, database = {}, network.database
    for name, query in PEER_QUERIES.items():
        seconds = []
        for _ in range(PEER_WARM_UP + RACES):
            seconds += after_changes(network, lambda q=query: gds.afresh(database, q), 1)
            gds.drop(database)
        figures[name] = seconds[PEER_WARM_UP:]
    return figures


def assert_they_agree(network):
    for _ in range(RACES):
        network.change()
        theirs = gds.afresh(network.database, PEER_QUERIES["stored"])[0][0]
        gds.drop(network.database)
        assert network.stored_components() == theirs


def alerts(network, receiver):
    """The seconds from before a random bridge is deleted until the webhook has the incident."""
    bridges = igraph.Graph(edges=network.edges).bridges()
    seconds = []
    for row in np.random.default_rng(1).choice(bridges, WARM_UP + ALERTS, replace=False):
        before, began = len(receiver.events), time.monotonic()
        network.fail(row)
        alert = receiver.wait(before + 1)
        assert alert["nodes"], alert
        assert alert["cause"]["relationshipCount"] == alert["grouped"] == 1, alert
        seconds.append(receiver.times[before] - began)
        network.repair()
        assert receiver.wait(before + 2)["status"] == "resolved"
        time.sleep(0.1)  # More than ten incidents a second would be a storm.
    return seconds[WARM_UP:]


@contextmanager
def followed(network, folder, keys, *flags):
    """A new service's process id, and the seconds from the definition to the first result."""
    database, state = network.database, tempfile.mkdtemp(dir=folder)
    config = {"relationshipTypes": ["R"], "nodeLabels": ["N"], "timeoutSeconds": 600, **keys}
    database.run("MATCH (g:LivecutGraph) DELETE g")
    with ready_service(database, folder, "--state-dir", state, *flags) as service:
        began = time.perf_counter()
        database.run("CALL livecut.graph.create('net', $config)", config=config)
        wait_stored(database, "net", 600, relationshipCount=network.count)
        yield service.process.pid, time.perf_counter() - began
        service.stop()


def measure(name):
    with served("4g", plugins=gds.jars(), config=gds.SETTINGS) as (database, folder):
        network = Network(database, name)
        figures = {"nodes": network.node_count, "relationships": network.count}
        figures["gds"] = peer(network)
        with followed(network, folder, {}) as (pid, first):
            figures["livecut"] = {"first": first} | following(network, pid) | calls(network)
            assert_they_agree(network)
        rule = {"alertCutOff": 0, "nodeNameProperty": "name"}
        with Receiver() as receiver, followed(network, folder, rule, "--webhook", receiver.url):
            figures["livecut"]["alert"] = alerts(network, receiver)
        with followed(network, folder, OUTPUTS) as (pid, first):
            figures["with_outputs"] = {"first": first} | following(network, pid)
    return figures


if __name__ == "__main__":
    print(json.dumps({name: measure(name) for name in sys.argv[1:] or NETWORKS}, indent=2))
