"""The minimum weight by disjoint information sets (Brouwer and Zimmermann), over any ring.

Once every word that weighs less than t_i on set i has been seen, any other weighs at least the sum
of the t_i. That floor rises, the lightest word seen falls, and they meet long before the code has
been listed. A word is its entries on a set, plus one of the words that are 0 there: the relations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from lexengine.analysis.routes import seconds_per_word
from lexengine.analysis.tally import Tally
from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.polynomials import power_product
from lexengine.codes.block import BlockCode
from lexengine.linalg.systematic import Systematic
from lexengine.rings import Ring
from lexengine.search.general.costs import times

WORKING_BYTES = 1 << 28
_MOST_STEPS = 64
_MOST_SETS = 32
_MOST_ELIMINATION = 1 << 28
_CHUNK_ENTRIES = 1 << 20


def _count(steps: Integers, columns: int, weight: int) -> int:
    return power_product([(np.bincount(steps).tolist(), columns)], weight + 1)[weight]


class _Light:
    """The combinations of some rows whose coefficients have a given weight."""

    def __init__(self, ring: Ring, steps: Integers, rows: Elements) -> None:
        self._ring, self._steps, self._rows = ring, steps, rows
        self._lists: dict[int, tuple[Elements, Integers]] = {}

    def count(self, weight: int, rows: int | None = None) -> int:
        return _count(self._steps, len(self._rows) if rows is None else rows, weight)

    def _list(self, weight: int) -> tuple[Elements, Integers]:
        """The combinations in the order of their last row, as far as they fit, and how many of
        them use only the first i rows."""
        if weight not in self._lists:
            width = self._rows.shape[1]
            pieces, ends = [np.zeros((int(weight == 0), width), ELEMENT)], [int(weight == 0)]
            for last in range(len(self._rows)):
                count = self.count(weight, last + 1)
                if count * width > _CHUNK_ENTRIES:
                    break
                pieces += self._ending(weight, last)
                ends.append(count)
            self._lists[weight] = np.vstack(pieces), np.array(ends)
        return self._lists[weight]

    def _ending(self, weight: int, last: int) -> Iterator[Elements]:
        ring = self._ring
        for x in np.flatnonzero((self._steps > 0) & (self._steps <= weight)):
            for chunk in self.chunks(weight - int(self._steps[x]), last):
                yield ring.add[chunk, ring.mul[x, self._rows[last]]]

    def chunks(self, weight: int, rows: int | None = None) -> Iterator[Elements]:
        """Those of the first so many rows, or of all, a bounded number at a time."""
        rows = len(self._rows) if rows is None else rows
        listed, ends = self._list(weight)
        held = min(rows, len(ends) - 1)
        if ends[held]:
            yield listed[: ends[held]]
        for last in range(held, rows):
            yield from self._ending(weight, last)


class _InformationSet:
    """Every word that weighs less than `reached` on it has been seen."""

    def __init__(self, form: Systematic, steps: Integers) -> None:
        self.form, self._steps, self.reached = form, steps, 0
        halves = np.array_split(form.tails, 2)
        self._halves = [_Light(form.ring, steps, half) for half in halves]

    def seconds(self) -> float:
        """To raise `reached` by one."""
        form, width = self.form, len(self.form.checks)
        words = _count(self._steps, len(form.information), self.reached) * form.relations.size
        lists = sum(half.count(self.reached) for half in self._halves) + form.relations.size
        return times(words, seconds_per_word(width, self._steps)) + times(lists, 2e-8 * width)

    def lightest(self, run: Run) -> int | None:
        """Among the nonzero words that weigh `reached` on it."""
        form, weight = self.form, self.reached
        tally = Tally(form.ring, self._steps, len(form.checks), run)
        for left in range(weight + 1):
            lists = [_Vectors(form.relations.size, form.relations.words)] + [
                _Vectors(half.count(part), partial(half.chunks, part))
                for half, part in zip(self._halves, (left, weight - left), strict=True)
            ]
            few, more, most = sorted(lists, key=lambda vectors: vectors.size)
            _add_sums(tally, few, more, most, run)
        counts = tally.take()
        if weight == 0:
            counts[0] -= 1
        return min((weight + total for total, count in counts.items() if count), default=None)


class _Vectors(NamedTuple):
    size: int
    chunks: Callable[[], Iterator[Elements]]


def _add_sums(tally: Tally, few: _Vectors, more: _Vectors, most: _Vectors, run: Run) -> None:
    """Count all sums of a vector from each list."""
    for chunk in most.chunks() if few.size else ():
        for first in range(0, len(chunk), tally.width):
            tally.set_block(chunk[first : first + tally.width], few.size * more.size)
            for offsets in more.chunks():
                for shift in chain.from_iterable(few.chunks()):
                    tally.add(offsets, shift)
                    run.check()


def applies(code: BlockCode, steps: Integers) -> bool:
    small = len(code.generators) ** 2 * code.length <= _MOST_ELIMINATION
    return bool(small and steps[1:].all() and steps.max() <= _MOST_STEPS)


def _disjoint_sets(code: BlockCode, steps: Integers, run: Run) -> list[_InformationSet]:
    rows = code.generators.dense()
    rows = rows[:, rows.any(axis=0)]
    # A column of zeros keeps the list of check columns from being empty.
    rows, sets = np.pad(rows, ((0, 0), (0, 1))), list[_InformationSet]()
    left = np.arange(rows.shape[1])
    while len(sets) < _MOST_SETS:
        form = Systematic.of_matrix(code.ring, rows, left.tolist())
        if not len(form.information):
            break
        sets.append(_InformationSet(form, steps))
        left = np.setdiff1d(left, form.information)
        run.check()
    return sets


def enclose_minimum(
    code: BlockCode, steps: Integers, floor: int, seconds: float, run: Run
) -> tuple[int, int]:
    """A floor under the minimum weight and a word's weight, in steps. They are equal, unless that
    would take more than so many `seconds`."""
    rows = code.generators.dense()
    ceiling = int(steps[rows[rows.any(axis=1)]].sum(axis=1).min())
    sets, spent = _disjoint_sets(code, steps, run), 0.0
    while sets and (floor := max(floor, sum(one.reached for one in sets))) < ceiling:
        cheapest = min(sets, key=_InformationSet.seconds)
        spent += cheapest.seconds()
        if spent > seconds:
            break
        ceiling = min(ceiling, cheapest.lightest(run) or ceiling)
        cheapest.reached += 1
    return min(floor, ceiling), ceiling
