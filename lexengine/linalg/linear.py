"""Linear algebra over any finite ring: fewest generators and the canonical form."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.linalg.modules import Solver, Span, times_ideal
from lexengine.linalg.systematic import Systematic
from lexengine.rings import Ring


def is_frobenius(ring: Ring) -> bool:
    """Whether every code is the dual of its dual. By Honold's theorem, whether the socle is
    principal; every principal ideal ring is Frobenius."""
    ideals = ring.ideals
    if ideals.all_principal:
        return True
    socle = np.asarray(~ring.mul[ideals.radical].any(axis=0))
    return ideals.generator_of(socle) is not None


def gains_of(ring: Ring, rows: Elements) -> Integers:
    """How many times larger each row makes the span of those before it.

    >>> from lexengine.rings import get_ring
    >>> gains_of(get_ring("Z4"), np.array([[2, 0], [1, 0], [3, 0], [0, 1]])).tolist()
    [2, 2, 1, 4]
    """
    gains, primes = np.full(len(rows), ring.size), ring.series.primes
    if len(Systematic.of_matrix(ring, rows).information) < len(rows):
        for row, depth in Solver(ring, rows).span.pivots:
            if row < len(rows):  # a relation that ends in this row
                gains[row] //= primes[depth]
    return gains


def fewest_generators(ring: Ring, rows: Elements, modulo: Elements | None = None) -> Elements:
    """As few vectors as possible that span, with the rows `modulo`, what `rows` do with them.

    By Nakayama's lemma only C/JC matters, for the radical J, and that module is semisimple: taking
    a cyclic submodule that is as large as possible, again and again, gives the fewest.
    """
    if not rows.any():
        return rows[:0]
    known = times_ideal(ring, ring.ideals.radical, rows)
    known = known if modulo is None else np.vstack([known, modulo])
    below = Span(ring, known)
    whole = Span(ring, np.vstack([rows, known]))
    waiting = whole.generators[[slot not in below.pivots for slot in whole.pivots]]
    if ring.size == np.count_nonzero(ring.ideals.radical) * ring.series.primes[0]:
        return waiting  # R/J is a prime field, so a basis of the group C/JC is one of the module
    chosen = []
    while len(waiting):
        vector, below = _widest_vector(below, waiting)
        chosen.append(vector)
        waiting = waiting[~below.contains(waiting)]
    return np.array(chosen, ELEMENT).reshape(-1, rows.shape[1])


def _widest_vector(below: Span, group: Elements) -> tuple[Elements, Span]:
    """The combination of `group` that adds the most to `below`, and the span with it.

    If the idempotent e generates what annihilates g, then R(g + ev) = Rg + Rev.
    """
    ring, vector = below.ring, group[0]
    idempotents = np.flatnonzero(ring.mul.diagonal() == np.arange(ring.size))
    while True:
        grown = Span(ring, np.vstack([below.generators, vector]))
        idle = idempotents[below.contains(ring.mul[idempotents[:, None], vector])]
        parts = ring.mul[idle[ring.ideals.size[idle].argmax()], group]
        missing = parts[~grown.contains(parts)]
        if not len(missing):
            return vector, grown
        vector = ring.add[vector, missing[0]]


class Howell:
    """The reduced echelon form of a span, first column first: Howell's form on Z_m.

    The words that begin in a column have a left ideal there. Its least generator, or 1, leads a
    row, whose later entries are the least that the later rows allow.
    """

    def __init__(self, ring: Ring, rows: Elements) -> None:
        self._span = Span(ring, rows[:, ::-1])

    def reduce(self, vectors: Elements) -> Elements:
        """The least vector of each row's coset, first column most significant."""
        return self._span.reduce(vectors[:, ::-1])[:, ::-1]

    @cached_property
    def rows(self) -> Elements:
        span, ring = self._span, self._span.ring
        found = [(j, row) for j in span.columns for row in _leading_rows(span, j)]
        rows = np.array([row for _, row in found], ELEMENT).reshape(len(found), span.length)
        spots = np.arange(len(found)), np.array([j for j, _ in found], np.int64)
        leads = np.zeros_like(rows)
        leads[spots], rows[spots] = rows[spots], 0
        return np.asarray(ring.add[span.reduce(rows), leads][:, ::-1])


def _leading_rows(span: Span, column: int) -> list[Elements]:
    """Words whose entries generate the column's leading ideal: one, if it is principal."""
    ring, leaders = span.ring, span.leaders(column)
    entries = leaders[:, column]
    leaders = leaders[np.lexsort([entries, entries != ring.one, -ring.ideals.size[entries]])]
    rows, reached = [], np.zeros(1, ELEMENT)
    while len(reached) < len(leaders):
        rows.append(leaders[np.isin(leaders[:, column], reached).argmin()])
        reached = np.unique(ring.add[np.ix_(reached, np.unique(ring.mul[:, rows[-1][column]]))])
    return rows
