"""What the kernels' own instructions are written with."""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from lexengine.base.arrays import Array
from lexengine.base.jit import instruction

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


def _prefetch(_: Any, array: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = pointer(context, builder, array, values[0], values[1], _BYTE)
        call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _INT(0), _INT(3), _INT(1))

    return types.void(array, types.int64), generate


@instruction(_prefetch)
def prefetch(array: Array, at: Any) -> None:
    """Start loading array[at], which need not exist."""
