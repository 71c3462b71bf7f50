"""A long code in the few columns that matter.

Modulo the code, the unit vector of each information column equals a vector on the m check
columns, its tail. So R^n / C is R^m modulo the relations: the words that lie on the check columns.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Flags, Integers
from lexengine.linalg.modules import Span, clear_by_units
from lexengine.linalg.rows import Rows
from lexengine.rings import Ring


@dataclass(frozen=True, eq=False)
class Systematic:
    """The code spanned by each e_(information[i]) - tails[i], and by `relation_rows`."""

    ring: Ring
    information: Integers
    checks: Integers
    tails: Elements
    relation_rows: Elements

    @classmethod
    def of_matrix(cls, ring: Ring, matrix: Array, among: Iterable[int] | None = None) -> Systematic:
        """Any generator matrix: redundant rows, zero rows or none. Each column of `among`, or each
        from the left, informs if a row that is still unused has a unit there."""
        length = matrix.shape[1]
        rows, pivots = clear_by_units(ring, matrix, range(length) if among is None else among)
        information, used = np.array([*pivots], np.int64), [*pivots.values()]
        checks, unused = np.setdiff1d(np.arange(length), information), np.delete(rows, used, axis=0)
        relations = unused[unused.any(axis=1)][:, checks]
        return cls(ring, information, checks, ring.neg[rows[used][:, checks]], relations)

    @classmethod
    def of_lexicode(cls, ring: Ring, rows: Rows, leads: Integers) -> Systematic:
        """Rows as a search selects them on a coordinate basis; row i ends in column `leads[i]`."""
        owner = np.repeat(np.arange(len(rows)), np.diff(rows.starts))
        is_lead = rows.columns == leads[owner]
        lead_values, informs = informing_rows(ring, rows, leads)
        checks = np.setdiff1d(np.arange(rows.length), leads[informs])
        # Each row on the check columns, where its run of `fill` has exceptions.
        bodies = np.zeros((len(rows), len(checks)), ELEMENT)
        if rows.runs is not None:
            bodies[(rows.runs[:, :1] <= checks) & (checks < rows.runs[:, 1:])] = rows.fill
        listed = ~(is_lead & informs[owner])
        bodies[owner[listed], np.searchsorted(checks, rows.columns[listed])] = rows.values[listed]
        factors = ring.neg[ring.inverse[lead_values]]
        if rows.fill:  # a row also holds `fill` in every earlier information column
            earlier = np.zeros(len(checks), ELEMENT)
            for i, body in enumerate(bodies):
                body[:] = ring.add[body, earlier]
                if informs[i]:
                    earlier = ring.add[earlier, ring.mul[ring.mul[rows.fill, factors[i]], body]]
        tails = ring.mul[factors[informs, None], bodies[informs]]
        return cls(ring, leads[informs], checks, tails, bodies[~informs])

    @cached_property
    def relations(self) -> Span:
        return Span(self.ring, self.relation_rows)

    @property
    def length(self) -> int:
        return len(self.information) + len(self.checks)

    @property
    def size(self) -> int:
        return int(self.ring.size ** len(self.information) * self.relations.size)

    @cached_property
    def unit_syndromes(self) -> Elements:
        """The syndrome of each unit vector."""
        found = np.zeros((self.length, len(self.checks)), ELEMENT)
        found[self.information] = self.tails
        found[self.checks, np.arange(len(self.checks))] = self.ring.one
        return found

    def syndromes(self, words: Array) -> Elements:
        """Each word moved onto the check columns. It is in the code if that is a relation."""
        moved = self.ring.matmul(words[:, self.information], self.tails)
        return np.asarray(self.ring.add[words[:, self.checks], moved])

    def contains(self, words: Array) -> Flags:
        return self.relations.contains(self.syndromes(words))


def informing_rows(ring: Ring, rows: Rows, leads: Integers) -> tuple[Elements, Flags]:
    """Each selected row's entry in its column of `leads`, and whether that column informs."""
    owner = np.repeat(np.arange(len(rows)), np.diff(rows.starts))
    is_lead = rows.columns == leads[owner]
    lead_values = np.zeros(len(rows), ELEMENT)
    lead_values[owner[is_lead]] = rows.values[is_lead]
    opens_level = np.diff(leads, prepend=-1) != 0
    return lead_values, ring.is_unit[lead_values] & opens_level
