"""SIMD vectors of floats, for the loops that must keep their sums in registers.

Arithmetic is entry by entry, and takes a float on either side. No load or store checks its bounds.
"""

# numba's interface for extensions has no annotations.
# mypy: disable-error-code="no-untyped-call"

import functools
import math
import operator
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .jit import Floats

Vector = Any
_PLACE = ir.IntType(32)


class _VectorType(types.Type):
    """A row of vectors: LLVM takes a vector apart unless its length is a power of 2."""

    def __init__(self, width: int) -> None:
        self.vector = ir.VectorType(ir.DoubleType(), math.gcd(width, 8))
        self.count = width // self.vector.count
        super().__init__(f"vector{width}")


class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, ir.ArrayType(kind.vector, kind.count))


def _pick(builder: Any, vector: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_PLACE, len(places))(places))


def _vectors(builder: Any, kind: _VectorType, value: Any) -> list[Any]:
    if value.type != ir.DoubleType():
        return [builder.extract_value(value, n) for n in range(kind.count)]
    first = builder.insert_element(kind.vector(ir.Undefined), value, _PLACE(0))
    return [_pick(builder, first, [0] * kind.vector.count)] * kind.count


def _pointers(
    context: Any, builder: Any, of: Any, array: Any, m: Any, kind: _VectorType
) -> list[Any]:
    data = context.make_array(of)(context, builder, array).data
    first = builder.bitcast(builder.gep(data, [m]), kind.vector.as_pointer())
    return [builder.gep(first, [_PLACE(n)]) for n in range(kind.count)]


def _loading(kind: _VectorType) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointers = _pointers(context, builder, signature.args[-2], args[-2], args[-1], kind)
        return cgutils.pack_array(builder, [builder.load(at, align=8) for at in pointers])

    return build


def loader(width: int) -> Callable[[Floats, int], Vector]:
    """`load(array, m)`, which gives that many entries of the flattened array, from m on."""
    kind = _VectorType(width)

    def load(typing_context: Any, array: Any, start: Any) -> Any:
        return kind(array, types.int64), _loading(kind)

    return cast(Callable[[Floats, int], Vector], cast(Any, intrinsic)(load))


def _load_like(typing_context: Any, model: Any, array: Any, start: Any) -> Any:
    return model(model, array, types.int64), _loading(model)


def _store(typing_context: Any, array: Any, start: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointers = _pointers(context, builder, array, args[0], args[1], value)
        for vector, pointer in zip(_vectors(builder, value, args[2]), pointers, strict=True):
            builder.store(vector, pointer, align=8)
        return context.get_dummy_value()

    return types.void(array, types.int64, value), build


def _broadcast(typing_context: Any, model: Any, value: Any) -> Any:
    """A vector as long as `model`, with this float in every entry."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.pack_array(builder, _vectors(builder, model, args[1]))

    return model(model, types.float64), build


def _horizontal_sum(typing_context: Any, value: Any) -> Any:
    """The sum of the entries, in the same order on every processor."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        total = functools.reduce(builder.fadd, _vectors(builder, value, args[0]))
        while half := total.type.count // 2:
            places = list(range(2 * half))
            total = builder.fadd(*(_pick(builder, total, places[n:][:half]) for n in (0, half)))
        return builder.extract_element(total, _PLACE(0))

    return types.float64(value), build


def _define(operation: Any, instruction: str) -> None:
    def result(a: Any, b: Any) -> Any:
        kind = b if a == types.float64 else a
        return kind if isinstance(kind, _VectorType) and b in (kind, types.float64) else None

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        sides = (_vectors(builder, signature.return_type, value) for value in args)
        return cgutils.pack_array(
            builder, list(map(getattr(builder, instruction), *sides, strict=True))
        )

    type_callable(operation)(lambda context: result)
    for pair in (
        (_VectorType, _VectorType),
        (_VectorType, types.Float),
        (types.Float, _VectorType),
    ):
        lower_builtin(operation, *pair)(lower)


register_model(_VectorType)(_Model)
for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _instruction)
    _define(getattr(operator, f"i{_name}"), _instruction)

load_like: Callable[[Vector, Floats, int], Vector] = cast(Any, intrinsic)(_load_like)
store: Callable[[Floats, int, Vector], None] = cast(Any, intrinsic)(_store)
broadcast: Callable[[Vector, float], Vector] = cast(Any, intrinsic)(_broadcast)
horizontal_sum: Callable[[Vector], float] = cast(Any, intrinsic)(_horizontal_sum)
