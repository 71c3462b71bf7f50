"""The kernels of the search among orbits of columns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Elements, Integers
from lexengine.base.jit import kernel, lean
from lexengine.hunts.orbits.factors import Tables


class Choice(NamedTuple):
    """The code's orbits. Orbit `picks[i]` may be exchanged for any in `starts[i]:ends[i]`."""

    picks: Integers
    starts: Integers
    ends: Integers


@kernel
def weigh_orbits(
    tables: Tables, steps: Integers, messages: Elements, points: Integers, orbits: Integers
) -> Array:
    """What each orbit adds to each message's weight. Column `points[i]` is in `orbits[i]`, and
    a column's number has its entries as digits, the first one lowest."""
    size = len(steps)
    table = np.zeros((len(messages), orbits.max() + 1), np.uint8)
    products = np.zeros(size ** messages.shape[1], np.uint16)
    for i in range(len(messages)):
        done = 1
        for scalar in messages[i]:
            for digit in range(1, size):
                sums, target = tables.add[tables.mul[scalar, digit]], products[digit * done :]
                for j in range(done):
                    target[j] = sums[products[j]]
            done *= size
        for j in range(len(points)):
            table[i, orbits[j]] += steps[products[points[j]]]
    return table


@lean
def _charge(costs: Array, adds: Array, need: int, penalty: int) -> None:
    """In narrow integers, so that many go in one instruction."""
    most, factor = np.int32(min(need, 255)), np.int32(penalty)
    for j in range(len(costs)):
        costs[j] += np.int32(factor * np.int32(max(np.int32(most - adds[j]), np.int32(0))))


@kernel
def exchange(
    table: Array, choice: Choice, distance: int, most_steps: int, most_work: int
) -> tuple[int, int, int]:
    """Change the picks until no message is light, or a limit is reached. Returns the least total
    weight that was ever lacking, the steps, and the work."""
    picks, count = choice.picks, len(table)
    needs, penalties = np.full(count, distance, np.int64), np.ones(count, np.int64)
    for pick in picks:
        for i in range(count):
            needs[i] -= table[i, pick]
    costs = np.zeros(table.shape[1], np.int32)
    least, steps, work, idle = count * distance, 0, 0, 0
    while least and steps < most_steps and work < most_work:
        slot = steps % len(picks)
        old, start, end = picks[slot], choice.starts[slot], choice.ends[slot]
        costs[start:end] = 0
        for i in range(count):
            needs[i] += table[i, old]
            if needs[i] > 0:
                _charge(costs[start:end], table[i, start:end], needs[i], penalties[i])
                work += 2 + (end - start) // 24
        best = start + costs[start:end].argmin()
        idle = 0 if costs[best] < costs[old] else idle + 1
        picks[slot], lacking = best, 0
        for i in range(count):
            needs[i] -= table[i, best]
            lacking += max(0, needs[i])
            if needs[i] > 0 and 2 * idle >= len(picks):
                penalties[i] += 1
        least, steps, work = min(least, lacking), steps + 1, work + 2 * count + end - start
    return least, steps, work
