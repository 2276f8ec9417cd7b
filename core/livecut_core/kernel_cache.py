"""numba's disk cache, made to notice every edit and to open quickly.

All of this leans on private parts of numba. Where one is missing, numba's own way applies. Only
the dispatchers of our kernels are changed, so other users of numba see no difference.
"""

from contextlib import suppress
from functools import partial
from typing import Any

import numba

# Parts of numba that compiled code runs without. Some others define symbols when imported.
_COMPILE_TIME_ONLY = ("numba.np.", "numba.cpython.listobj", "numba.cpython.numbers")


def cache_on_disk(dispatcher: Any, stamp: str) -> None:
    """Keep the code of `dispatcher` for later processes whose sources have the same `stamp`."""
    if hasattr(dispatcher, "_cache"):
        dispatcher._cache = _Unopened(dispatcher, stamp)
    elif hasattr(dispatcher, "enable_caching"):  # NUMBA_DISABLE_JIT leaves a plain function
        _cache_as_numba_does(dispatcher, stamp)


def _cache_as_numba_does(dispatcher: Any, stamp: str) -> None:
    """The cache's files go by the function's name, so an edit shows there. Old files pile up."""
    dispatcher.py_func.__qualname__ += f"_{stamp[:16]}"
    dispatcher.enable_caching()


class _Unopened:
    """Opens the cache at its first use: that takes a trial write, and most kernels never run."""

    def __init__(self, dispatcher: Any, stamp: str) -> None:
        self._dispatcher = dispatcher
        self._stamp = stamp

    def __getattr__(self, name: str) -> Any:
        self._dispatcher.enable_caching()
        cache = self._dispatcher._cache
        if not hasattr(getattr(cache, "_cache_file", None), "_source_stamp"):
            _cache_as_numba_does(self._dispatcher, self._stamp)
            return getattr(self._dispatcher._cache, name)
        cache._cache_file._source_stamp = self._stamp
        with suppress(AttributeError):
            cache.load_overload = partial(_load, cache, cache.load_overload)
        with suppress(AttributeError):
            cache._impl.reduce = partial(_reduce, cache._impl.reduce)
        return getattr(cache, name)


def _load(cache: Any, load_as_numba_does: Any, signature: Any, context: Any) -> Any:
    """numba would first set up its whole compiler, though cached code needs only the runtime."""
    with suppress(Exception):  # a real fault comes up again below
        from numba.core.runtime import rtsys

        rtsys.initialize(context)
        if (loaded := cache._load_overload(signature, context)) is not None:
            return loaded
    return load_as_numba_does(signature, context)


def _reduce(reduce_as_numba_does: Any, compiled: Any) -> Any:
    """What is saved, which ends with the environment of each function that was compiled in."""
    saved = reduce_as_numba_does(compiled)
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        *rest, environments = saved
        if type(saved) is type(environments) is tuple:
            return (*rest, tuple(map(_detached, environments)))
    return saved


def _detached(environment: Any) -> Any:
    """Loading an environment imports its module, for globals that only object mode reads.

    One `array.sum()` in a kernel would bring in `scipy.linalg` that way.
    """
    if not environment.globals["__name__"].startswith(_COMPILE_TIME_ONLY):
        return environment
    copy = type(environment)(vars(numba))
    copy.env_name = environment.env_name
    copy.consts[:] = environment.consts
    return copy
