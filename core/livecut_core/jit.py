"""How kernels are compiled: cached on disk, releasing the GIL."""

import os
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from livecut_core.kernel_cache import cache_on_disk
from livecut_core.kernel_calls import call_twin_from_kernels
from livecut_core.kernel_sources import source_stamp

Function = TypeVar("Function", bound=Callable[..., Any])

CHECKED = os.environ.get("LIVECUT_CHECKED", "0") not in ("", "0")
"""Whether kernels test each read and write against its array or block, and raise `IndexError`."""


def kernel(function: Function) -> Function:
    """Compile `function` at its first call. Division by zero follows numpy, not Python."""
    return _compile(function, forceinline=False)


def inlined(function: Function) -> Function:
    """A kernel for inner loops, which is always compiled into its caller."""
    return _compile(function, forceinline=True)


def _compile(function: Function, forceinline: bool) -> Function:
    # Taken now, because the files may be edited between the import and the first call.
    stamp = source_stamp(function.__module__)
    # The cache's files go by a function's name, so modes and twins keep their code apart.
    if CHECKED:
        function.__qualname__ += "_checked"

    def cached(function: Callable[..., Any], **options: object) -> Any:
        dispatcher = numba.njit(
            nogil=True,
            error_model="numpy",
            forceinline=forceinline and not CHECKED,
            no_cfunc_wrapper=True,
            boundscheck=CHECKED,
            **options,
        )(function)
        cache_on_disk(dispatcher, stamp)
        return dispatcher

    def twin(**options: object) -> Any:
        copy = FunctionType(
            function.__code__,
            function.__globals__,
            None,
            function.__defaults__,
            function.__closure__,
        )
        copy.__qualname__ = f"{name}_inner"
        return cached(copy, **options)

    name, compiled = function.__qualname__, cached(function)
    call_twin_from_kernels(compiled, twin)
    return cast(Function, compiled)


def watch_compiling(started: Callable[[], None], ended: Callable[[], None]) -> None:
    """Report each function that is not in the disk cache. Its callees start and end within it."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            started()

        def on_end(self, _: object) -> None:
            ended()

    event.register("numba:compile", Listener())
