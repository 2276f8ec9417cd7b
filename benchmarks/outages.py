"""Random failures and repairs on the German grid, with every answer and incident checked.

`livecut run` is a process of its own, and is killed now and then. The truth is found by taking
each link and node out in turn. Usage: python -m benchmarks.outages [COMMITS [SEED [EVERY]]],
where single nodes and failure pairs, which take longest, are checked after every EVERY commits.
"""

import json
import sys
import tempfile
from pathlib import Path

from livecut.db.database import Database
from livecut.db.settings import Settings
from tests.support.neo4j import new_sandbox, wait_for
from tests.support.network_model import german_grid
from tests.support.service import ServiceProcess
from tests.support.trial import Trial, random_failures
from tests.support.webhook import Receiver

KILL_EVERY = 60


def run(settings: Settings, folder: Path, commits: int, seed: int, every: int) -> dict:
    with Database(settings) as database, Receiver() as receiver:
        trial = Trial(database, receiver, grid := german_grid())
        flags = ("--webhook", receiver.url, "--state-dir", folder / "state", "--lease", 2)
        service = ServiceProcess(settings, folder / "log", *flags)
        try:
            _wait_active(service)
            trial.define()
            for step, network in enumerate(random_failures(grid, commits, seed), 1):
                if step % KILL_EVERY == 0:
                    service.kill()
                    service = ServiceProcess(settings, folder / "log", *flags)
                    trial.tally["kills"] += 1
                trial.commit(network)
                _wait_active(service)
                trial.check_answers(thorough=step % every == 0)
                if step % 20 == 0:
                    print(dict(trial.tally), file=sys.stderr)
            assert trial.check_ending() == set()
        finally:
            service.kill()
    return {**trial.tally, "messages": len(receiver.events)}


def _wait_active(service: ServiceProcess) -> None:
    wait_for(lambda: "active for the database" in service.log(), 300)


def measure(commits: int = 400, seed: int = 0, every: int = 1) -> dict:
    with tempfile.TemporaryDirectory() as folder, new_sandbox(Path(folder) / "server") as server:
        return run(server.settings, Path(folder), commits, seed, every)


if __name__ == "__main__":
    print(json.dumps(measure(*map(int, sys.argv[1:])), indent=2))
