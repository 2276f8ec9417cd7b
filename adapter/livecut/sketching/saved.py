"""A named sketch as a file. docs/formats.md describes the layout; a release never changes one."""

import hashlib
import json
import os
import struct
import zlib
from typing import Any, BinaryIO

from livecut.atomic import atomic_write
from livecut.files.names import NodeNames
from livecut.sketch import GraphSketch
from livecut.sketching import NAMED_MAGIC, PLAIN_MAGIC, is_saved_sketch
from livecut.sketching.named import NamedSketch, Part
from livecut_core.errors import FormatError, InputError

VERSION = 1

_HEADER = struct.Struct("<IQI")
"""The version, and the length and CRC-32 of the JSON that follows."""


def check_target(path: str) -> None:
    """Fail before the work is done, and keep a slip of the hand from replacing an edge file."""
    if path == "-" or os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"--out {path}: name a file in a folder that exists.")
    if os.path.isfile(path) and os.path.getsize(path) and not is_saved_sketch(path):
        raise InputError(f"--out {path}: this file exists and is no sketch, so it is left alone.")


def save(named: NamedSketch, path: str | os.PathLike[str]) -> None:
    names = [part.names.array.to_pylist() for part in named.parts]
    fields = {"names": names, "digests": named.digests, "skipped": named.skipped}
    text = json.dumps(fields, ensure_ascii=False, separators=(",", ":")).encode()
    with atomic_write(path) as file:
        file.write(NAMED_MAGIC + _HEADER.pack(VERSION, len(text), zlib.crc32(text)) + text)
        for part in named.parts:
            part.sketch.write_to(file)


def load(path: str | os.PathLike[str]) -> NamedSketch:
    """Read what `save` or `GraphSketch.save` wrote. The latter's node ids become names."""
    with open(path, "rb") as file:
        magic = file.read(len(NAMED_MAGIC))
        if magic == PLAIN_MAGIC:
            return _named_by_id(
                GraphSketch.load(path), hashlib.file_digest(file, "sha256").digest()
            )
        try:
            if magic != NAMED_MAGIC:
                raise FormatError("This is not a saved sketch. `livecut sketch` makes one.")
            return _read(file)
        except FormatError as error:
            raise FormatError(f"{os.fspath(path)}: {error}") from None


def is_plain(path: str) -> bool:
    with open(path, "rb") as file:
        return file.read(len(PLAIN_MAGIC)) == PLAIN_MAGIC


def _named_by_id(sketch: GraphSketch, digest: bytes) -> NamedSketch:
    ids = map(str, range(len(sketch.edge_counts())))
    digests = [int.from_bytes(digest[:8], signed=True)] if sketch.edge_count else []
    return NamedSketch([Part(sketch, NodeNames.of(ids))], digests)


def _read(file: BinaryIO) -> NamedSketch:
    fields = _read_fields(file)
    parts = [Part(GraphSketch.read_from(file), NodeNames.of(names)) for names in fields["names"]]
    if file.read(1):
        raise FormatError("Other bytes follow the saved sketch.")
    if not parts or any(part.sketch.nodes.max(initial=-1) >= len(part.names) for part in parts):
        raise FormatError("The saved sketch is damaged: some nodes have no name.")
    return NamedSketch(parts, fields["digests"], fields["skipped"])


def _read_fields(file: BinaryIO) -> dict[str, Any]:
    version, length, check = _HEADER.unpack(_exactly(file, _HEADER.size))
    if version != VERSION:
        raise FormatError(
            f"The saved sketch has format version {version}, and this release reads {VERSION}. "
            "Upgrade livecut."
        )
    text = _exactly(file, length)
    if zlib.crc32(text) != check:
        raise FormatError("The saved sketch is damaged: a checksum does not match.")
    return dict(json.loads(text))


def _exactly(file: BinaryIO, size: int) -> bytes:
    if size > os.fstat(file.fileno()).st_size - file.tell():
        raise FormatError("The saved sketch is truncated.")
    return file.read(size)
