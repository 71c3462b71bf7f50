"""The tree's vector instructions, in portable LLVM."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import config

from lexengine.base.arrays import Integers
from lexengine.base.jit import instruction
from lexengine.base.llvm import call, pointer, splat

LANES = 8
PANE_WORDS = 4

_WORD = ir.IntType(64)
_LANES, _PANE = ir.VectorType(_WORD, LANES), ir.VectorType(_WORD, PANE_WORDS)

# Without the instruction, LLVM's stand-in for `sift` is slower than a plain loop.
CAN_SIFT = (
    binding.llvm_version_info >= (20,)
    and config.CPU_NAME is None
    and config.CPU_FEATURES is None
    and bool(binding.get_host_cpu_features().get("avx512f"))
)


def aligned(count: int) -> Integers:
    """Room for so many words, starting on a cache line."""
    spare = np.empty(count + LANES, np.int64)
    start = -spare.ctypes.data // 8 % LANES
    return spare[start : start + count]


def _sift(_: Any, words: Any, source: Any, count: Any, target: Any, test: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, source, count, target, test = values
        shift, mask, wanted = (
            splat(builder, builder.extract_value(test, k), _LANES) for k in range(3)
        )
        vector = builder.load(pointer(context, builder, words, array, source, _LANES), align=8)
        symbols = builder.and_(builder.lshr(vector, shift), mask)
        keep = builder.and_(
            builder.trunc(builder.lshr(wanted, symbols), ir.VectorType(ir.IntType(1), LANES)),
            builder.icmp_signed("<", _LANES(list(range(LANES))), splat(builder, count, _LANES)),
        )
        kept = call(
            builder, "llvm.experimental.vector.compress.v8i64", _LANES, vector, keep, vector
        )
        builder.store(kept, pointer(context, builder, words, array, target, _LANES), align=8)
        return builder.ctpop(builder.zext(builder.bitcast(keep, ir.IntType(LANES)), _WORD))

    return types.int64(words, *[types.int64] * 3, types.UniTuple(types.int64, 3)), generate


@instruction(_sift)
def sift(words: Integers, source: int, count: int, target: int, test: tuple[int, int, int]) -> int:
    """Of the first `count` words at `source`, at most `LANES`, copy to `target` those whose symbol
    is in a set of up to 64, and count them. A whole vector is read, and a whole one written."""
    shift, mask, wanted = test
    vector = words[source : source + min(count, LANES)]
    kept = vector[wanted >> (vector >> shift & mask) & 1 == 1]
    words[target : target + len(kept)] = kept
    return len(kept)


def _unite(_: Any, window: Any, at: Any, masks: Any, starts: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pane = pointer(context, builder, window, values[0], values[1], _PANE)
        union = builder.load(pane, align=8)
        for k in range(len(starts)):
            start = builder.extract_value(values[3], k)
            mask = builder.load(pointer(context, builder, masks, values[2], start, _PANE), align=8)
            union = builder.or_(union, mask)
        builder.store(union, pane, align=8)
        whole = ir.IntType(64 * PANE_WORDS)
        return builder.icmp_signed("!=", builder.bitcast(union, whole), whole(-1))

    return types.boolean(window, types.int64, masks, starts), generate


@instruction(_unite)
def unite(window: Integers, at: int, masks: Integers, starts: tuple[int, ...]) -> bool:
    """OR the panes at `starts` into the one at `at`, and tell whether it still has a clear bit."""
    pane = window[at : at + PANE_WORDS]
    for start in starts:
        pane |= masks[start : start + PANE_WORDS]
    return bool((pane != -1).any())
