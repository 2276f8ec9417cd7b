"""Kernels across fresh processes that share one disk cache."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import livecut_core

KERNELS = """
import numpy as np
from livecut_core.jit import inlined, kernel

@inlined
def scaled(value):
    return 2 * value

@kernel
def total(values):
    return scaled(values.sum())

@kernel
def largest(values):
    return scaled(np.sort(values)[-1])

@kernel
def reshaped(values, rows):
    return values.reshape((rows, -1))

@kernel
def hashed(text):
    return hash(text)
"""

START = """
import functools
import sys
import numba
import numpy as np
from livecut_core.jit import watch_compiling
from kernels import *

watch_compiling(functools.cache(lambda: print("compiling")), lambda: None)
values = np.arange(5)
"""

RENAMING = """
from importlib.machinery import SourceFileLoader
import re

def get_code(loader, module, original=SourceFileLoader.get_code):
    if module not in ("numba.core.caching", "numba.core.dispatcher"):
        return original(loader, module)
    source = loader.get_data(loader.path).decode()
    return compile(re.sub(r"(?<=[. ])(NAMES)\\b", r"\\1_renamed", source), loader.path, "exec")

SourceFileLoader.get_code = get_code
"""
"""Loads a numba in which these private NAMES are no longer there."""


@pytest.fixture
def core_copy(tmp_path):
    """A core that the processes of `run` import, in which a constant is two imports away."""
    core = tmp_path / "livecut_core"
    skipped = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(livecut_core.__file__).parent, core, ignore=skipped)
    (core / "live/far.py").write_text("FACTOR = 2\n")
    (core / "near.py").write_text(
        "from livecut_core.live import (\n far,\n)\nFACTOR = far.FACTOR\n"
    )
    kernels = KERNELS.replace("2 *", "FACTOR *") + "from livecut_core.near import FACTOR\n"
    (tmp_path / "kernels.py").write_text(kernels)
    return core


@pytest.fixture
def run(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)
    paths = os.pathsep.join(map(os.path.abspath, [tmp_path, *sys.path]))
    shared = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": paths}

    def words_printed(code, before="", **environment):
        command = [sys.executable, "-B", "-c", before + START + code]
        done = subprocess.run(command, env=shared | environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    return words_printed


def test_a_cached_kernel_runs_without_setting_up_the_compiler(run):
    code = "print(total(values), {'scipy.linalg', 'numba.np.arraymath'} & set(sys.modules))"
    assert run(code)[:2] == ["compiling", "20"]
    assert run(code) == ["20", "set()"]


def test_compiling_still_works_after_a_cached_kernel_ran(run):
    run("total(values)")
    code = (
        "print(total(values)); print(largest(values), total(values / 2));"
        "print(numba.njit(lambda x: np.dot(x, x) + x.sum() + total(x))(values / 1))"
    )
    assert run(code) == ["20", "compiling", "8", "10.0", "60.0"]


def test_cached_kernels_keep_their_errors_and_outside_symbols(run):
    code = (
        "try: reshaped(values, 2)\n"
        "except ValueError as error: print(error)\n"
        "print(hashed('a word or two') == hash('a word or two'))"
    )
    first = run(code)
    assert first[0] == "compiling" and "size" in first and first[-1] == "True"
    assert run(code) == first[1:]


def test_an_edit_counts_even_between_the_import_and_the_first_call(run, tmp_path):
    path, edited = str(tmp_path / "kernels.py"), KERNELS.replace("2 *", "3 *")
    edit = f"import pathlib; pathlib.Path({path!r}).write_text({edited!r})\n"
    assert run(edit + "print(total(values))") == ["compiling", "20"]
    assert run("print(total(values))") == ["compiling", "30"]


def test_an_edit_of_a_constant_counts_and_one_of_a_file_that_is_not_imported_does_not(
    run, core_copy
):
    assert run("print(total(values))") == ["compiling", "20"]
    (core_copy / "sketch.py").write_text("")
    assert run("print(total(values))") == ["20"]
    (core_copy / "live/far.py").write_text("FACTOR = 3\n")
    assert run("print(total(values))") == ["compiling", "30"]


def test_a_stamp_covers_all_of_the_core_that_python_loads_for_a_module(run):
    code = (
        "from pathlib import Path\n"
        "from livecut_core import kernel_sources, sketch\n"
        "loaded = {Path(m.__file__) for n, m in sys.modules.items() if 'livecut_core.' in n}\n"
        "missed = loaded - kernel_sources.source_files(Path(sketch.__file__))\n"
        "print(len(loaded) > 30, *(path for path in missed if path.name != '__init__.py'))"
    )
    assert run(code) == ["True"]


@pytest.mark.parametrize("names", ["_cache", "_source_stamp|_load_overload|_impl"])
def test_numbas_ordinary_cache_takes_over_and_still_notices_edits(run, core_copy, names):
    before = RENAMING.replace("NAMES", names)
    code = "print(total(values), total.py_func.__qualname__ != 'total')"
    assert run(code, before) == ["compiling", "20", "True"]
    assert run(code, before) == ["20", "True"]
    (core_copy / "live/far.py").write_text("FACTOR = 3\n")
    assert run(code, before) == ["compiling", "30", "True"]


def test_the_cache_works_in_a_numba_whose_private_parts_differ(run):
    before = (
        "from numba.core.caching import Cache\n"
        "load = Cache._load_overload\n"
        "del Cache._load_overload\n"
        "Cache.load_overload = lambda self, sig, ctx: ctx.refresh() or load(self, sig, ctx)\n"
    )
    assert run("print(total(values))", before) == ["compiling", "20"]
    assert run("print(total(values))", before) == ["20"]


def test_kernels_run_with_the_compiler_turned_off(run):
    assert run("print(total(values))", NUMBA_DISABLE_JIT="1") == ["20"]
