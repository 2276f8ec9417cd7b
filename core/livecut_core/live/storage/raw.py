"""Pointers that cost what C's do: no bounds and no reference counts. `checked.py` is their twin."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import alloca_once
from numba.extending import intrinsic

from livecut_core.arrays import Ints

STACK_WORDS = 128

INT, WORDS = types.int64, types.CPointer(types.int64)
_I32, _I64, _I128 = ir.IntType(32), ir.IntType(64), ir.IntType(128)

free: Callable[[int], None] = types.ExternalFunction("free", types.void(INT))


def instruction(signature: Any) -> Callable[[Callable[..., Any]], Any]:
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
            3: lambda _, a, b, c: typed,
            4: lambda _, a, b, c, d: typed,
        }
        return intrinsic(by_arity[len(signature.args)])

    return define


@instruction(types.void(INT, INT))
def claim(builder: Any, address: Any, words: Any) -> None:
    """Say that a block of so many words starts here, or with 0 that it is gone."""


def lend(array: Ints) -> int:
    """The address of an array that kernels will treat as a block."""
    return array.ctypes.data


@instruction(WORDS(INT))
def words_at(builder: Any, block: Any) -> Any:
    """A pointer to the start of a block."""
    return builder.inttoptr(block, _I64.as_pointer())


@instruction(types.CPointer(types.uint8)(INT))
def bytes_at(builder: Any, block: Any) -> Any:
    return builder.inttoptr(block, ir.IntType(8).as_pointer())


def _words_of(_: Any, array: Any) -> Any:
    """A pointer to the start of a contiguous array of int64."""

    def generate(context: Any, builder: Any, __: Any, arguments: Any) -> Any:
        first = context.make_array(array)(context, builder, arguments[0]).data
        return builder.bitcast(first, _I64.as_pointer())

    return WORDS(array), generate


words_of: Any = intrinsic(_words_of)


@instruction(WORDS(INT, WORDS, WORDS))
def words_among(builder: Any, address: Any, one: Any, other: Any) -> Any:
    """A pointer to an address inside the block of one of two other pointers."""
    return builder.inttoptr(address, _I64.as_pointer())


@instruction(WORDS(WORDS, INT))
def only(builder: Any, pointer: Any, words: Any) -> Any:
    """The same pointer, which is meant for the next so many words alone."""
    return pointer


@instruction(INT(WORDS))
def address_of(builder: Any, pointer: Any) -> Any:
    return builder.ptrtoint(pointer, _I64)


@instruction(WORDS(WORDS, INT))
def advance(builder: Any, pointer: Any, words: Any) -> Any:
    return builder.gep(pointer, [words])


@instruction(WORDS())
def stack_words(builder: Any) -> Any:
    """`STACK_WORDS` words that last until the kernel returns, and that nothing else aliases."""
    return alloca_once(builder, _I64, size=STACK_WORDS)


@instruction(INT(WORDS, INT))
def add_atomically(builder: Any, pointer: Any, amount: Any) -> Any:
    """Returns the value before."""
    return builder.atomic_rmw("add", pointer, amount, "acq_rel")


def _product(builder: Any, low: Any, high: Any, times: Any) -> Any:
    value = builder.or_(builder.zext(low, _I128), builder.shl(builder.zext(high, _I128), _I128(64)))
    return builder.mul(value, builder.sext(times, _I128))


@instruction(types.void(WORDS, INT, INT, INT))
def add_128(builder: Any, pointer: Any, low: Any, high: Any, times: Any) -> None:
    """Add `times * (high * 2**64 + low)` to the two words at `pointer`, modulo 2**128."""
    target = builder.bitcast(pointer, _I128.as_pointer())
    total = builder.add(builder.load(target, align=8), _product(builder, low, high, times))
    builder.store(total, target, align=8)


@instruction(types.void(WORDS, INT, INT, INT))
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


@instruction(types.boolean(WORDS, INT, INT, INT))
def equals_128(builder: Any, pointer: Any, low: Any, high: Any, times: Any) -> Any:
    """Whether the two words at `pointer` are just what `add_128` would have added."""
    held = builder.load(builder.bitcast(pointer, _I128.as_pointer()), align=8)
    return builder.icmp_unsigned("==", held, _product(builder, low, high, times))
