"""The coset table: whether a is admissible depends only on the cosets ra + C.

So keep one cell per coset, which says whether all its vectors have the property, and look the
multiples of each coset's least vector up in order. A larger code merges cells. On a named basis
the table covers the levels below the present one, and the leading entry is added in the lookup.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.search import prices
from lexengine.search.cells import Cells
from lexengine.search.general import costs
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.cover import Cover, in_slices
from lexengine.search.general.interface import Allowance, Cost
from lexengine.search.general.scan import NONE, Choices, Pages, Test, make_choices, scan
from lexengine.search.general.sweeps import Fold, fold, plan_fold


class Table(Cover):
    """A `Search`, whose cells describe the vectors on the first `covered` coordinates."""

    name, is_sure, spent = costs.TABLE, True, 0.0
    bookmark: Any = None  # a level is a few passes over memory, which a checkpoint cannot hold

    def __init__(self, cosets: Cosets, cells: Cells, scalars: Integers) -> None:
        self.cosets, self.scalars = cosets, scalars
        self._primes = cosets.arithmetic.primes.tolist()
        super().__init__(cosets.arithmetic, lambda: cosets.echelon.form, cells)

    def clear(self) -> None:
        """Free the memory, and cover nothing."""
        self.covered, self._pivots = 0, self.cosets.echelon.count
        self._resume: dict[int, int] = {}
        super().clear()

    def regroup(self, width: int) -> None:
        super().regroup(width)
        self._choices: Choices | None = None

    @property
    def held_bytes(self) -> int:
        return self.values.nbytes + self._spare.nbytes if self.covered else 0

    def needed(self) -> int:
        """How many coordinates the table has to cover in the present level."""
        cosets = self.cosets
        if cosets.whole:
            return cosets.spec.length
        return cosets.level if cosets.level_has_words else cosets.level - 1

    def size_for(self, covered: int) -> int:
        cosets = self.cosets
        width = cosets.columns_within(covered)
        if self._pivots == cosets.echelon.count and width >= self.width and not cosets.whole:
            return int(self.size * cosets.ring.size ** (width - self.width))
        return self._count(width)

    def _count(self, width: int) -> int:
        size = 1
        for prime, free in zip(
            self._primes,
            (self.cosets.echelon.form.at[:width] < 0).sum(axis=0).tolist(),
            strict=True,
        ):
            size *= prime**free
        return size

    def cost(self) -> Cost:
        return self.cost_of(self.needed())

    def cost_of(self, covered: int) -> Cost:
        """Of covering so many coordinates, and scanning the table."""
        size = self.size_for(covered)
        seconds = costs.times(size, (covered - self.covered) * self.sweep_seconds + prices.SCAN)
        if self._pivots != self.cosets.echelon.count:
            seconds += self.size * prices.FOLD
        lookups = 2 * len(self.scalars) * min(size, 8192) + 256 * self.cosets.ring.size
        return Cost(seconds, (max(size, self.size) + size) * self.values.itemsize + 8 * lookups)

    def find(self, run: Run, allowance: Allowance) -> Elements | None:
        cosets = self.cosets
        self.cover(self.needed(), run)
        if self._choices is None:
            self._choices = make_choices(
                cosets.arithmetic, cosets.echelon.form, self.group, cosets.order, self.scalars
            )
        # With a zero fill, a candidate that failed in one level fails in every later one.
        monotone = self.covered < cosets.level and cosets.fill == 0
        resume = self._resume if monotone else {}
        for lead in cosets.leads():
            page, found = self._scan(self._choices, lead, resume.get(lead, 0), run)
            resume[lead] = page
            if found is not None:
                return found
        return None

    def cell(self, word: Elements) -> int:
        """The cell of a vector on the covered columns."""
        return int(self.values[self.index(word)])

    def cover(self, count: int, run: Run) -> None:
        """Catch up with the code, and take in the coordinates before `count`."""
        if self._pivots != self.cosets.echelon.count:
            self._fold(run)
        while self.covered < count:
            page = self.group.page
            self._take_next(run)
            self.covered += 1
            if self.group.page != page:
                self._resume.clear()

    def _take_next(self, run: Run) -> None:
        self.take(self.cosets.unit_vector(self.covered), run)

    def _fold(self, run: Run) -> None:
        cosets, old, size = self.cosets, self.group, self.size
        self._pivots = cosets.echelon.count
        if self._count(self.width) == size:
            return
        self.regroup(self.width)
        self._resume.clear()
        target = self.allocate(self.size)
        target.fill(self.cells.empty)
        images, spots = plan_fold(cosets.arithmetic, cosets.echelon.form, old, self.group)
        plan = Fold(old, self.group, images, spots, self.cells.are_sets)
        work = partial(fold, plan, self.values, target)
        in_slices(run, work, size // len(spots), len(spots) * prices.FOLD, shared=False)
        self.values = target

    def _scan(
        self, choices: Choices, lead: int, page: int, run: Run
    ) -> tuple[int, Elements | None]:
        """Scan from `page` on. Returns the page to go on from in a later level, and any find."""
        cosets = self.cosets
        # A page of candidates is as large as whole columns allow, and may be far below a full one.
        most = max(1, int(costs.SLICE / (self.group.page * prices.FOLD * len(self.scalars) + 1e-6)))
        step, parts = min(most, 64), 1
        test = Test(self.values, self.cells.keys, self.cells.are_sets, cosets.spec.zero_satisfies)

        def work(part: int) -> tuple[int, Elements]:
            found, first = np.empty(cosets.top + 1, ELEMENT), page + part * step
            pages = Pages(cosets.offset, cosets.fill, lead, first, first + step)
            return scan(
                self.arithmetic, self.form(), self.group, choices, test, pages, found
            ), found

        while True:
            for outcome, found in run.parallel(work, parts):
                if outcome >= 0:
                    return outcome, found
                if outcome == NONE:
                    return self.size // int(choices.counts[: choices.inner].prod()), None
            page += parts * step
            step, parts = min(most, 2 * step), run.threads
            run.check()
