"""Weights on a ring (Definitions 2.7 and 2.8), as exact rationals."""

from __future__ import annotations

import math
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.base.errors import SpecError
from lexengine.base.numerals import rational_json
from lexengine.base.primes import ceil_log
from lexengine.base.values import read_choice, read_list, read_rational
from lexengine.rings.lookup import get_ring
from lexengine.rings.ring import Ring

# Sums over the longest vector then stay far inside 64 bits.
_MAX_STEPS = 1 << 40


@dataclass(frozen=True, eq=False)
class Weight:
    """Element x weighs `steps[x] * unit`. Searches add the integer steps, which is exact.

    `name` is None for a weight given as a list.
    """

    name: str | None
    steps: Integers
    unit: Fraction

    @classmethod
    def scaled(cls, name: str | None, counts: Array, unit: Fraction = Fraction(1)) -> Weight:
        common = int(np.gcd.reduce(counts)) or 1
        return cls(name, counts.astype(np.int64) // common, unit * common)

    @property
    def values(self) -> list[Fraction]:
        return [steps * self.unit for steps in self.steps.tolist()]

    @property
    def document(self) -> object:
        return self.name or [rational_json(value) for value in self.values]

    def of(self, vector: Array | Sequence[int]) -> Fraction:
        """The weight of a vector: the sum over its entries."""
        return int(self.steps[np.asarray(vector)].sum()) * self.unit

    def is_left_invariant(self, ring: Ring) -> bool:
        """Whether w(ux) = w(x) for every unit u."""
        return bool((self.steps == self.steps[ring.ideals.generator]).all())


def _hamming(ring: Ring) -> Weight:
    return Weight.scaled("hamming", np.minimum(np.arange(ring.size), 1))


def _units(ring: Ring) -> Weight:
    return Weight.scaled("units", ring.is_unit.astype(np.int64))


def _lee(ring: Ring) -> Weight | None:
    if ring.is_residue_ring or is_f2_plus_uf2(ring):
        x = np.arange(ring.size)
        return Weight.scaled("lee", np.minimum(x, ring.size - x))
    return None


def is_f2_plus_uf2(ring: Ring) -> bool:
    """Whether this is F2[u]/(u^2), numbered 0, 1, u, u + 1."""
    model = get_ring("F2[u]/(u^2)")
    return np.array_equal(ring.add, model.add) and np.array_equal(ring.mul, model.mul)


def _euclidean(ring: Ring) -> Weight | None:
    lee = _lee(ring)
    return lee and Weight.scaled("euclidean", lee.steps**2)


def _homogeneous(ring: Ring) -> Weight:
    """Definition 2.8: constant on the generators of Rx, and 1 on average over each Rx != 0."""
    ideals, scale = ring.ideals, len(ring.units)  # the size of every orbit divides the scale
    counts = np.zeros(ring.size, np.int64)
    for x in ideals.gamma[::-1]:
        generators = ideals.generator == x
        remainder = ideals.size[x] * scale - counts[ideals.principal(x)].sum()
        counts[generators] = remainder // np.count_nonzero(generators)
    return Weight.scaled("homogeneous", counts, Fraction(1, scale))


def _rank(ring: Ring) -> Weight | None:
    """In M_k(F), Rx is a sum of rank(x) minimal left ideals."""
    simple = np.count_nonzero(ring.ideals.maximal_two_sided[0]) == 1
    if not simple or (ring.is_commutative and not str(ring).startswith("M1")):
        return None
    minimal = int(ring.ideals.size[1:].min())
    return Weight.scaled("rank", np.array([ceil_log(s, minimal) for s in ring.ideals.size]))


_LEE_RINGS = "Z_m and F2[u]/(u^2)"
_NAMED: dict[str, tuple[Callable[[Ring], Weight | None], str]] = {
    "hamming": (_hamming, "every ring"),
    "lee": (_lee, _LEE_RINGS),
    "euclidean": (_euclidean, _LEE_RINGS),
    "homogeneous": (_homogeneous, "every ring"),
    "rank": (_rank, "matrices over a field"),
    "units": (_units, "every ring"),
}
WEIGHT_NAMES = tuple(_NAMED)

_known: weakref.WeakKeyDictionary[Ring, dict[str, Weight | None]] = weakref.WeakKeyDictionary()


def named_weight(ring: Ring, name: str) -> Weight | None:
    """The weight of that name, if the ring has it."""
    known = _known.setdefault(ring, {})
    if name not in known:
        known[name] = _NAMED[name][0](ring)
    return known[name]


def get_weight(ring: Ring, value: object, pointer: str = "/weight") -> Weight:
    """The weight of a name, or of a list with one value per element.

    >>> [str(w) for w in get_weight(get_ring("Z6"), "homogeneous").values]
    ['0', '1/2', '3/2', '2', '3/2', '1/2']
    """
    if isinstance(value, Weight):
        return value
    if not isinstance(value, list | tuple | np.ndarray):
        name = read_choice(value, pointer, WEIGHT_NAMES)
        if weight := named_weight(ring, name):
            return weight
        raise SpecError(
            pointer,
            f"{ring} has no {name} weight, which is defined on {_NAMED[name][1]}; "
            'use "hamming", "homogeneous", or a list with one value per element',
        )
    listed = read_list(value, pointer, exactly=ring.size)
    values = [read_rational(w, f"{pointer}/{x}") for x, w in enumerate(listed)]
    if values[0]:
        raise SpecError(f"{pointer}/0", f"element 0 must weigh 0, got {values[0]}")
    scale = 1
    for denominator in {w.denominator for w in values}:
        if (scale := math.lcm(scale, denominator)) > _MAX_STEPS:
            break
    if max([*values, Fraction(1)]) * scale > _MAX_STEPS:
        raise SpecError(
            pointer, "over their common denominator the weights must be at most 2^40; these are not"
        )
    return Weight.scaled(None, np.array([int(w * scale) for w in values]), Fraction(1, scale))
