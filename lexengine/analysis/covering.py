"""The covering radius, and the minimum weight with it, from the least weight in every coset.

The table takes in one coordinate at a time, as in the construction. A word whose last nonzero entry
is the x in the new coordinate weighs w(x) more than the lightest earlier vector in the coset of -x.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from lexengine.analysis.listing import Advance
from lexengine.analysis.routes import used_checks
from lexengine.base.arrays import ELEMENT, Array, Elements, Integers
from lexengine.base.control import Run
from lexengine.codes.block import BlockCode
from lexengine.linalg.modules import Span, identity
from lexengine.search.echelon import arithmetic, echelon_of
from lexengine.search.general.group import LANES, make_group, number
from lexengine.search.general.sweeps import shifts_of, sweep_bytes, sweep_wide
from lexengine.search.general.table import in_slices

_PIECE = 1 << 26


class _CosetWeights:
    """For each coset of the relations, the least weight so far; `empty` until it is reached."""

    def __init__(self, relations: Span, steps: Integers, run: Run) -> None:
        self._ring, self._echelon = arithmetic(relations.ring), echelon_of(relations)
        self._group = make_group(self._ring, self._echelon, relations.length)
        self._steps, self._run, self._elements = steps, run, np.arange(len(steps))
        narrow = (relations.length + 1) * int(steps.max()) < 255
        self.empty, self.size = 255 if narrow else 1 << 31, int(self._group.places[-1])
        self.cells: Array = np.empty(self.size + LANES, np.uint8 if narrow else np.uint32)
        self._spare = np.empty_like(self.cells)
        for first in range(0, len(self.cells), _PIECE):
            self.cells[first : first + _PIECE] = self.empty
            run.check()

    def shifts(self, unit: Elements) -> Integers:
        return shifts_of(self._ring, self._echelon, self._group, unit, self._elements)

    def indexes(self, shifts: Integers) -> list[int]:
        group = self._group
        return [number(group.radices, group.places, group.carries, digits) for digits in shifts]

    def take_coordinate(self, shifts: Integers) -> None:
        group, dtype = self._group, self.cells.dtype
        if dtype == np.uint8:
            sweep, seconds = partial(sweep_bytes, group, shifts, self._steps), 6e-11
        else:
            no_moves = np.zeros((0, 0, 0), dtype)
            sweep, seconds = partial(sweep_wide, group, shifts, self._steps, no_moves), 1.5e-9
        work = partial(sweep, self.cells, self.size, self._spare, self.empty)
        in_slices(self._run, work, self.size // group.page, group.page * len(shifts) * seconds)
        self.cells, self._spare = self._spare, self.cells

    def deepest(self) -> int:
        deepest = 0
        for first in range(0, self.size, _PIECE):
            deepest = max(deepest, int(self.cells[first : min(first + _PIECE, self.size)].max()))
            self._run.check()
        return deepest


def radius_and_minimum(
    code: BlockCode, steps: Integers, run: Run, advance: Advance
) -> tuple[int, int | None]:
    """For a linear code, in steps. The zero code has no minimum weight."""
    form, used = code.systematic, used_checks(code)
    units = np.vstack([identity(code.ring, int(used.sum())), form.tails[:, used]])
    table = _CosetWeights(Span(code.ring, form.relation_rows[:, used]), steps, run)
    table.cells[0], candidates = 0, []
    for done, unit in enumerate(units):
        advance(done / len(units))
        shifts = table.shifts(np.ascontiguousarray(unit))
        rests = table.cells[table.indexes(shifts[1:])]
        candidates += np.sort((steps[1:] + rests)[rests < table.empty])[:1].tolist()
        table.take_coordinate(shifts)
    radius = table.deepest() + int((~used).sum()) * int(steps.max())
    return radius, min(candidates, default=None)


def listed_radius(code: BlockCode, steps: Integers, run: Run, advance: Advance) -> int:
    """For any code that has a word: the table has a cell for every vector."""
    ring, length = code.ring, code.length
    table = _CosetWeights(Span(ring, np.zeros((0, length), ELEMENT)), steps, run)
    units = identity(ring, length)
    digits = np.array(table.indexes(table.shifts(ring.neg[units[0]])))
    for block in code.rows.blocks():
        table.cells[digits[block] @ ring.size ** np.arange(length)] = 0
    for done, unit in enumerate(units):
        advance(done / length)
        table.take_coordinate(table.shifts(unit))
    return table.deepest()
