"""The Hamming weight over a field: a word of weight t is t dependent columns of the check matrix.

Going through the sets of columns costs the same in every field, so this is the way for a short
code over a large one, where each set of entries has too many values. The elimination is a
kernel's own because it is shared by all the sets that begin alike, and takes nanoseconds for each.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from lexengine.analysis import costs
from lexengine.analysis.levels import Task, Word
from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.jit import inlined, kernel
from lexengine.linalg.modules import left_kernel
from lexengine.linalg.systematic import Systematic

_MOST_ENTRIES = 1 << 22
_TASK_SECONDS = 0.02


class _Field(NamedTuple):
    add: Elements
    mul: Elements
    minus_inverse: Elements


@inlined
def _project(field: _Field, columns: Elements, rests: Elements, chosen: int, height: int) -> None:
    """Take the columns after the `chosen` one modulo it, which leaves them one entry shorter."""
    pivot = 0
    while pivot < height - 1 and not columns[chosen, pivot]:
        pivot += 1
    scale = field.minus_inverse[columns[chosen, pivot]]
    for j in range(chosen + 1, len(columns)):
        factor = field.mul[scale, columns[j, pivot]]
        for i in range(height - 1):
            at = i + (i >= pivot)
            rests[j, i] = field.add[columns[j, at], field.mul[factor, columns[chosen, at]]]


@inlined
def _advance(chosen: Integers, among: int) -> int:
    """Go on to the next subset of range(among). Returns the first place that has changed."""
    place = len(chosen) - 1
    while chosen[place] == among - len(chosen) + place:
        place -= 1
    chosen[place] += 1
    for later in range(place + 1, len(chosen)):
        chosen[later] = chosen[later - 1] + 1
    return place


@kernel
def _dependent(field: _Field, columns: Elements, chosen: Integers, count: int) -> int:
    """Try so many subsets, from `chosen` on. Returns a later column in their span, or -1."""
    (length, height), size = columns.shape, len(chosen)
    stack = np.empty((size + 1, length, height), np.uint16)
    stack[0] = columns
    for tried in range(count):
        for depth in range(_advance(chosen, length - 1) if tried else 0, size):
            _project(field, stack[depth], stack[depth + 1], chosen[depth], height - depth)
        for j in range(chosen[size - 1] + 1 if size else 0, length):
            entries = 0
            for i in range(height - size):
                entries |= stack[size, j, i]
            if not entries:
                return j
    return -1


def _subset(number: int, size: int, among: int) -> Integers:
    """The subset of range(among) that has this number in lexicographic order."""
    chosen = list[int]()
    for member in range(among):
        if len(chosen) < size:
            holding = math.comb(among - member - 1, size - len(chosen) - 1)
            if number < holding:
                chosen.append(member)
            else:
                number -= holding
    return np.array(chosen, np.int64)


def applies(form: Systematic, steps: Integers) -> bool:
    small = form.length * len(form.checks) ** 2 <= _MOST_ENTRIES
    return bool(small and form.ring.is_field and (steps[1:] == 1).all())


class DependentColumns:
    """Level t holds the words of weight t. It is searched only once the lower ones prove empty."""

    key = "columns"

    def __init__(self, form: Systematic) -> None:
        ring = self._ring = form.ring
        self._field = _Field(ring.add, ring.mul, ring.neg[ring.inverse])
        self._columns, self.top = form.unit_syndromes, len(form.checks) + 1

    def seconds(self, level: int) -> float:
        sets = math.comb(len(self._columns), level) if level else 0
        return costs.column_seconds(sets, self.top - level)

    def tasks(self, level: int) -> Iterator[Task]:
        among = len(self._columns) - 1
        subsets = math.comb(among, level - 1) if level else 0
        step = max(1, int(subsets * _TASK_SECONDS / max(self.seconds(level), _TASK_SECONDS)))
        for first in range(0, subsets, step):
            count = min(step, subsets - first)
            yield Task(count / subsets, partial(self._search, level, first, count))

    def _search(self, level: int, first: int, count: int, below: int) -> Word | None:
        chosen = _subset(first, level - 1, len(self._columns) - 1)
        last = _dependent(self._field, self._columns, chosen, count) if level < below else -1
        if last < 0:
            return None
        support, entries = [*chosen.tolist(), last], np.zeros(len(self._columns), ELEMENT)
        entries[support] = left_kernel(self._ring, self._columns[support])[0]
        return Word(int(np.count_nonzero(entries)), entries)
