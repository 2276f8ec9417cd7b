"""From a path to plain bytes: standard input, folders and compression."""

import bz2
import gzip
import io
import lzma
import os
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

import pyarrow as pa

from livecut_core.errors import InputError

STDIN = "-"
_HEAD_BYTES = 4096
_COMPRESSED = re.compile(rb"\x1f\x8b|BZh\d(1AY&SY|\x17rE8P)|\xfd7zXZ\0|\x28\xb5\x2f\xfd")
_COMPRESSION_SUFFIXES = (".gz", ".bgz", ".bz2", ".xz", ".zst")


class Opened(NamedTuple):
    stream: io.BufferedReader
    head: bytes
    """The first bytes, which are still to be read from `stream`."""
    suffix: str
    """In lower case, and from before any .gz."""
    path: Path | None
    """Set if the bytes are those of a file on disk, which allows seeking."""


def expand(paths: Iterable[str | os.PathLike[str]]) -> list[str]:
    """A folder stands for its files, as Spark and Dask write them."""
    found: list[str] = []
    for path in (os.fspath(given) for given in paths):
        if path == STDIN or not os.path.isdir(path):
            found.append(path)
            continue
        files = [
            str(file)
            for file in sorted(Path(path).rglob("*"), key=lambda file: natural_order(str(file)))
            if file.is_file()
            and not any(part.startswith((".", "_")) for part in file.relative_to(path).parts)
        ]
        if not files:
            raise InputError(f"{path}: this folder holds no files.")
        found += files
    if found.count(STDIN) > 1:
        raise InputError("standard input (-) can be read only once.")
    return found


def is_header_file(path: str) -> bool:
    """By its name, whether it may hold only the header of other files, as for neo4j-admin."""
    return "header" in Path(path).name.lower()


def headers_first(paths: list[str]) -> list[str]:
    """With roles_header.csv before roles.csv and roles_1.csv, where sorting put it after them."""
    paths = list(paths)
    for header in filter(is_header_file, list(paths)):
        start = re.sub(r"(?i)[-_.]?headers?[^/\\]*$", "", header)
        at = paths.index(header)
        while os.path.basename(start) and at and _is_part(paths[at - 1], start):
            paths[at - 1 : at + 1] = header, paths[at - 1]
            at -= 1
    return paths


def _is_part(path: str, start: str) -> bool:
    rest = r"[-_.]?(part|data)?[-_]?\d*\.[\w.]+"
    return bool(re.fullmatch(re.escape(start) + rest, path)) and not is_header_file(path)


def natural_order(text: str) -> list[tuple[int, str]]:
    """A sort key by which part-9 comes before part-10."""
    parts = re.split(r"([0-9]+)", text)
    return [(len(part) if at % 2 else 0, part) for at, part in enumerate(parts)]


def display_name(path: str) -> str:
    return "standard input" if path == STDIN else path


@contextmanager
def open_bytes(path: str) -> Iterator[Opened]:
    """The file's content. Compression is told by the first bytes, whatever the name."""
    with ExitStack() as stack:
        try:
            file = sys.stdin.buffer if path == STDIN else stack.enter_context(open(path, "rb"))
        except OSError as error:
            raise InputError(f"cannot open it: {error.strerror}.") from None
        stream, head = _peek(file)
        on_disk = path != STDIN and os.path.isfile(path)
        # Twice, because downloads get compressed again on the way.
        for _ in range(2):
            if _COMPRESSED.match(head):
                stream, head = _peek(stack.enter_context(_decompressed(stream, head)))
                on_disk = False
        name = Path(path.lower())
        suffix = Path(name.stem).suffix if name.suffix in _COMPRESSION_SUFFIXES else name.suffix
        yield Opened(stream, head, suffix, Path(path) if on_disk else None)


def seekable(opened: Opened) -> IO[bytes]:
    """For a format whose index is at its end. A pipe has to be put aside first."""
    if opened.path is not None:
        return opened.path.open("rb")
    file = tempfile.TemporaryFile()  # noqa: SIM115
    shutil.copyfileobj(opened.stream, file)
    return file


def _decompressed(stream: io.BufferedReader, head: bytes) -> Any:
    if head.startswith(b"\x1f"):
        return gzip.open(stream)
    if head.startswith(b"B"):
        return bz2.open(stream)
    if head.startswith(b"\xfd"):
        return lzma.open(stream)
    return pa.CompressedInputStream(stream, "zstd")


def _peek(file: Any) -> tuple[io.BufferedReader, bytes]:
    head = _read(file, _HEAD_BYTES)
    return io.BufferedReader(_Rewound(head, file)), head


def _read(file: Any, size: int) -> bytes:
    try:
        return bytes(file.read(size))
    except (EOFError, OSError, zlib.error, lzma.LZMAError, pa.ArrowException) as error:
        raise InputError(f"the file is damaged or cut short ({error}).") from None


class _Rewound(io.RawIOBase):
    """`head`, and then the rest of the file that it came from."""

    def __init__(self, head: bytes, file: Any) -> None:
        self._head, self._file = head, file
        # A terminal signals its end only once.
        self._ended = len(head) < _HEAD_BYTES

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._head or self._ended:
            data, self._head = self._head[: len(buffer)], self._head[len(buffer) :]
        else:
            data = _read(self._file, len(buffer))
        buffer[: len(data)] = data
        return len(data)
