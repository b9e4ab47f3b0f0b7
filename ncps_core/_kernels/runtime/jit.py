"""How kernels are compiled, and the things that numba has no syntax for."""

from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .disk_cache import cache_on_disk
from .records import read_member

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# Kernels never allocate, so reference counting is off and a slice costs nothing.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
_UNWRAPPED = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_numba: Any = numba


def helper[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, _numba.njit(**_UNWRAPPED, **_OPTIONS)(function))


def inline[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile a function into its caller, so that the loop around it vectorises."""
    return cast(Function, _numba.njit(forceinline=True, **_UNWRAPPED, **_OPTIONS)(function))


def inline_by_numba[Function: Callable[..., Any]](function: Function) -> Function:
    """Inline before typing. With one caller this compiles faster: its callees optimise once."""
    return cast(Function, _numba.njit(inline="always", **_UNWRAPPED, **_OPTIONS)(function))


def entry[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    compiled = _numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    cache_on_disk(compiled)
    return cast(Function, compiled)


def callback(function: Callable[..., None], signature: Any) -> Any:
    """Compile a function now, for `call`. Its `address` is valid while the result lives."""
    from numba.core.ccallback import CFunc

    compiled = cast(Any, CFunc)(function, (signature, types.void), locals={}, options=_OPTIONS)
    cache_on_disk(compiled)
    compiled.compile()
    return compiled


def _view(context: Any, builder: Any, kind: Any, source: Any, data: Any, size: Any) -> Any:
    view, step = context.make_array(kind)(context, builder), source.itemsize
    context.populate_array(
        view, data=data, shape=[size], strides=[step], itemsize=step, meminfo=None
    )
    return view._getvalue()


def _flat(typing_context: Any, array: Any) -> Any:
    """View a contiguous array as one row. `ravel` does that through a call into C."""
    if array.layout != "C":
        return None
    result = array.copy(ndim=1)

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        source = context.make_array(array)(context, builder, args[0])
        return _view(context, builder, result, source, source.data, source.nitems)

    return result(array), build


def _flat_rows(typing_context: Any, owner: Any, array: Any) -> Any:
    """`flat(array[first:stop])` for `owner.rows`. A kernel cannot return an array."""
    result = array.copy(ndim=1)

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rows = read_member(context, builder, owner, args[0], "rows")
        first, stop = (builder.extract_value(rows, n) for n in (0, 1))
        source = context.make_array(array)(context, builder, args[1])
        width = builder.extract_value(source.shape, 1)
        data = builder.gep(source.data, [builder.mul(first, width)])
        return _view(
            context, builder, result, source, data, builder.mul(builder.sub(stop, first), width)
        )

    return result(owner, array), build


def _call(typing_context: Any, address: Any, arguments: Any) -> Any:
    """Call a `callback` by address, so that one compiled driver serves every scheme."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = [builder.extract_value(args[1], n) for n in range(len(arguments))]
        shape = ir.FunctionType(ir.VoidType(), [value.type for value in values])
        builder.call(builder.inttoptr(args[0], shape.as_pointer()), values)
        return context.get_dummy_value()

    return types.void(address, arguments), build


flat: Callable[[NDArray[Any]], NDArray[Any]] = cast(Any, intrinsic)(_flat)
flat_rows: Callable[[Any, Floats], Floats] = cast(Any, intrinsic)(_flat_rows)
call: Callable[[int, tuple[Any, ...]], None] = cast(Any, intrinsic)(_call)
# numba compiles a function again for each constant that it is called with.
not_constant: Callable[[int], int] = cast(Any, np.int64)
