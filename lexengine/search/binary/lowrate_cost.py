"""Which table-free binary search takes a level, and what it is expected to cost.

Neither cost can be known beforehand, since both searches end when they run out of branches. The
formulas are fitted to measured runs. The tree's is good to a small factor. The class search's is
only a guess once a code is longer than the Griesmer bound asks, which `least_seconds` allows for.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lexengine.rings.balls import ball_size
from lexengine.search import prices
from lexengine.search.interface import Estimate, on_threads

METHOD = "binary tree"
_MASK_BYTES = 1 << 20

_HAMMING = np.array([0, 1])
_SYNDROME_BITS = 61
_MOST_CLASS_ROWS = 40
_HOPELESS = 1e15


def sieves(distance: int, dimension: int, redundancy: int) -> bool:
    """Whether the next level goes to the ring tree. With few rows the class search is faster."""
    odd = distance - 1 | 1
    return redundancy - (distance - odd) <= _SYNDROME_BITS and 5 * dimension >= 2 * (odd - 3)


def class_bytes(dimension: int, length: int, branches: int) -> int:
    """The class search's memory, for a code of that dimension and length."""
    classes = min(length, 1 << dimension)
    each = (24 << dimension) + 16 * classes
    return 40 * length + 16 * classes * (dimension + 12) + branches * each


def _seconds(distance: int, dimension: int, redundancy: int) -> tuple[float, float]:
    """One thread's expected and least time for the levels with so many check columns below."""
    odd = distance - 1 | 1
    redundancy -= distance - odd
    # Both trees branch as far as the mean distance to the code exceeds the distance asked for.
    even, level = odd + 1, dimension + redundancy + 2
    slack = min(max(0.0, (level + math.ceil(even / 2**dimension)) / 2 - even), 100)
    if sieves(odd, dimension, redundancy):
        # Each unit of distance halves what is left to sieve. Short distances have long lists.
        seconds = (
            prices.BINARY_TREE_SYNDROME * 2.0 ** (redundancy - odd) * max(1.0, dimension / 30) ** 4
        )
        seconds = min(seconds, prices.BINARY_TREE_CUT * prices.BINARY_TREE_BRANCHING ** (slack - 3))
        return prices.BINARY_TREE_LEVEL + seconds, seconds / 8
    if dimension > _MOST_CLASS_ROWS:
        return _HOPELESS, _HOPELESS
    straight = prices.CLASS_PAIR * 4.0**dimension
    growth = prices.CLASS_BRANCHING if dimension > 6 else prices.CLASS_BRANCHING_FEW
    return prices.CLASS_LEVEL + straight * growth**slack, straight * 2**slack


def _ball(length: int, radius: int) -> int:
    return ball_size(_HAMMING, length, radius)


def _guess_levels(odd: int, length: int) -> Iterator[tuple[int, bool]]:
    """The levels that need a search, each with whether it is likely to gain a row."""
    dimension, level, griesmer = 1, odd, odd
    while True:
        shortest = griesmer + -(-odd >> dimension)
        level = max(level + 1, shortest)
        if level > length:
            return
        is_near_griesmer = level <= 2 * odd or (dimension < 8 and level > shortest)
        gains = is_near_griesmer or (
            odd < 100
            and _ball(level - 1, odd - 2) / (1 << level - 1 - dimension) < prices.BINARY_OVERLAP
        )
        yield level, gains
        if gains:
            dimension, griesmer = dimension + 1, shortest


def _list_bytes(odd: int, levels: Sequence[int], length: int) -> int:
    """The tree's lists when they are complete: at each column, the near words above it."""
    words = 0
    for column in range(length):
        rows_above = sum(level > column for level in levels)
        words += _ball(length - column, odd - 2) << rows_above >> (length - column)
    return 32 * words


def estimate(distance: int, length: int, threads: int) -> Estimate:
    """The whole construction by these searches alone."""
    odd = distance - 1 | 1
    length -= distance - odd
    levels, costs = [odd], {0: (prices.CLASS_LEVEL, 0.0)}
    memory, sieved = 0, 0
    for level, gains in _guess_levels(odd, length):
        dimension, redundancy = len(levels), level - 1 - len(levels)
        if sieves(odd, dimension, redundancy):
            key, sieved = redundancy, level  # one walk serves all the levels of a redundancy
        else:
            key = -level
            memory = class_bytes(min(dimension, _MOST_CLASS_ROWS), level, threads)
        costs[key] = _seconds(odd, dimension, redundancy)
        if costs[key][1] >= _HOPELESS or dimension > 200:
            return Estimate(METHOD, _HOPELESS, memory, _HOPELESS)
        if gains:
            levels.append(level)
    if sieved:
        below = [level for level in levels if level < sieved]
        memory = max(memory, _MASK_BYTES + threads * _list_bytes(odd, below, sieved - 1))
    seconds, least = map(sum, zip(*costs.values(), strict=True))
    return Estimate(METHOD, min(on_threads(seconds, threads), _HOPELESS), memory, least / threads)
