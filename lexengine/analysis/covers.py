"""Floors under the minimum weight, from information sets that cover the columns evenly.

Suppose that every word under level t_i of set i has been seen, and that no column is in more than
c sets. Then any other word weighs at least the sum of the t_i, over c. Brouwer and Zimmermann take
disjoint sets, with c = 1. Overlapping ones waste no columns where the rank does not divide the
length. If a shift maps the code to itself, one set stands for all its images.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lexengine.analysis import columns
from lexengine.analysis.information_sets import InformationSet, Sums
from lexengine.analysis.levels import Grades, Levels
from lexengine.analysis.packed import Packing
from lexengine.base.arrays import ELEMENT, Elements
from lexengine.linalg.matrices import minimal_rows
from lexengine.linalg.systematic import Systematic

_MOST_LAPS, _MOST_SETS, _MOST_ENTRIES = 16, 128, 1 << 24
_MOST_REDRAWS = 8
_DISJOINT_PRICE, _REDRAW_PRICE, _OVERLAP_PRICE = 0.5, 3, 20
_MOST_LISTED = 1 << 48
_HOPELESS_SECONDS = 1e20


class Position(NamedTuple):
    """The levels under `level` are done, and of that one the first `tasks`, a `share` of it."""

    level: int = 0
    tasks: int = 0
    share: float = 0.0


Positions = Mapping[str, Position]
"""By the keys of the `Levels`."""

START = Position()


class Plan(NamedTuple):
    """The `seconds` that a goal takes on one core, and where to begin."""

    seconds: float
    first: Levels


class Cover(NamedTuple):
    """An unseen word weighs at least `gain` steps for each level that is done in any member.

    A later cover of the same `name` is at least as good. The next one is made only after `price`
    times as long has gone into searching, since the later ones help less often.
    """

    name: str
    members: tuple[Levels, ...]
    gain: Fraction
    price: float = _DISJOINT_PRICE

    def floor(self, positions: Positions) -> float:
        """Infinite once every word has been seen."""
        done = [positions.get(member.key, START).level for member in self.members]
        if any(level > member.top for level, member in zip(done, self.members, strict=True)):
            return math.inf
        return -(-sum(done) * self.gain.numerator // self.gain.denominator)

    def plan(self, positions: Positions, goal: int) -> Plan:
        """To raise the floor to `goal` by always taking the cheapest level."""
        waiting, missing = [], (goal - 1) * self.gain.denominator // self.gain.numerator + 1
        for i, member in enumerate(self.members):
            level, _, share = positions.get(member.key, START)
            waiting.append((member.seconds(level) * (1 - share), i, level))
            missing -= level
        heapq.heapify(waiting)
        first, total = self.members[waiting[0][1]], 0.0
        while missing > 0 and total < _HOPELESS_SECONDS:
            seconds, i, level = waiting[0]
            total, missing = total + seconds, missing - 1
            if level == self.members[i].top:
                break
            heapq.heapreplace(waiting, (self.members[i].seconds(level + 1), i, level + 1))
        return Plan(total, first)


def all_at_once(packing: Packing, lists: Sequence[Elements]) -> Cover:
    """For the sums of a vector from each list. It proves nothing until all have been seen."""
    return Cover("all", (Sums(packing, lists),), Fraction(1))


def covers_of(rows: Elements, grades: Grades) -> Iterator[Cover]:
    """For the span of the rows. Each cover takes at most one more elimination."""
    ring, unit = grades.packing.ring, Fraction(grades.unit)
    if ring.size ** len(rows) <= _MOST_LISTED:
        yield all_at_once(grades.packing, [ring.mul[:, row] for row in rows])
    form = Systematic.of_matrix(ring, rows)
    if len(form.relation_rows):
        rows = _mixed(form)
        form = Systematic.of_matrix(ring, rows)
    first = InformationSet(form, form.size, grades)
    yield Cover("one set", (first,), unit)
    if not len(form.information):
        return
    if columns.applies(form, grades.packing.steps):
        yield Cover("columns", (columns.DependentColumns(form),), Fraction(1))
    if gain := _gain_by_shifts(form, rows):
        yield Cover("shifts", (first,), unit * gain)
    yield from _laps(first, rows, grades)


def _mixed(form: Systematic) -> Elements:
    """Few rows that span the code. Where two entries that are no units can add up to one, as 2
    and 3 do in Z6, some random words go in front, or columns that inform would be passed over."""
    ring, rows = form.ring, minimal_rows(form).dense()
    if len(ring.units) + np.count_nonzero(ring.ideals.radical) == ring.size:
        return rows
    factors = np.random.default_rng(0).integers(ring.size, size=(len(rows) + 16, len(rows)))
    return np.vstack([ring.matmul(factors.astype(ELEMENT), rows), rows])


def _gain_by_shifts(form: Systematic, rows: Elements) -> Fraction | None:
    """The images of the set under the shortest shift that keeps the code, over their overlap."""
    for shift in range(1, form.length // 2 + 1):
        if form.length % shift == 0 and all(
            form.contains(np.roll(some, shift, axis=1)).all() for some in (rows[:1], rows)
        ):
            overlap = int(np.bincount(form.information % shift).max())
            return Fraction(form.length // shift, overlap)
    return None


def _laps(first: InformationSet, rows: Elements, grades: Grades) -> Iterator[Cover]:
    """Each lap lets every column be in one more set, and new sets take the least used columns.
    What is left at a lap's end makes smaller sets, which serve that lap alone."""
    whole, random, size = first.form, np.random.default_rng(0), first.form.size
    rank, room = len(whole.information), min(_MOST_SETS, _MOST_ENTRIES // rows.size)
    full, lap, redraws = [first], 1, 0
    while lap <= _MOST_LAPS and room:
        small, uses = list[InformationSet](), np.zeros(whole.length, np.int64)
        for member in full:
            uses[member.form.information] += 1
        while room and (uses < lap).any():
            order, room = np.lexsort([random.random(whole.length), uses]), room - 1
            form = Systematic.of_matrix(whole.ring, rows, order[uses[order] < lap].tolist())
            if not len(form.information):
                break
            uses[form.information] += 1
            is_full = not small and len(form.information) >= rank
            (full if is_full else small).append(InformationSet(form, size, grades))
            price = _OVERLAP_PRICE if lap > 1 else _REDRAW_PRICE if redraws else _DISJOINT_PRICE
            name, gain = f"lap {lap}, draw {redraws}", Fraction(grades.unit, lap)
            yield Cover(name, (*full, *small), gain, price)
        if lap == 1 and len(full) < whole.length // rank and redraws < _MOST_REDRAWS:
            # Enough columns were left, but they were dependent. Deal the last set's out again.
            full, redraws = full[:-1], redraws + 1
        else:
            lap += 1
