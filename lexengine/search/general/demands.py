"""What a spec demands of a new vector, taken apart so that the searches can use its structure."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from lexengine.base.arrays import Flags, Integers
from lexengine.rings import Ring
from lexengine.spec import Spec
from lexengine.spec.properties import (
    UNREACHABLE,
    InSpan,
    Isotropic,
    Property,
    SumInIdeal,
    WeightCondition,
)

_LARGEST_QUADRATIC_RING = 256


def scalars_for(spec: Spec) -> Integers:
    """Lemma 4.2: one r from each orbit of the units that keep the property. That is Gamma if the
    property is left multiplicative."""
    ring = spec.ring
    units = ring.units
    for atom in spec.condition.atoms():
        if isinstance(atom, WeightCondition) and not atom.weight.is_left_invariant(ring):
            steps = atom.weight.steps
            units = units[[(steps[ring.mul[u]] == steps).all() for u in units]]
        elif isinstance(atom, Isotropic) and not ring.is_commutative:
            units = units[units == ring.one]
    if len(units) == len(ring.units):
        return ring.ideals.gamma
    return np.unique(ring.mul[units].min(axis=0))[1:].astype(np.int64)


@dataclass(frozen=True, eq=False)
class Demands:
    """A new vector a must lie in `span`, have its sum in `sums`, and have a.c in `products` for
    every word c. These conditions are linear, and None where there is none. Unless `by_word`,
    a vector that meets them is admissible as soon as its own multiples have the property.

    Every nonzero word weighs from `low` to `high` by `steps`, if those are given.
    """

    span: InSpan | None
    sums: Flags | None
    products: Flags | None
    by_word: bool
    steps: Integers | None
    low: int
    high: int

    @property
    def are_linear(self) -> bool:
        return not (self.span is None and self.sums is None and self.products is None)


def _polar_ideal(ring: Ring, steps: Integers, modulus: int) -> Flags | None:
    """If w(x + y) - w(x) - w(y) is an additive function f of xy modulo the modulus, the largest
    ideal on which f vanishes. Weights that are multiples then force dot products into it."""
    if not ring.is_commutative or ring.size > _LARGEST_QUADRATIC_RING:
        return None
    polar = (steps[ring.add] - steps[:, None] - steps) % modulus
    f = polar[ring.one]
    if (polar != f[ring.mul]).any() or (f[ring.add] != (f[:, None] + f) % modulus).any():
        return None
    return np.asarray(~f[ring.mul].any(axis=0))


def _products(ring: Ring, part: Property) -> tuple[Flags | None, bool]:
    """The ideal that `part` forces dot products into, and whether that is all it asks of pairs."""
    if isinstance(part, Isotropic) and ring.is_commutative:
        return np.asarray(ring.add.diagonal() == 0), True
    if not isinstance(part, WeightCondition):
        return None, False
    steps = part.weight.steps
    lightest = int(steps[1:].min())
    unbounded = part.high == UNREACHABLE and part.allowed is None
    only_modulus = unbounded and part.low <= (lightest and max(lightest, part.modulus))
    if part.modulus == 1:
        return None, only_modulus
    if (ideal := _polar_ideal(ring, steps, part.modulus)) is not None:
        return ideal, only_modulus
    return _polar_ideal(ring, steps, math.gcd(part.modulus, 2 * ring.characteristic)), False


def weight_range(condition: Property) -> tuple[Integers | None, int, int]:
    """The steps of the first weight that the property bounds, if any, and its range."""
    steps, low, high = None, 0, UNREACHABLE
    for part in condition.conjuncts():
        if isinstance(part, WeightCondition):
            listed = [0, UNREACHABLE] if part.allowed is None else part.allowed.tolist() or [0]
            least, most = max(part.low, listed[0]), min(part.high, listed[-1])
            bounded = least > 0 or most < UNREACHABLE
            if bounded and (steps is None or np.array_equal(steps, part.weight.steps)):
                steps, low, high = part.weight.steps, max(low, least), min(high, most)
    return steps, low, high


def demands_of(spec: Spec) -> Demands:
    ring, parts = spec.ring, list(spec.condition.conjuncts())
    span, by_word = None, False
    sums = np.ones(ring.size, bool)
    products = np.arange(ring.size) == 0 if spec.self_orthogonal else sums.copy()
    for part in parts:
        if isinstance(part, SumInIdeal):
            sums &= part.ideal
        elif isinstance(part, InSpan) and span is None:
            span = part
        else:
            ideal, settled = _products(ring, part)
            products &= True if ideal is None else ideal
            by_word |= not settled
    return Demands(
        span,
        None if sums.all() else sums,
        None if products.all() else products,
        by_word,
        *weight_range(spec.condition),
    )
