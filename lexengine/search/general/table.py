"""The coset table: whether a is admissible depends only on the cosets ra + C.

So keep one cell per coset, which says whether all its vectors have the property, and look the
multiples of each coset's least vector up in order. One more coordinate, whose unit vector is in the
coset h, gives W'[s] = min over x of w(x) + W[s - xh]. A larger code merges cells. On a named basis
the table covers the levels below the present one, and the leading entry is added in the lookup.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers
from lexengine.base.control import Run
from lexengine.search.cells import Cells
from lexengine.search.general import costs
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.group import LANES, locate, make_group, number
from lexengine.search.general.scan import NONE, Choices, Test, make_choices, scan
from lexengine.search.general.sweeps import fold, plan_fold, shifts_of, sweep_bytes, sweep_wide


class Table:
    """`values[:size]` describes the vectors on the first `covered` coordinates."""

    name = costs.TABLE

    def __init__(self, cosets: Cosets, cells: Cells, scalars: Integers) -> None:
        self.cosets, self.cells, self.scalars = cosets, cells, scalars
        self._test = Test(cells.keys, cells.are_sets, cosets.spec.zero_satisfies)
        self._cell_bytes = np.dtype(cells.dtype).itemsize
        self._sweep_seconds = costs.sweep_seconds(cells)
        self._primes = cosets.arithmetic.primes.tolist()
        self.clear()

    def clear(self) -> None:
        """Free the memory, and cover nothing."""
        self.covered, self.size = 0, 1
        self.values: Array = np.full(1 + LANES, self.cells.origin, self.cells.dtype)
        self._spare = self.values[:0]
        self._pivots = self.cosets.echelon.count
        self._choices: Choices | None = None
        self._resume: dict[int, int] = {}
        self._regroup(0)

    @property
    def held_bytes(self) -> int:
        return self.values.nbytes + self._spare.nbytes

    def needed(self) -> int:
        """How many coordinates the table has to cover in the present level."""
        cosets = self.cosets
        if cosets.whole:
            return cosets.spec.length
        return cosets.level if cosets.level_has_words else cosets.level - 1

    def size_for(self, covered: int) -> int:
        cosets = self.cosets
        width = cosets.columns_within(covered)
        if self._pivots == cosets.echelon.count and width >= self._width and not cosets.whole:
            return int(self.size * cosets.ring.size ** (width - self._width))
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

    def cost(self, covered: int) -> tuple[float, int]:
        """The seconds that covering so many coordinates will take, and the bytes."""
        size = self.size_for(covered)
        seconds = costs.times(size, (covered - self.covered) * self._sweep_seconds + costs.SCAN)
        if self._pivots != self.cosets.echelon.count:
            seconds += self.size * costs.FOLD
        lookups = 2 * len(self.scalars) * min(size, 8192) + 256 * self.cosets.ring.size
        return seconds, (max(size, self.size) + size) * self._cell_bytes + 8 * lookups

    def find(self, run: Run) -> Elements | None:
        """The least admissible candidate of the present level."""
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
        cosets, group = self.cosets, self.group
        digits = np.empty_like(group.radices)
        locate(cosets.arithmetic, cosets.echelon.form, group.digit_at, word.copy(), digits)
        return int(self.values[number(group.radices, group.places, group.carries, digits)])

    def cover(self, count: int, run: Run) -> None:
        """Catch up with the code, and take in the coordinates before `count`."""
        if self._pivots != self.cosets.echelon.count:
            self._fold(run)
        while self.covered < count:
            self._take_coordinate(run)
            self.covered += 1

    def _regroup(self, width: int) -> None:
        cosets = self.cosets
        self.group = make_group(cosets.arithmetic, cosets.echelon.form, width)
        self._width, self.size, self._choices = width, int(self.group.places[-1]), None

    def _widen(self, width: int) -> int:
        """Let the group grow. Returns where the cells end, padded with empty ones to a page."""
        filled, page = self.size, self.group.page
        if width > self._width:
            self._regroup(width)
        if self.group.page != page:
            self._resume.clear()
            old, self.values = self.values, self._allocate(self.group.page)
            self.values[:filled], self.values[filled:] = old[:filled], self.cells.empty
        return max(filled, self.group.page)

    def _allocate(self, size: int) -> Array:
        spare, self._spare = self._spare, np.empty(0, self.cells.dtype)
        if len(spare) == size + LANES:
            return spare
        del spare  # freed first, so that no more than two tables are ever held
        return np.empty(size + LANES, self.cells.dtype)

    def _take_coordinate(self, run: Run) -> None:
        cosets, cells = self.cosets, self.cells
        unit = cosets.unit_vector(self.covered)
        filled = self._widen(len(unit))
        group, target = self.group, self._allocate(self.size)
        shifts = shifts_of(cosets.arithmetic, cosets.echelon.form, group, unit, cells.elements)
        sweep = (
            partial(sweep_bytes, group, shifts, cells.costs)
            if self._cell_bytes == 1
            else partial(sweep_wide, group, shifts, cells.costs, cells.moves)
        )
        work = partial(sweep, self.values, filled, target, cells.empty)
        in_slices(run, work, self.size // group.page, group.page * self._sweep_seconds)
        self.values, self._spare = target, self.values

    def _fold(self, run: Run) -> None:
        cosets, old, size = self.cosets, self.group, self.size
        self._pivots = cosets.echelon.count
        if self._count(self._width) == size:
            return
        self._regroup(self._width)
        self._resume.clear()
        target = self._allocate(self.size)
        target.fill(self.cells.empty)
        images, spots = plan_fold(cosets.arithmetic, cosets.echelon.form, old, self.group)
        work = partial(
            fold, old, self.group, images, spots, self.cells.are_sets, self.values, target
        )
        in_slices(run, work, size // len(spots), len(spots) * costs.FOLD, shared=False)
        self.values = target

    def _scan(
        self, choices: Choices, lead: int, page: int, run: Run
    ) -> tuple[int, Elements | None]:
        """Scan from `page` on. Returns the page to go on from in a later level, and any find."""
        cosets = self.cosets
        # A page of candidates is as large as whole columns allow, and may be far below a full one.
        most = max(1, int(costs.SLICE / (self.group.page * costs.FOLD * len(self.scalars) + 1e-6)))
        step, parts = min(most, 64), 1

        def work(part: int) -> tuple[int, Elements]:
            found, first = np.empty(cosets.top + 1, ELEMENT), page + part * step
            outcome = scan(
                cosets.arithmetic, cosets.echelon.form, self.group, choices, self._test,
                self.values, cosets.offset, cosets.fill, lead, first, first + step, found,
            )  # fmt: skip
            return outcome, found

        while True:
            for outcome, found in run.parallel(work, parts):
                if outcome >= 0:
                    return outcome, found
                if outcome == NONE:
                    return self.size // int(choices.counts[: choices.inner].prod()), None
            page += parts * step
            step, parts = min(most, 2 * step), run.threads
            run.check()


def _share(work: Callable[[int, int], None], span: range, parts: int, part: int) -> None:
    work(span.start + len(span) * part // parts, span.start + len(span) * (part + 1) // parts)


def in_slices(
    run: Run, work: Callable[[int, int], None], count: int, seconds_each: float, shared: bool = True
) -> None:
    """Call `work(first, last)` over `range(count)`, in short slices, on all threads if `shared`."""
    if count * seconds_each < costs.WORTH_A_THREAD:
        work(0, count)
        return
    done = 0
    while done < count:
        parts = run.threads if shared else 1
        stop = min(count, done + parts * max(1, int(costs.SLICE / seconds_each)))
        run.parallel(partial(_share, work, range(done, stop), parts), parts)
        done = stop
        run.check()
