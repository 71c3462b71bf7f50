"""What the kernels of an analysis cost, in seconds on one core. It steers choices, not results."""

from __future__ import annotations

import math

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.rings import Ring
from lexengine.search import prices
from lexengine.search.general.costs import times as times

LANES = 128
"""The vectors that stand side by side in a row of a table of weights."""

MOST_BINS = 1 << 20
WORKING_BYTES = 1 << 25

_MOST_SYMBOLS = 27  # the rows of a table that are in use then stay in the first cache
_MOST_TABLE_BYTES = 1 << 26


def entries_per_symbol(ring_size: int) -> int:
    return max(1, sum(ring_size**entries <= _MOST_SYMBOLS for entries in range(1, 5)))


def symbols_in(length: int, ring_size: int) -> int:
    return -(-length // entries_per_symbol(ring_size))


def keeping_units(ring: Ring, steps: Integers) -> Array:
    """The units u with w(ux) = w(x) for every x. Only one of the words uc need be weighed."""
    if (steps == steps[ring.ideals.generator]).all():
        return ring.units
    return ring.units[[(steps[ring.mul[u]] == steps).all() for u in ring.units]]


def _table_bytes(places: int, symbols: int, heaviest: int) -> int:
    return places * symbols * LANES * np.min_scalar_type(heaviest).itemsize


def has_table(places: int, symbols: int, heaviest: int) -> bool:
    """Whether the words of so many places, each one of so many symbols, are counted by table."""
    return heaviest < MOST_BINS and _table_bytes(places, symbols, heaviest) <= _MOST_TABLE_BYTES


def _shape(length: int, steps: Integers) -> tuple[int, int, int]:
    size = len(steps)
    return symbols_in(length, size), size ** entries_per_symbol(size), length * int(steps.max())


def seconds_per_word(length: int, steps: Integers) -> float:
    """To count its weight. It sizes the tiles, so `packed.FORMAT` changes with it."""
    places, symbols, heaviest = _shape(length, steps)
    if not has_table(places, symbols, heaviest):
        return prices.TILE_WORD_PLAIN + prices.TILE_SYMBOL_PLAIN * places
    return prices.TILE_WORD + prices.TILE_SYMBOL * places * np.min_scalar_type(heaviest).itemsize


def listing_bytes(size: int, length: int, steps: Integers) -> int:
    shape = _shape(length, steps)
    table = _table_bytes(*shape) if has_table(*shape) else 0
    return table + min(WORKING_BYTES, 32 * size * length) + 96 * min(shape[2], MOST_BINS)


def seconds_per_sum(places: int) -> float:
    """To screen a sum with so many symbols in its check columns. It too sizes the tiles."""
    return prices.TILE_SUM + prices.TILE_CHECK * places


def screening_seconds(sums: int, places: int) -> float:
    """With the making of the lists and tables, which are about the square root as long."""
    if not sums:
        return prices.ANALYSIS_STEP / 10
    lists = times(math.isqrt(sums), prices.SCREEN_LIST * (places + 8))
    return prices.ANALYSIS_STEP + times(sums, seconds_per_sum(places)) + lists


def level_seconds(words: int, places: int) -> float:
    """A level of an information set comes in many products, each with lists of its own."""
    products = times(math.isqrt(math.isqrt(words)), prices.SCREEN_PRODUCT * (places + 12))
    return screening_seconds(words, places) + products


def screening_bytes(seconds: float) -> int:
    """Lists and tables take no more memory than there is time to write."""
    return int(min(4e9 * seconds, 2 * WORKING_BYTES))


def elimination_seconds(rows: int, length: int) -> float:
    return 2 * prices.ANALYSIS_STEP + rows * (prices.PIVOT + prices.PIVOT_ENTRY * rows * length)


def column_seconds(sets: int, height: int) -> float:
    """To test so many sets of columns, of whose last one so many entries are left."""
    return prices.ANALYSIS_STEP + times(sets, prices.COLUMN_ENTRY * (height + 4))


def node_seconds(averages: int) -> float:
    """In the tree of counts."""
    return prices.COUNTS_NODE + prices.COUNTS_AVERAGE * averages
