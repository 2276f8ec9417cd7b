"""Apply a batch to the nodes.

A small batch goes edge by edge. A large one is sorted by node first, so that a node's tables are
fetched once for all its updates. A range of nodes is one thread's, so none needs a lock.

Most of the time that these kernels take to compile goes to tables and deletes. A small first batch
that needs neither is only appended to the lists, so a command on a small file compiles less.
"""

from itertools import pairwise

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.jit import kernel
from livecut_core.live.storage.divert import prefetch_run
from livecut_core.live.storage.entries import (
    COPIES_SHIFT,
    FRACTION_BITS,
    MAX_FRACTION,
    Layout,
    put_entry,
)
from livecut_core.live.storage.heap import cutting
from livecut_core.live.storage.machine import (
    STACK_WORDS,
    Pointer,
    advance,
    free,
    resize,
    stack_words,
    words_at,
)
from livecut_core.live.storage.nodes import (
    CHANGED,
    STATE,
    append,
    prefetch_cells,
    prefetch_heads,
    row_of,
)
from livecut_core.live.storage.packing import NEIGHBOURS, make_room
from livecut_core.live.storage.settle import absorb
from livecut_core.live.update.batch import Batch
from livecut_core.live.update.records import (
    drop_records_before,
    encode,
    sort_by_block,
    sort_by_node,
)
from livecut_core.threads import in_parallel

_CHUNK = 2**25
"""Updates sorted at a time. Sorting borrows 16 bytes for each, or 32 with wide entries."""
_SORT_FROM = 2048
_THREADS_FROM = 2**15
_SHARES_FROM, _SHARES_A_THREAD = 2**18, 8
_BLOCK_BITS = 9
_NODES_AHEAD = 8
_LISTED_UP_TO = 2**13
_SUMMABLE = MAX_FRACTION >> FRACTION_BITS
"""So many copies of an edge always fit one entry."""


def fits_short_lists(node_count: int, layout: Layout, batch: Batch) -> bool:
    """Whether the batch is small, deletes nothing, and could give no empty node a table."""
    if not 0 < len(batch.sources) <= _LISTED_UP_TO or node_count > 2 * _LISTED_UP_TO:
        return False
    if batch.sign < 0 or (batch.signs < 0).any():
        return False
    longest = np.bincount(np.concatenate((batch.sources, batch.targets))).max()
    return bool(longest <= min(2 * layout.cells, _SUMMABLE))


def repeats_a_pair(node_count: int, batch: Batch) -> bool:
    ends = batch.sources, batch.targets
    pairs = np.sort(np.minimum(*ends) * node_count + np.maximum(*ends))
    return bool((pairs[1:] == pairs[:-1]).any())


def fill_short_lists(rows: int, layout: Layout, batch: Batch) -> tuple[int, int]:
    """`ingest`, for empty nodes and a batch that `fits_short_lists`."""
    return _one_by_one(rows, layout, batch, None)


