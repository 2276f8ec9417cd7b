"""One shared pool of threads for kernels, which release the GIL."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

from livecut_core.errors import InputError

Result = TypeVar("Result")


def default_threads() -> int:
    """`LIVECUT_THREADS`, or else the cores that this process may use, up to 16."""
    setting = os.environ.get("LIVECUT_THREADS")
    if setting is None:
        usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        return min(16, len(usable) or os.cpu_count() or 1)
    if not setting.isdecimal() or int(setting) < 1:
        raise InputError(f"LIVECUT_THREADS must be a whole number from 1, not {setting!r}.")
    return int(setting)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(max_workers=64, thread_name_prefix="livecut-kernel")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def in_parallel(work: Callable[[int], Result], parts: int) -> list[Result]:
    """`work(0)` to `work(parts - 1)` side by side. All have ended when this returns or raises."""
    others = [_pool().submit(work, part) for part in range(1, parts)]
    try:
        first = work(0)
    finally:
        wait(others)
    return [first, *(future.result() for future in others)]
