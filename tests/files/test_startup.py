"""What a command leaves undone in order to start quickly."""

import argparse
import gc
import os
import subprocess
import sys

from livecut.cli.main import build_parser, main
from tests.support.files import write

SQUARE = "source,target,weight\na,b,4\nb,c,3\nc,d,6\nd,a,5\n"

COMMAND = """
import gc, sys
from livecut.cli.main import main
usual = gc.get_threshold()
assert main() == 0
assert gc.isenabled() and gc.get_threshold() == usual and gc.get_freeze_count()
print(*sys.modules)
"""


def commands_of(parser):
    (action,) = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    return action.choices


def test_a_second_run_loads_neither_the_compiler_nor_other_commands(tmp_path):
    command = [sys.executable, "-c", COMMAND, "mincut", write(tmp_path, SQUARE, "edges.csv")]
    for _ in range(2):
        done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("minimum cut: 7 (exact)")
    assert "compiling" not in done.stderr
    unneeded = {"scipy.linalg", "scipy.sparse", "numba.np.arraymath", "livecut.cli.commands.run"}
    assert not unneeded & set(done.stdout.split())


def test_each_command_has_the_same_parser_on_its_own():
    everything = commands_of(build_parser())
    for name, parser in everything.items():
        alone = commands_of(build_parser(name))
        assert list(alone) == [name]
        assert alone[name].format_help() == parser.format_help()
    for other in ("--help", "weak_cuts", "mincat"):
        assert list(commands_of(build_parser(other))) == list(everything)


def test_a_program_that_calls_main_keeps_its_settings(tmp_path, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    before = gc.get_threshold(), gc.get_freeze_count()
    assert main(["mincut", str(write(tmp_path, SQUARE, "edges.csv"))]) == 0
    assert (gc.get_threshold(), gc.get_freeze_count()) == before
    assert "OPENBLAS_NUM_THREADS" not in os.environ
