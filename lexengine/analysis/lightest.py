"""The lightest sum of a vector from one list and a vector from another, in any weight.

The weights of a block of sums are added up from the rows of a table of bytes; see `fill_table`. A
few rows nearly always show that the whole block is too heavy. The bytes are rounded down, so they
only screen: a sum that passes is weighed exactly.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from lexengine.analysis.costs import LANES
from lexengine.analysis.packed import Alphabet, fill_table
from lexengine.base.arrays import Array, Elements
from lexengine.base.jit import inlined, instruction, kernel
from lexengine.base.llvm import call, pointer, splat

_MOST_TABLE_BYTES = 1 << 24
_CACHE_LINE = 64
_PASSES, _FEWEST_TRIES = 32, 2048
"""If so many blocks pass the first rows in fewer tries, one more row is worth its time."""


class Screen(NamedTuple):
    """Every sum weighs at least `known` past its first `places` symbols."""

    places: int
    known: int


class Lightest(NamedTuple):
    weight: int
    symbols: Elements


def _any_within(_: Any, table: Any, vectors: Any, row: Any, places: Any, limit: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word, lanes = ir.IntType(64), ir.VectorType(ir.IntType(8), LANES)
        symbols = builder.extract_value(
            context.make_array(table)(context, builder, values[0]).shape, 1
        )
        length = builder.extract_value(
            context.make_array(vectors)(context, builder, values[1]).shape, 1
        )
        rows = pointer(context, builder, table, values[0], word(0), lanes)
        start = builder.mul(values[2], length)
        picks = pointer(context, builder, vectors, values[1], start, ir.IntType(16))
        totals = cgutils.alloca_once_value(builder, lanes(None))
        with cgutils.for_range(builder, values[3]) as place:
            pick = builder.zext(builder.load(builder.gep(picks, [place.index])), word)
            at = builder.gep(rows, [builder.add(builder.mul(place.index, symbols), pick)])
            terms = builder.load(totals), builder.load(at, align=1)
            builder.store(call(builder, f"llvm.uadd.sat.v{LANES}i8", lanes, *terms), totals)
        within = builder.icmp_unsigned("<=", builder.load(totals), splat(builder, values[4], lanes))
        return call(builder, f"llvm.vector.reduce.or.v{LANES}i1", ir.IntType(1), within)

    return types.boolean(table, vectors, types.int64, types.int64, types.int64), generate


@instruction(_any_within)
def any_within(table: Array, vectors: Elements, row: int, places: int, limit: int) -> bool:
    """Whether the table's rows that one vector picks add up to at most `limit` < 255 in a lane."""
    totals = table[np.arange(places), vectors[row, :places]].sum(axis=0)
    return bool((totals <= limit).any())


@inlined
def _new_table(places: int, symbols: int) -> Array:
    room = np.empty(places * symbols * LANES + _CACHE_LINE, np.uint8)
    start = -np.int64(room.ctypes.data) % _CACHE_LINE
    return room[start : start + places * symbols * LANES].reshape(places, symbols, LANES)


@kernel
def _lightest_of(
    alphabet: Alphabet, block: Elements, vector: Elements, below: int
) -> tuple[int, int]:
    """The weight and the lane of the lightest nonzero sum, or `below` and -1."""
    found = -1
    for lane in range(len(block)):
        weight, nonzero = 0, False
        for place in range(len(vector)):
            symbol = alphabet.add[block[lane, place], vector[place]]
            weight, nonzero = weight + alphabet.steps[symbol], nonzero or symbol != 0
            if weight >= below:
                break
        if nonzero and weight < below:
            below, found = weight, lane
    return below, found


@kernel
def _search(
    alphabet: Alphabet, left: Elements, right: Elements, screen: Screen, below: int
) -> tuple[int, int, int]:
    """The weight of the lightest nonzero sum and the numbers of its terms, which may be -1."""
    scale = (below - 1 - screen.known) // 255 + 1
    rounded = np.minimum(alphabet.steps // scale, 255).astype(np.uint8)
    table, limit = _new_table(screen.places, len(rounded)), (below - 1 - screen.known) // scale
    found_left = found_right = -1
    first_rows = passes = tries = 0
    for start in range(0, len(left), LANES):
        block = left[start : start + LANES]
        table[:, :, len(block) :] = 255
        fill_table(table, alphabet.add, rounded, block)
        for row in range(len(right)):
            tries += 1
            if not any_within(table, right, row, first_rows, limit):
                continue
            passes += 1
            if passes == _PASSES:
                first_rows = min(first_rows + (tries < _FEWEST_TRIES), screen.places)
                passes = tries = 0
            if any_within(table, right, row, screen.places, limit):
                below, lane = _lightest_of(alphabet, block, right[row], below)
                if lane >= 0:
                    found_left, found_right = start + lane, row
                    limit = max(0, below - 1 - screen.known) // scale
    return below, found_left, found_right


def lightest_sum(
    alphabet: Alphabet, left: Elements, right: Elements, screen: Screen, below: int
) -> Lightest | None:
    """The lightest sum that is not the zero vector, if one weighs less than `below`."""
    if below <= screen.known:
        return None
    symbols = len(alphabet.steps)
    fitting = _MOST_TABLE_BYTES // (symbols * LANES) if len(right) > symbols else 0
    screen = Screen(min(screen.places, fitting), screen.known)
    weight, i, j = _search(alphabet, left, right, screen, below)
    return None if i < 0 else Lightest(int(weight), alphabet.add[left[i], right[j]])
