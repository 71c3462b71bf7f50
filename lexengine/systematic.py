"""A long code in the few columns that matter.

Modulo the code, the unit vector of each information column equals a vector on the m check
columns, its tail. So R^n / C is R^m modulo the relations: the words that lie on the check columns.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexengine.arrays import ELEMENT, Array, Elements, Integers
from lexengine.modules import Span
from lexengine.rings import Ring
from lexengine.rows import Rows


@dataclass(frozen=True, eq=False)
class Systematic:
    """The code spanned by each e_(information[i]) - tails[i], and by `relation_rows`."""

    ring: Ring
    information: Integers
    checks: Integers
    tails: Elements
    relation_rows: Elements

    @classmethod
    def of_matrix(cls, ring: Ring, matrix: Array) -> Systematic:
        """Any generator matrix: redundant rows, zero rows or none."""
        span = Span(ring, matrix)
        information = np.array(
            [j for j in span.columns[::-1] if span.leading_ideal(j).all()], np.int64
        )
        checks = np.setdiff1d(np.arange(span.length), information)
        units = np.zeros((len(information), span.length), ELEMENT)
        units[np.arange(len(information)), information] = ring.one
        tails = span.reduce(units)[:, checks]
        generators = span.generators[[j not in information for j, _ in span.pivots]]
        relations = cls(ring, information, checks, tails, tails[:0]).syndromes(generators)
        return cls(ring, information, checks, tails, relations)

    @classmethod
    def of_lexicode(cls, ring: Ring, rows: Rows, leads: Integers) -> Systematic:
        """Rows as a search selects them on a coordinate basis; row i ends in column `leads[i]`."""
        owner = np.repeat(np.arange(len(rows)), np.diff(rows.starts))
        is_lead = rows.columns == leads[owner]
        lead_values = np.zeros(len(rows), ELEMENT)
        lead_values[owner[is_lead]] = rows.values[is_lead]
        opens_level = np.diff(leads, prepend=-1) != 0
        informs = ring.is_unit[lead_values] & opens_level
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
    def rank(self) -> int:
        return len(self.information) + self.relations.rank

    def syndromes(self, words: Array) -> Elements:
        """Each word moved onto the check columns. It is in the code if that is a relation."""
        moved = self.ring.matmul(words[:, self.information], self.tails)
        return np.asarray(self.ring.add[words[:, self.checks], moved])
