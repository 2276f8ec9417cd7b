"""How kernels are compiled: cached on disk, releasing the GIL."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from livecut_core.kernel_cache import cache_on_disk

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
    if CHECKED:
        # The cache's files go by this name, so the two modes keep their machine code apart.
        function.__qualname__ += "_checked"
    compiled = numba.njit(
        nogil=True,
        error_model="numpy",
        forceinline=forceinline and not CHECKED,
        no_cfunc_wrapper=True,
        boundscheck=CHECKED,
    )(function)
    cache_on_disk(compiled, function.__module__)
    # numba would compile a kernel anew for each constant that another kernel passes to it.
    resolve = getattr(compiled, "get_call_template", None)
    unliteral = getattr(numba.types, "unliteral", None)
    if resolve and unliteral:
        compiled.get_call_template = lambda args, kws: resolve(tuple(map(unliteral, args)), kws)
    return cast(Function, compiled)


def on_first_compile(notify: Callable[[], None]) -> None:
    """Call `notify` once, if a kernel turns out not to be in the disk cache."""
    pending = [notify]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            while pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())
