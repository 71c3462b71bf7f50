"""Predicts the time and memory of a classical binary lexicode, without loading a kernel.

Both scans take a nearly fixed time for each syndrome, so most of the doubt is where they end.
"""

from __future__ import annotations

import math

from lexengine.search import prices
from lexengine.search.binary import costs, lowrate_cost
from lexengine.search.interface import Estimate, on_threads

_DOUBT = {costs.SIEVE: 0.98, costs.PLANES: 0.9}  # the true code may be as easy as this share of it


def estimate(length: int, distance: int, memory_bytes: int, threads: int) -> Estimate:
    """The whole construction, by the searches that `BinaryBuilder` would choose."""
    if distance >= costs.LOW_RATE_DISTANCE:
        return lowrate_cost.estimate(distance, length, threads)
    odd = distance - 1 | 1
    if odd <= 3 or length < distance:
        seconds = prices.BINARY_SETUP + prices.BINARY_ROW * length
        return Estimate(costs.CLOSED, seconds, costs.code_bytes(length, length.bit_length()), 0.0)
    count = length - (distance - odd)
    method = costs.SIEVE if odd < costs.PLANES_DISTANCE else costs.PLANES
    seconds, memory = _scan(method, count, odd, memory_bytes, threads)
    least, needed = _scan(method, int(count * _DOUBT[method]), odd, memory_bytes, threads)
    return Estimate(method, seconds, memory, least / 4 if needed <= memory_bytes else math.inf)


def _scan(method: str, count: int, distance: int, budget: int, threads: int) -> tuple[float, int]:
    redundancy = costs.redundancy_of(distance, count)
    held = costs.code_bytes(count, redundancy)
    if method == costs.SIEVE:
        each, memory = prices.SIEVE_SYNDROME, _sieve_bytes(count, redundancy, threads)
        opening, column = prices.SIEVE_REDUNDANCY, prices.SIEVE_COLUMN
    else:
        each, memory = _planes(count, distance, redundancy, budget - held, threads)
        opening, column = prices.PLANES_REDUNDANCY, prices.PLANES_COLUMN
    work = on_threads(each * costs.last_syndrome(distance, count), threads)
    steps = opening * (redundancy - distance + 1) + column * count
    return prices.BINARY_SETUP + steps + work, held + memory


def _sieve_bytes(count: int, redundancy: int, threads: int) -> int:
    old = min(count, int(costs.longest(5, redundancy - 1)))
    room, bits = min(costs.sieve_room(old, 0), count - old), min(redundancy - 1, costs.WINDOW_BITS)
    return costs.sieve_bytes(old, room, 1 << redundancy - 1 - bits, bits, threads)


def _planes(
    count: int, distance: int, redundancy: int, budget: int, threads: int
) -> tuple[float, int]:
    """The seconds for each syndrome, and the bytes."""

    def late(rank: int) -> int:
        return max(0, count - int(costs.longest(distance, rank))) if rank else count

    ranks = costs.ranks(distance, redundancy, costs.best_lag(distance, redundancy), late)
    for rank in ranks:
        memory = costs.planes_bytes(distance, rank, count, late(rank), threads)
        if memory <= budget:
            break
    each = prices.PLANES_SYNDROME_7, prices.PLANES_SYNDROME_9, prices.PLANES_SYNDROME_11
    return each[(distance - 7) // 2] * prices.PLANES_LAGGING ** (ranks[0] - rank), memory
