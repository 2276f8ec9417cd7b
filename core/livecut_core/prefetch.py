"""Ask for memory before it is needed, so that cache misses overlap."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from livecut_core.jit import CHECKED

AHEAD = 16
"""How many turns of a short loop a fetch from main memory takes."""


def _prefetch(_: Any, items: Any, index: Any) -> Any:
    """In a kernel: fetch `items[index]`, of a pointer or a contiguous array. Any index is safe."""

    def generate(context: Any, builder: Any, __: Any, arguments: Any) -> Any:
        if CHECKED:
            return context.get_dummy_value()
        first = arguments[0]
        if isinstance(items, types.Array):
            first = context.make_array(items)(context, builder, first).data
        address = builder.bitcast(builder.gep(first, [arguments[1]]), ir.IntType(8).as_pointer())
        flag = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [address.type, flag, flag, flag])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=shape)
        builder.call(function, [address, flag(1), flag(3), flag(1)])
        return context.get_dummy_value()

    return types.void(items, types.int64), generate


prefetch: Any = intrinsic(_prefetch)
