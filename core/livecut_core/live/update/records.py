"""Turn updates into entries, and sort them by node in two passes that each stay in cache.

    record    copies: 2 | the node's place in its block: 18 | level: 4 | lift, kind, neighbour: 40

Where nodes get long runs, the second pass also sorts by those low bits of the level, at no cost.

Arithmetic has loops of its own, over a few updates on the stack, so that it compiles to vector
instructions. The loops that follow only move words.
"""

from livecut_core.arrays import Ints
from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.bits import low_bits
from livecut_core.live.storage.divert import LONG_RUN
from livecut_core.live.storage.entries import (
    CLASS_BIAS,
    CLASS_MASK,
    COPIES_SHIFT,
    EDGE_MASK,
    FRACTION_BITS,
    NO_ID,
    Layout,
    entry_at,
    level_of,
    lift_for,
    make_entry,
    make_key,
    put_entry,
)
from livecut_core.live.storage.machine import (
    HUGE_PAGE,
    STACK_WORDS,
    Pointer,
    address_of,
    advance,
    drop_pages,
    float_bits,
    free,
    stack_words,
    words_at,
    words_of,
    zeroed,
)
from livecut_core.live.storage.nodes import CHANGED, STATE, row_of
from livecut_core.live.update.batch import Batch
from livecut_core.prefetch import prefetch

_SIGN_SHIFT = 62
_LEVEL_BITS = 4
_EXPONENT_BIAS = 1023


@inlined
def _make_record(entry: int, key: int, sign: int) -> int:
    return (entry & EDGE_MASK) | (key << COPIES_SHIFT) | (sign << _SIGN_SHIFT)


@inlined
def _sort_key(record: int, shift: int, key_count: int) -> int:
    """`key_count` is a power of two."""
    return (record >> shift) & (key_count - 1)


@inlined
def _as_entry(record: int) -> int:
    return (record & EDGE_MASK) | ((record >> _SIGN_SHIFT) << COPIES_SHIFT)


@inlined
def encode(layout: Layout, batch: Batch, start: int, entries: Pointer, fractions: Pointer) -> int:
    """Up to `STACK_WORDS` updates as entries with no neighbour yet. Returns how many.

    A loop or an edge of weight 0 gets no copies.
    """
    count = min(STACK_WORDS, len(batch.sources) - start)
    us = advance(words_of(batch.sources), start)
    vs = advance(words_of(batch.targets), start)
    signs, given = stack_words(), batch.signs[start : start + count]
    for i in range(count):
        signs[i] = batch.sign * (us[i] != vs[i])
    for i in range(len(given)):
        signs[i] *= given[i]
    if len(batch.ids):
        ids = advance(words_of(batch.ids), start)
        for i in range(count):
            entries[i] = make_entry(0, 0, lift_for(ids[i], layout), 0)
    else:
        for i in range(count):
            entries[i] = make_entry(0, NO_ID, lift_for(make_key(us[i], vs[i], 0), layout), 0)
    if len(batch.weights):
        weights = batch.weights[start : start + count]
        for i in range(count):
            bits, sign = float_bits(weights[i]), signs[i] * (weights[i] != 0)
            kind = ((bits >> FRACTION_BITS) - _EXPONENT_BIAS + CLASS_BIAS) & CLASS_MASK
            entries[i] |= make_entry(0, kind, 0, sign)
            fractions[i] = sign * low_bits(bits, FRACTION_BITS)
    else:
        for i in range(count):
            entries[i] |= make_entry(0, CLASS_BIAS, 0, signs[i])
            fractions[i] = 0
    return count


@kernel
def sort_by_block(
    rows: int, layout: Layout, batch: Batch, shift: int, bounds: Ints, buffer: Ints
) -> int:
    """Write both ends' records to `buffer`, by block of nodes. Returns the sum of the signs.

    Block b's records are those from `bounds[b, 0]` up to `bounds[b, 1]`.
    """
    sources, targets, spans = batch.sources, batch.targets, words_of(bounds)
    for i in range(len(sources)):
        spans[2 * (sources[i] >> shift)] += 1
        spans[2 * (targets[i] >> shift) + 1] += 1
    total = 0
    for block in range(len(bounds)):
        size = bounds[block, 0] + bounds[block, 1]
        bounds[block, 0] = bounds[block, 1] = total
        total += size
    entries, fractions, net = stack_words(), stack_words(), 0
    for start in range(0, len(sources), STACK_WORDS):
        count = encode(layout, batch, start, entries, fractions)
        _prefetch_updates(batch, start + STACK_WORDS)
        for i in range(count):
            net += entries[i] >> COPIES_SHIFT
        us = advance(words_of(sources), start)
        vs = advance(words_of(targets), start)
        for ends in ((us, vs), (vs, us)):
            encoded, out = (entries, fractions, count), (spans, words_of(buffer))
            if layout.width == 1:
                _file_records(rows, 1, shift, ends, encoded, out)
            else:
                _file_records(rows, 2, shift, ends, encoded, out)
    return net


