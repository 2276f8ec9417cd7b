"""How kernels are compiled: cached on disk, releasing the GIL."""

import os
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.types.misc import unliteral

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = __name__.partition(".")[0]


def kernel(function: Function) -> Function:
    """Compile `function` at its first call. Division by zero follows numpy, not Python."""
    return _compile(function, forceinline=False)


def inlined(function: Function) -> Function:
    """A kernel for inner loops, which is always compiled into its caller."""
    return _compile(function, forceinline=True)


def _compile(function: Function, forceinline: bool) -> Function:
    compiled = numba.njit(
        cache=True, nogil=True, error_model="numpy", forceinline=forceinline, no_cfunc_wrapper=True
    )(function)
    # numba notices edits to a kernel's own file only, but the kernels it calls are compiled in.
    index = getattr(getattr(compiled, "_cache", None), "_cache_file", None)
    if index is not None:
        files = sorted(_source_files(function.__module__, {}).values())
        index._source_stamp = tuple(os.stat(file).st_mtime_ns for file in files)
    # It would also compile a kernel anew for each constant that another kernel passes to it.
    if (resolve := getattr(compiled, "get_call_template", None)) is not None:
        compiled.get_call_template = lambda args, kws: resolve(tuple(map(unliteral, args)), kws)
    return cast(Function, compiled)


def _source_files(module: str, found: dict[str, str]) -> dict[str, str]:
    """The file of `module` and of each module of ours that it takes names from."""
    found[module] = str(sys.modules[module].__file__)
    for value in list(vars(sys.modules[module]).values()):
        home = value.__name__ if isinstance(value, type(sys)) else getattr(value, "__module__", "")
        if str(home).startswith(_PACKAGE) and home not in found and not isinstance(value, type):
            _source_files(home, found)
    return found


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
