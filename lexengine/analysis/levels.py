"""What the search for a minimum weight is made of: a code's words, sorted into levels."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from lexengine.analysis.costs import keeping_units
from lexengine.analysis.packed import Packing
from lexengine.base.arrays import Elements, Integers
from lexengine.rings.balls import layers, sphere_sizes

_HIGHEST_GRADE = 256
_GRADES_OF_THE_LIGHTEST = 4


class Word(NamedTuple):
    weight: int
    entries: Elements


class Task(NamedTuple):
    """A `share` of a level. `search(below)` gives its lightest nonzero word under that weight."""

    share: float
    search: Callable[[int], Word | None]


class Levels(Protocol):
    """Up to multiples of equal weight, each word of the code is in one of the levels 0 to `top`.
    `key` names this way of sorting the words, for checkpoints."""

    key: str
    top: int

    def seconds(self, level: int) -> float:
        """What the level takes on one core."""

    def tasks(self, level: int) -> Iterator[Task]:
        """Always in the same order."""


class Grades:
    """Small whole numbers to count levels in: x weighs at least `unit * of[x]` steps.

    They are the steps themselves, unless those are so large that most levels would be empty.
    """

    def __init__(self, packing: Packing) -> None:
        self.packing, ring, steps = packing, packing.ring, packing.steps
        self.unit = 1
        if steps.max() > _HIGHEST_GRADE:
            self.unit = max(1, int(steps[steps > 0].min()) // _GRADES_OF_THE_LIGHTEST)
        self.of: Integers = np.minimum(steps // self.unit, _HIGHEST_GRADE)
        units = keeping_units(ring, steps)
        self.symmetries = len(units)
        self.is_least_multiple = ring.mul[units].min(axis=0) == np.arange(ring.size)

    def count(self, length: int, grade: int) -> int:
        """The number of vectors whose grades add up to that."""
        return _counts(self, length, grade | 15)[grade]

    def count_within(self, length: int, grade: int) -> int:
        return sum(_counts(self, length, grade | 15)[: grade + 1])

    def vectors(self, length: int, grade: int, leading: bool) -> Elements:
        """Those vectors; if `leading`, only the ones whose first entry that is not 0 is the least
        of its multiples by the units that keep the weight."""
        return _vectors(self, length, grade, leading)

    @cached_property
    def quadratic_modulus(self) -> int:
        """The weight is a quadratic function modulo this: it divides every third difference."""
        ring, differences = self.packing.ring, self.packing.steps
        for _ in range(3):
            differences = (
                differences[..., ring.add[ring.series.generators]] - differences[..., None, :]
            )
        return int(np.gcd.reduce(differences.ravel()))


grades_for = lru_cache(maxsize=8)(Grades)


@lru_cache(maxsize=1024)
def _counts(grades: Grades, length: int, radius: int) -> tuple[int, ...]:
    """Callers round the radius up, so that one list serves many grades."""
    return sphere_sizes(grades.of, length, radius)


@lru_cache(maxsize=128)
def _vectors(grades: Grades, length: int, grade: int, leading: bool) -> Elements:
    ball = layers(grades.of, length, grade)
    vectors = np.vstack([layer.dense(length)[layer.weights == grade] for layer in ball])
    if not leading:
        return vectors
    firsts = vectors[np.arange(len(vectors)), (vectors != 0).argmax(axis=1)]
    return np.asarray(vectors[grades.is_least_multiple[firsts]])
