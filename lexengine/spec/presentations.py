"""A ring in the terms that computer algebra systems have for it, found from its tables."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Integers
from lexengine.base.primes import ceil_log
from lexengine.rings import Ring
from lexengine.rings.conway import conway_polynomial


class Coordinates(NamedTuple):
    """Element x is the sum of `digits[x, i]` times `basis[i]`, which has order `orders[i]`."""

    basis: list[int]
    orders: list[int]
    digits: Integers


class Quotient(NamedTuple):
    """Z_m[a]/(modulus), in which element x has the coefficients `digits[x]`, constant first."""

    modulus: list[int]
    digits: Integers


def _additive_order(ring: Ring, x: int) -> int:
    return ring.characteristic // int(np.count_nonzero(ring.mul[ring.integers, x] == 0))


def _coordinates_on(ring: Ring, basis: list[int]) -> Coordinates | None:
    orders, sums = [_additive_order(ring, x) for x in basis], np.zeros(1, ELEMENT)
    for x, order in zip(basis, orders, strict=True):
        sums = ring.add[ring.mul[ring.integers[:order, None], x], sums].ravel()
    if not np.array_equal(np.sort(sums), np.arange(ring.size)):
        return None
    places = np.cumprod([1, *orders[:-1]])
    return Coordinates(basis, orders, np.argsort(sums)[:, None] // places % orders)


def coordinates(ring: Ring) -> Coordinates:
    """The additive group as a direct sum of cyclic groups.

    An element of greatest order modulo those taken so far can be lifted to one of that very order.
    """
    basis, reached = [], np.arange(ring.size) == 0
    multiples = ring.mul[ring.integers]
    own = np.count_nonzero(multiples == 0, axis=0)
    while not reached.all():
        inside = reached[multiples].sum(axis=0)
        basis.append(int(((inside == inside.min()) & (inside == own)).argmax()))
        reached[ring.add[np.ix_(np.unique(multiples[:, basis[-1]]), reached)]] = True
    found = _coordinates_on(ring, basis)
    assert found is not None
    return found


def _powers(ring: Ring, x: int, count: int) -> list[int]:
    powers = [ring.one]
    while len(powers) < count:
        powers.append(int(ring.mul[powers[-1], x]))
    return powers


def quotient(ring: Ring) -> Quotient | None:
    """The ring as a quotient of Z_m[a], if it is a free one. A field gets the Conway polynomial."""
    base = ring.characteristic
    degree = ceil_log(ring.size, base)
    if base**degree != ring.size or not ring.is_commutative:
        return None
    candidates = np.arange(ring.size)
    if ring.is_field:
        values = np.zeros(ring.size, ELEMENT)
        for coefficient in reversed(conway_polynomial(base, degree)):
            values = ring.add[ring.mul[values, candidates], ring.integers[coefficient]]
        candidates = candidates[values == 0]
    # In a named ring the variable is element number `base`; that keeps its labels.
    for x in sorted(candidates.tolist(), key=lambda x: x != base):
        *powers, overflow = _powers(ring, x, degree + 1)
        if found := _coordinates_on(ring, powers):
            return Quotient([*(-found.digits[overflow] % base).tolist(), 1], found.digits)
    return None
