"""The lock around a sketch's store."""

import threading

from livecut_core.errors import StreamError
from livecut_core.live.store import Store


class Locked:
    """Holds the lock of a store that is whole. A class, as it is entered for every small change."""

    def __init__(self, lock: "threading.RLock", store: Store) -> None:
        self._lock, self._store = lock, store

    def __enter__(self) -> Store:
        self._lock.acquire()
        if not self._store.whole:
            self._lock.release()
            raise StreamError(
                "An update of this sketch was cut short, by an interrupt or for lack of "
                "memory, so it holds part of a batch. Build it again."
            )
        return self._store

    def __exit__(self, *_: object) -> None:
        self._lock.release()
