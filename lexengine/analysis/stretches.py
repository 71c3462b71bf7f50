"""The combinations of some rows whose coefficients have a given grade, as products of lists.

A vector's grade is shared out in some way between the two halves of its columns. Halving goes on
until the lists are short enough to hold, and each such list is itself made from its halves.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexengine.analysis.costs import WORKING_BYTES
from lexengine.analysis.levels import Grades
from lexengine.analysis.packed import combinations, pair_sums
from lexengine.base.arrays import Elements

_FEW_VECTORS = 1 << 9  # up to this many are multiplied out one by one


class Stretch(NamedTuple):
    """The coefficients of one grade for the rows `start:stop`. If it `leads`, it holds only one of
    those that differ by a unit that keeps the weight."""

    start: int
    stop: int
    grade: int
    leads: bool


class Stretches:
    """For these packed rows, in lists of about `longest` vectors at most."""

    def __init__(self, rows: Elements, grades: Grades, longest: int) -> None:
        self._rows, self._grades, self._longest = rows, grades, longest
        self._sizes, self._lists, self._bytes = dict[Stretch, int](), dict[Stretch, Elements](), 0

    def products(self, stretch: Stretch) -> Iterator[tuple[Stretch, ...]]:
        """Each of its vectors is a sum of one from each member of just one of these."""
        length, grades = stretch.stop - stretch.start, self._grades
        count = grades.count(length, stretch.grade)
        if not stretch.grade and count == 1:
            yield ()
        elif length == 1 or count <= self._longest * (grades.symmetries if stretch.leads else 1):
            yield (stretch,)
        else:
            for first, second in self._halves(stretch):
                for head in self.products(first):
                    for tail in self.products(second):
                        yield head + tail

    def size(self, stretch: Stretch) -> int:
        if not stretch.leads:
            return self._grades.count(stretch.stop - stretch.start, stretch.grade)
        if stretch not in self._sizes:
            self._sizes[stretch] = (
                len(self._coefficients(stretch))
                if self._is_plain(stretch)
                else sum(self.size(a) * self.size(b) for a, b in self._halves(stretch))
            )
        return self._sizes[stretch]

    def vectors(self, stretch: Stretch) -> Elements:
        """Any thread may ask."""
        if (found := self._lists.get(stretch)) is not None:
            return found
        alphabet = self._grades.packing.alphabet
        if self._is_plain(stretch):
            rows = self._rows[stretch.start : stretch.stop]
            found = combinations(alphabet, self._coefficients(stretch), rows)
        else:
            pairs = [(self.vectors(a), self.vectors(b)) for a, b in self._halves(stretch)]
            found = np.vstack([pair_sums(alphabet.add, a, b, 0, len(a) * len(b)) for a, b in pairs])
        if self._bytes > WORKING_BYTES:
            self._lists, self._bytes = {}, 0
        self._lists[stretch], self._bytes = found, self._bytes + found.nbytes
        return found

    def _halves(self, stretch: Stretch) -> Iterator[tuple[Stretch, Stretch]]:
        (start, stop, grade, leads), count = stretch, self._grades.count
        middle = (start + stop) // 2
        for part in range(grade + 1):
            if count(middle - start, part) and count(stop - middle, grade - part):
                first = Stretch(start, middle, part, leads and part > 0)
                yield first, Stretch(middle, stop, grade - part, leads and part == 0)

    def _is_plain(self, stretch: Stretch) -> bool:
        length = stretch.stop - stretch.start
        return length == 1 or self._grades.count_within(length, stretch.grade) <= _FEW_VECTORS

    def _coefficients(self, stretch: Stretch) -> Elements:
        return self._grades.vectors(stretch.stop - stretch.start, stretch.grade, stretch.leads)
