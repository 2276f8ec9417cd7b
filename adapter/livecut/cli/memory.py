"""Running out of memory ends in one line, however it shows itself."""

import errno
import os
import re
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

MESSAGE = "livecut: out of memory. Give it more, or read less of the graph, as with --where."

_CGROUPS = Path("/sys/fs/cgroup")
_SYMPTOMS = re.compile(
    r"can't start new thread|failed to map segment|cannot map zero-fill|bad_alloc"
    r"|[Cc]annot allocate memory|Failed to launch worker thread"
)
_MARGIN_BYTES = 48 * 2**20
_POLL_SECONDS = 0.02


def is_out_of_memory(error: BaseException | None) -> bool:
    """Libraries report it in many ways, and readers may have taken it for a damaged file."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if isinstance(error, RuntimeError | ImportError) and _SYMPTOMS.search(str(error)):
            return True
        error = error.__cause__ or error.__context__
    return False


def leave() -> None:
    """End this process at once, without what it has buffered or half written."""
    with suppress(Exception):
        for draft in list(getattr(sys.modules.get("livecut.atomic"), "drafts", ())):
            draft.unlink(missing_ok=True)
    os.write(2, f"{MESSAGE}\n".encode())
    os._exit(1)


def leave_before_being_killed() -> None:
    """Linux grants memory that it does not have, and then kills the process without a word."""
    if sys.platform == "linux":
        with suppress(RuntimeError):
            threading.Thread(target=_watch, name="livecut-memory", daemon=True).start()


def _watch() -> None:
    with suppress(OSError, MemoryError, KeyError):
        limit = _container_limit()
        while True:
            own, machine = _kilobytes("/proc/self/status"), _kilobytes("/proc/meminfo")
            used = 1024 * own["RssAnon"]
            free = 1024 * (machine["MemAvailable"] + machine["SwapFree"])
            # With swap, a container's limit only slows a process down.
            at_limit = used > limit - _MARGIN_BYTES and not machine["SwapFree"]
            if at_limit or (free < _MARGIN_BYTES and 4 * own["RssAnon"] > machine["MemTotal"]):
                leave()
            # No process fills more than some gigabytes a second.
            time.sleep(min(max(min(free, limit - used) / 2**33, _POLL_SECONDS), 1))


def _kilobytes(path: str) -> dict[str, int]:
    found = re.findall(rb"(\w+):\s+(\d+) kB", Path(path).read_bytes())
    return {key.decode(): int(value) for key, value in found}


def _container_limit() -> int:
    """The least limit of this process's control group and of those above it."""
    limits = [2**63]
    for line in Path("/proc/self/cgroup").read_text().splitlines():
        _, controller, group = line.split(":", 2)
        if controller in ("", "memory"):
            name = "memory.limit_in_bytes" if controller else "memory.max"
            own = Path(group.lstrip("/"))
            for folder in (own, *own.parents):
                with suppress(OSError, ValueError):
                    limits.append(int((_CGROUPS / controller / folder / name).read_text()))
    return min(limits)
