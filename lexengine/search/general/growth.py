"""A model of how a code over any ring grows, for the planner. Sizes are natural logarithms here.

Rows keep coming until the light vectors cover each coset so often that chance leaves none out. That
holds within each left ideal, and the ideal that needs the most check digits decides.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.base.primes import prime_factors
from lexengine.rings.balls import log_ball
from lexengine.search import prices
from lexengine.search.cells import minimum_weight
from lexengine.search.general.demands import Demands
from lexengine.spec import Spec
from lexengine.spec.properties import UNREACHABLE, WeightCondition

_MOST_IDEALS, _MOST_SAMPLED, _SAMPLED_LEVELS = 8, 32, 48


class Growth(NamedTuple):
    """At each sampled level, the cosets and the words. Where a smaller ideal than R decides, its
    own cosets are only a `share` of those."""

    cosets: Array
    words: Array
    share: Array


def _balls(spec: Spec, steps: Integers, low: int, x: int, levels: Array) -> tuple[Array, Array]:
    """In the left ideal of x: the ball that packs, and the one that rules out a new row."""
    ring = spec.ring
    members = np.flatnonzero(ring.ideals.principal(x))
    unit = max(1, int(np.gcd.reduce(steps[members])))
    whole, low = steps // unit, -(-low // unit)
    packing = log_ball(whole[members], levels, (low - 1) // 2)
    few, below = members[:_MOST_SAMPLED], np.maximum(levels - 1, 0)
    has_parity = not ((whole[ring.add[np.ix_(few, few)]] + whole[few, None] + whole[few]) % 2).any()
    if has_parity and low % 2 == 0 and spec.basis_name:  # then the code is even
        return packing, log_ball(whole[members], below, low - 2 - whole[x]) + math.log(2)
    return packing, log_ball(whole[members], below, low - 1 - whole[x])


def _griesmer(spec: Spec, steps: Integers, low: int, x: int, levels: Array) -> Array:
    """The rows that Griesmer's bound allows in the ideal of x, had it the weight's mean throughout.
    A code with few rows comes close to it."""
    weights = steps[spec.ring.ideals.principal(x)]
    size, mean = len(weights), max(float(weights.mean()), 1e-9)
    lengths = np.ceil(low / mean * (size - 1) / size * float(size) ** -np.arange(64) - 1e-9)
    ends = np.maximum(lengths, 1).cumsum()
    return np.asarray(ends.searchsorted(levels, "right") + np.maximum(levels - ends[-1], 0))


def _divisor(spec: Spec, demands: Demands) -> tuple[int, int]:
    """Of what weights must be multiples of: the part that is prime to the ring, and how many
    other prime factors are not settled by parity or by orthogonality."""
    parts = [part for part in spec.condition.conjuncts() if isinstance(part, WeightCondition)]
    part = max(parts, key=lambda part: part.modulus, default=None)
    if part is None:
        return 1, 0
    ring, steps, modulus = spec.ring, part.weight.steps, min(part.modulus, 1 << 20)
    few, repeats, factors = np.arange(min(ring.size, _MOST_SAMPLED)), 1, 0
    defects = steps[ring.add[np.ix_(few, few)]] - steps[few, None] - steps[few]
    modulus //= math.gcd(modulus, int(np.gcd.reduce(defects, axis=None)))
    for prime in prime_factors(modulus) if modulus > 1 else ():
        while modulus % prime == 0:
            modulus //= prime
            repeats *= prime if ring.size % prime else 1
            factors += ring.size % prime == 0
    return repeats, max(0, factors - (demands.products is not None))


class Prospect:
    """The growth of a spec's code up to one length, at a sample of its `levels`."""

    def __init__(self, spec: Spec, demands: Demands, length: int) -> None:
        count, ideals = min(length, _SAMPLED_LEVELS), spec.ring.ideals
        self.levels: Integers = np.arange(1, count + 1) * length // count
        self._spec, self._demands, self._digit = spec, demands, math.log(spec.ring.size)
        repeats, self._factors = _divisor(spec, demands)
        self._shorter = shorter = self.levels / repeats
        self._ideals: list[tuple[float, Array, Array, Array]] = []
        if (steps := demands.steps) is not None and demands.low > 0:
            sizes, first = np.unique(ideals.size[ideals.gamma], return_index=True)
            low = -(-demands.low // repeats)
            self._ideals = [
                (
                    math.log(size),
                    *_balls(spec, steps, low, x, shorter),
                    _griesmer(spec, steps, low, x, shorter),
                )
                for size, x in list(zip(sizes, ideals.gamma[first], strict=True))[-_MOST_IDEALS:]
            ]

    def _rows_by_weight(self) -> tuple[Array, Array]:
        """Those expected, and `Growth.share`."""
        spec, rows, own = self._spec, self._shorter, self._shorter
        overlap, spare, few = prices.OVERLAP, prices.SPARE, prices.GRIESMER
        if spec.basis_name is None:
            overlap, spare = prices.OVERLAP_ROWS, prices.SPARE_ROWS
        elif spec.zero_satisfies and not spec.ring.is_field:
            overlap, spare, few = prices.OVERLAP_ZERO, prices.SPARE_ZERO, prices.GRIESMER_ZERO
        for digit, packing, covering, most in self._ideals:
            words = np.maximum(self._shorter * digit - covering, 0) + prices.OVERLAP_WORDS
            often = np.minimum(overlap * np.maximum(covering, 0), prices.OVERLAP_FEW * words**1.5)
            cosets = np.maximum(covering - np.log1p(often), packing)
            own = np.maximum(self._shorter - cosets / digit - math.log(spare), 1)
            own = np.minimum(own, most + math.log(few) * (most > 0))
            rows = np.minimum(rows, own)
        least = self._ideals[0][0] / self._digit if self._ideals else 1.0
        return rows, least + (1 - least) * np.exp(-prices.TREE_RELIEF * (own - rows))  # own is R's

    def _divided(self, rows: Array) -> Array:
        """Orthogonal words leave half the rate, if only modulo an ideal. So does each further
        factor of a divisor, and a minimum weight then costs a few rows more."""
        demands, rate, entries = self._demands, prices.DIVIDED**self._factors, 1.2
        if demands.products is not None:
            unbound = np.count_nonzero(demands.products) if self._spec.zero_satisfies else 1
            rate *= (1 + math.log(unbound) / self._digit) / 2
        if demands.steps is not None:
            entries += demands.low / max(1, demands.steps.max()) / 2
        most = rate * self._shorter - prices.SPARE_HALF * rate * math.log(entries)
        spare = prices.SPARE_DIVIDED if self._factors else prices.SPARE_DUAL
        return np.maximum(np.minimum(rows - math.log(spare), most), np.minimum(rows, 1))

    @property
    def expected(self) -> Growth:
        demands, levels, (rows, share) = self._demands, self.levels, self._rows_by_weight()
        if demands.products is not None or self._factors:
            rows = self._divided(rows)
        if demands.steps is not None and demands.high < UNREACHABLE:
            rows = np.minimum(rows, 2 * demands.high / max(1, demands.steps.max()))
        atoms = self._spec.condition.conjuncts()
        if demands.by_word and not all(
            isinstance(atom, WeightCondition) and atom.allowed is None for atom in atoms
        ):
            rows = np.minimum(rows, levels * 2 / 3)
        if self._spec.basis_name is None:  # all of the length is there from the first level on
            rows = np.minimum(levels, rows[-1])
        rows = np.clip(rows, 0, levels)
        return Growth(self._digit * (levels - rows), self._digit * rows, share)

    @property
    def cheapest(self) -> Growth:
        """The fewest cosets, by sphere packing, and the fewest words, by Gilbert-Varshamov."""
        demands, rows, cosets = self._demands, self.levels * 1.0, self.levels * 0.0
        for digit, packing, covering, _ in self._ideals:  # the last ideal is R
            rows, cosets = (
                np.minimum(rows, self.levels - (covering + self._digit) / digit - 2),
                packing,
            )
        if demands.products is not None:
            rows -= 0.6 * self.levels
        if demands.by_word and not minimum_weight(self._spec.condition):
            rows *= 0
        return Growth(cosets, self._digit * np.maximum(rows, 0), 0 * cosets + 1)
