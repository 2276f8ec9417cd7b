"""Settings that shorten the start and end of a process that runs nothing but one command."""

import gc
import os

# More objects than importing numpy, pyarrow and numba leaves behind.
_IMPORTED_OBJECTS = 500_000

_usual_thresholds: list[tuple[int, int, int]] = []


def before_imports() -> None:
    # No command multiplies large matrices, and idle BLAS threads spin while numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports leave little garbage. The collector is only put off, as `after_imports` may not come.
    if not _usual_thresholds:
        _usual_thresholds.append(gc.get_threshold())
        gc.set_threshold(_IMPORTED_OBJECTS)


def after_imports() -> None:
    """Collect as usual again, but never look through what was imported, not even at exit."""
    if _usual_thresholds:
        gc.freeze()
        gc.set_threshold(*_usual_thresholds.pop())
