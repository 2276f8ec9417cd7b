"""Running out of memory: one line, no traceback, and nothing half written."""

import os
import subprocess
import sys

import pyarrow as pa
import pytest

from tests.support.files import write

LINE = "livecut: out of memory. Give it more, or read less of the graph, as with --where.\n"
# Each runs in place of writing the rows, when the output's draft is open already.
CHILD = """
import resource, sys, time
from pathlib import Path
import numpy as np
from livecut.cli import main, memory
from livecut.files import arrow, writing

def refused():
    resource.setrlimit(resource.RLIMIT_AS, (2**36, 2**36))
    np.ones(2**40, np.uint8)

def granted():
    (memory._CGROUPS / "full").touch()
    for _ in range(3000):
        time.sleep(0.01)

def fail(path, *_, **__):
    with writing.open_output(path) as file:
        print("half an answer", end="")
        file.write(b"source,target")
        globals()[how]()

how, memory._CGROUPS = sys.argv.pop(1), Path(sys.argv.pop(1))
real = memory._kilobytes
def kilobytes(path):
    full = (memory._CGROUPS / "full").exists()
    return real(path) | {"SwapFree": 0} | ({"RssAnon": 2**22} if full else {})
memory._kilobytes, writing.write_edges = kilobytes, fail
sys.exit(main.main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limits")
@pytest.mark.parametrize("how", ["refused", "granted"])
def test_one_line_and_no_partial_output(tmp_path, how):
    groups, work = tmp_path / "cgroup", tmp_path / "work"
    (groups / "memory").mkdir(parents=True)
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        write(groups, str(2**32), name)
    work.mkdir()
    edges, out = write(work, "1 2\n"), write(work, "earlier", "out.csv")
    command = [sys.executable, "-c", CHILD, how, groups, "sparsify", edges, "--out", out]
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | {"PYTHONUNBUFFERED": ""}
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith(LINE) and "Traceback" not in done.stderr
    assert sorted(work.iterdir()) == [edges, out] and out.read_text() == "earlier"


def test_it_does_not_pass_for_a_damaged_file(cli, tmp_path, monkeypatch):
    def fail(*_, **__):
        raise pa.ArrowMemoryError("malloc of size 64 failed")

    monkeypatch.setattr("pyarrow.parquet.ParquetFile", fail)
    assert cli.error("mincut", write(tmp_path, b"PAR1\x15")) + "\n" == LINE
