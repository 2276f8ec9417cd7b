"""What a kernel costs to compile when another kernel calls it.

numba gives each function a wrapper for Python and machine code of its own. A calling kernel uses
neither: it takes in the function's optimised LLVM code, and makes machine code of the whole. So
calls from kernels go to a twin of the same function that has just that code.

This leans on private parts of numba. Where one is missing, numba's own way applies.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from numba import types


def call_twin_from_kernels(dispatcher: Any, make_twin: Callable[..., Any]) -> None:
    """`make_twin` takes further options for `numba.njit`. Most twins are never needed."""
    if not (_has(dispatcher, "get_call_template", "get_overload") and _has(types, "unliteral")):
        return
    twin = cache(lambda: make_twin(no_cpython_wrapper=True, pipeline_class=_pipeline()))
    # numba would compile a kernel anew for each constant that another kernel passes to it.
    dispatcher.get_call_template = lambda args, kws: twin().get_call_template(
        tuple(map(types.unliteral, args)), kws
    )
    dispatcher.get_overload = lambda signature: twin().get_overload(signature)


def _has(owner: object, *names: str) -> bool:
    return all(hasattr(owner, name) for name in names)


@cache
def _pipeline() -> type:
    from numba.core.compiler import Compiler

    class Pipeline(Compiler):  # type: ignore[misc]
        def define_pipelines(self) -> Any:
            state = self.state
            library = state.targetctx.codegen().create_library(state.func_id.func_qualname)
            if _has(library, "_finalize_specific", "_get_module_for_linking", "_final_module"):
                library.enable_object_caching()
                library._finalize_specific = partial(_finish, library, library._finalize_specific)
                state.library = library
            return super().define_pipelines()

    return Pipeline


def _finish(library: Any, make_machine_code: Callable[[], None]) -> None:
    """Set a copy aside for callers, and then tell LLVM that the functions are defined elsewhere."""
    library._finalized = True
    if library._get_module_for_linking() is not library._final_module:
        for function in library._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
    make_machine_code()
