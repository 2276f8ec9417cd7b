"""Show that a pause is the compiler's, and that it is getting on."""

import sys
import time
from functools import cache

from livecut_core.jit import watch_compiling

_ANNOUNCEMENT = "livecut: compiling kernels for this machine; later runs reuse them."
_SECONDS_A_LINE = 10


class Progress:
    """A terminal gets a line that counts up and goes away. A log gets a line now and then."""

    def __init__(self) -> None:
        self.functions = 0
        self._seconds = self._logged = self._last = 0.0
        self._depth = 0

    def started(self) -> None:
        if self._depth == 0:
            self._last = time.monotonic()
            if self.functions == 0:
                _write(f"{_ANNOUNCEMENT}\n")
        self._depth += 1
        self._show()

    def ended(self) -> None:
        self._depth -= 1
        self.functions += 1
        self._show()

    def _show(self) -> None:
        now = time.monotonic()
        self._seconds, self._last = self._seconds + now - self._last, now
        line = f"livecut: compiling, {self.functions} functions in {self._seconds:.0f} s so far"
        if sys.__stderr__ and sys.__stderr__.isatty():
            # Wiped between kernels, when the command itself may print.
            _write(f"\r{line}" if self._depth else f"\r{' ' * len(line)}\r")
        elif self._seconds >= self._logged + _SECONDS_A_LINE:
            self._logged = self._seconds
            _write(f"{line}\n")


@cache
def shown_progress() -> Progress:
    """Start showing it, once for the process. numba compiles on one thread at a time."""
    progress = Progress()
    watch_compiling(progress.started, progress.ended)
    return progress


def _write(text: str) -> None:
    # Not `sys.stderr`, which `livecut compile` redirects while it runs other commands.
    print(text, end="", file=sys.__stderr__, flush=True)
