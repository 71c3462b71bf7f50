"""Which families of codes with a shift are worth the time, for a goal.

If a code's words were random, it would have some number L of orbits of light words on average, and
none with the chance e^-L. Good codes are luckier than that, so a family's share of the time falls
only as a power of L. A family may be longer than the goal, to be shortened and punctured.
"""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from lexengine.analysis.costs import keeping_units
from lexengine.base.arrays import Array, Integers
from lexengine.base.primes import prime_factors
from lexengine.hunts.request import Goal
from lexengine.rings import Ring

MOST_SURPLUS = 32
"""How much longer than its goal a family may be."""

_MOST_PUNCTURES = 4
_MOST_ADDED = 3
_MOST_BORDER = 16
_GRAIN = 16  # the estimates round the heaviest element to so many steps
_MOST_FAMILIES, _LEAST_SHARE = 2000, 1e-6


class Family(NamedTuple):
    """Codes of e^`log_size` words on so many `blocks` of `order` columns, and `border` columns in
    shorter blocks. Columns that the shift does not move may be added afterwards."""

    order: int
    blocks: int
    border: int
    log_size: float
    rate: float
    redundancy: float
    distance: int
    divisor: int
    punctures: int
    added_checks: int
    added_rows: int


def has_parity(ring: Ring, steps: Integers) -> bool:
    """Whether some weights are odd, and the words of even weight in a code form a group."""
    generators, odd = ring.series.generators, steps % 2
    return bool((odd[ring.add[generators]] == odd[generators, None] ^ odd).all())


@cache
def _border_blocks(order: int, border: int) -> int:
    """About the fewest shorter blocks that fill a border."""
    if border < 2:
        return border
    size = max(e for e in range(1, border + 1) if order % e == 0 and (e < order or e == 1))
    return 1 + _border_blocks(order, border - size)


@cache
def _layouts(length: int) -> Integers:
    """Rows of the length, the order, the blocks, the border, and the blocks in the border."""
    found = []
    for order in range(1, length + 1):
        blocks, border = divmod(length, order)
        while blocks and border <= (_MOST_BORDER if order > 1 else 0):
            if (parts := _border_blocks(order, border)) <= 4:
                found.append((length, order, blocks, border, parts))
            blocks, border = blocks - 1, border + order
    return np.array(found)


