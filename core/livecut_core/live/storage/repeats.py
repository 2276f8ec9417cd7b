"""Find the entries that name the same edge, by hashing: count them, or add them up."""

from livecut_core.hashing import shift_right
from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.bits import low_bits
from livecut_core.live.storage.entries import (
    COPIES_SHIFT,
    EDGE_MASK,
    LEVELS,
    MAX_COPIES,
    MAX_FRACTION,
    Layout,
    entry_at,
    level_of,
    opposite,
    put_entry,
    same_edge,
)
from livecut_core.live.storage.machine import (
    Pointer,
    address_of,
    advance,
    bytes_at,
    free,
    words_among,
    words_at,
    zeroed,
)
from livecut_core.live.storage.nodes import LIST, SIZE, append, has_table, open_table


@kernel
def census(entries: Pointer, count: int, step: int) -> int:
    """The address of each level's number of distinct edges, a few too low. The caller frees it."""
    bits = _hash_bits(8 * count)
    address = zeroed(LEVELS + (1 << bits) // 8)
    sizes, seen = words_at(address), bytes_at(address)
    for index in range(count):
        entry = entries[index * step]
        level, slot = level_of(entry), 8 * LEVELS + _slot_for(entry, bits)
        sizes[level] += 1 - seen[slot]
        seen[slot] = 1
    return address


@kernel
def cancel(row: Pointer, layout: Layout, entries: Pointer, count: int) -> None:
    """Add more entries to the list, using them up, so that it names each edge once.

    Only those that survive are appended, so deletes never make the list grow. A level whose sum
    outgrows an entry gets a table instead, and the caller diverts to it.
    """
    if layout.width == 1:
        _cancel(row, Layout(*layout[:3], 1, layout.cutter), entries, count)
    else:
        _cancel(row, Layout(*layout[:3], 2, layout.cutter), entries, count)


@inlined
def _cancel(row: Pointer, layout: Layout, entries: Pointer, count: int) -> None:
    listed = words_at(row[LIST])
    if 0 < row[SIZE] < 2 * count:
        count = _strike_opposites(listed, row[SIZE], layout.width, entries, count)
        row[SIZE] = _drop_zeros(listed, layout.width, row[SIZE])
    total = row[SIZE] + count
    bits = _hash_bits(3 * total)
    address = zeroed(1 << bits)
    size = _add_up(row, layout, (words_at(address), bits), listed, row[SIZE])
    count = _add_up(row, layout, (words_at(address), bits), entries, count)
    free(address)
    if size + count < total:
        size = _drop_zeros(listed, layout.width, size)
        count = _drop_zeros(entries, layout.width, count)
    row[SIZE] = size
    append(row, layout, entries, count)


@inlined
def _strike_opposites(listed: Pointer, size: int, width: int, entries: Pointer, count: int) -> int:
    """Zero the listed entries that one of `entries` undoes. The others move up; returns how many.

    It misses a few, where hashes collide, and in return has no branch to mispredict.
    """
    bits = _hash_bits(3 * size)
    address, left = zeroed(1 << bits), 0
    for index in range(size):
        words_at(address)[_slot_for(listed[index * width], bits)] = index
    for index in range(count):
        entry, fraction = entry_at(entries, width, index)
        at = words_at(address)[_slot_for(entry, bits)]
        held, held_fraction = entry_at(listed, width, at)
        stays = (held != opposite(entry)) | (held_fraction + fraction != 0)
        put_entry(listed, width, at, held * stays, held_fraction * stays)
        put_entry(entries, width, left, entry, fraction)
        left += stays
    free(address)
    return left


@inlined
def _add_up(
    row: Pointer, layout: Layout, seen: tuple[Pointer, int], entries: Pointer, count: int
) -> int:
    """Add each entry to the first of its edge, whose address is in the hash table `seen`.

    Those that are the first move up. Returns how many.
    """
    (slots, bits), listed, width, left = seen, words_at(row[LIST]), layout.width, 0
    for index in range(count):
        entry, fraction = entry_at(entries, width, index)
        slot = _slot_for(entry, bits)
        while slots[slot] and not same_edge(words_among(slots[slot], listed, entries)[0], entry):
            slot = low_bits(slot + 1, bits)
        if slots[slot]:
            first = words_among(slots[slot], listed, entries)
            held, held_fraction = entry_at(first, width, 0)
            copies = (held >> COPIES_SHIFT) + (entry >> COPIES_SHIFT)
            if abs(copies) <= MAX_COPIES and abs(held_fraction + fraction) <= MAX_FRACTION:
                put_entry(first, width, 0, held + (entry & ~EDGE_MASK), held_fraction + fraction)
                continue
            if not has_table(row, level_of(entry)):
                open_table(row, layout, level_of(entry))
        put_entry(entries, width, left, entry, fraction)
        slots[slot] = address_of(advance(entries, left * width))
        left += 1
    return left


@inlined
def _drop_zeros(entries: Pointer, width: int, count: int) -> int:
    left = 0
    for index in range(count):
        entry, fraction = entry_at(entries, width, index)
        put_entry(entries, width, left, entry, fraction)
        left += (entry >> COPIES_SHIFT | fraction) != 0
    return left


@kernel
def _hash_bits(slots: int) -> int:
    bits = 3
    while 1 << bits < slots:
        bits += 1
    return bits


@kernel
def _slot_for(entry: int, bits: int) -> int:
    return shift_right((entry & EDGE_MASK) * -0x61C8864680B583EB, 64 - bits)
