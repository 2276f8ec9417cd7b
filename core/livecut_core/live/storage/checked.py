"""The pointers of `raw.py` again, for checked mode. Each read and write is tested.

A pointer carries the bounds of the block, array or piece of stack that it was made from. Leaving
them, or touching a block that has been freed, raises `IndexError`.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import alloca_once, make_anonymous_struct
from numba.extending import make_attribute_wrapper, models, overload, register_model

from livecut_core.arrays import Ints
from livecut_core.jit import kernel
from livecut_core.live.storage import raw
from livecut_core.live.storage.claims import claim, size_address
from livecut_core.live.storage.raw import INT, STACK_WORDS, instruction

_I64 = ir.IntType(64)
_FIELDS = "at", "start", "end", "claim"
"""Addresses: of the pointer, of its bounds, and of its block's size (0 if it is in no block)."""


class _Bounded(types.Type):  # type: ignore[misc]
    def __init__(self, item_bytes: int) -> None:
        self.item_bytes = item_bytes
        super().__init__(f"Bounded({item_bytes})")


@register_model(_Bounded)
class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [(field, INT) for field in _FIELDS])


for _field in _FIELDS:
    make_attribute_wrapper(_Bounded, _field, _field)


def _packed(builder: Any, *fields: Any) -> Any:
    return make_anonymous_struct(builder, fields)


_words = instruction(_Bounded(8)(INT, INT, INT, INT))(_packed)
_bytes = instruction(_Bounded(1)(INT, INT, INT, INT))(_packed)


@kernel
def _tested(address: int, size: int, start: int, end: int, claimed: int) -> int:
    if address < start or address + size > end:
        raise IndexError("A kernel reached outside its block.")
    if claimed and raw.words_at(claimed)[0] == 0:
        raise IndexError("A kernel reached a block that was freed.")
    return address


@kernel
def _reach(pointer: Any, index: int, words: int) -> Any:
    at = pointer.at + 8 * index
    return raw.words_at(_tested(at, 8 * words, pointer.start, pointer.end, pointer.claim))


@kernel
def _reach_byte(pointer: Any, index: int) -> Any:
    return raw.bytes_at(_tested(pointer.at + index, 1, pointer.start, pointer.end, pointer.claim))


@overload(operator.getitem)
def _read(pointer, index):  # type: ignore[no-untyped-def]
    if not isinstance(pointer, _Bounded):
        return None
    if pointer.item_bytes == 1:
        return lambda pointer, index: _reach_byte(pointer, index)[0]
    return lambda pointer, index: _reach(pointer, index, 1)[0]


@overload(operator.setitem)
def _write(pointer, index, value):  # type: ignore[no-untyped-def]
    if not isinstance(pointer, _Bounded):
        return None
    if pointer.item_bytes == 1:
        return lambda pointer, index, value: _put(_reach_byte(pointer, index), value)
    return lambda pointer, index, value: _put(_reach(pointer, index, 1), value)


@kernel
def _put(place: Any, value: int) -> None:
    place[0] = value


@kernel
def free(block: int) -> None:
    if block and words_at(block).end == block:
        raise IndexError("A kernel freed what is not a block.")
    claim(block, 0)
    raw.free(block)


def lend(array: Ints) -> int:
    claim(array.ctypes.data, array.size)
    return array.ctypes.data


@kernel
def words_at(block: int) -> Any:
    claimed = size_address(block)
    words = raw.words_at(claimed)[0] if claimed else 0
    return _words(block, block, block + 8 * words, claimed)


@kernel
def bytes_at(block: int) -> Any:
    whole = words_at(block)
    return _bytes(whole.at, whole.start, whole.end, whole.claim)


@kernel
def words_of(array: Ints) -> Any:
    start = raw.address_of(raw.words_of(array))
    return _words(start, start, start + array.nbytes, 0)


@kernel
def words_among(address: int, one: Any, other: Any) -> Any:
    home = one if one.start <= address < one.end else other
    return _words(address, home.start, home.end, home.claim)


@kernel
def only(pointer: Any, words: int) -> Any:
    start, end = max(pointer.start, pointer.at), min(pointer.end, pointer.at + 8 * words)
    return _words(pointer.at, start, end, pointer.claim)


@kernel
def address_of(pointer: Any) -> int:
    return int(pointer.at)


@kernel
def advance(pointer: Any, words: int) -> Any:
    return _words(pointer.at + 8 * words, pointer.start, pointer.end, pointer.claim)


@instruction(_Bounded(8)())
def stack_words(builder: Any) -> Any:
    start = builder.ptrtoint(alloca_once(builder, _I64, size=STACK_WORDS), _I64)
    return _packed(builder, start, start, builder.add(start, _I64(8 * STACK_WORDS)), _I64(0))


@kernel
def add_atomically(pointer: Any, amount: int) -> int:
    return int(raw.add_atomically(_reach(pointer, 0, 1), amount))


@kernel
def add_128(pointer: Any, low: int, high: int, times: int) -> None:
    raw.add_128(_reach(pointer, 0, 2), low, high, times)


@kernel
def add_twice_128(pointer: Any, low: int, high: int, signed: int) -> None:
    raw.add_twice_128(_reach(pointer, 0, 4), low, high, signed)


@kernel
def equals_128(pointer: Any, low: int, high: int, times: int) -> bool:
    return bool(raw.equals_128(_reach(pointer, 0, 2), low, high, times))
