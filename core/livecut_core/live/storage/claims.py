"""For checked mode: the size of the block that starts at each address.

The sizes are kept beside the heap, not in it, so that blocks lie just as they do unchecked. Each
region of the address space gets a shadow of its own size, of which only touched pages are real.
"""

from typing import Any

import llvmlite.binding
import numpy as np
from llvmlite import ir
from numba import types

from livecut_core.jit import kernel
from livecut_core.live.storage import raw
from livecut_core.live.storage.raw import INT, WORDS, instruction

_REGION_BYTES = 2**26
_REGIONS = 2**48 // _REGION_BYTES
_SYMBOL = "livecut_shadows"

_calloc = types.ExternalFunction("calloc", INT(INT, INT))
_SHADOWS = np.zeros(_REGIONS, np.int64)
# Cached machine code cannot hold an address, but it can hold a symbol.
llvmlite.binding.add_symbol(_SYMBOL, _SHADOWS.ctypes.data)


@instruction(WORDS())
def _shadows(builder: Any) -> Any:
    known = builder.module.globals.get(_SYMBOL)
    return known or ir.GlobalVariable(builder.module, ir.IntType(64), _SYMBOL)


@instruction(types.boolean(WORDS, INT))
def _set_if_zero(builder: Any, pointer: Any, value: Any) -> Any:
    swap = builder.cmpxchg(pointer, value.type(0), value, "acq_rel", "acquire")
    return builder.extract_value(swap, 1)


@kernel
def size_address(block: int) -> int:
    """Where the size in words of a block at this address is kept, or 0 if none can be there."""
    region = block // _REGION_BYTES
    if block % 8 or not 0 <= region < _REGIONS or _shadows()[region] == 0:
        return 0
    return int(_shadows()[region] + block % _REGION_BYTES)


@kernel
def claim(block: int, words: int) -> None:
    if block == 0:
        return
    shadow = raw.advance(_shadows(), block // _REGION_BYTES)
    if shadow[0] == 0:
        fresh = _calloc(_REGION_BYTES, 1)
        if fresh == 0:
            raise MemoryError("Checked mode ran out of memory.")
        if not _set_if_zero(shadow, fresh):
            raw.free(fresh)
    raw.words_at(size_address(block))[0] = words
