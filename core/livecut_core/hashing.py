"""Seeded 64-bit hashing. Saved sketches depend on these exact bits."""

import numpy as np

from livecut_core.jit import kernel


@kernel
def shift_right(value: int, bits: int) -> int:
    """Shift an int64 as if it had no sign."""
    return np.int64(np.uint64(value) >> np.uint64(bits))  # type: ignore[return-value]


@kernel
def mix(value: int) -> int:
    """A bijection of int64 in which every input bit moves every output bit (SplitMix64's)."""
    value = (value ^ shift_right(value, 30)) * -0x40A7B892E31B1A47
    value = (value ^ shift_right(value, 27)) * -0x6B2FB644ECCEEE15
    return value ^ shift_right(value, 31)


@kernel
def salted(value: int, salt: int) -> int:
    """A hash of `value`. Salts from `salt_for` give independent hashes."""
    return mix(value * -0x61C8864680B583EB + salt)


@kernel
def salt_for(seed: int, purpose: int) -> int:
    """The salt that one use of a seed hashes with."""
    return mix(salted(seed, 0x6C697665637574) ^ salted(purpose, 1))


@kernel
def uniform(bits: int) -> float:
    """A hash as a number in [0, 1)."""
    return shift_right(bits, 11) * 2.0**-53
