"""What the kernels' own instructions are written with."""

from __future__ import annotations

from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils

from lexengine.base.arrays import Array
from lexengine.base.jit import instruction

T = TypeVar("T")

_BYTE, _INT, _WORD = (ir.IntType(bits) for bits in (8, 32, 64))


def pointer(context: Any, builder: Any, kind: Any, array: Any, index: Any, to: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), to.as_pointer())


def call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    signature = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), values)


def splat(builder: Any, word: Any, kind: Any) -> Any:
    """The word, or its low bits, in every lane of `kind`."""
    if kind == _WORD:
        return word
    first = builder.insert_element(kind(None), builder.trunc(word, kind.element), _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT, kind.count)(None))


def row(builder: Any, rows: Array, index: Any, kind: Any) -> Any:
    """The constant row that the low bits of `index` name, repeated to fill a vector."""
    vectors = [kind(entries * (kind.count // len(entries))) for entries in rows.tolist()]
    table = cgutils.global_constant(builder, "rows", ir.ArrayType(kind, len(rows))(vectors))
    return builder.load(builder.gep(table, [_WORD(0), builder.and_(index, _WORD(len(rows) - 1))]))


def _prefetch(_: Any, array: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = pointer(context, builder, array, values[0], values[1], _BYTE)
        call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _INT(0), _INT(3), _INT(1))

    return types.void(array, types.int64), generate


@instruction(_prefetch)
def prefetch(array: Array, at: Any) -> None:
    """Start loading array[at], which need not exist."""


def _count_ones(_: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(types.int64), generate


@instruction(_count_ones)
def ones(number: Any) -> int:
    """The bits that are set."""
    return int(number).bit_count()


def _unowned(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo = array.meminfo.type(None)
        return array._getvalue()
    if isinstance(kind, types.BaseTuple):
        for place, member in enumerate(kind):
            part = _unowned(context, builder, member, builder.extract_value(value, place))
            value = builder.insert_value(value, part, place)
    return value


def _borrow(_: Any, arguments: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _unowned(context, builder, arguments, values[0])

    return arguments(arguments), generate


@instruction(_borrow)
def borrowed(arguments: T) -> T:
    """A kernel's own arguments, with arrays whose references are not counted. The caller keeps
    them alive, and counting them at each call of a helper takes longer than most helpers do."""
    return arguments
