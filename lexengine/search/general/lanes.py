"""The vector instructions of the coset table's sweep.

They are written as generic LLVM vector code, which each processor's back end turns into its own
byte permutation: vpermb with AVX-512, vpshufb with AVX2, and plain loads where it has none.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from lexengine.base.arrays import Array
from lexengine.base.jit import instruction
from lexengine.base.llvm import call, pointer
from lexengine.search.general.costs import LANES

_BYTES = ir.VectorType(ir.IntType(8), LANES)


def _lower_block(
    _: Any, least: Any, at: Any, cells: Any, start: Any, picks: Any, row: Any, weight: Any
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        target, source, indices = (
            pointer(context, builder, signature.args[k], values[k], values[k + 1], _BYTES)
            for k in (0, 2, 4)
        )
        loaded, lanes = builder.load(source, align=1), builder.load(indices, align=1)
        picked = weights = ir.Constant(_BYTES, None)
        for lane in (ir.IntType(32)(k) for k in range(LANES)):
            cell = builder.extract_element(loaded, builder.extract_element(lanes, lane))
            picked = builder.insert_element(picked, cell, lane)
            weights = builder.insert_element(weights, values[6], lane)
        heavier = call(builder, f"llvm.uadd.sat.v{LANES}i8", _BYTES, picked, weights)
        before = builder.load(target, align=1)
        builder.store(call(builder, f"llvm.umin.v{LANES}i8", _BYTES, before, heavier), target, 1)

    return types.void(
        least, types.intp, cells, types.intp, picks, types.intp, types.uint8
    ), generate


def _copy_block(_: Any, target: Any, at: Any, source: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        to, origin = (
            pointer(context, builder, signature.args[k], values[k], values[k + 1], _BYTES)
            for k in (0, 2)
        )
        builder.store(builder.load(origin, align=1), to, 1)

    return types.void(target, types.intp, source, types.intp), generate


@instruction(_lower_block)
def lower_block(
    least: Array, at: int, cells: Array, start: Any, picks: Array, row: Any, weight: int
) -> None:
    """Lower 32 cells to a shuffle of 32 others plus a weight, which stops at 255."""
    picked = cells[start : start + LANES][picks.ravel()[row : row + LANES]].astype(np.int64)
    least[at : at + LANES] = np.minimum(least[at : at + LANES], picked + weight)


@instruction(_copy_block)
def copy_block(target: Array, at: int, source: Array, start: int) -> None:
    target[at : at + LANES] = source[start : start + LANES]
