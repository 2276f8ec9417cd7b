"""How an edge is written down.

    entry, in a node's list    copies: 24 | lift: 5 | kind: 8 | neighbour: 27
    key, in a table                       kind: 8 | higher end: 27 | lower end: 27
    kind                       has no id: 1 | class + 64: 7

A weight is 2**class * (1 + fraction / 2**52), just as in its float64. The lift is geometric in a
hash of the edge's id, and the level is class + 64 + lift. A wide sketch keeps the sum of the
fractions in a second word; a narrow one has met only powers of two, whose fraction is 0.
"""

from typing import NamedTuple

from livecut_core.hashing import salted
from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.machine import Pointer, power_of_two, trailing_zeros

NODE_BITS = 27
NODE_MASK = 2**NODE_BITS - 1
CLASS_BIAS = 64
NO_ID = 128
CLASS_MASK = NO_ID - 1
MAX_LIFT = 31
LEVELS = 160
COPIES_SHIFT = 40
EDGE_MASK: int = 2**COPIES_SHIFT - 1
"""The part of an entry that says which edge it is."""
MAX_COPIES = 2**23 - 1
MAX_FRACTION = 2**62 - 1
FRACTION_BITS = 52

_LIFT_SHIFT = NODE_BITS + 8


class Layout(NamedTuple):
    """What every kernel must know of a sketch."""

    level_salt: int
    cell_salt: int
    cells: int
    width: int
    """Words in an entry: 1 if narrow, 2 if wide. A cell has twice as many."""
    cutter: int = 0
    """Where this thread gets memory: see `heap.py`."""


@kernel
def lift_for(identity: int, layout: Layout) -> int:
    lift: int = trailing_zeros(salted(identity, layout.level_salt) | (1 << MAX_LIFT))
    return lift


@kernel
def make_entry(neighbour: int, kind: int, lift: int, copies: int) -> int:
    return neighbour | kind << NODE_BITS | lift << _LIFT_SHIFT | copies << COPIES_SHIFT


@kernel
def kind_of(entry: int) -> int:
    return entry >> NODE_BITS & 255


@kernel
def lift_of(entry: int) -> int:
    return entry >> _LIFT_SHIFT & MAX_LIFT


@kernel
def level_of(entry: int) -> int:
    return (kind_of(entry) & CLASS_MASK) + lift_of(entry)


@inlined
def same_edge(entry: int, other: int) -> bool:
    return (entry ^ other) & EDGE_MASK == 0


@inlined
def opposite(entry: int) -> int:
    """The same edge with its copies negated."""
    return entry - 2 * (entry & ~EDGE_MASK)


@kernel
def entry_at(entries: Pointer, width: int, index: int) -> tuple[int, int]:
    """An entry and its fraction."""
    return entries[index * width], entries[index * width + 1] if width == 2 else 0


@kernel
def put_entry(entries: Pointer, width: int, index: int, entry: int, fraction: int) -> None:
    entries[index * width] = entry
    if width == 2:
        entries[index * width + 1] = fraction


@kernel
def make_key(node: int, neighbour: int, kind: int) -> int:
    return min(node, neighbour) | max(node, neighbour) << NODE_BITS | kind << 2 * NODE_BITS


@kernel
def split_key(key: int) -> tuple[int, int, int]:
    """The lower end, the higher end and the kind."""
    return key & NODE_MASK, key >> NODE_BITS & NODE_MASK, key >> 2 * NODE_BITS


@kernel
def key_weight(key: int, copies: int, fraction: float) -> float:
    """The total weight of copies whose fractions add up to `fraction`."""
    exponent = split_key(key)[2] % NO_ID - CLASS_BIAS
    return (copies + fraction * 2.0**-FRACTION_BITS) * float(power_of_two(exponent))
