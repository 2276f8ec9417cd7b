"""The wall time of whole commands, from an empty kernel cache and from a full one."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import livecut
import livecut_core
from benchmarks.streams import seconds


def measure():
    # As pip does, unless the install is editable.
    for package in (livecut, livecut_core):
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        edges = Path(folder, "edges.csv")
        edges.write_text("source,target,weight\na,b,4\nb,c,3\na,c,4\nc,d,6\nd,e,4\ne,c,4\n")
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        messages = []

        def run(*arguments):
            command = [Path(sys.executable).with_name("livecut"), *arguments]
            done = subprocess.run(command, env=environment, capture_output=True, check=True)
            messages.append(done.stderr)

        return {
            "first_mincut_seconds": seconds(run, "mincut", edges),
            "first_run_says_compiling": b"compiling" in messages[0],
            "mincut_seconds": median(seconds(run, "mincut", edges) for _ in range(7)),
            "help_seconds": median(seconds(run, "--help") for _ in range(7)),
            "compile_seconds": seconds(run, "compile"),
        }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
