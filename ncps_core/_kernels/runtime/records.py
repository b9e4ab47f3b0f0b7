"""Hands a NamedTuple of arrays and numbers to the kernels by reference.

numba would pass every word of it as an argument of its own, hundreds at each call. That makes the
kernels four times slower to compile, and a step of a small block slower too. Here the words lie in
a table: a number is one word, and an array is its address and its shape. A kernel reads a field as
it would the tuple's. Arrays must be contiguous, with entries of eight bytes.
"""

# numba's interface for extensions has no annotations.
# mypy: disable-error-code="no-untyped-call, override"

import ctypes
import struct
from typing import Any, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)
from numpy.typing import NDArray

_WORD = ir.IntType(64)
_NOTHING = ctypes.c_double()
_layouts: dict[type, struct.Struct] = {}


def address_of(array: NDArray[Any]) -> int:
    """Of a contiguous array. A short run asks some 500 times, and NumPy's own way is slow."""
    if not array.size:
        return ctypes.addressof(_NOTHING)
    if not array.flags.writeable:
        return array.ctypes.data
    return ctypes.addressof(ctypes.c_char.from_buffer(array.data))


class ByReference:
    """Keeps the record alive, and with it the arrays that the table points to."""

    def __init__(self, record: tuple[Any, ...], seen: dict[int, list[object]] | None = None):
        """`seen` spares the work on parts that another live record shares with this one."""
        if type(record) not in _layouts:
            _layouts[type(record)] = struct.Struct("=" + _codes(numba.typeof(record)))
        words: list[object] = []
        _add_words(record, words, {} if seen is None else seen)
        self.record = record
        self._table = np.frombuffer(_layouts[type(record)].pack(*words), np.int64).copy()
        self.address = address_of(self._table)


def _add_words(record: tuple[Any, ...], words: list[object], seen: dict[int, list[object]]) -> None:
    for value in record:
        if isinstance(value, np.ndarray):
            if not value.flags.c_contiguous or value.itemsize != _WORD.width // 8:
                raise TypeError("A kernel's arrays must be contiguous, with entries of 8 bytes.")
            words += (address_of(value), *value.shape)
        elif isinstance(value, tuple):
            if id(value) not in seen:
                _add_words(value, seen.setdefault(id(value), []), seen)
            words += seen[id(value)]
        else:
            words.append(value)


def arrays_of(record: tuple[Any, ...]) -> list[Any]:
    arrays = [value for value in record if isinstance(value, np.ndarray)]
    for value in record:
        if isinstance(value, tuple):
            arrays += arrays_of(value)
    return arrays


def _codes(kind: Any) -> str:
    """A letter of `struct` for each word."""
    if isinstance(kind, types.Array):
        return "Q" * (1 + kind.ndim)
    if isinstance(kind, types.BaseTuple):
        return "".join(map(_codes, cast(Any, kind)))
    return {types.float64: "d", types.uint64: "Q", types.int64: "q", types.boolean: "q"}[kind]


class ReferenceType(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"&{record.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.record

    def member(self, name: str) -> Any:
        kind = self.record[self.record.fields.index(name)]
        return ReferenceType(kind) if isinstance(kind, types.BaseNamedTuple) else kind


def read_member(context: Any, builder: Any, owner: Any, table: Any, name: str) -> Any:
    record, kind = owner.record, owner.member(name)
    offset = sum(len(_codes(earlier)) for earlier in record.types[: record.fields.index(name)])
    if isinstance(kind, ReferenceType):
        return builder.gep(table, [_WORD(offset)])

    def word(place: int, shape: Any = _WORD) -> Any:
        pointer = builder.bitcast(builder.gep(table, [_WORD(offset + place)]), shape.as_pointer())
        value = builder.load(pointer)
        # No store can change the table, so a loop need not read it again, and can vectorise.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder)
        shape, strides = [word(1 + axis) for axis in range(kind.ndim)], [_WORD(8)]
        for length in shape[:0:-1]:
            strides.insert(0, builder.mul(length, strides[0]))
        data = word(0, array.data.type)
        context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=8, meminfo=None
        )
        return array._getvalue()
    if isinstance(kind, types.UniTuple):
        return cgutils.pack_array(builder, [word(place) for place in range(len(kind))])
    if kind == types.boolean:
        return builder.trunc(word(0), ir.IntType(1))
    return word(0, context.get_value_type(kind))


class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


class _Members(AttributeTemplate):
    key = ReferenceType

    def generic_resolve(self, owner: ReferenceType, name: str) -> Any:
        return owner.member(name) if name in owner.record.fields else None


def _unbox(kind: Any, reference: Any, unboxer: Any) -> Any:
    address = unboxer.pyapi.object_getattr_string(reference, "address")
    word = unboxer.pyapi.long_as_ulonglong(address)
    unboxer.pyapi.decref(address)
    return NativeValue(unboxer.builder.inttoptr(word, _WORD.as_pointer()))


register_model(ReferenceType)(_Model)
infer_getattr(_Members)
lower_getattr_generic(ReferenceType)(read_member)
unbox(ReferenceType)(_unbox)
typeof_impl.register(ByReference)(lambda value, _: ReferenceType(numba.typeof(value.record)))
