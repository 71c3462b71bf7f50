"""Steps of the table-free binary searches that the compiler does not find by itself.

They are written in portable LLVM, which lowers them to whatever the processor has.
"""

from __future__ import annotations

from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import config

from lexengine.base.arrays import Integers
from lexengine.base.jit import instruction
from lexengine.base.llvm import call, ones, pointer, splat

LANES = 8

_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, LANES)

# Without the instruction, LLVM's stand-in for `sift` is slower than a plain loop.
CAN_SIFT = (
    binding.llvm_version_info >= (20,)
    and config.CPU_NAME is None
    and config.CPU_FEATURES is None
    and bool(binding.get_host_cpu_features().get("avx512f"))
)


def _at(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return pointer(context, builder, kind, array, index, _VECTOR)


def _sift(_: Any, words: Any, source: Any, count: Any, target: Any, bit: Any, wanted: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, source, count, target, bit, wanted = arguments
        vector = builder.load(_at(context, builder, words, array, source), align=8)
        masked = builder.and_(vector, splat(builder, bit, _VECTOR))
        keep = builder.and_(
            builder.icmp_signed("==", masked, splat(builder, wanted, _VECTOR)),
            builder.icmp_signed("<", _VECTOR(list(range(LANES))), splat(builder, count, _VECTOR)),
        )
        compress = "llvm.experimental.vector.compress.v8i64"
        packed = call(builder, compress, _VECTOR, vector, keep, vector)
        builder.store(packed, _at(context, builder, words, array, target), align=8)
        return builder.ctpop(builder.zext(builder.bitcast(keep, ir.IntType(LANES)), _WORD))

    return types.int64(words, *[types.int64] * 5), build


def _stamp(_: Any, window: Any, balls: Any, start: Any, top: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cells, table, start, top = arguments
        common = _VECTOR([-1] * LANES)
        for j in range(8):
            back = builder.mul(builder.ctpop(builder.xor(top, _WORD(j))), _WORD(LANES))
            ball = _at(context, builder, balls, table, builder.sub(start, back))
            cell = _at(context, builder, window, cells, _WORD(j * LANES))
            union = builder.or_(builder.load(cell, align=8), builder.load(ball, align=8))
            builder.store(union, cell, align=8)
            common = builder.and_(common, union)
        full = builder.icmp_signed("==", common, _VECTOR([-1] * LANES))
        return builder.icmp_signed(
            "==", builder.bitcast(full, ir.IntType(LANES)), ir.IntType(LANES)(-1)
        )

    return types.boolean(window, balls, types.int64, types.int64), build


@instruction(_sift)
def sift(words: Integers, source: int, count: int, target: int, bit: int, wanted: int) -> int:
    """Of the first `count` (at most LANES) words at `source`, copy those with `word & bit ==
    wanted` to `target`, and count them. A whole vector is read, and a whole one written."""
    vector = words[source : source + min(count, LANES)]
    kept = vector[vector & bit == wanted]
    words[target : target + len(kept)] = kept
    return len(kept)


@instruction(_stamp)
def stamp(window: Integers, balls: Integers, start: int, top: int) -> bool:
    """OR one ball into a window of 8 vectors, and tell whether that is now full."""
    for j, vector in enumerate(window.reshape(8, LANES)):
        vector |= balls[start - ones(j ^ top) * LANES :][:LANES]
    return bool((window == -1).all())
