"""The echelon form of `lexengine.modules`, grown one word at a time, for kernels to use."""

from __future__ import annotations

import weakref
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Flags, Integers
from lexengine.base.jit import inlined, kernel
from lexengine.linalg.modules import Span
from lexengine.rings import Ring


class Arithmetic(NamedTuple):
    """A ring's tables and its `Series`."""

    add: Elements
    mul: Elements
    neg: Elements
    integers: Elements
    primes: Integers
    generators: Integers
    depth: Integers
    digit: Integers


class Echelon(NamedTuple):
    """The pivot of a slot is `rows[at[column, depth]]`; `at` is -1 where there is none."""

    at: Array
    rows: Elements


_arithmetics: weakref.WeakKeyDictionary[Ring, Arithmetic] = weakref.WeakKeyDictionary()


def arithmetic(ring: Ring) -> Arithmetic:
    if ring not in _arithmetics:
        _arithmetics[ring] = Arithmetic(ring.add, ring.mul, ring.neg, ring.integers, *ring.series)
    return _arithmetics[ring]


def empty_echelon(ring: Ring, rows: int, columns: int) -> Echelon:
    at = np.full((columns, len(ring.series.primes)), -1, np.int32)
    return Echelon(at, np.zeros((rows, columns), ELEMENT))


def echelon_of(span: Span) -> Echelon:
    at = empty_echelon(span.ring, 0, span.length).at
    for row, slot in enumerate(span.pivots):
        at[slot] = row
    return Echelon(at, span.generators)


@inlined
def add_multiple(ring: Arithmetic, word: Elements, factor: int, row: Elements, stop: int) -> None:
    """word += factor * row, in the columns before `stop`."""
    products = ring.mul[factor]
    for j in range(stop):
        word[j] = ring.add[word[j], products[row[j]]]


@inlined
def clear_column(ring: Arithmetic, echelon: Echelon, word: Elements, column: int) -> bool:
    """Subtract pivots until the word is 0 in this column. False if a slot has no pivot."""
    row = 0
    while word[column] and row >= 0:
        row = echelon.at[column, ring.depth[word[column]]]
        if row >= 0:
            factor = ring.neg[ring.integers[ring.digit[word[column]]]]
            add_multiple(ring, word, factor, echelon.rows[row], column + 1)
    return row >= 0


@kernel
def sift(ring: Arithmetic, echelon: Echelon, word: Elements) -> int:
    """Clear the word from its last column down. The column that stops it; -1 for a member."""
    for column in range(len(word) - 1, -1, -1):
        if word[column] and not clear_column(ring, echelon, word, column):
            return column
    return -1


@kernel
def simplify(ring: Arithmetic, echelon: Echelon, vectors: Elements) -> None:
    """Subtract words from each vector, clearing every column that can be cleared."""
    for vector in vectors:
        for column in range(len(vector) - 1, -1, -1):
            clear_column(ring, echelon, vector, column)


@kernel
def _insert(ring: Arithmetic, echelon: Echelon, count: int, row: Elements) -> int:
    """Add the left multiples of `row` as pivots from `count` on. Returns the growth in size."""
    gain, word = 1, np.empty_like(row)
    for generator in ring.generators:
        for j in range(len(row)):
            word[j] = ring.mul[generator, row[j]]
        column = sift(ring, echelon, word)
        while column >= 0:
            depth = ring.depth[word[column]]
            prime, factor = ring.primes[depth], 1
            while factor * ring.digit[word[column]] % prime != 1:
                factor += 1
            for j in range(column + 1):
                echelon.rows[count, j] = ring.mul[ring.integers[factor], word[j]]
                word[j] = ring.mul[ring.integers[prime % len(ring.integers)], word[j]]
            echelon.at[column, depth] = count
            count += 1
            gain *= prime
            column = sift(ring, echelon, word)
    return gain


@kernel
def leading_ideal(ring: Arithmetic, echelon: Echelon, column: int) -> Integers:
    """The entries that words ending in this column have there."""
    members, count = np.zeros(len(ring.neg), np.int64), 1
    for depth in range(len(ring.primes)):
        row = echelon.at[column, depth]
        if row >= 0:
            step, prime = echelon.rows[row, column], ring.primes[depth]
            for k in range(count * (prime - 1)):
                members[count + k] = ring.add[members[k], step]
            count *= prime
    return members[:count]


@kernel
def mark_leaders(
    ring: Arithmetic, echelon: Echelon, column: int, order: Integers, is_leader: Flags
) -> None:
    """Mark the least element of each class modulo the leading ideal.

    The least vector of a coset has such an element in every column, so only those are tried.
    """
    members = leading_ideal(ring, echelon, column)
    seen = np.zeros(len(order), np.bool_)
    for x in order:
        is_leader[x] = not seen[x]
        if is_leader[x]:
            for member in members:
                seen[ring.add[x, member]] = True


class GrowingEchelon:
    """An `Echelon` with room for more words and columns."""

    def __init__(self, ring: Ring, columns: int) -> None:
        self._ring = ring
        self._arithmetic = arithmetic(ring)
        self.count = 0
        self.form = empty_echelon(ring, 0, columns)

    def bytes_with(self, more_rows: int, columns: int) -> int:
        """The most memory that making room for that much can take."""
        rows = self.count + more_rows * len(self._arithmetic.primes)
        return 6 * rows * max(columns, len(self.form.at))

    def make_room(self, rows: int, columns: int) -> None:
        old = self.form
        height, width = old.rows.shape
        if rows > height or columns > width:
            self.form = empty_echelon(
                self._ring,
                height if rows <= height else max(rows, 2 * height),
                width if columns <= width else max(columns, 2 * width),
            )
            self.form.at[:width] = old.at
            self.form.rows[:height, :width] = old.rows

    def insert(self, row: Elements) -> int:
        """Add R * row. Returns how many times larger the span has become."""
        self.make_room(self.count + len(self._arithmetic.primes), len(row))
        gain = _insert(self._arithmetic, self.form, self.count, row)
        self.count = int(self.form.at.max()) + 1
        return int(gain)
