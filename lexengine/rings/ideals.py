"""The left ideals of a finite ring. An ideal is a mask over the elements."""

from __future__ import annotations

from functools import cached_property
from typing import Protocol

import numpy as np

from lexengine.base.arrays import Array, Elements, Flags, Integers


class Tables(Protocol):
    """What the ideals need to know of a ring."""

    size: int
    add: Elements
    mul: Elements

    @property
    def neg(self) -> Elements: ...

    @property
    def units(self) -> Integers: ...


class LeftIdeals:
    """`generator[x]` is the least generator of Rx, and `size[x]` is |Rx|."""

    def __init__(self, ring: Tables, additive_generators: Integers) -> None:
        self._ring, self._additive_generators = ring, additive_generators
        # Corollary 2.5: the generators of Rx are the orbit of x under the units.
        self.generator: Integers = ring.mul[ring.units].min(axis=0).astype(np.int64)
        self.size: Integers = ring.size // np.count_nonzero(ring.mul == 0, axis=0)

    @cached_property
    def gamma(self) -> Integers:
        """The paper's Gamma: a generator of each nonzero principal left ideal, largest first."""
        found = np.unique(self.generator)[1:]
        return found[np.argsort(-self.size[found], kind="stable")]

    def principal(self, x: int) -> Flags:
        """The left ideal Rx."""
        members = np.zeros(self._ring.size, bool)
        members[self._ring.mul[:, x]] = True
        return members

    def generator_of(self, ideal: Flags) -> int | None:
        """The least generator of a left ideal, or None if it is not principal."""
        found = np.flatnonzero(ideal & (self.size == np.count_nonzero(ideal)))
        return int(found[0]) if len(found) else None

    @cached_property
    def radical(self) -> Flags:
        """The Jacobson radical: the x for which all of Rx is nilpotent."""
        power: Array = np.arange(self._ring.size)
        for _ in range(self._ring.size.bit_length().bit_length()):
            power = self._ring.mul[power, power]
        nilpotent = power == 0
        members: Flags = nilpotent.copy()
        members[nilpotent] = nilpotent[self._ring.mul[:, nilpotent]].all(axis=0)
        return members

    @cached_property
    def maximal_two_sided(self) -> list[Flags]:
        """Each is the annihilator, modulo the radical, of a primitive central idempotent."""
        ring, radical = self._ring, self.radical
        x = np.arange(ring.size)
        wanted = radical[ring.add[ring.mul[x, x], ring.neg]] & ~radical
        for g in self._additive_generators:
            wanted &= radical[ring.add[ring.mul[:, g], ring.neg[ring.mul[g]]]]
        idempotents = np.flatnonzero(wanted)
        found = []
        while len(idempotents):
            # The one with the smallest ideal is primitive; those orthogonal to it remain.
            annihilator = radical[ring.mul[idempotents[self.size[idempotents].argmin()]]]
            found.append(annihilator)
            idempotents = idempotents[annihilator[idempotents]]
        return found

    @cached_property
    def not_principal(self) -> Flags | None:
        """A left ideal that is not principal; None in a principal left ideal ring.

        If every maximal two-sided ideal is a principal left ideal, each indecomposable summand of
        R is uniserial with one kind of composition factor, so R is a product of matrix rings over
        chain rings. Only those few ideals need the test.
        """
        return next((m for m in self.maximal_two_sided if self.generator_of(m) is None), None)

    @property
    def all_principal(self) -> bool:
        return self.not_principal is None

    @cached_property
    def free_codes_split(self) -> bool:
        """Whether a free code is a direct summand of every free code that holds it.

        Independent rows whose columns did not generate the whole module would leave it a simple
        quotient. If each maximal two-sided ideal M has an x != 0 with xM = 0, that quotient lies in
        R, and gives a dependence after all. Local, commutative and principal ideal rings are such.
        """
        mul = self._ring.mul
        return self.all_principal or all(
            not mul[1:, ideal].any(axis=1).all() for ideal in self.maximal_two_sided
        )

    def lattice(self, most: int) -> list[Flags] | None:
        """Every left ideal, largest first; None if there are more than `most`."""
        if len(self.gamma) >= most:
            return None
        ideals = [self.principal(g) for g in (*self.gamma, 0)]
        if not self.all_principal:
            known = {ideal.tobytes() for ideal in ideals}
            principal = [(g, np.flatnonzero(self.principal(g))) for g in self.gamma]
            for ideal in ideals:  # grows as new sums turn up
                for larger in self._sums(ideal, principal):
                    if larger.tobytes() not in known:
                        known.add(larger.tobytes())
                        ideals.append(larger)
                if len(ideals) > most:
                    return None
        return sorted(ideals, key=lambda ideal: (-ideal.sum(), np.flatnonzero(ideal).tolist()))

    def _sums(self, ideal: Flags, principal: list[tuple[int, Integers]]) -> list[Flags]:
        """I + Rg for each g outside I: the classes modulo I that Rg meets."""
        classes = self._ring.add[ideal].min(axis=0)
        sums = []
        for g, members in principal:
            if not ideal[g]:
                met = np.zeros(self._ring.size, bool)
                met[classes[members]] = True
                sums.append(met[classes])
        return sums
