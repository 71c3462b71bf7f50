"""A cell for each coset of a code, which takes in one coordinate at a time.

One more coordinate, whose unit vector is in the coset h, gives W'[s] = min over x of
w(x) + W[s - xh]. The coset table of the search and the covering radius are both built on this.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from lexengine.base.arrays import Array, Elements
from lexengine.base.control import Run
from lexengine.search import prices
from lexengine.search.cells import Cells
from lexengine.search.echelon import Arithmetic, Echelon
from lexengine.search.general import costs
from lexengine.search.general.costs import LANES
from lexengine.search.general.group import locate, make_group, number
from lexengine.search.general.sweeps import Sweep, shifts_of, sweep_bytes, sweep_wide


class Cover:
    """`values[:size]` has a cell for each coset of the words that `form()` gives, among the vectors
    on the first `width` columns. At first there is no column, and only the vector 0."""

    def __init__(self, ring: Arithmetic, form: Callable[[], Echelon], cells: Cells) -> None:
        self.arithmetic, self.form, self.cells = ring, form, cells
        self.sweep_seconds = costs.sweep_seconds(ring.primes, cells)
        self.clear()

    def clear(self) -> None:
        self.values: Array = np.full(1 + LANES, self.cells.origin, self.cells.dtype)
        self._spare = self.values[:0]
        self.regroup(0)

    def regroup(self, width: int) -> None:
        self.group = make_group(self.arithmetic, self.form(), width)
        self.width, self.size = width, int(self.group.places[-1])

    def index(self, vector: Elements) -> int:
        """The cell of a vector on the columns."""
        group, digits = self.group, np.empty_like(self.group.radices)
        locate(self.arithmetic, self.form(), group.digit_at, vector.copy(), digits)
        return int(number(group.radices, group.places, group.carries, digits))

    def allocate(self, size: int) -> Array:
        spare, self._spare = self._spare, np.empty(0, self.cells.dtype)
        if len(spare) == size + LANES:
            return spare
        del spare  # freed first, so that no more than two tables are ever held
        return np.empty(size + LANES, self.cells.dtype)

    def widen(self, width: int, run: Run) -> None:
        """Add columns, whose new cosets have no vector yet."""
        filled = self.size
        if width > self.width:
            self.regroup(width)
            self._pad(filled, self.size, run)

    def _pad(self, filled: int, size: int, run: Run) -> None:
        old, self.values = self.values, self.allocate(size)
        self.values[:filled], rest = old[:filled], self.values[filled:]
        in_slices(run, lambda a, b: rest[a:b].fill(self.cells.empty), len(rest), prices.SCAN)

    def take(self, unit: Elements, run: Run) -> None:
        """Take in a coordinate with that unit vector, which may reach into new columns."""
        cells, filled, page = self.cells, self.size, self.group.page
        if len(unit) > self.width:
            self.regroup(len(unit))
        group = self.group
        if group.page != page:  # a sweep reads whole pages
            self._pad(filled, group.page, run)
        shifts = shifts_of(self.arithmetic, self.form(), group, unit, cells.elements)
        target, filled = self.allocate(self.size), max(filled, group.page)
        sweep = Sweep(shifts, cells.costs, cells.moves, self.values, target, filled, cells.empty)
        work = partial(sweep_bytes if target.itemsize == 1 else sweep_wide, group, sweep)
        in_slices(run, work, self.size // group.page, group.page * self.sweep_seconds)
        self.values, self._spare = target, self.values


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
