"""A replica as one file. docs/formats.md describes the bytes."""

import hashlib
import json
import os
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from livecut.atomic import atomic_write
from livecut.service.ingest.implied import ImpliedReplica
from livecut.service.ingest.nodes import NodeDescriptions
from livecut.service.ingest.pairs import PairCounts
from livecut.service.ingest.replica import Replica
from livecut.service.values.numbering import Numbering
from livecut_core.errors import FormatError
from livecut_core.implied.adjacency import Spokes
from livecut_core.implied.graph import NO_SPOKES, ImpliedGraph, Roles
from livecut_core.sketch import GraphSketch

MAGIC = b"LIVECUTC"
VERSION = 2
"""A replica with neither node descriptions nor pair counts is still written as version 1."""

_PREAMBLE = struct.Struct("<8sIIQ")  # magic, version, bytes of the header, nodes
_EXTRAS = struct.Struct("<QQQQ")  # from version 2: described nodes, pairs, roles, relationships
_DIGEST_BYTES = 32
_TYPES = ("<i8", "<i8", "?", "?", "?", "<f8", "<i8", "<i8", "?", "<i8", "<i8", "<i8", "<f8")
"""Of the columns: ids, mentions; down, root, missing, impact; pairs, counts; middle, and
the ends, ids and weights of an implied graph's relationships."""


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
    nodes, version, extras = len(replica.numbering), 1, b""
    described = (replica.descriptions or NodeDescriptions.none()).columns(nodes)
    pairs = (replica.pairs or PairCounts()).columns()
    middle, stored = np.zeros(0, np.bool_), NO_SPOKES
    if (implied := replica.implied) is not None:
        fields["implied"] = {"max_group_size": implied.max_group_size, "skipped": implied.skipped}
        middle, stored = implied.roles(np.arange(nodes)).middle, implied.relationships()
    if replica.descriptions or replica.pairs:
        fields |= {"described": bool(replica.descriptions), "merged": bool(replica.pairs)}
        lengths = map(len, (described[0], pairs[0], middle, stored.ids))
        version, extras = VERSION, _EXTRAS.pack(*lengths)
    header = json.dumps(fields, sort_keys=True).encode()
    columns = zip(
        (replica.numbering.ids, replica.mentions, *described, *pairs, middle, *stored),
        _TYPES,
        strict=True,
    )
    front = _PREAMBLE.pack(MAGIC, version, len(header), nodes) + extras + header
    digest = hashlib.sha256()
    # The sketch holds the user's edges, so the file is private.
    with atomic_write(path, mode=0o600) as file:
        for part in (
            memoryview(front),
            *(np.ascontiguousarray(*column).data for column in columns),
        ):
            digest.update(part)
            file.write(part)
        file.write(digest.digest())
        replica.sketch.write_to(file)


def read_checkpoint(path: Path) -> tuple[Origin, Replica]:
    """Raises `FormatError` for a file that is damaged, cut short, foreign or too new."""
    with path.open("rb") as file:
        fields, columns = _read_front(file)
        sketch = GraphSketch.read_from(file)
        if file.read(1):
            raise FormatError("it goes on past its end")
    (ids, mentions, *described, pairs, counts, middle), stored = columns[:-4], columns[-4:]
    implied = None
    if "implied" in fields:
        implied = ImpliedGraph(fields["implied"]["max_group_size"])
        roles = Roles(np.arange(len(ids)), mentions > 0, middle)
        implied.apply(inserted=Spokes(*stored), roles=roles)
        implied.skipped = fields["implied"]["skipped"]
    return _origin(fields), (ImpliedReplica if implied else Replica)(
        sketch,
        Numbering(ids),
        mentions,
        fields["cursor"],
        fields["relationships"],
        fields["skipped"],
        NodeDescriptions(*described) if fields.get("described") else None,
        PairCounts(pairs, counts) if fields.get("merged") else None,
        implied,
    )


def read_origin(path: Path) -> Origin:
    with path.open("rb") as file:
        return _origin(_read_front(file)[0])


def _origin(fields: dict[str, Any]) -> Origin:
    return Origin(fields["graph"], fields["database"], fields["shape"], tuple(fields["outputs"]))


def _read_front(file: BinaryIO) -> tuple[dict[str, Any], list[NDArray[Any]]]:
    if not MAGIC.startswith(file.read(len(MAGIC))):
        raise FormatError("it is not a livecut checkpoint")
    file.seek(0)
    digest, size = hashlib.sha256(), os.fstat(file.fileno()).st_size

    def read(length: int) -> bytes:
        if file.tell() + length + _DIGEST_BYTES > size:
            raise FormatError("it is cut short")
        digest.update(part := file.read(length))
        return part

    _, version, header_bytes, nodes = _PREAMBLE.unpack(read(_PREAMBLE.size))
    if not 1 <= version <= VERSION:
        raise FormatError(
            f"it has format version {version} and this release reads up to {VERSION}, "
            "so it is from a newer livecut or damaged"
        )
    described, pairs, roles, stored = _EXTRAS.unpack(read(_EXTRAS.size)) if version > 1 else [0] * 4
    header = read(header_bytes)
    lengths = [nodes] * 2 + [described] * 4 + [pairs] * 2 + [roles] + [stored] * 4
    columns = [
        np.frombuffer(read(length * kind.itemsize), kind).astype(kind.newbyteorder("="))
        for length, kind in zip(lengths, map(np.dtype, _TYPES), strict=True)
    ]
    if file.read(_DIGEST_BYTES) != digest.digest():
        raise FormatError("it is damaged: its checksum is wrong")
    return json.loads(header), columns
