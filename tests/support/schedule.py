"""How the tests are divided among xdist's workers, under `--dist loadgroup`.

A worker's shared server is slow to start, and plans each query anew. So all the tests that use it
go in one or two groups, for as many workers. They mostly wait, which leaves the cores to the next
worker: it takes the tests that start servers of their own, which are the longest. The rest go
last, file by file, to whichever worker is free, so that all end together.
"""

from functools import cache

import pytest
from filelock import FileLock

SHARED_SERVER, OWN_SERVER, NO_SERVER = range(3)


def arrange(items, workers):
    """Give each test its group, and sort them. xdist hands the groups out in this order."""
    items.sort(key=_kind)
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item, workers)))


def _kind(item):
    if "neo4j_server" in item.fixturenames:
        return SHARED_SERVER
    return OWN_SERVER if item.get_closest_marker("neo4j") else NO_SERVER


def _group(item, workers):
    kind, area = _kind(item), item.path.parent.name
    if kind == SHARED_SERVER:
        # The service's tests take about as long as all the others.
        return "service" if area == "service" and workers > 2 else "server"
    return f"{area}.{item.path.stem}{'.own' if kind == OWN_SERVER else ''}"


def compile_each_kernel_once(folder):
    """A process that needs a kernel which another is compiling waits, and finds it in the cache.

    There is a lock for each kernel. Callers take theirs before callees, so there is no deadlock.
    """
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.dispatcher import Dispatcher

    compile_or_load = Dispatcher.compile
    lock = cache(lambda name: FileLock(folder / f"{name}.lock"))

    def in_turn(self, signature):
        function = self.py_func
        if not (function.__module__ or "").startswith("livecut"):
            return compile_or_load(self, signature)
        with global_compiler_lock, lock(f"{function.__module__}.{function.__name__}"):
            return compile_or_load(self, signature)

    Dispatcher.compile = in_turn
