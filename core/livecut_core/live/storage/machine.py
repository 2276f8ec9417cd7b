"""What numba lacks: the C heap, pointers into it, and atomic and 128-bit addition.

Each node's lists and tables grow and shrink on their own, from several threads, and a pointer
costs a kernel no reference counting. The pointers are those of `raw.py`, or in checked mode those
of `checked.py`.
"""

import ctypes
import mmap
import sys
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types

from livecut_core.jit import CHECKED, kernel
from livecut_core.live.storage import raw
from livecut_core.live.storage.bits import round_down, round_up
from livecut_core.live.storage.raw import INT, instruction

if CHECKED:
    from livecut_core.live.storage import checked

_pointers: Any = checked if CHECKED else raw
claim, lend, free = _pointers.claim, _pointers.lend, _pointers.free
words_at, bytes_at, words_of = _pointers.words_at, _pointers.bytes_at, _pointers.words_of
words_among, stack_words = _pointers.words_among, _pointers.stack_words
advance, only, address_of = _pointers.advance, _pointers.only, _pointers.address_of
add_128, add_twice_128 = _pointers.add_128, _pointers.add_twice_128
equals_128, add_atomically = _pointers.equals_128, _pointers.add_atomically

Pointer: TypeAlias = Any
"""Indexes like an array of int64."""

STACK_WORDS = raw.STACK_WORDS
PAGE, HUGE_PAGE = mmap.PAGESIZE, 2**21

_I64 = ir.IntType(64)
_realloc = types.ExternalFunction("realloc", INT(INT, INT))
_madvise = types.ExternalFunction("madvise", types.intc(INT, INT, types.intc))
_LINUX = sys.platform == "linux"
_MADV_DONTNEED, _MADV_HUGEPAGE = 4, 14


@instruction(INT(INT))
def trailing_zeros(builder: Any, value: Any) -> Any:
    return builder.cttz(value, ir.IntType(1)(0))


@instruction(INT(types.float64))
def float_bits(builder: Any, value: Any) -> Any:
    return builder.bitcast(value, _I64)


@instruction(types.float64(INT))
def power_of_two(builder: Any, exponent: Any) -> Any:
    return builder.bitcast(
        builder.shl(builder.add(exponent, _I64(1023)), _I64(52)), ir.DoubleType()
    )


@kernel
def resize(address: int, words: int) -> int:
    """Allocate (from address 0), grow, shrink or free (to 0 words). Returns the new address."""
    if words == 0:
        free(address)
        return 0
    claim(address, 0)
    moved: int = _realloc(address, 8 * words)
    if moved == 0:
        raise MemoryError("The sketch ran out of memory.")
    claim(moved, words)
    return moved


@kernel
def copy_words(target: Pointer, source: Pointer, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@kernel
def zero_words(target: Pointer, count: int) -> None:
    for i in range(count):
        target[i] = 0


@kernel
def zeroed(words: int) -> int:
    """The address of new memory that holds zeros. The caller frees it."""
    address = resize(0, words)
    zero_words(words_at(address), words)
    return address


@kernel
def want_huge_pages(address: int, words: int) -> None:
    """A hint. They are several times quicker to touch first, and to reach at random."""
    if _LINUX:
        _madvise(round_down(address, PAGE), 8 * words, _MADV_HUGEPAGE)


@kernel
def drop_pages(address: int, words: int, page: int) -> None:
    """Give back the whole pages among these words, which will not be read again."""
    first, end = round_up(address, page), round_down(address + 8 * words, page)
    if _LINUX and first < end:
        _madvise(first, end - first, _MADV_DONTNEED)


def release_freed_memory() -> None:
    """Hand freed pages back to the system. glibc keeps them unless asked."""
    if _LINUX and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)