class Prospects:
    """Estimates for one ring and weight."""

    def __init__(self, ring: Ring, steps: Integers) -> None:
        self._log, self._heaviest = math.log(ring.size), int(steps.max())
        self._mean, self._size = float(steps[1:].mean()), ring.size
        self._coarseness = max(1.0, self._heaviest / _GRAIN)
        counts = np.bincount(np.round(steps / self._coarseness).astype(np.int64))
        self._entry = {w: math.log(count / ring.size) for w, count in enumerate(counts) if count}
        self._chances = [np.zeros(1)]
        self._units = len(keeping_units(ring, steps))
        self.has_parity = has_parity(ring, steps)
        prime = prime_factors(ring.size)[0]
        # Where the weight is a quadratic form modulo a divisor, that divisor is within reach.
        quadratic = [4] if self.has_parity else [prime] if ring.size <= 4 else []
        self._divisors = [1, *[2] * self.has_parity, *quadratic]
        self._below = cache(self._chances_below)

    def _chances_below(self, length: int, divisor: int) -> Array:
        """Entry w is the logarithm of the chance that a random word of a code whose weights are
        multiples of `divisor` weighs at most w."""
        while len(self._chances) <= length:
            last = self._chances[-1]
            chances = np.full(len(last) + max(self._entry), -np.inf)
            for weight, chance in self._entry.items():
                part = chances[weight : weight + len(last)]
                np.logaddexp(part, last + chance, out=part)
            self._chances.append(chances)
        chances = self._chances[length] + math.log(divisor)
        chances[np.arange(len(chances)) % divisor != 0] = -np.inf
        return np.asarray(np.logaddexp.accumulate(chances))

    def _log_chance(self, length: int, distance: int, divisor: int) -> float:
        below = self._below(length, divisor)
        return float(below[min(len(below) - 1, int((distance - 1) / self._coarseness))])

    def light_words(self, goal: Goal) -> float:
        """How many a random code has, up to multiples."""
        distance = goal.distance
        divisor = 2 if self.has_parity and distance % 2 == 0 else 1
        chance = self._log_chance(goal.length, distance, divisor)
        return math.exp(min(500.0, math.log(goal.size) + chance)) / self._units

    def proof_words(self, goal: Goal) -> float:
        """Roughly how many words a proof of the distance has to weigh."""
        rows = max(1, min(goal.length, round(math.log(goal.size) / self._log)))
        entries = math.ceil(goal.distance / self._mean)
        depth = min(rows, max(1, (entries - 1) // (goal.length // rows)))
        by_sets = math.log(math.comb(rows, depth)) + (depth - 1) * math.log(self._size - 1)
        by_checks = math.log(math.comb(goal.length, min(goal.length, entries) // 2))
        by_checks += entries // 2 * math.log(self._size - 1) + 4
        return math.exp(min(500.0, by_sets, by_checks, rows * self._log))

    def families(self, goal: Goal, punctures: bool) -> tuple[Integers, Array]:
        """The most promising, as rows for `family`, and their shares of the time."""
        surplus = min(goal.length + 8, MOST_SURPLUS)
        lengths = range(max(1, goal.length - _MOST_ADDED), goal.length + surplus + 1)
        layouts = np.concatenate([_layouts(length) for length in lengths])
        cases = [(p, 0, d) for p in range(1 + _MOST_PUNCTURES * punctures) for d in self._divisors]
        cases += [(0, 1, divisor) for divisor in self._divisors]
        shares = np.concatenate([self._shares(goal, layouts, lengths, case) for case in cases])
        best = np.flatnonzero(shares > _LEAST_SHARE * shares.max())
        best = best[np.argsort(-shares[best], kind="stable")[:_MOST_FAMILIES]]
        case, layout = np.divmod(best, len(layouts))
        return np.hstack([layouts[layout, :4], np.array(cases)[case]]), shares[best]

    def family(self, goal: Goal, row: Integers) -> Family:
        length, order, blocks, border, punctures, checks, divisor = row.tolist()
        log_size = self._log_size(goal) + (length - goal.length - punctures + checks) * self._log
        return Family(
            order=order,
            blocks=blocks,
            border=border,
            log_size=log_size,
            rate=log_size / (length * self._log),
            redundancy=(length + checks) * self._log - log_size,
            distance=self._distance(goal, punctures, divisor),
            divisor=divisor,
            punctures=punctures,
            added_checks=checks,
            added_rows=max(0, goal.length - length - checks),
        )

    def _log_size(self, goal: Goal) -> float:
        """One word more than a code can have must not be lost in the rounding."""
        below = goal.size - 1
        is_a_size = pow(self._size, below.bit_length(), below) == 0
        return math.log(below) + 1e-6 if is_a_size else math.log(goal.size)

    def _distance(self, goal: Goal, punctures: int, divisor: int) -> int:
        return -(-(goal.distance + punctures * self._heaviest) // divisor) * divisor

    def _shares(
        self, goal: Goal, layouts: Integers, lengths: range, case: tuple[int, int, int]
    ) -> Array:
        punctures, checks, divisor = case
        length, order, blocks, border, parts = layouts.T
        surplus, distance = length - goal.length, self._distance(goal, punctures, divisor)
        log_size = self._log_size(goal) + (surplus - punctures + checks) * self._log
        rows = log_size / self._log
        chance = np.array([self._log_chance(n, distance, divisor) for n in lengths])
        light = np.exp(np.minimum(200, log_size + chance[length - lengths.start]))
        light /= order * self._units
        # The stages before the last have dealt with the words that miss its block.
        light *= np.where(rows > order, 1 - (1 - order / length) ** (distance / self._mean), 1)
        allowed = (rows > 0) & (rows <= length + 1e-9)
        if divisor > 1 + self.has_parity:
            allowed &= 2 * rows <= length + 1e-9
            light += 0.4 * self._log * np.minimum(rows / 2, rows**2 / (2 * order))
        if punctures or checks:
            allowed &= surplus >= punctures if punctures else surplus < -checks
        # Cyclic codes are few and quickly tried, and the luckiest of all.
        shares = np.where(blocks == 1, 1 / (1 + light / 20) ** 1.5, 1 / (1 + light / 8) ** 4)
        has_repeated_roots = np.gcd(order, self._size) > 1
        shares *= np.where(blocks == 1, 0.15**has_repeated_roots * 0.4 ** (border > 1), 1)
        shares *= 0.4 ** np.maximum(0, parts - 0.5) / (1 + (surplus / 8) ** 2)
        shares *= np.where(surplus < 0, 0.02 * 0.5**-surplus * (order > 1), 1)
        if self.has_parity and divisor == 1:
            shares *= 0.2 if distance % 2 else 0.0
        return np.asarray(shares * allowed)
