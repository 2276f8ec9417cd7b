"""What numba lacks: the C heap, pointers into it, and atomic and 128-bit addition.

Each node's lists and tables grow and shrink on their own, from several threads, and a pointer
costs a kernel no reference counting.
"""

import ctypes
import mmap
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core.cgutils import alloca_once
from numba.extending import intrinsic

from livecut_core.jit import kernel

Pointer: TypeAlias = Any
"""Indexes like an array of int64, with no bounds."""

STACK_WORDS = 128
PAGE, HUGE_PAGE = mmap.PAGESIZE, 2**21

_INT, _WORDS = types.int64, types.CPointer(types.int64)
_I32, _I64, _I128 = ir.IntType(32), ir.IntType(64), ir.IntType(128)

_realloc = types.ExternalFunction("realloc", _INT(_INT, _INT))
free: Callable[[int], None] = types.ExternalFunction("free", types.void(_INT))
_madvise = types.ExternalFunction("madvise", types.intc(_INT, _INT, types.intc))
_LINUX = sys.platform == "linux"
_MADV_DONTNEED, _MADV_HUGEPAGE = 4, 14


def _instruction(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make a function that emits LLVM code from `(builder, *arguments)` callable in kernels."""

    def define(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            result = emit(builder, *arguments)
            return context.get_dummy_value() if signature.return_type is types.void else result

        typed = (signature, generate)
        by_arity = {
            0: lambda _: typed,
            1: lambda _, a: typed,
            2: lambda _, a, b: typed,
            4: lambda _, a, b, c, d: typed,
        }
        return intrinsic(by_arity[len(signature.args)])

    return define


@_instruction(_WORDS(_INT))
def words_at(builder: Any, address: Any) -> Any:
    return builder.inttoptr(address, _I64.as_pointer())


@_instruction(types.CPointer(types.uint8)(_INT))
def bytes_at(builder: Any, address: Any) -> Any:
    return builder.inttoptr(address, ir.IntType(8).as_pointer())


@_instruction(_INT(_WORDS))
def address_of(builder: Any, pointer: Any) -> Any:
    return builder.ptrtoint(pointer, _I64)


@_instruction(_WORDS(_WORDS, _INT))
def advance(builder: Any, pointer: Any, words: Any) -> Any:
    return builder.gep(pointer, [words])


@_instruction(_WORDS())
def stack_words(builder: Any) -> Any:
    """`STACK_WORDS` words that last until the kernel returns, and that nothing else aliases."""
    return alloca_once(builder, _I64, size=STACK_WORDS)


@_instruction(_INT(_WORDS, _INT))
def add_atomically(builder: Any, pointer: Any, amount: Any) -> Any:
    """Returns the value before."""
    return builder.atomic_rmw("add", pointer, amount, "acq_rel")


@_instruction(_INT(_INT))
def trailing_zeros(builder: Any, value: Any) -> Any:
    return builder.cttz(value, ir.IntType(1)(0))


@_instruction(_INT(types.float64))
def float_bits(builder: Any, value: Any) -> Any:
    return builder.bitcast(value, _I64)


@_instruction(types.float64(_INT))
def power_of_two(builder: Any, exponent: Any) -> Any:
    return builder.bitcast(
        builder.shl(builder.add(exponent, _I64(1023)), _I64(52)), ir.DoubleType()
    )


def _product(builder: Any, low: Any, high: Any, times: Any) -> Any:
    value = builder.or_(builder.zext(low, _I128), builder.shl(builder.zext(high, _I128), _I128(64)))
    return builder.mul(value, builder.sext(times, _I128))


@_instruction(types.void(_WORDS, _INT, _INT, _INT))
def add_128(builder: Any, pointer: Any, low: Any, high: Any, times: Any) -> None:
    """Add `times * (high * 2**64 + low)` to the two words at `pointer`, modulo 2**128."""
    target = builder.bitcast(pointer, _I128.as_pointer())
    total = builder.add(builder.load(target, align=8), _product(builder, low, high, times))
    builder.store(total, target, align=8)


@_instruction(types.void(_WORDS, _INT, _INT, _INT))
def add_twice_128(builder: Any, pointer: Any, low: Any, high: Any, signed: Any) -> None:
    """Add `high * 2**64 + low` to two words and `signed` to the next two, in one vector store."""
    lanes = ir.VectorType(_I64, 4)
    amount = zeros = lanes([0] * 4)
    for lane, word in enumerate((low, high, signed, builder.ashr(signed, _I64(63)))):
        amount = builder.insert_element(amount, word, _I32(lane))
    target = builder.bitcast(pointer, lanes.as_pointer())
    total = builder.add(builder.load(target, align=8), amount)
    wrapped = builder.sext(builder.icmp_unsigned("<", total, amount), lanes)
    carries = builder.shuffle_vector(wrapped, zeros, ir.VectorType(_I32, 4)([4, 0, 4, 2]))
    builder.store(builder.sub(total, carries), target, align=8)


@_instruction(types.boolean(_WORDS, _INT, _INT, _INT))
def equals_128(builder: Any, pointer: Any, low: Any, high: Any, times: Any) -> Any:
    """Whether the two words at `pointer` are just what `add_128` would have added."""
    held = builder.load(builder.bitcast(pointer, _I128.as_pointer()), align=8)
    return builder.icmp_unsigned("==", held, _product(builder, low, high, times))


@kernel
def resize(address: int, words: int) -> int:
    """Allocate (from address 0), grow, shrink or free (to 0 words). Returns the new address."""
    if words == 0:
        free(address)
        return 0
    moved: int = _realloc(address, 8 * words)
    if moved == 0:
        raise MemoryError("The sketch ran out of memory.")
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
        _madvise(address & -PAGE, 8 * words, _MADV_HUGEPAGE)


@kernel
def drop_pages(address: int, words: int, page: int) -> None:
    """Give back the whole pages among these words, which will not be read again."""
    first, end = address + page - 1 & -page, address + 8 * words & -page
    if _LINUX and first < end:
        _madvise(first, end - first, _MADV_DONTNEED)


def release_freed_memory() -> None:
    """Hand freed pages back to the system. glibc keeps them unless asked."""
    if _LINUX and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)
