"""Reading edge files: speed by format beside pyarrow's CSV reader, and memory by length."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from benchmarks.trial import sized
from livecut.files.edges import read_edges

NODES, ROWS = 2000, sized(2_000_000, 20_000)
LENGTHS = sized((4_000_000, 16_000_000), (40_000, 160_000))
# VmHWM, because a child's ru_maxrss starts from its parent's.
PEAK = """
import re, sys
{}
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
OURS = "from livecut.files.edges import read_edges; sum(map(len, read_edges(sys.argv[1:])))"
COMMAND = """from contextlib import redirect_stdout
from livecut.cli.main import main
with redirect_stdout(sys.stderr):
    assert main(["{}", sys.argv[1]]) == 0"""
BASELINE = "import pyarrow.csv; pyarrow.csv.read_csv(sys.argv[1])"


def edges(rows, nodes=NODES):
    rng = np.random.default_rng(1)
    ends = rng.integers(1, nodes + 1, size=(2, rows))
    return pa.table({"source": ends[0], "target": ends[1], "weight": rng.integers(1, 100, rows)})


def write_text(path, table, top="source,target,weight\n", delimiter=","):
    options = pyarrow.csv.WriteOptions(
        include_header=False, delimiter=delimiter, quoting_style="none"
    )
    with open(path, "wb") as file:
        file.write(top.encode())
        pyarrow.csv.write_csv(table, file, options)


def write_forms(folder):
    table = edges(ROWS)
    write_text(folder / "csv", table)
    write_text(folder / "spaces", table, "source target weight\n", " ")
    marked = table.add_column(0, "kind", pa.repeat("a", ROWS))
    write_text(folder / "dimacs", marked, f"p cut {NODES} {ROWS}\n", " ")
    pyarrow.parquet.write_table(table, folder / "parquet")
    rows = zip(*table[: ROWS // 20].to_pydict().values(), strict=True)
    body = "".join(
        f'<edge source="{u}" target="{v}"><data key="weight">{w}</data></edge>\n'
        for u, v, w in rows
    )
    (folder / "graphml").write_text(f"<graphml><graph>{body}</graph></graphml>")
    return ["csv", "spaces", "dimacs", "parquet", "graphml"]


def rows_a_second(read, path):
    """The best of three, of which the first may compile."""
    rates = []
    for _ in range(3):
        start = time.perf_counter()
        rates.append(read(path) / (time.perf_counter() - start))
    return round(max(rates))


def ours(path):
    with read_edges([path]) as stream:
        return sum(map(len, stream))


def baseline(path):
    return len(pyarrow.csv.read_csv(path, pyarrow.csv.ReadOptions(use_threads=False)))


def peak_mib(code, path):
    command = [sys.executable, "-c", PEAK.format(code), path]
    return int(subprocess.run(command, capture_output=True, check=True).stdout) // 1024


def measure():
    """livecut also checks, numbers the names, makes edge ids, spools, and reads the spool once."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        speed = {form: rows_a_second(ours, folder / form) for form in write_forms(folder)}
        speed["pyarrow_csv_one_thread"] = rows_a_second(baseline, folder / "csv")
        memory = {}
        for rows in LENGTHS:
            write_text(path := folder / "long.csv", edges(rows))
            memory[str(rows)] = {
                "livecut": peak_mib(OURS, path),
                "pyarrow_csv": peak_mib(BASELINE, path),
            }
        # A graph without clusters, on which the search for weak cuts holds the most.
        write_text(path, edges(LENGTHS[0], LENGTHS[0] // 10).drop(["weight"]), "source,target\n")
        commands = {it: peak_mib(COMMAND.format(it), path) for it in ("mincut", "weak-cuts")}
    return {"rows_a_second": speed, "peak_mib_by_rows": memory, "peak_mib_by_command": commands}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
