"""The tree on a named basis, where its order is that of Definition 3.7 and the first find wins.

When 0 is the least element, what a level rules out stays ruled out. So the walk for each leading
coefficient goes on from where it stood in the level before.
"""

from __future__ import annotations

import math

import numpy as np

from lexengine.base.arrays import Elements
from lexengine.base.control import Run
from lexengine.search.general.interface import Allowance, Cost, GivesUp
from lexengine.search.general.tree.base import TreeBase, pivots_in


class TreeSearch(TreeBase):
    """Its bookmark lists [level, rows, position]: beside that many selected vectors or more, every
    candidate of the level below the position fails."""

    is_sure = False

    def cost(self) -> Cost:
        cosets = self.cosets
        if cosets.top >= self.most_columns:
            return Cost(math.inf, 0)
        return self.proof([cosets.level - 1 - position for position in cosets.positions[-2::-1]])

    def find(self, run: Run, allowance: Allowance) -> Elements | None:
        cosets, deadline, crew = self.cosets, self.spent + allowance.seconds, self.crew
        geometry, form, columns = crew.geometry, cosets.echelon.form, np.arange(cosets.top + 1)
        shape = self.shape(form, columns, cosets.tails(), pivots_in(form, columns)[:, columns])
        rows, each = len(cosets.selected), 1 << geometry.bits * cosets.top
        marks = [mark for mark in self.bookmark or () if mark[0] == cosets.level]
        marked = max((position for _, count, position in marks if count <= rows), default=0)
        marks = [mark for mark in marks if mark[1] != rows]
        for lead in cosets.leads():
            first, found = int(geometry.places[lead]) * each, None
            start = max(marked, first + self._inherited(lead))
            if start >= first + each:
                continue
            shape.allowed[-1] = geometry.order == lead
            for passed, finds, seconds in crew.scan(run, shape, start, allowance.other_bytes):
                if passed > marked:
                    self.bookmark = [*marks, [cosets.level, rows, min(passed, first + each)]]
                self.spent += seconds
                found = finds if len(finds) else found
                if self.spent > deadline and found is None:
                    raise GivesUp
            if found is not None:
                return np.asarray(geometry.vectors(found, len(columns))[0])
        return None

    def _inherited(self, lead: int) -> int:
        """How far the last level that tried this lead came with it."""
        cosets, geometry = self.cosets, self.crew.geometry
        firsts = {level: vector for vector, level, _ in reversed(cosets.selected)}
        for level in range(0 if cosets.fill else cosets.level - 1, 0, -1):
            vector = firsts.get(level)
            if vector is None or geometry.places[lead] < geometry.places[vector[-1]]:
                return 1 << geometry.bits * cosets.columns_within(level - 1)
            if lead == vector[-1]:
                places = geometry.places[vector[:-1]].tolist()
                return sum(place << geometry.bits * j for j, place in enumerate(places))
        return 0