@inlined
def _prefetch_updates(batch: Batch, start: int) -> None:
    for index in range(start, start + STACK_WORDS, 8):
        prefetch(batch.sources, index)
        prefetch(batch.targets, index)
        prefetch(batch.ids, min(index, len(batch.ids)))
        prefetch(batch.weights, min(index, len(batch.weights)))


@inlined
def _file_records(
    rows: int,
    width: int,
    shift: int,
    ends: tuple[Pointer, Pointer],
    encoded: tuple[Pointer, Pointer, int],
    out: tuple[Pointer, Pointer],
) -> None:
    """Append the records of one end of each update to their blocks."""
    (nodes, others), (entries, fractions, count), (spans, buffer) = ends, encoded, out
    records, cursors = stack_words(), stack_words()
    for i in range(count):
        place, sign = low_bits(nodes[i], shift), entries[i] >> COPIES_SHIFT
        key = (place << _LEVEL_BITS) | low_bits(level_of(entries[i]), _LEVEL_BITS)
        records[i] = _make_record(entries[i] | others[i], key, sign)
        cursors[i] = (2 * (nodes[i] >> shift) + 1) * (sign != 0)
    for i in range(count):
        cursor = cursors[i]
        if cursor:
            at = spans[cursor]
            spans[cursor] = at + 1
            put_entry(buffer, width, at, records[i], fractions[i])
            # There are more streams than the processor follows by itself.
            prefetch(buffer, width * at + 8)
        else:
            row_of(rows, nodes[i])[STATE] = CHANGED


@kernel
def sort_by_node(
    width: int, size: int, spans: Ints, buffers: Ints, starts: Ints, entries: Pointer
) -> None:
    """Sort one block, whose `size` records are `spans[t]` of `buffers[t]`, and make them entries.

    The entries of the node at place p are those from `starts[p]` up to `starts[p + 1]`.
    """
    places = len(starts) - 1
    level_bits = _LEVEL_BITS * (size >= LONG_RUN * places)
    address = zeroed(places << level_bits)
    keys = words_at(address), places << level_bits, COPIES_SHIFT + _LEVEL_BITS - level_bits
    if width == 1:
        _counting_sort(1, spans, buffers, keys, entries)
    else:
        _counting_sort(2, spans, buffers, keys, entries)
    for place in range(places):
        starts[place] = words_at(address)[place << level_bits]
    starts[places] = size
    free(address)


@inlined
def _counting_sort(
    width: int, spans: Ints, buffers: Ints, keys: tuple[Pointer, int, int], entries: Pointer
) -> None:
    """`keys` is a zero for each key, which becomes its start; their number; and their shift."""
    cursors, key_count, shift = keys
    for share in range(len(buffers)):
        records = words_of(buffers[share])
        for index in range(spans[share, 0], spans[share, 1]):
            cursors[_sort_key(records[index * width], shift, key_count)] += 1
    for key in range(1, key_count):
        cursors[key] += cursors[key - 1]
    for share in range(len(buffers)):
        records = words_of(buffers[share])
        for index in range(spans[share, 0], spans[share, 1]):
            record, fraction = entry_at(records, width, index)
            key = _sort_key(record, shift, key_count)
            cursors[key] = at = cursors[key] - 1
            put_entry(entries, width, at, _as_entry(record), fraction)
            prefetch(entries, width * at - 8)


@kernel
def drop_records_before(width: int, spans: Ints, buffers: Ints) -> None:
    """Give back the memory of the blocks before this one, for lists and tables to use."""
    for share in range(len(buffers)):
        start = address_of(words_of(buffers[share]))
        drop_pages(start, width * spans[share, 0], HUGE_PAGE)
