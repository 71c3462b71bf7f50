"""The sizes and prices of the binary searches. They steer choices and plans, never results.

`distance` is the odd one here, and lengths and redundancies are those of the odd code.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from math import comb

CLOSED, SIEVE, PLANES = "closed form", "pair sieve", "bit planes"

PLANES_DISTANCE, LOW_RATE_DISTANCE = 7, 13
"""Where each search takes over from the one before."""

WINDOW_BITS = 15

_SPARE_LAG = 2
_MOST_LOOKUPS = 1 << 28  # for one syndrome, whose test cannot be cut into slices


def longest(distance: int, redundancy: int) -> float:
    """About how long the code grows before it needs another check column.

    Columns keep coming until the sums of d - 2 cover each syndrome so often that chance leaves none
    out. That multiple rises by about one with each bit; the offset is fitted.
    """
    radius = distance - 2
    overlap = max(1.5, redundancy - 6.1) if distance == 5 else redundancy
    sums = math.log(overlap) + redundancy * math.log(2) + math.lgamma(radius + 1)
    return max(math.exp(sums / radius) + (radius - 3) / 2, redundancy + 1.0)


def redundancy_of(distance: int, length: int) -> int:
    return bisect_left(range(256), float(length), distance - 1, key=partial(longest, distance))


def last_syndrome(distance: int, length: int) -> float:
    """About where the scan ends. A redundancy's columns crowd at the start of its range."""
    redundancy = redundancy_of(distance, length)
    before, after = longest(distance, redundancy - 1), longest(distance, redundancy)
    share = max(0.0, length - before) / (after - before)
    return float(2.0 ** (redundancy - 1) * (1 + share**2.3))


def best_lag(distance: int, redundancy: int) -> int:
    """By how many bits the planes should be smaller than the range of syndromes."""
    if distance < 11:
        return distance - 6
    return distance - 7 + (redundancy >= 27) + (redundancy >= 31)


def ranks(distance: int, redundancy: int, lag: int, late: Callable[[int], int]) -> list[int]:
    """The sizes, in bits, that the planes may have: the best first, then those that save memory.
    `late(rank)` is the number of columns that they would leave out."""
    best = max(0, redundancy - lag)
    while best < redundancy - 1 and comb(late(best), distance - 4) > _MOST_LOOKUPS:
        best += 1
    smaller = range(best - 1, max(0, best - _SPARE_LAG) - 1, -1)
    return [best, *(rank for rank in smaller if comb(late(rank), distance - 4) <= _MOST_LOOKUPS)]


def code_bytes(length: int, redundancy: int) -> int:
    """The columns, and the rows while they are made from them."""
    return length * (48 + 7 * redundancy)


def planes_room(count: int) -> int:
    """How many columns a new hash set is made for."""
    return count + count // 4 + 16


def planes_slots(count: int) -> int:
    return 4 * planes_room(count) ** 2


def planes_bytes(distance: int, rank: int, count: int, late: int, threads: int) -> int:
    """While the planes grow, the old ones are held too."""
    planes = (distance - 5) * (3 << max(rank, 9) - 4)
    sums = sum(comb(late, size) for size in range(1, distance - 4))
    return planes + 8 * planes_slots(count) + 8 * sums * (1 + threads) + (20 << 10) * threads


def sieve_room(old: int, new: int) -> int:
    """How many new columns a hash set is made for."""
    return max(old * 3 // 10, new * 5 // 4) + 8


def sieve_slots(room: int) -> int:
    return room * (room + 1)


def sieve_bytes(old: int, room: int, buckets: int, bits: int, threads: int) -> int:
    return old * (old + 17) + 80 * buckets + 8 * sieve_slots(room) + (18 << bits) * threads
