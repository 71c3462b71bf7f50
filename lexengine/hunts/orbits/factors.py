"""Monic factors of x^m - a, with coefficients in the centre of any ring.

Over a field Berlekamp's method finds the irreducible ones, and over a local ring Newton's method
lifts them. Elsewhere, and for repeated roots, the factors of shorter blocks split what they can.
"""

from __future__ import annotations

import math
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements
from lexengine.base.jit import kernel
from lexengine.base.primes import prime_factors
from lexengine.rings import Ring

Polynomial = tuple[int, ...]
"""Coefficients, constant term first."""


_MOST_MODULI, _MOST_POWERS = 16, 1 << 14


class Tables(NamedTuple):
    add: Elements
    mul: Elements
    neg: Elements
    inverse: Elements


@kernel
def times(tables: Tables, left: Elements, right: Elements) -> Elements:
    product = np.zeros(len(left) + len(right) - 1, np.uint16)
    for i in range(len(left)):
        for j in range(len(right)):
            product[i + j] = tables.add[product[i + j], tables.mul[left[i], right[j]]]
    return product


@kernel
def divide(tables: Tables, top: Elements, monic: Elements) -> tuple[Elements, Elements]:
    """The quotient, and the remainder without leading zeros."""
    rest, degree = top.copy(), len(monic) - 1
    for i in range(len(top) - 1 - degree, -1, -1):
        factor = tables.neg[rest[i + degree]]
        for j in range(degree):
            rest[i + j] = tables.add[rest[i + j], tables.mul[factor, monic[j]]]
    end = 0
    for j in range(min(degree, len(top))):
        if rest[j]:
            end = j + 1
    return rest[degree:], rest[:end]


@kernel
def _gcd(field: Tables, monic: Elements, other: Elements) -> Elements:
    other = divide(field, other, monic)[1]
    while len(other):
        scale = field.inverse[other[-1]]
        for j in range(len(other)):
            other[j] = field.mul[scale, other[j]]
        monic, other = other, divide(field, monic, other)[1]
    return monic


@kernel
def _powers(tables: Tables, monic: Elements, count: int) -> Elements:
    """The first powers of x, modulo a polynomial."""
    powers = np.zeros((count, len(monic) - 1), np.uint16)
    powers[0, 0] = monic[-1]
    for i in range(1, count):
        for j in range(len(monic) - 1):
            carried = tables.mul[tables.neg[powers[i - 1, -1]], monic[j]]
            powers[i, j] = tables.add[carried, powers[i - 1, j - 1]] if j else carried
    return powers


