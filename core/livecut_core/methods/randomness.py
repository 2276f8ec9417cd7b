"""Random bits that can be looked up again: from a seeded hash, or from Nisan's generator.

A sketch must give an edge's delete the very bits that its insert got, so bits are a function of
a key (the edge) and a stream (the use), and are never stored.

Nisan's generator (Combinatorica 12, 1992) holds a start x and pairwise independent hashes
h_0, h_1, ... Its block number i is x, passed through h_j for each bit j that is set in i. Here a
block is a number modulo the prime 2^61 - 1, a hash is an affine map, and i is the key followed by
the stream. The proof that it fools a sketch wants blocks as long as the sketch itself, so with
these short blocks its quality is tested, not proved.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from livecut_core.arrays import Floats, Ints
from livecut_core.hashing import salt_for, salted, shift_right
from livecut_core.jit import kernel

BITS = 61
PRIME = (1 << BITS) - 1
_KEY_BITS = 64
_STREAM_BITS = 32


@dataclass(frozen=True)
class RandomBits:
    """One source of 61-bit blocks. Equal sources give equal blocks."""

    seed: int = 0
    nisan: bool = False

    def derive(self, *purposes: int) -> "RandomBits":
        """An independent source of the same kind."""
        seed = int(self.seed)
        for purpose in purposes:
            seed = salt_for(seed, int(purpose))
        return RandomBits(seed, self.nisan)

    @cached_property
    def words(self) -> Ints:
        """The source as kernels take it: one salt, or x and then each hash's two coefficients."""
        count = 1 + 2 * (_KEY_BITS + _STREAM_BITS) if self.nisan else 1
        return np.array([salt_for(int(self.seed), word) % PRIME for word in range(count)])

    def blocks(self, keys: Ints, stream: int = 0) -> Ints:
        return _blocks(self.words, keys, stream)

    def uniform(self, keys: Ints, stream: int = 0) -> Floats:
        """For each key a number in [0, 1)."""
        return (self.blocks(keys, stream) >> (BITS - 53)) * 2.0**-53

    def exponential(self, keys: Ints, stream: int = 0) -> Floats:
        """For each key an exponential waiting time of mean 1."""
        return -np.log1p(-self.uniform(keys, stream))

    def halvings(self, keys: Ints) -> Ints:
        """For each key the number of fair coins that it survives."""
        return -np.frexp(self.uniform(keys))[1].astype(np.int64)


@kernel
def _affine(factor: int, value: int, offset: int) -> int:
    """(factor * value + offset) mod PRIME, in 64-bit arithmetic."""
    f_high, f_low = factor >> 31, factor & 2**31 - 1
    v_high, v_low = value >> 31, value & 2**31 - 1
    middle = f_high * v_low + f_low * v_high
    low = f_low * v_low + offset
    total = 2 * f_high * v_high + (middle >> 30) + ((middle & 2**30 - 1) << 31)
    total += (low & PRIME) + (low >> BITS)
    total = (total & PRIME) + (total >> BITS)
    return total - PRIME if total >= PRIME else total


@kernel
def key_state(words: Ints, key: int) -> int:
    """The part of a block's making that depends on the key alone."""
    if len(words) == 1:
        return salted(key, words[0])
    state, place = int(words[0]), 1
    while key:
        if key & 1:
            state = _affine(words[place], state, words[place + 1])
        key, place = shift_right(key, 1), place + 2
    return state


@kernel
def stream_map(words: Ints, stream: int) -> tuple[int, int]:
    """The part that depends on the stream alone: its hashes composed, or factor -1 and a salt."""
    if len(words) == 1:
        return -1, salted(stream, ~words[0])
    factor, offset, place = 1, 0, 1 + 2 * _KEY_BITS
    while stream:
        if stream & 1:
            factor = _affine(words[place], factor, 0)
            offset = _affine(words[place], offset, words[place + 1])
        stream, place = stream >> 1, place + 2
    return factor, offset


@kernel
def block(state: int, factor: int, offset: int) -> int:
    """The block for a `key_state` and a `stream_map`."""
    if factor < 0:
        return salted(state, offset) & PRIME
    return _affine(factor, state, offset)


@kernel
def _blocks(words: Ints, keys: Ints, stream: int) -> Ints:
    factor, offset = stream_map(words, stream)
    blocks = np.empty(len(keys), np.int64)
    for i in range(len(keys)):
        blocks[i] = block(key_state(words, keys[i]), factor, offset)
    return blocks
