"""The tree's vector instructions."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import config

from lexengine.base.arrays import Integers
from lexengine.base.jit import instruction
from lexengine.base.llvm import call, pointer, row, splat

LANES = 8
PANE_WORDS = 4

_WORD = ir.IntType(64)
_LANES, _PANE = ir.VectorType(_WORD, LANES), ir.VectorType(_WORD, PANE_WORDS)
_HALVES = ir.VectorType(ir.IntType(32), 8)

_IS_FOR_THE_HOST = config.CPU_NAME is None and config.CPU_FEATURES is None
_FEATURES = binding.get_host_cpu_features() if _IS_FOR_THE_HOST else {}
_CAN_COMPRESS = binding.llvm_version_info >= (20,) and bool(_FEATURES.get("avx512f"))
CAN_SIFT = _CAN_COMPRESS or bool(_FEATURES.get("avx2"))  # elsewhere a plain loop is quicker

# For each set of four words, the halves of its members and then those of the others.
_ORDERS = np.argsort(~np.arange(16)[:, None] >> np.arange(8) // 2 & 1, kind="stable")


def aligned(count: int) -> Integers:
    """Room for so many words, starting on a cache line."""
    spare = np.empty(count + LANES, np.int64)
    start = -spare.ctypes.data // 8 % LANES
    return spare[start : start + count]


def _store_by_fours(builder: Any, vector: Any, flags: Any, place: Any) -> None:
    place = builder.bitcast(place, _WORD.as_pointer())
    for first in (0, 4):
        lanes = ir.VectorType(ir.IntType(32), 4)([*range(first, first + 4)])
        four = builder.bitcast(builder.shuffle_vector(vector, vector, lanes), _HALVES)
        own = builder.and_(builder.lshr(flags, _WORD(first)), _WORD(15))
        kept = call(
            builder, "llvm.x86.avx2.permd", _HALVES, four, row(builder, _ORDERS, own, _HALVES)
        )
        builder.store(kept, builder.bitcast(place, _HALVES.as_pointer()), align=8)
        place = builder.gep(place, [builder.ctpop(own)])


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
        flags = builder.zext(builder.bitcast(keep, ir.IntType(LANES)), _WORD)
        place = pointer(context, builder, words, array, target, _LANES)
        if _CAN_COMPRESS:
            name = "llvm.experimental.vector.compress.v8i64"
            builder.store(call(builder, name, _LANES, vector, keep, vector), place, align=8)
        else:
            _store_by_fours(builder, vector, flags, place)
        return builder.ctpop(flags)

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
