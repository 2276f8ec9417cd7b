"""Find the distinct pairs among edges.

An edge's ends and its index are packed into one word, since numpy sorts plain words with vector
instructions. The top bits of the lower end choose a part instead, which makes the rest fit and
keeps each sort in cache.
"""

from itertools import pairwise

import numpy as np

from livecut_core.arrays import Ints
from livecut_core.jit import kernel

_PART_BITS = 16


def number_pairs(node_count: int, sources: Ints, targets: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct pairs in sorted order, lower end first, and each edge's place among them."""
    node_bits, index_bits = int(node_count).bit_length(), len(sources).bit_length()
    low_bits = min(63 - node_bits - index_bits, node_bits - max(0, index_bits - _PART_BITS))
    bits = max(0, low_bits), node_bits, index_bits
    # Large arrays come from numpy, which asks for huge pages. A kernel's own do not.
    words, low, high, place = (np.empty(len(sources), np.int64) for _ in range(4))
    starts = _pack(sources, targets, bits, words)
    for start, stop in pairwise(np.unique(starts).tolist()):
        words[start:stop].sort()
    count = _unpack(words, starts, bits, low, high, place)
    if 2 * count < len(place):
        return low[:count].copy(), high[:count].copy(), place
    return low[:count], high[:count], place


@kernel
def _pack(sources: Ints, targets: Ints, bits: tuple[int, int, int], words: Ints) -> Ints:
    """Fill `words` part by part. Returns where each part starts, and where the last one ends."""
    low_bits, node_bits, index_bits = bits
    starts = np.zeros((1 << node_bits - low_bits) + 1, np.int64)
    for edge in range(len(words)):
        starts[min(sources[edge], targets[edge]) >> low_bits] += 1
    for part in range(1, len(starts)):
        starts[part] += starts[part - 1]
    for edge in range(len(words)):
        low, high = min(sources[edge], targets[edge]), max(sources[edge], targets[edge])
        starts[low >> low_bits] = at = starts[low >> low_bits] - 1
        words[at] = ((low & (1 << low_bits) - 1) << node_bits | high) << index_bits | edge
    return starts


@kernel
def _unpack(
    words: Ints, starts: Ints, bits: tuple[int, int, int], low: Ints, high: Ints, place: Ints
) -> int:
    low_bits, node_bits, index_bits = bits
    last = -1
    for part in range(len(starts) - 1):
        before = -1
        for at in range(starts[part], starts[part + 1]):
            pair = words[at] >> index_bits
            last, before = last + (pair != before), pair
            low[last], high[last] = (
                part << low_bits | pair >> node_bits,
                pair & (1 << node_bits) - 1,
            )
            place[words[at] & (1 << index_bits) - 1] = last
    return last + 1
