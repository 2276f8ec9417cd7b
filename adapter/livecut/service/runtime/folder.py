"""The state folder: one checkpoint for each graph, and a lock that admits one service."""

import hashlib
import re
import time
from pathlib import Path

import filelock

_SUFFIX = ".checkpoint"


class StateFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        # The system releases it when its process dies, however that happens.
        self._lock = filelock.FileLock(path / "lock", thread_local=False)

    def try_lock(self) -> bool:
        if self._lock.is_locked:
            return True
        try:
            self._lock.acquire(blocking=False)
        except filelock.Timeout:
            return False
        for draft in self.path.glob(f".*{_SUFFIX}.*.tmp"):
            draft.unlink()
        return True

    def unlock(self) -> None:
        self._lock.release()

    def checkpoint(self, graph: str) -> Path:
        """A graph may have any name. The hash keeps apart those that read alike here."""
        readable = re.sub(r"[^A-Za-z0-9_-]", "_", graph)[:40]
        digest = hashlib.sha256(graph.encode()).hexdigest()[:12]
        return self.path / f"{readable}-{digest}{_SUFFIX}"

    def checkpoints(self) -> list[Path]:
        return sorted(self.path.glob(f"*{_SUFFIX}"))


def set_aside(path: Path) -> Path:
    stamp = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime())
    return path.replace(path.with_name(f"{path.name}.rejected-{stamp}"))
