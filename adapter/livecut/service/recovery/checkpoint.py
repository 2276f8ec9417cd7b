"""A replica as one file. docs/checkpoints.md describes the bytes."""

import hashlib
import json
import os
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from livecut.atomic import atomic_write
from livecut.service.ingest.replica import Replica
from livecut.service.values.numbering import Numbering
from livecut_core.errors import FormatError
from livecut_core.sketch import GraphSketch

MAGIC = b"LIVECUTC"
VERSION = 1

_PREAMBLE = struct.Struct("<8sIIQ")  # magic, version, bytes of the header, nodes
_DIGEST_BYTES = 32


@dataclass(frozen=True)
class Origin:
    """What a replica was made from. A checkpoint serves only the same origin."""

    graph: str
    database: str
    """The id that Neo4j gave the database when it was created."""
    shape: dict[str, Any]
    """The selection, and the epsilon and seed that were asked for."""
    outputs: tuple[str, ...] = ()
    """What the graph has written, in case its summary node is deleted while no service runs."""


def write_checkpoint(path: Path, origin: Origin, replica: Replica) -> None:
    fields = {
        "graph": origin.graph,
        "database": origin.database,
        "shape": origin.shape,
        "outputs": origin.outputs,
        "cursor": replica.cursor,
        "relationships": replica.relationship_count,
        "skipped": replica.skipped,
    }
    header = json.dumps(fields, sort_keys=True).encode()
    parts = (
        _PREAMBLE.pack(MAGIC, VERSION, len(header), len(replica.numbering)),
        header,
        replica.numbering.ids.astype("<i8").tobytes(),
        replica.mentions.astype("<i8").tobytes(),
    )
    front = b"".join(parts)
    # The sketch holds the user's edges, so the file is private.
    with atomic_write(path, mode=0o600) as file:
        file.write(front)
        file.write(hashlib.sha256(front).digest())
        replica.sketch.write_to(file)


def read_checkpoint(path: Path) -> tuple[Origin, Replica]:
    """Raises `FormatError` for a file that is damaged, cut short, foreign or too new."""
    with path.open("rb") as file:
        fields, arrays = _read_front(file)
        sketch = GraphSketch.read_from(file)
        if file.read(1):
            raise FormatError("it goes on past its end")
    ids, mentions = np.frombuffer(arrays, "<i8").astype(np.int64).reshape(2, -1)
    counts = fields["relationships"], fields["skipped"]
    return _origin(fields), Replica(sketch, Numbering(ids), mentions, fields["cursor"], *counts)


def read_origin(path: Path) -> Origin:
    with path.open("rb") as file:
        return _origin(_read_front(file)[0])


def _origin(fields: dict[str, Any]) -> Origin:
    return Origin(fields["graph"], fields["database"], fields["shape"], tuple(fields["outputs"]))


def _read_front(file: BinaryIO) -> tuple[dict[str, Any], bytes]:
    preamble = file.read(_PREAMBLE.size)
    if not MAGIC.startswith(preamble[: len(MAGIC)]):
        raise FormatError("it is not a livecut checkpoint")
    if len(preamble) < _PREAMBLE.size:
        raise FormatError("it is cut short")
    _, version, header_bytes, nodes = _PREAMBLE.unpack(preamble)
    if version != VERSION:
        raise FormatError(
            f"it has format version {version} and this release reads up to {VERSION}, "
            "so it is from a newer livecut or damaged"
        )
    length = header_bytes + 16 * nodes
    if file.tell() + length + _DIGEST_BYTES > os.fstat(file.fileno()).st_size:
        raise FormatError("it is cut short")
    body = file.read(length)
    if file.read(_DIGEST_BYTES) != hashlib.sha256(preamble + body).digest():
        raise FormatError("it is damaged: its checksum is wrong")
    return json.loads(body[:header_bytes]), body[header_bytes:]
