"""Apply a batch to the nodes.

A small batch goes edge by edge. A large one is sorted by node first, in two passes that each stay
in cache, so that a node's tables are fetched once for all its updates. Each thread owns a range
of nodes and needs no lock.
"""

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.jit import inlined, kernel
from livecut_core.live.batch import Batch
from livecut_core.live.entries import (
    CLASS_BIAS,
    COPIES_SHIFT,
    EDGE_MASK,
    FRACTION_BITS,
    NO_ID,
    Layout,
    lift_for,
    make_entry,
    make_key,
)
from livecut_core.live.machine import advance, float_bits, free, prefetch, resize, words_at
from livecut_core.live.nodes import CHANGED, LIST, ROW_WORDS, SIZE, STATE, TABLES, put_entry
from livecut_core.live.settle import absorb
from livecut_core.threads import in_parallel

_CHUNK = 2**22
_SORT_FROM = 2048
_THREADS_FROM = 2**15
_BLOCK_BITS = 8
_PLACE_SHIFT = COPIES_SHIFT + 1
"""On its way to a node, an entry has a delete bit and the node's place in a block for copies."""


def ingest(
    rows: int, node_count: int, layout: Layout, batch: Batch, threads: int
) -> tuple[int, int]:
    """Returns the inserts and the deletes that connect something."""
    size = len(batch.sources)
    if size < max(_SORT_FROM, node_count >> 6):
        return _one_by_one(rows, layout, batch)
    threads = threads if size >= _THREADS_FROM else 1
    chunks = -(-size // _CHUNK)
    share = -(-size // (chunks * threads))
    buffers = np.empty((threads, 2 * share * layout.width), np.int64)
    counts = sum(
        _sorted_by_node(rows, node_count, layout, batch.part(at, at + share * threads), buffers)
        for at in range(0, size, share * threads)
    )
    inserts, deletes = np.asarray(counts).tolist()
    return inserts, deletes


def _sorted_by_node(
    rows: int, node_count: int, layout: Layout, batch: Batch, buffers: Ints
) -> Ints:
    threads, share = len(buffers), buffers.shape[1] // (2 * layout.width)
    shift = max(0, (node_count - 1).bit_length() - _BLOCK_BITS)
    starts = np.zeros((threads, (node_count - 1 >> shift) + 2), np.int64)

    def scatter(thread: int) -> tuple[int, int]:
        part = batch.part(thread * share, (thread + 1) * share)
        return _scatter(rows, layout, part, shift, starts[thread], buffers[thread])

    counts = in_parallel(scatter, threads)
    work = starts.sum(axis=0)
    bounds = np.searchsorted(work, np.linspace(0, work[-1], threads + 1)).tolist()
    in_parallel(
        lambda t: _gather(rows, layout, shift, starts, buffers, bounds[t], bounds[t + 1]), threads
    )
    totals: Ints = np.sum(counts, axis=0)
    return totals


@inlined
def _encode(layout: Layout, low: int, high: int, identity: int, named: bool, weight: float) -> int:
    """An edge's entry, with no neighbour and no copies yet."""
    kind = (float_bits(weight) >> FRACTION_BITS) - 1023 + CLASS_BIAS | (0 if named else NO_ID)
    lift = lift_for(identity if named else make_key(low, high, 0), layout)
    return make_entry(0, kind, lift, 0)


@kernel
def _fraction(weight: float) -> int:
    fraction: int = float_bits(weight) & 2**FRACTION_BITS - 1
    return fraction


@kernel
def _one_by_one(rows: int, layout: Layout, batch: Batch) -> tuple[int, int]:
    sources, targets, ids, weights, signs, one_sign = batch
    # Ask for all the memory first, so that the misses overlap.
    for i in range(len(sources)):
        for node in (sources[i], targets[i]):
            row = advance(words_at(rows), node * ROW_WORDS)
            row[STATE] = CHANGED
            prefetch(row[LIST] + 8 * layout.width * row[SIZE])
            prefetch(row[TABLES] + CLASS_BIAS)
    scratch = resize(0, layout.width)
    inserts = deletes = 0
    for i in range(len(sources)):
        u, v, weight = sources[i], targets[i], weights[i] if len(weights) else 1.0
        if u == v or weight == 0:
            continue
        sign = signs[i] if len(signs) else one_sign
        inserts, deletes = inserts + (sign > 0), deletes + (sign < 0)
        entry = _encode(layout, u, v, ids[i] if len(ids) else 0, len(ids) > 0, weight)
        entry |= sign << COPIES_SHIFT
        for node, other in ((u, v), (v, u)):
            put_entry(words_at(scratch), layout.width, 0, entry | other, sign * _fraction(weight))
            row = advance(words_at(rows), node * ROW_WORDS)
            absorb(row, layout, node, words_at(scratch), 1, (1 - sign) >> 1)
    free(scratch)
    return inserts, deletes


@kernel
def _scatter(
    rows: int, layout: Layout, batch: Batch, shift: int, starts: Ints, buffer: Ints
) -> tuple[int, int]:
    """Write both ends' entries to `buffer` by block of nodes; `starts` gets the blocks' bounds."""
    sources, targets, ids, weights, signs, one_sign = batch
    sizes, out = words_at(starts.ctypes.data), words_at(buffer.ctypes.data)
    for i in range(len(sources)):
        if sources[i] != targets[i] and (len(weights) == 0 or weights[i] != 0):
            sizes[sources[i] >> shift] += 1
            sizes[targets[i] >> shift] += 1
    for block in range(1, len(starts)):
        starts[block] += starts[block - 1]
    deletes, place_mask = 0, (1 << shift) - 1
    for i in range(len(sources)):
        u, v, weight = sources[i], targets[i], weights[i] if len(weights) else 1.0
        if u == v or weight == 0:
            words_at(rows)[u * ROW_WORDS + STATE] = words_at(rows)[v * ROW_WORDS + STATE] = CHANGED
            continue
        delete = (1 - (signs[i] if len(signs) else one_sign)) >> 1
        deletes += delete
        entry = _encode(layout, u, v, ids[i] if len(ids) else 0, len(ids) > 0, weight)
        entry |= delete << COPIES_SHIFT
        for node, other in ((u, v), (v, u)):
            sizes[node >> shift] = place = sizes[node >> shift] - 1
            record = entry | other | (node & place_mask) << _PLACE_SHIFT
            put_entry(out, layout.width, place, record, _fraction(weight))
    return starts[-1] // 2 - deletes, deletes


@kernel
def _gather(
    rows: int, layout: Layout, shift: int, starts: Ints, buffers: Ints, first: int, last: int
) -> None:
    """Sort each block from `first` to `last` by node, and hand each node its run."""
    width, ends = layout.width, np.empty((1 << shift) + 1, np.int64)
    for block in range(first, last):
        size = 0
        for thread in range(len(buffers)):
            size += starts[thread, block + 1] - starts[thread, block]
        if size == 0:
            continue
        address = resize(0, size * width)
        _sort_block(width, block, starts, buffers, ends, address)
        for place in range(1 << shift):
            count, node = ends[place + 1] - ends[place], block << shift | place
            if count:
                run = advance(words_at(address), ends[place] * width)
                deletes = 0
                for index in range(count):
                    deletes += run[index * width] < 0
                row = advance(words_at(rows), node * ROW_WORDS)
                row[STATE] = CHANGED
                absorb(row, layout, node, run, count, deletes)
        free(address)


@kernel
def _sort_block(
    width: int, block: int, starts: Ints, buffers: Ints, bounds: Ints, address: int
) -> None:
    """Write a block's records to `address` as entries; `bounds` gets where each node's start."""
    bounds.fill(0)
    ends = words_at(bounds.ctypes.data)
    for thread in range(len(buffers)):
        records = words_at(buffers[thread].ctypes.data)
        for index in range(starts[thread, block], starts[thread, block + 1]):
            ends[records[index * width] >> _PLACE_SHIFT] += 1
    for place in range(1, len(bounds)):
        ends[place] += ends[place - 1]
    for thread in range(len(buffers)):
        records = words_at(buffers[thread].ctypes.data)
        for index in range(starts[thread, block], starts[thread, block + 1]):
            record, fraction = records[index * width], records[index * width + width - 1]
            sign = 1 - 2 * (record >> COPIES_SHIFT & 1)
            ends[record >> _PLACE_SHIFT] = place = ends[record >> _PLACE_SHIFT] - 1
            entry = record & EDGE_MASK | sign << COPIES_SHIFT
            put_entry(words_at(address), width, place, entry, sign * fraction)
