"""The fault run: writers go on while the service and Neo4j are killed, and nothing may be lost.

A rebuild would hide an earlier mistake. So audits are off, a rebuild for drift fails the run, and
everything is checked at the end of each round, before the next round forces a load.
"""

import random
import re
import time
from collections import Counter
from dataclasses import replace

from livecut.db.database import Database
from livecut.service.definition import GraphDefinition
from livecut.service.recovery.checkpoint import read_checkpoint
from livecut.service.runtime.folder import StateFolder
from livecut.writeback.summary import store_definition
from tests.support.grid import GRID, check_grid
from tests.support.implied import check_implied
from tests.support.neo4j import steadily, wait_for
from tests.support.service import ServiceProcess
from tests.support.truth import check_stored, eventually
from tests.support.writers import Writers

NEIGHBOURS = replace(
    GRID,
    name="neighbours",
    through_labels=("Site",),
    max_group_size=5,
    write_type="NEAR",
    write_property=None,
    write_redundancy_property=None,
)
"""Buses that share a site next to both."""
GRAPHS = (
    GraphDefinition("net", ("R",), ("N",), "w", 0.3, write_type="THIN", write_property="side"),
    GraphDefinition("plain", ("R",), epsilon=0.4, write_relationship_property="thin"),
    GRID,
    NEIGHBOURS,
)
BUSES = 60
PHASES = ("streaming", "checkpoint", "write-back")
PATIENCE = 600.0


class FaultRun:
    def __init__(self, server, folder, seed, nodes, relationships, rate):
        self.kills = Counter()
        self.checks = self.resumes = 0
        self.writers = Writers(server.settings, seed, nodes, relationships, rate, buses=BUSES)
        self._server, self._rng = server, random.Random(seed)
        self._state, self._log = StateFolder(folder / "state"), folder / "service.log"
        self._database = Database(server.settings)
        self._service = None

    @property
    def service_kills(self):
        return self.kills.total() - self.kills["neo4j"]

    def run(self, kills, changes, repeats=1, neo4j_every=1, report=lambda run: None):
        """Rounds until both figures are reached. Each kills in every phase `repeats` times."""
        for graph in GRAPHS:
            store_definition(self._database.write, graph.name, graph.config(), "loading")
        try:
            with self.writers:
                while self.service_kills < kills or self.writers.total < changes:
                    self._round(repeats, kill_neo4j=self.checks % neo4j_every == 0)
                    report(self)
            assert self._service.stop() == 0
        except AssertionError as failure:
            if self._service is not None:
                failure.add_note(self._service.stacks())
            raise
        finally:
            if self._service is not None:
                self._service.kill()
            self._database.close()
        log = self._log.read_text()
        self.resumes = log.count("resumes from")
        assert not self.writers.unexplained(), self.writers.errors
        for sign in (
            "missed",
            "drifted",
            "never saw",
            "not the database's",
            "set aside",
            "Traceback",
        ):
            assert sign not in log, f"the log has {sign!r}"
        return self

    def _round(self, repeats, kill_neo4j):
        self._start_afresh()
        self._kill_in("load")
        if kill_neo4j:
            self._crash_neo4j()
        # From here on every start resumes, so that a change counted twice or never would stay.
        wait_for(self._is_streaming, PATIENCE)
        wait_for(lambda: len(self._state.checkpoints()) == len(GRAPHS), PATIENCE)
        for phase in self._rng.sample(PHASES * repeats, len(PHASES) * repeats):
            self._kill_in(phase)
        wait_for(self._is_streaming, PATIENCE)
        time.sleep(1)
        with self.writers.paused():
            eventually(self._check, PATIENCE / 4)
        self.checks += 1

    def _start_afresh(self):
        if self._service is not None:
            assert self._service.stop() == 0
        for path in self._state.checkpoints():
            path.unlink()
        self._start()

    def _start(self):
        options = ("--checkpoint-interval", 0.3, "--audit-interval", 0)
        self._service = ServiceProcess(
            self._server.settings, self._log, "--state-dir", self._state.path, *options
        )

    def _kill_in(self, phase):
        """The service is frozen first, so that the phase is known to last until the kill."""
        tests = {
            "load": self._is_loading,
            "streaming": self._is_streaming,
            "checkpoint": self._is_checkpointing,
            "write-back": self._is_writing,
        }
        service, is_in, end = self._service, tests[phase], time.monotonic() + PATIENCE
        if phase == "streaming":
            wait_for(is_in, PATIENCE)
            time.sleep(self._rng.uniform(0, 0.5))
        while True:
            assert service.process.poll() is None and time.monotonic() < end, service.log()
            if is_in():
                time.sleep(self._rng.uniform(0, 0.002 if phase == "checkpoint" else 0.05))
                service.freeze()
                if is_in():
                    break
                service.thaw()
            elif phase == "load" and self._is_streaming():
                self._start_afresh()
                service = self._service
            time.sleep(0.001 if phase == "checkpoint" else 0.01)
        service.kill()
        self.kills[phase] += 1
        self._start()

    def _crash_neo4j(self):
        wait_for(self._is_streaming, PATIENCE)
        time.sleep(self._rng.uniform(0, 1))
        self._server.kill()
        self.kills["neo4j"] += 1
        self._server.start()
        gaps = [f"graph {graph.name!r} is rebuilding" for graph in GRAPHS]
        wait_for(lambda: all(gap in self._service.log() for gap in gaps), PATIENCE)

    def _is_loading(self):
        log = self._service.log()
        return log.count("is being read") > log.count(" loaded ")

    def _is_streaming(self):
        news = re.findall(r"graph '(\w+)' is (current|stale|rebuilding|being)", self._service.log())
        return dict(news) == {graph.name: "current" for graph in GRAPHS}

    def _is_checkpointing(self):
        return "active for" in self._service.log() and any(self._state.path.glob(".*.tmp"))

    def _is_writing(self):
        query = "MATCH (g:LivecutGraph {state: 'writing'}) RETURN 1"
        return "is current" in self._service.log() and bool(
            steadily(lambda: self._database.run(query))
        )

    def _check(self):
        for graph in GRAPHS:
            path = self._state.checkpoint(graph.name)
            assert path.exists()
            if graph is GRID:
                check_grid(self._database, read_checkpoint(path)[1])
            elif graph is NEIGHBOURS:
                check_implied(self._database, graph)
            else:
                check_stored(self._database, graph, read_checkpoint(path)[1])
