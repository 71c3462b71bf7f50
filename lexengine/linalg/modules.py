"""Left submodules of R^n in echelon form, for any finite ring.

The additive series of the ring splits each column into slots of prime order. Gaussian elimination
on the slots needs only addition, so it serves rings with zero divisors, noncommutative rings and
rings that are not principal alike. The last column is the most significant, as in Definition 3.7.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from lexengine.base import effort
from lexengine.base.arrays import ELEMENT, Array, Elements, Flags
from lexengine.base.primes import ceil_log
from lexengine.rings import Ring

Slot = tuple[int, int]
"""A column, and a depth in the ring's series."""

_FEW_ENTRIES = 1 << 11
_SMALL_ROWS = 32


class Span:
    """The left span of some rows.

    `pivots[column, depth]` is a word that is zero past that column and has the digit 1 at that
    depth. Every word is one sum of pivots, each taken fewer times than its slot's prime.

    >>> from lexengine.rings import get_ring
    >>> code = Span(get_ring("Z4"), np.array([[1, 1, 2], [0, 2, 0]]))
    >>> code.size, code.rank, code.is_free, [2, 0, 0] in code
    (8, 2, False, True)
    """

    def __init__(self, ring: Ring, rows: Array) -> None:
        self.ring = ring
        self.length = rows.shape[1]
        self.pivots: dict[Slot, Elements] = {}
        pool = rows.astype(ELEMENT)
        for column in reversed(range(self.length)):
            pool = self._eliminate(pool[:, : column + 1])

    def _eliminate(self, pool: Elements) -> Elements:
        """Take the pivots of the last column. Return generators of the words that are 0 there."""
        ring, series = self.ring, self.ring.series
        column = pool.shape[1] - 1
        leads = pool[:, -1]
        if not leads.any():
            return pool
        if (units := ring.is_unit[leads]).any():  # one row clears the column
            first = int(units.argmax())
            row = ring.mul[ring.inverse[leads[first]], pool[first]]
            for depth, generator in enumerate(series.generators):
                self._keep((column, depth), ring.mul[generator, row])
            pool = add_multiples(ring, pool, ring.neg[leads], row)
            return pool[pool.any(axis=1)]
        waiting, kernel = pool[leads != 0], [pool[leads == 0]]
        while len(waiting):
            # Scalars keep this column an ideal: close one row under them, then clear the rest.
            first = int(ring.ideals.size[waiting[:, -1]].argmax())
            multiples = ring.mul[series.generators[:, None], waiting[first]]
            kernel.append(self._absorb(multiples))
            waiting = self._sift(np.delete(waiting, first, axis=0), column)
            kernel.append(waiting[waiting[:, -1] == 0])
            waiting = waiting[waiting[:, -1] != 0]
        pool = np.concatenate(kernel)
        return pool[pool.any(axis=1)]

    def _absorb(self, words: Elements) -> Elements:
        """Add words to the last column's pivots, and return what falls below that column."""
        ring, series = self.ring, self.ring.series
        column, fallen = words.shape[1] - 1, []
        for word in words:
            todo = [word]
            while todo:
                word = self._sift(todo.pop()[None], column)[0]
                if word[-1] == 0:
                    fallen.append(word)
                    continue
                depth = int(series.depth[word[-1]])
                prime = int(series.primes[depth])
                factor = ring.integers[pow(int(series.digit[word[-1]]), -1, prime)]
                self._keep((column, depth), ring.mul[factor, word])
                todo.append(ring.mul[ring.integers[prime % ring.characteristic], word])
        return np.array(fallen, ELEMENT).reshape(-1, column + 1)

    def _keep(self, slot: Slot, word: Elements) -> None:
        self.pivots[slot] = np.zeros(self.length, ELEMENT)
        self.pivots[slot][: len(word)] = word

    def _sift(self, words: Elements, column: int) -> Elements:
        """Clear one column of every word whose entry there is a leading entry of the span."""
        ring, series = self.ring, self.ring.series
        for depth in reversed(range(len(series.primes))):
            if (pivot := self.pivots.get((column, depth))) is not None:
                leads = words[:, column]
                times = np.where(series.depth[leads] == depth, series.digit[leads], 0)
                factors = ring.neg[ring.integers[times]]
                words = add_multiples(ring, words, factors, pivot[: words.shape[1]])
        return words

    @cached_property
    def size(self) -> int:
        return math.prod(int(self.ring.series.primes[depth]) for _, depth in self.pivots)

    @cached_property
    def columns(self) -> list[int]:
        """The columns that have a pivot, last first."""
        return sorted({column for column, _ in self.pivots}, reverse=True)

    @property
    def generators(self) -> Elements:
        """The pivots, which generate the span as a group."""
        return np.array([*self.pivots.values()], ELEMENT).reshape(len(self.pivots), self.length)

    def leaders(self, column: int) -> Elements:
        """One word for each entry that words which end at `column` have there, 0 included."""
        ring = self.ring
        words = np.zeros((1, self.length), ELEMENT)
        for depth, prime in enumerate(ring.series.primes):
            if (pivot := self.pivots.get((column, depth))) is not None:
                multiples = ring.mul[ring.integers[:prime, None], pivot]
                words = ring.add[multiples[:, None], words].reshape(-1, self.length)
        return words

    def leading_ideal(self, column: int) -> Flags:
        """The left ideal of the entries at `column` of the words that end there."""
        members = np.zeros(self.ring.size, bool)
        members[self.leaders(column)[:, column]] = True
        return members

    def reduce(self, vectors: Array) -> Elements:
        """The member of each row's coset that is least by element number, last column first."""
        ring, reduced = self.ring, vectors.astype(ELEMENT)
        for column in self.columns:
            leaders = self.leaders(column)
            values, inverse = np.unique(reduced[:, column], return_inverse=True)
            best = ring.add[values[:, None], leaders[:, column]].argmin(axis=1)
            reduced = ring.add[reduced, leaders[best[inverse]]]
        return reduced

    def contains(self, vectors: Array) -> Flags:
        """Whether each row is in the span."""
        words = vectors.astype(ELEMENT)
        for column in self.columns:
            words = self._sift(words, column)
        return np.asarray(~words.any(axis=1))

    def __contains__(self, vector: Array | list[int]) -> bool:
        return bool(self.contains(np.asarray(vector)[None])[0])

    def words(self) -> Iterator[Elements]:
        """Every word, in blocks of bounded size."""
        ring, block, outer = self.ring, np.zeros((1, self.length), ELEMENT), []
        for (_, depth), pivot in self.pivots.items():
            multiples = ring.mul[ring.integers[: ring.series.primes[depth], None], pivot]
            if block.size * len(multiples) <= 1 << 20:
                block = ring.add[multiples[:, None], block].reshape(-1, self.length)
            else:
                outer.append(multiples)

        def walk(depth: int, offset: Elements) -> Iterator[Elements]:
            if depth == len(outer):
                yield ring.add[block, offset]
            else:
                for multiple in outer[depth]:
                    yield from walk(depth + 1, ring.add[offset, multiple])

        return walk(0, np.zeros(self.length, ELEMENT))

    @cached_property
    def rank(self) -> int:
        """The fewest generators. By Nakayama's lemma it is the most that C/MC needs over the
        simple ring R/M, for any maximal two-sided ideal M."""
        ring, generators, rank = self.ring, self.generators, 0
        for ideal in ring.ideals.maximal_two_sided if self.pivots else ():
            shrunk = Span(ring, times_ideal(ring, ideal, generators))
            residue = ring.size // int(np.count_nonzero(ideal))
            rank = max(rank, ceil_log(self.size // shrunk.size, residue))
        return rank

    @property
    def is_free(self) -> bool:
        return bool(self.size == self.ring.size**self.rank)


def add_multiples(ring: Ring, rows: Elements, factors: Array, row: Elements) -> Elements:
    """Each of `rows` plus its factor times `row`."""
    effort.check()
    if rows.size <= _FEW_ENTRIES:
        return np.asarray(ring.add[rows, ring.mul[factors[:, None], row]])
    result, touched = rows.copy(), np.flatnonzero(factors)
    terms = (
        ring.mul[:, row][factors[touched]]
        if len(touched) > ring.size
        else (ring.mul[factors[touched, None], row])
    )
    result[touched] = ring.add.ravel()[rows[touched].astype(np.int32) * ring.size + terms]
    return result


def identity(ring: Ring, size: int) -> Elements:
    return np.eye(size, dtype=ELEMENT) * ELEMENT(ring.one)


def times_ideal(ring: Ring, ideal: Flags, rows: Elements) -> Elements:
    """Generators of I * C, for a two-sided ideal I and the span C of the rows."""
    members = np.flatnonzero(ideal)
    # One member of each depth generates the ideal as a group.
    scalars = members[np.unique(ring.series.depth[members], return_index=True)[1][1:]]
    return np.asarray(ring.mul[scalars[:, None, None], rows].reshape(-1, rows.shape[1]))


class Solver:
    """Solves x @ matrix = target, modulo the span of the rows `modulo`.

    >>> from lexengine.rings import get_ring
    >>> solver = Solver(get_ring("Z4"), np.array([[1, 1], [0, 2]]))
    >>> solver.solve(np.array([[3, 1]])).tolist(), solver.kernel.tolist()
    ([[3, 1]], [[0, 2]])
    """

    def __init__(self, ring: Ring, matrix: Array, modulo: Array | None = None) -> None:
        self._count = len(matrix)
        rows = matrix if modulo is None else np.vstack([matrix, modulo])
        record = np.zeros((len(rows), self._count), ELEMENT)
        record[: self._count] = identity(ring, self._count)
        self.span = Span(ring, np.hstack([record, rows]))

    def solve(self, targets: Array) -> Elements:
        """For each target that has one, the least solution, last entry most significant."""
        blank = np.zeros((len(targets), self._count), ELEMENT)
        reduced = self.span.reduce(np.hstack([blank, self.span.ring.neg[targets]]))
        return reduced[:, : self._count]

    @cached_property
    def kernel(self) -> Elements:
        """Generators of the solutions for the target 0."""
        below = [column < self._count for column, _ in self.span.pivots]
        return self.span.generators[below, : self._count]


def left_kernel(ring: Ring, matrix: Array) -> Elements:
    """Generators of the x with x @ matrix = 0."""
    return Solver(ring, matrix).kernel


def clear_by_units(
    ring: Ring, matrix: Array, among: Iterable[int]
) -> tuple[Elements, dict[int, int]]:
    """Gauss and Jordan's elimination, as far as it goes: a column of `among` is cleared if a row
    that is still unused has a unit there. Returns the rows, and the row of each such column.

    Unlike `Span` it takes the columns in any order, and makes one pivot for each, not one a slot.
    """
    rows, unused, pivots = matrix.astype(ELEMENT), np.ones(len(matrix), bool), dict[int, int]()
    for column in among:
        if len(pivots) == len(rows):
            break
        units = ring.is_unit[rows[:, column]] & unused
        if units[at := int(units.argmax())]:
            pivot = ring.mul[ring.inverse[rows[at, column]], rows[at]]
            rows = add_multiples(ring, rows, ring.neg[rows[:, column]], pivot)
            rows[at], unused[at], pivots[column] = pivot, False, at
    return rows, pivots


def quick_inverse(ring: Ring, matrix: Array) -> Elements | None:
    """A small matrix's inverse by unit pivots alone. Over a local ring every basis has them."""
    count = len(matrix)
    if count > _SMALL_ROWS:
        return None
    rows, pivots = clear_by_units(ring, np.hstack([matrix, identity(ring, count)]), range(count))
    return rows[[*pivots.values()], count:] if len(pivots) == count else None


def inverse(ring: Ring, matrix: Array) -> Elements:
    """The inverse of a square matrix whose rows are a basis."""
    found = quick_inverse(ring, matrix)
    return Solver(ring, matrix).solve(identity(ring, len(matrix))) if found is None else found
