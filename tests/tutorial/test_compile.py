"""`livecut compile` reaches every kernel that Python code calls."""

import ast
import importlib
import inspect
import json
import pkgutil
import subprocess
import sys

from numba.extending import is_jitted

import livecut
import livecut_core

LIST_COMPILED = """
import gc, json
from numba.core.dispatcher import Dispatcher
from livecut.cli.main import main

assert main(["compile"]) == 0
gc.unfreeze()
kernels = [one for one in gc.get_objects() if isinstance(one, Dispatcher) and one.signatures]
print(json.dumps([f"{one.py_func.__module__}.{one.py_func.__qualname__}" for one in kernels]))
"""


def kernels_named_outside_kernels():
    for package in (livecut, livecut_core):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if found.name.endswith(("__main__", ".checked")):
                continue
            names = vars(module := importlib.import_module(found.name))
            for statement in ast.parse(inspect.getsource(module)).body:
                if not is_jitted(names.get(getattr(statement, "name", None))):
                    values = (value_of(node, names) for node in ast.walk(statement))
                    yield from (value.py_func for value in values if is_jitted(value))


def value_of(node, names):
    if isinstance(node, ast.Attribute) and inspect.ismodule(owner := value_of(node.value, names)):
        return vars(owner).get(node.attr)
    return names.get(node.id) if isinstance(node, ast.Name) else None


def test_no_kernel_is_left_to_compile():
    done = subprocess.run([sys.executable, "-c", LIST_COMPILED], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    *said, compiled = done.stdout.splitlines()
    assert said[0].startswith("1 of ") and said[-1].startswith("All ")
    called = {f"{one.__module__}.{one.__qualname__}" for one in kernels_named_outside_kernels()}
    assert len(called) > 80
    assert sorted(called - set(json.loads(compiled))) == []