def ingest(
    rows: int, node_count: int, layout: Layout, batch: Batch, threads: int
) -> tuple[int, int]:
    """Returns the inserts and the deletes that connect something."""
    size = len(batch.sources)
    if size < max(_SORT_FROM, node_count >> 6):
        return _one_by_one(rows, layout, batch, True)
    threads = threads if size >= _THREADS_FROM else 1
    shares = threads * (_SHARES_A_THREAD if size >= _SHARES_FROM else 1)
    share = -(-size // (-(-size // _CHUNK) * shares))
    buffers = np.empty((shares, 2 * share * layout.width), np.int64)
    chunks = (batch.part(at, at + share * shares) for at in range(0, size, share * shares))
    counts = [_sorted_by_node(rows, node_count, layout, part, buffers, threads) for part in chunks]
    inserts, deletes = map(sum, zip(*counts, strict=True))
    return inserts, deletes


def _sorted_by_node(
    rows: int, node_count: int, layout: Layout, batch: Batch, buffers: Ints, threads: int
) -> tuple[int, int]:
    """In both passes a thread takes the next share when it is free: cores differ in speed."""
    shares, share = len(buffers), buffers.shape[1] // (2 * layout.width)
    shift = max(0, (node_count - 1).bit_length() - _BLOCK_BITS)
    bounds = np.zeros((shares, ((node_count - 1) >> shift) + 1, 2), np.int64)
    unsorted = iter(range(shares))

    def sort(index: int) -> int:
        part = batch.part(index * share, (index + 1) * share)
        return sort_by_block(rows, layout, part, shift, bounds[index], buffers[index])

    net = sum(in_parallel(lambda _: sum(map(sort, unsorted)), threads))
    spans = np.ascontiguousarray(bounds.swapaxes(0, 1))
    work = np.append(0, np.cumsum(np.diff(spans).sum(axis=(1, 2))))
    firsts = np.searchsorted(work, np.linspace(0, work[-1], shares + 1))
    unabsorbed, unread = iter(list(enumerate(pairwise(firsts.tolist())))), firsts[:-1].copy()

    def absorb_shares(_: int) -> None:
        with cutting(layout, len(batch.sources) // threads) as own:
            for index, (first, last) in unabsorbed:
                _absorb_blocks((rows, node_count), own, shift, spans, buffers, first, last)
                unread[index] = len(spans)
                if (block := unread.min()) < len(spans):
                    drop_records_before(layout.width, spans[block], buffers)

    in_parallel(absorb_shares, threads)
    updates = int(work[-1]) // 2
    return (updates + net) // 2, (updates - net) // 2


@kernel
def _one_by_one(rows: int, layout: Layout, batch: Batch, tables: bool | None) -> tuple[int, int]:
    """numba compiles only the branches that apply where `tables` is None, or where it is not."""
    entries, fractions, single = stack_words(), stack_words(), stack_words()
    inserts = deletes = 0
    for start in range(0, len(batch.sources), STACK_WORDS):
        count = encode(layout, batch, start, entries, fractions)
        us, vs = batch.sources[start:], batch.targets[start:]
        for nodes, others in ((us, vs), (vs, us)):
            # Each loop asks for the memory that the next one needs, so that the misses overlap.
            for i in range(count):
                row_of(rows, nodes[i])[STATE] = CHANGED
                prefetch_heads(row_of(rows, nodes[i]), layout.width)
            if tables is not None:
                for i in range(count):
                    prefetch_cells(row_of(rows, nodes[i]), layout, nodes[i], entries[i] | others[i])
            for i in range(count):
                if entries[i] >> COPIES_SHIFT:
                    put_entry(single, layout.width, 0, entries[i] | others[i], fractions[i])
                    if tables is None:
                        append(row_of(rows, nodes[i]), layout, single, 1)
                    else:
                        absorb(row_of(rows, nodes[i]), layout, nodes[i], single, 1)
        for i in range(count):
            inserts += entries[i] >> COPIES_SHIFT > 0
            deletes += entries[i] < 0
    return inserts, deletes


@kernel
def _absorb_blocks(
    nodes: tuple[int, int],
    layout: Layout,
    shift: int,
    spans: Ints,
    buffers: Ints,
    first: int,
    last: int,
) -> None:
    """Sort each block from `first` to `last` by node, and hand each node its run."""
    (rows, node_count), starts = nodes, np.empty((1 << shift) + 1, np.int64)
    address = room = 0
    for block in range(first, last):
        size = 0
        for share in range(len(buffers)):
            size += spans[block, share, 1] - spans[block, share, 0]
        if size == 0:
            continue
        if size > room:
            free(address)
            room = size + (size >> 3)
            address = resize(0, room * layout.width)
        sort_by_node(layout.width, size, spans[block], buffers, starts, words_at(address))
        places = min(1 << shift, node_count - (block << shift))
        for place in range(0, places, NEIGHBOURS):
            runs = starts[place : min(place + NEIGHBOURS, places) + 1]
            _absorb_runs(rows, layout, (block << shift) + place, runs, words_at(address))
    free(address)


@kernel
def _absorb_runs(rows: int, layout: Layout, first: int, starts: Ints, entries: Pointer) -> None:
    if layout.cutter:
        make_room(rows, layout, first, starts)
    places = len(starts) - 1
    for place in range(places):
        ahead = min(place + _NODES_AHEAD, places - 1)
        if starts[ahead + 1] > starts[ahead]:
            prefetch_heads(row_of(rows, first + ahead), layout.width)
        node, count = first + place, starts[place + 1] - starts[place]
        run = advance(entries, starts[place] * layout.width)
        if place + 1 < places and starts[place + 2] > starts[place + 1]:
            following = advance(run, count * layout.width), starts[place + 2] - starts[place + 1]
            prefetch_run(row_of(rows, node + 1), layout, node + 1, *following)
        if count:
            row_of(rows, node)[STATE] = CHANGED
            absorb(row_of(rows, node), layout, node, run, count)
