"""Batches put aside in a temporary file, so that memory does not grow with a file's length."""

import pickle
import tempfile
import threading
from collections.abc import Iterator
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Spool(Generic[Item]):
    """Can be read any number of times, also side by side. The file has no name on disk."""

    def __init__(self, in_memory_bytes: int = 2**22) -> None:
        self._file = tempfile.SpooledTemporaryFile(max(in_memory_bytes, 1))  # noqa: SIM115
        self._end = 0
        self._lock = threading.Lock()

    def append(self, item: Item) -> None:
        with self._lock:
            self._file.seek(self._end)
            try:
                pickle.dump(item, self._file, pickle.HIGHEST_PROTOCOL)
            except OSError as error:
                hint = f"{error.strerror}; set TMPDIR to a folder with room"
                raise OSError(error.errno, hint, tempfile.gettempdir()) from None
            self._end = self._file.tell()

    def __iter__(self) -> Iterator[Item]:
        position = 0
        while position < self._end:
            with self._lock:
                self._file.seek(position)
                item = pickle.load(self._file)
                position = self._file.tell()
            yield item

    def close(self) -> None:
        self._file.close()

    __del__ = close
