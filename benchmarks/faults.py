"""The long fault run: at least 100 kills of the service and a million changes.

It takes ten minutes or more. A wrong result ends it with an AssertionError.
"""

import argparse
import json
import logging
import shutil
import sys
import tempfile
import time
from pathlib import Path

from tests.support.faults import FaultRun
from tests.support.neo4j import VERSION, new_sandbox

NODES, RELATIONSHIPS = 400, 40_000


def measure(seed: int = 1, kills: int = 100, changes: int = 1_000_000) -> dict:
    began = time.monotonic()
    logging.getLogger("neo4j").addHandler(logging.NullHandler())

    def report(run: FaultRun) -> None:
        done = f"{run.kills.total()} kills, {run.writers.total:,} changes"
        print(f"round {run.checks} is right: {done}", file=sys.stderr, flush=True)

    # The folder stays if the run fails, because it holds the service's log.
    folder = Path(tempfile.mkdtemp(prefix="livecut-faults-"))
    print(f"working in {folder}", file=sys.stderr, flush=True)
    with new_sandbox(folder / "server") as server:
        run = FaultRun(server, folder, seed, NODES, RELATIONSHIPS, rate=2500)
        run.run(kills, changes, repeats=3, neo4j_every=2, report=report)
    shutil.rmtree(folder)
    return {
        "neo4j": VERSION,
        "seed": seed,
        "seconds": round(time.monotonic() - began),
        "kills": dict(run.kills),
        "changes": dict(run.writers.changes),
        "rollbacks": run.writers.rollbacks,
        "failed_user_transactions": dict(run.writers.errors),
        "graphs_resumed_from_checkpoints": run.resumes,
        "rounds_checked": run.checks,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--changes", type=int, default=1_000_000)
    print(json.dumps(measure(**vars(parser.parse_args())), indent=2))
