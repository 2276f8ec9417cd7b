"""Arithmetic on int64 with no branch and no division, so that loops over it become vectors."""

from livecut_core.hashing import shift_right
from livecut_core.jit import inlined


@inlined
def low_bits(value: int, count: int) -> int:
    """`value % 2**count`."""
    return value & ((1 << count) - 1)


@inlined
def round_down(value: int, unit: int) -> int:
    """To a multiple of `unit`, a power of two."""
    return value & -unit


@inlined
def round_up(value: int, unit: int) -> int:
    """To a multiple of `unit`, a power of two."""
    return (value + unit - 1) & -unit


@inlined
def is_multiple(value: int, unit: int) -> bool:
    """Of `unit`, a power of two."""
    return value & (unit - 1) == 0


@inlined
def sign_word(value: int) -> int:
    """-1 for a negative value and otherwise 0: the high word of the same number in 128 bits."""
    return value >> 63


@inlined
def sign_of(value: int) -> int:
    """-1 for a negative value and otherwise 1."""
    return (value >> 63) | 1


@inlined
def signed_half(value: int) -> int:
    """The low 32 bits, read as a signed number."""
    return (value << 32) >> 32


@inlined
def shifted_out(value: int, count: int) -> int:
    """The high word of `value * 2**count`, for a count from 0 to 63."""
    return (value >> 1) >> (63 - count)


@inlined
def word_from(low: int, high: int, first_bit: int) -> int:
    """64 bits of a 128-bit number, starting at a bit from 1 to 63."""
    return shift_right(low, first_bit) | (high << (64 - first_bit))


@inlined
def wrapped(index: int, size: int) -> int:
    """`index % size`, for an index below twice the size."""
    return index - (size & sign_word(size - 1 - index))


@inlined
def pick_below(hashed: int, quarter: int, size: int) -> int:
    """A number below `size`, chosen by one of the four 16-bit quarters of a hash."""
    return (((hashed >> (16 * quarter)) & 0xFFFF) * size) >> 16


@inlined
def odd_inverse(odd: int) -> int:
    """What `odd` times is 1, modulo 2**64. Each of Newton's steps doubles the right bits."""
    inverse = odd
    while odd * inverse != 1:
        inverse *= 2 - odd * inverse
    return inverse
