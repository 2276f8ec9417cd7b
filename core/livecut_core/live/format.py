"""A sketch as bytes. docs/formats.md describes the layout; a release never changes one."""

import struct
import zlib
from typing import BinaryIO

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.errors import FormatError
from livecut_core.jit import kernel
from livecut_core.live.parameters import MIN_EPSILON
from livecut_core.live.storage.entries import LEVELS, NODE_MASK, Layout, level_of
from livecut_core.live.storage.heap import resized
from livecut_core.live.storage.machine import advance, bytes_at, copy_words, words_at, words_of
from livecut_core.live.storage.nodes import (
    CHANGED,
    LIST,
    SIZE,
    STATE,
    TABLE_COUNT,
    TABLES,
    append,
    block_words,
    has_table,
    row_of,
)
from livecut_core.live.store import Store, layout_for
from livecut_core.stream import MAX_NODES

MAGIC = b"LCSKETCH"
VERSION = 1

_HEADER = struct.Struct("<8sqdqqqqq")
_FRAME = struct.Struct("<qq")
_CHECK = struct.Struct("<I")
_FRAME_WORDS = 2**20
_READ_BYTES = 2**24


def write_sketch(file: BinaryIO, store: Store, epsilon: float, seed: int) -> None:
    """Write frame by frame, so that saving takes little memory of its own."""
    layout, nodes = store.layout, store.nodes
    sizes = (layout.cells, layout.width, store.node_count, store.edge_count)
    check = _write(file, _HEADER.pack(MAGIC, VERSION, epsilon, seed, *sizes), 0)
    while len(nodes):
        count, words = _pack(store.address, layout, nodes)
        check = _write(file, _FRAME.pack(count, len(words)), check)
        check = _write(file, words.astype("<i8", copy=False).tobytes(), check)
        nodes = nodes[count:]
    _write(file, _FRAME.pack(0, 0), check)


def _write(file: BinaryIO, data: bytes, check: int) -> int:
    check = zlib.crc32(data, check)
    file.write(data)
    file.write(_CHECK.pack(check))
    return check


class _Reader:
    """Hands out no byte before its checksum has been verified."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._check = 0

    def exactly(self, size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            piece = self._file.read(min(size - len(data), _READ_BYTES))
            if not piece:
                raise FormatError("The saved sketch is truncated.")
            data += piece
        return data

    def checked(self, size: int, start: bytes = b"") -> bytes:
        data = start + self.exactly(size - len(start))
        self._check = zlib.crc32(data, self._check)
        if _CHECK.unpack(self.exactly(_CHECK.size))[0] != self._check:
            raise FormatError("The saved sketch is damaged: a checksum does not match.")
        return data


def read_sketch(file: BinaryIO, threads: int) -> tuple[Store, float, int]:
    """The store, ε and seed. Leaves `file` just past the sketch."""
    reader = _Reader(file)
    if file.read(len(MAGIC)) != MAGIC:
        raise FormatError("This is not a saved livecut sketch.")
    version = bytes(reader.exactly(8))
    if (number := int.from_bytes(version, "little")) > VERSION:
        raise FormatError(
            f"The saved sketch has format version {number}, and this release reads up to "
            f"{VERSION}. Upgrade livecut."
        )
    header = _HEADER.unpack(reader.checked(_HEADER.size, MAGIC + version))
    epsilon, seed, cells, width, node_count, edge_count = header[2:]
    if not (MIN_EPSILON <= epsilon <= 1 and width in (1, 2) and 0 <= node_count <= MAX_NODES):
        raise FormatError("The saved sketch is damaged: its header is impossible.")
    layout = layout_for(epsilon, seed)._replace(width=width)
    if cells != layout.cells:
        raise FormatError("The saved sketch is damaged: its tables do not fit its epsilon.")
    store = Store(layout, threads, node_count)
    store.edge_count = edge_count
    while (frame := _FRAME.unpack(reader.checked(_FRAME.size))) != (0, 0):
        words = np.frombuffer(reader.checked(8 * max(frame[1], 0)), "<i8").astype(np.int64)
        if _unpack(store.address, node_count, layout, words) != frame[0]:
            raise FormatError("The saved sketch is damaged: a node's record is impossible.")
    return store, epsilon, seed


@kernel
def _record_words(rows: int, layout: Layout, node: int) -> int:
    row = row_of(rows, node)
    words: int = 3 + row[SIZE] * layout.width + block_words(row[TABLE_COUNT], layout)
    return words


@kernel
def _pack(rows: int, layout: Layout, nodes: Ints) -> tuple[int, Ints]:
    """The records of as many of `nodes` as fill a frame, and how many those are."""
    count = total = 0
    while count < len(nodes) and total < _FRAME_WORDS:
        count, total = count + 1, total + _record_words(rows, layout, nodes[count])
    words = np.empty(total, np.int64)
    out = words_of(words)
    for node in nodes[:count]:
        row = row_of(rows, node)
        out[0], out[1], out[2] = node, row[SIZE], row[TABLE_COUNT]
        listed, tabled = row[SIZE] * layout.width, block_words(row[TABLE_COUNT], layout)
        copy_words(advance(out, 3), words_at(row[LIST]), listed)
        copy_words(advance(out, 3 + listed), words_at(row[TABLES]), tabled)
        out = advance(out, 3 + listed + tabled)
    return count, words


@kernel
def _unpack(rows: int, node_count: int, layout: Layout, words: Ints) -> int:
    """Returns the number of records, or -1 for one that would lead a kernel out of bounds."""
    at = count = 0
    while at < len(words):
        if at + 3 > len(words):
            return -1
        node, size, tables = words[at], words[at + 1], words[at + 2]
        if not (0 <= node < node_count and 0 <= size <= len(words) and 0 <= tables <= LEVELS):
            return -1
        row, listed, tabled = row_of(rows, node), size * layout.width, block_words(tables, layout)
        if row[STATE] or at + 3 + listed + tabled > len(words):
            return -1
        record = advance(words_of(words), at + 3)
        append(row, layout, record, size)
        row[STATE], row[TABLE_COUNT], row[TABLES] = CHANGED, tables, resized(0, tabled, 0)
        copy_words(words_at(row[TABLES]), advance(record, listed), tabled)
        if not _is_sound(rows, node_count, layout, node):
            return -1
        at, count = at + 3 + listed + tabled, count + 1
    return count


@kernel
def _is_sound(rows: int, node_count: int, layout: Layout, node: int) -> bool:
    row = row_of(rows, node)
    uses = np.zeros(256, np.int64)
    for level in range(LEVELS if row[TABLE_COUNT] else 0):
        uses[bytes_at(row[TABLES])[level]] += 1
    for slot in range(1, len(uses) if row[TABLE_COUNT] else 0):
        if uses[slot] != (slot <= row[TABLE_COUNT]):
            return False
    for index in range(row[SIZE]):
        entry = words_at(row[LIST])[index * layout.width]
        neighbour = entry & NODE_MASK
        if neighbour >= node_count or neighbour == node or has_table(row, level_of(entry)):
            return False
    return True