class Factoring:
    """The polynomials of one ring. Each factorization is kept."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self.tables = ring, Tables(ring.add, ring.mul, ring.neg, ring.inverse)
        generators, radical = ring.series.generators, ring.ideals.radical
        self.is_central = (ring.mul[generators] == ring.mul[:, generators].T).all(axis=0)
        # The least member of each class modulo the radical stands for it in the residue field.
        self._residue = ring.add[radical & self.is_central].min(axis=0)
        self._scalars = np.unique(self._residue[self.is_central])
        self._field: Tables | None = None
        if ring.is_unit[self._scalars[1:]].all():
            self._field = Tables(*(self._residue[table] for table in self.tables))
        self.factors, self.by_root = cache(self._factors), cache(self._by_root)

    @property
    def residues(self) -> int:
        """The size of the centre's residue field, or of the product of its residue fields."""
        return len(self._scalars)

    def power(self, x: int, exponent: int) -> int:
        return reduce(lambda y, _: int(self.ring.mul[y, x]), range(exponent), self.ring.one)

    def binomial(self, size: int, twist: int) -> Elements:
        found = np.zeros(size + 1, ELEMENT)
        found[0], found[size] = self.ring.neg[twist], self.ring.one
        return found

    def product(self, factors: tuple[Polynomial, ...]) -> Elements:
        found = np.array([self.ring.one], ELEMENT)
        for factor in factors:
            found = times(self.tables, found, np.array(factor, ELEMENT))
        return found

    def roots(self, twist: int, exponent: int) -> list[int]:
        """The central b with b^exponent = twist."""
        bases = np.flatnonzero(self.is_central & self.ring.is_unit)
        powers = bases.astype(ELEMENT)
        for _ in range(exponent - 1):
            powers = self.ring.mul[powers, bases]
        return [int(b) for b in bases[powers == twist]]

    def _factors(self, size: int, twist: int) -> tuple[Polynomial, ...]:
        """Their product is x^size - twist.

        >>> from lexengine.rings import get_ring
        >>> Factoring(get_ring("Z4")).factors(7, 1)
        ((3, 1), (3, 1, 2, 1), (3, 2, 3, 1))
        """
        pieces, coprime = [self.binomial(size, twist)], size
        if self._field is not None:
            while self.residues % (prime := prime_factors(self.residues)[0]) == coprime % prime:
                coprime //= prime
            pieces = []
            for factor in self._irreducibles(self._field, coprime, twist):
                pieces.append(np.zeros((len(factor) - 1) * size // coprime + 1, ELEMENT))
                pieces[-1][:: size // coprime] = self._lifted(factor, coprime, twist)
        for prime in set(prime_factors(size if self._field is None else size // coprime)):
            for root in self.roots(twist, prime):
                for shorter in set(self.factors(size // prime, root)):
                    monic = np.array(shorter, ELEMENT)
                    pieces = [part for piece in pieces for part in self._split(piece, monic)]
        return tuple(sorted((tuple(f.tolist()) for f in pieces), key=lambda f: (len(f), f)))

    def _by_root(self, size: int, twist: int) -> list[Polynomial]:
        """The factor of each root, where each root is the one before times a fixed root of unity.
        Empty if roots are repeated, or the centre is not local."""
        ring, factors = self.ring, self.factors(size, twist)
        if self._field is None or math.gcd(size, self.residues) > 1:
            return []
        order, power = 1, twist
        while power != ring.one:
            order, power = order + 1, int(ring.mul[power, twist])
        if order * size > _MOST_POWERS:
            return []
        exponents = order * np.arange(size) + (order > 1)
        for modulus in factors[::-1][:_MOST_MODULI]:
            # Modulo this factor x is a root. If it is a primitive one, the others are its powers.
            powers = _powers(self.tables, np.array(modulus, ELEMENT), order * size)
            if len(np.unique(powers, axis=0)) == len(powers):
                owners = dict[int, Polynomial]()
                for f in factors:
                    terms = powers[np.outer(exponents, range(len(f))) % len(powers)]
                    values = ring.total(ring.mul[terms.transpose(0, 2, 1), np.array(f)])
                    owners |= dict.fromkeys(np.flatnonzero(~values.any(axis=1)).tolist(), f)
                return [owners[i] for i in sorted(owners)]
        return []

    def _split(self, piece: Elements, monic: Elements) -> list[Elements]:
        parts = []
        while len(piece) > len(monic) and not len((step := divide(self.tables, piece, monic))[1]):
            parts.append(monic)
            piece = step[0]
        return [*parts, piece]

    def _irreducibles(self, field: Tables, size: int, twist: int) -> list[Elements]:
        """A polynomial that equals its own q-th power is a constant modulo each factor."""
        pieces = [self._residue[self.binomial(size, twist)]]
        splitters = self._fixed_polynomials(field, size, twist)
        for splitter in splitters:
            if len(pieces) > len(splitters):
                break
            pieces = [part for piece in pieces for part in self._parted(field, piece, splitter)]
        return pieces

    def _parted(self, field: Tables, piece: Elements, splitter: Elements) -> list[Elements]:
        splitter = divide(field, splitter, piece)[1]
        if len(splitter) < 2:
            return [piece]
        parts = []
        for constant in self._scalars:
            splitter[0] = constant
            parts.append(_gcd(field, piece, splitter))
        return [part for part in parts if len(part) > 1]

    def _fixed_polynomials(self, field: Tables, size: int, twist: int) -> list[Elements]:
        """With 1, a basis of them: the sums over those orbits of x^i -> x^(iq) that close."""
        one, found, seen = self._residue[self.ring.one], [], set[int]()
        for first in range(1, size):
            total, place, coefficient = np.zeros(size, ELEMENT), first, one
            while place not in seen:
                seen.add(place)
                total[place] = coefficient
                turns, place = divmod(place * self.residues, size)
                coefficient = field.mul[coefficient, self.power(twist, turns)]
            if total.any() and coefficient == one:
                found.append(total)
        return found

    def _lifted(self, factor: Elements, size: int, twist: int) -> Elements:
        """If fg = x^m - a, then x f' / (ma) inverts g modulo f, and that is all Newton needs."""
        ring, tables, factor = self.ring, self.tables, factor.copy()
        factor[-1] = ring.one
        scale = ring.inverse[ring.mul[ring.integers[size % ring.characteristic], twist]]
        exponents = ring.integers[np.arange(len(factor)) % ring.characteristic]
        while len(error := divide(tables, self.binomial(size, twist), factor)[1]):
            slope = ring.mul[scale, ring.mul[exponents, factor]]
            step = divide(tables, times(tables, error, slope), factor)[1]
            factor[: len(step)] = ring.add[factor[: len(step)], step]
        return factor
