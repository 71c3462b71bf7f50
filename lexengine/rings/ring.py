"""A finite ring with identity, held as its two tables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lexengine.base import effort
from lexengine.base.arrays import ELEMENT, Array, Elements, Flags, Integers
from lexengine.base.keeping import Kept
from lexengine.base.primes import prime_factors
from lexengine.rings.ideals import LeftIdeals


class Series(NamedTuple):
    """A composition series 0 < G_0 < G_1 < ... = (R, +), which gives any ring "digits".

    `generators[t]` generates G_t over G_(t-1), a group of order `primes[t]`. An element x != 0
    first appears in G_t for t = `depth[x]`, where it is `digit[x]` times that generator plus an
    element of G_(t-1). `depth[0]` is -1.
    """

    primes: Integers
    generators: Integers
    depth: Integers
    digit: Integers


class Ring:
    """The elements are 0 ... size - 1, and 0 is the zero. `mul[a, b]` is the product ab.

    `name` is the canonical name, or None for a ring given by tables.

    >>> import lexengine
    >>> ring = lexengine.get_ring("F4")
    >>> ring.labels, ring.labels[ring.mul[2, 2]]
    (('0', '1', 'a', 'a+1'), 'a+1')
    """

    def __init__(
        self, name: str | None, add: Elements, mul: Elements, label: Callable[[int], str] = str
    ) -> None:
        self.name = name
        self.add = np.ascontiguousarray(add, ELEMENT)
        self.mul = np.ascontiguousarray(mul, ELEMENT)
        self.size = len(add)
        self._label = label

    def __str__(self) -> str:
        return self.name or f"the ring of {self.size} elements given by tables"

    def __repr__(self) -> str:
        return f"<Ring {self}>"

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(map(self._label, range(self.size)))

    @cached_property
    def one(self) -> int:
        return int((self.mul == np.arange(self.size, dtype=ELEMENT)).all(axis=1).argmax())

    @cached_property
    def neg(self) -> Elements:
        return np.asarray(self.add.argmin(axis=1), ELEMENT)

    @cached_property
    def is_unit(self) -> Flags:
        return np.asarray((self.mul == self.one).any(axis=1))

    @cached_property
    def units(self) -> Integers:
        return np.flatnonzero(self.is_unit)

    @cached_property
    def inverse(self) -> Elements:
        """The inverse of each unit; 0 for other elements."""
        return np.asarray((self.mul == self.one).argmax(axis=1), ELEMENT)

    @cached_property
    def integers(self) -> Elements:
        """0, 1, 1 + 1, ... up to the characteristic."""
        found = [0]
        while step := int(self.add[found[-1], self.one]):
            found.append(step)
        return np.array(found, ELEMENT)

    @property
    def characteristic(self) -> int:
        return len(self.integers)

    @cached_property
    def is_residue_ring(self) -> bool:
        """Whether this is Z_m, with each residue as its own number."""
        return bool(np.array_equal(self.integers, np.arange(self.size)))

    @cached_property
    def is_commutative(self) -> bool:
        products = self.mul[np.ix_(self.series.generators, self.series.generators)]
        return bool((products == products.T).all())

    @property
    def is_field(self) -> bool:
        return len(self.units) == self.size - 1

    @cached_property
    def series(self) -> Series:
        depth, digit = np.full(self.size, -1), np.zeros(self.size, np.int64)
        primes: list[int] = []
        generators: list[int] = []
        group = np.zeros(1, ELEMENT)
        while len(group) < self.size:
            multiples = self.mul[self.integers, 1 + int((depth[1:] < 0).argmax())]
            inside = np.flatnonzero(np.isin(multiples, group))
            order = int(inside[1]) if len(inside) > 1 else self.characteristic
            prime = prime_factors(order)[0]
            cosets = self.add[np.ix_(multiples[: order : order // prime], group)]
            depth[cosets[1:]] = len(primes)
            digit[cosets[1:]] = np.arange(1, prime)[:, None]
            primes.append(prime)
            generators.append(int(multiples[order // prime]))
            group = cosets.ravel()
        return Series(np.array(primes), np.array(generators), depth, digit)

    @cached_property
    def ideals(self) -> LeftIdeals:
        return LeftIdeals(self, self.series.generators)

    @cached_property
    def opposite(self) -> Ring:
        """The ring with ab and ba exchanged: its left modules are this ring's right modules."""
        if self.is_commutative:
            return self
        return Ring(None, self.add, self.mul.T, self._label)

    def total(self, terms: Array) -> Elements:
        """The sums along the last axis."""
        if self.is_residue_ring:
            return np.asarray(terms.sum(axis=-1, dtype=np.int64) % self.size, ELEMENT)
        if terms.shape[-1] == 0:
            return np.zeros(terms.shape[:-1], ELEMENT)
        while (count := terms.shape[-1]) > 1:
            half = count // 2
            pairs = self.add[terms[..., :half], terms[..., half : 2 * half]]
            terms = np.concatenate([pairs, terms[..., 2 * half :]], axis=-1)
        return np.asarray(terms[..., 0], ELEMENT)

    def dot(self, x: Array | Sequence[int], y: Array | Sequence[int]) -> Elements:
        """The sum of x_i y_i along the last axis."""
        return self.total(self.mul[np.asarray(x), np.asarray(y)])

    def matmul(self, left: Array, right: Array) -> Elements:
        """The matrix product: each row of `left` combines the rows of `right`, from the left."""
        if self.is_residue_ring:
            return np.asarray(left.astype(np.int64) @ right.astype(np.int64) % self.size, ELEMENT)
        product = np.zeros((*left.shape[:-1], right.shape[1]), ELEMENT)
        if len(right) > right.shape[1]:
            for j, column in enumerate(right.T):
                effort.check()
                product[..., j] = self.dot(left, column)
            return product
        for i, row in enumerate(right):
            effort.check()
            product = self.add[product, self.mul[left[..., i, None], row]]
        return product


RECENT_RINGS = Kept[Ring](160 << 20)
"""By name or by tables: two of the largest rings, or many small ones."""
