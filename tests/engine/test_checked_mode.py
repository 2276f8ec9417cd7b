"""Checked mode catches a stray read or write. It is chosen at import, so by process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import livecut_core

STRAYS = """
import numpy as np
from livecut_core.jit import kernel
from livecut_core.live.storage import heap
from livecut_core.live.storage.machine import *

@kernel
def stray(kind, by, array, cutter):
    block = heap.resized(0, 5, cutter)
    heap.resized(0, 5, cutter)
    words = words_at(block)
    if kind == 0: words[4 + by] = 1
    if kind == 1: return words[-by]
    if kind == 2: bytes_at(block)[39 + by] = 1
    if kind == 3: add_128(advance(words, 3 + by), 1, 1, 1)
    if kind == 4: only(words, 2)[1 + by] = 1
    if kind == 5: stack_words()[STACK_WORDS - 1 + by] = 1
    if kind == 6: words_of(array)[len(array) - 1 + by] = 1
    if kind == 7: array[len(array) - 1 + by] = 1
    if kind == 8:
        if by: heap.release(block)
        words[0] = 1
    return 0

open_slab = np.zeros(1, np.int64)
for cutter in (0, lend(open_slab)):
    for by in (0, 1):
        caught = 0
        for kind in range(9):
            try: stray(kind, by, np.zeros(3, np.int64), cutter)
            except IndexError: caught += 1
        print(caught)
"""

APPEND = """
import numba
import numpy as np
from livecut_core.live.storage.entries import Layout
from livecut_core.live.storage.machine import lend, words_of
from livecut_core.live.storage.nodes import append, row_of

@numba.njit
def fill(rows, entries):
    for _ in range(20):
        append(row_of(rows, 0), Layout(1, 2, 64, 1, 0), words_of(entries), 1)

rows = np.zeros((1, 8), np.int64)
fill(lend(rows), np.ones(1, np.int64))
"""


def run_checked(code, **environment):
    environment = os.environ | {"LIVECUT_CHECKED": "1"} | environment
    return subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )


def test_each_kind_of_access_passes_at_its_bound_and_fails_one_beyond(tmp_path):
    (tmp_path / "strays.py").write_text(STRAYS)
    done = run_checked("import strays", PYTHONPATH=str(tmp_path))
    assert done.stdout.split() == ["0", "9", "0", "9"], done.stderr


def test_an_off_by_one_write_planted_in_a_kernel_fails(tmp_path):
    assert (sound := run_checked(APPEND)).returncode == 0, sound.stderr
    core = tmp_path / "livecut_core"
    shutil.copytree(Path(livecut_core.__file__).parent, core)
    nodes = core / "live/storage/nodes.py"
    source = nodes.read_text()
    planted = source.replace("size > row[CAPACITY]", "size > row[CAPACITY] + (size > 1)")
    assert planted != source
    nodes.write_text(planted)
    assert "reached outside its block" in run_checked(APPEND, PYTHONPATH=str(tmp_path)).stderr
