"""The words of a linear code, level by level, in the order of their weight on an information set.

An information set is a set of columns on which the words take every value. A word is the one that
has its entries there, plus one of the words that are 0 there: the relations. A level's words are
met as sums of short lists, one for each stretch of the set and one for each pivot of the relations.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from lexengine.analysis import costs
from lexengine.analysis.levels import Grades, Task, Word
from lexengine.analysis.lightest import Screen, lightest_sum
from lexengine.analysis.packed import Packing, Tile, tiles
from lexengine.analysis.stretches import Stretch, Stretches
from lexengine.base.arrays import Elements, Integers
from lexengine.linalg.modules import Span, identity
from lexengine.linalg.systematic import Systematic

_SHORTEST_LIST, _MOST_LIST_SYMBOLS = 1 << 12, 1 << 21
_LIST_RATIO = 4  # to the square root of the words; shorter lists make more and smaller products


def multiples_of_pivots(span: Span) -> list[Elements]:
    """Lists whose sums are the words, each once. Words that end earlier come first."""
    ring = span.ring
    return [
        ring.mul[ring.integers[: ring.series.primes[depth], None], span.pivots[column, depth]]
        for column, depth in sorted(span.pivots)
    ]


def digest(*arrays: Elements | Integers) -> str:
    data = b"".join(repr(array.shape).encode() + array.tobytes() for array in arrays)
    return hashlib.sha256(data).hexdigest()[:16]


class Sums:
    """One level that holds all the sums of a vector from each list."""

    top = 0

    def __init__(self, packing: Packing, lists: Sequence[Elements]) -> None:
        self._packing, self._length = packing, lists[0].shape[1]
        self._lists = [packing.pack(vectors) for vectors in lists]
        self._sizes, self.key = [len(vectors) for vectors in lists], digest(*lists)

    def seconds(self, level: int) -> float:
        return costs.screening_seconds(math.prod(self._sizes), self._lists[0].shape[1])

    def tasks(self, level: int) -> Iterator[Task]:
        symbols, count = self._lists[0].shape[1], math.prod(self._sizes)
        for tile in tiles(self._sizes, symbols, costs.seconds_per_sum(symbols)):
            yield Task(tile.size / count, partial(self._lightest, tile))

    def _lightest(self, tile: Tile, below: int) -> Word | None:
        alphabet = self._packing.alphabet
        left, right = (side.sums(alphabet, self._lists) for side in tile)
        found = lightest_sum(alphabet, left, right, Screen(left.shape[1], 0), below)
        return found and Word(found.weight, self._packing.unpack(found.symbols, self._length))


class InformationSet:
    """Level t holds the words whose grades on the set add up to t. The code has `size` words."""

    def __init__(self, form: Systematic, size: int, grades: Grades) -> None:
        self.form, self._grades, self._packing = form, grades, grades.packing
        self._rank, ring = len(form.information), form.ring
        self._relation_count: int = size // ring.size**self._rank
        self.top = self._rank * int(grades.of.max())
        self.key = digest(form.information)
        # The checks come first, since the screen reads only them.
        tails = self._packing.pack(ring.neg[form.tails])
        self._rows = np.hstack([tails, self._packing.pack(identity(ring, self._rank))])
        self._places, self._seconds = tails.shape[1], dict[int, float]()

    def _words(self, level: int) -> int:
        count = self._grades.count(self._rank, level) * self._relation_count
        return -(-count // self._grades.symmetries) if level else count - 1

    def seconds(self, level: int) -> float:
        if level not in self._seconds:
            self._seconds[level] = costs.level_seconds(self._words(level), self._places)
        return self._seconds[level]

    @cached_property
    def _relations(self) -> list[Elements]:
        if self._relation_count == 1:
            return []
        packed = map(self._packing.pack, multiples_of_pivots(self.form.relations))
        blank = self._rows.shape[1] - self._places
        return [np.hstack([part, np.zeros((len(part), blank), part.dtype)]) for part in packed]

    def tasks(self, level: int) -> Iterator[Task]:
        if not (words := self._words(level)):
            return
        symbols, each = self._rows.shape[1], costs.seconds_per_sum(self._places)
        longest = max(_SHORTEST_LIST, _LIST_RATIO * math.isqrt(words))
        lists = Stretches(self._rows, self._grades, min(longest, _MOST_LIST_SYMBOLS // symbols))
        screen = Screen(self._places, level * self._grades.unit)
        leads = level > 0 and self._grades.symmetries > 1
        for product in lists.products(Stretch(0, self._rank, level, leads)):
            sizes = [*map(lists.size, product), *map(len, self._relations)]
            for tile in tiles(sizes, symbols, each):
                search = partial(self._lightest, partial(map, lists.vectors, product), tile, screen)
                yield Task(tile.size / words, search)

    def _lightest(
        self, stretches: Callable[[], Iterator[Elements]], tile: Tile, screen: Screen, below: int
    ) -> Word | None:
        form, packing, lists = self.form, self._packing, [*stretches(), *self._relations]
        left, right = (side.sums(packing.alphabet, lists) for side in tile)
        if (found := lightest_sum(packing.alphabet, left, right, screen, below)) is None:
            return None
        entries = np.empty(form.length, found.symbols.dtype)
        entries[form.checks] = packing.unpack(found.symbols, len(form.checks))
        entries[form.information] = packing.unpack(found.symbols[self._places :], self._rank)
        return Word(found.weight, entries)
