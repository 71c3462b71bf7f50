"""Counts the weights of all sums of a vector from one list and a vector from another.

For a block of vectors b, a table holds w(b_j + x) for each column j and element x, with the block's
vectors side by side. The weights of b + o, for the whole block, are then the sum of the rows that
o's entries pick. That is plain vector addition, for any ring and any weight.
"""

from __future__ import annotations

import threading
from collections import Counter

import numpy as np

from lexengine.analysis import routes
from lexengine.base.arrays import ELEMENT, Array, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import kernel
from lexengine.rings import Ring
from lexengine.search.general.table import in_slices

_WIDEST_BLOCK = 4096
_CACHED_BYTES = 1 << 19
_COPIES = 4  # of each counter, since equal weights in a row would wait for one another


@kernel
def _fill_table(add: Elements, steps: Integers, columns: Elements, table: Array) -> None:
    for j in range(len(columns)):
        for x in range(len(add)):
            for i in range(columns.shape[1]):
                table[j, x, i] = steps[add[x, columns[j, i]]]


@kernel
def _count(
    add: Elements,
    steps: Integers,
    columns: Elements,
    table: Array,
    offsets: Elements,
    shift: Elements,
    times: int,
    counts: Integers,
) -> None:
    """Count b + o + shift so many `times`. Without a table, the block's `columns` are read."""
    length, width = columns.shape
    totals, word = np.empty(width, table.dtype), np.empty(length, np.uint16)
    grouped = length - length % 4 if len(table) else 0
    for offset in offsets:
        for j in range(length):
            word[j] = add[offset[j], shift[j]]
        totals[:] = 0
        for j in range(0, grouped, 4):
            a, b = table[j, word[j]], table[j + 1, word[j + 1]]
            c, d = table[j + 2, word[j + 2]], table[j + 3, word[j + 3]]
            for i in range(width):
                totals[i] += a[i] + b[i] + c[i] + d[i]
        for j in range(grouped, length):
            if len(table):
                a = table[j, word[j]]
                for i in range(width):
                    totals[i] += a[i]
            else:
                sums, entries = add[word[j]], columns[j]
                for i in range(width):
                    totals[i] += steps[np.uint64(sums[entries[i]])]
        for i in range(0, width - _COPIES + 1, _COPIES):
            for copy in range(_COPIES):
                counts[totals[np.uint64(i + copy)], copy] += times
        for i in range(width - width % _COPIES, width):
            counts[totals[i], 0] += times


class Tally:
    """`width` is the size of block that suits it best."""

    def __init__(self, ring: Ring, steps: Integers, length: int, run: Run) -> None:
        self._ring, self._steps, self._run = ring, steps, run
        self._bins = length * int(steps.max()) + 1
        self._type = routes.total_type(length, steps)
        self._seconds = routes.seconds_per_word(length, steps)
        self._counts: dict[int, Integers] = {}  # by thread
        self._sparse: Counter[int] = Counter()
        fitting = _CACHED_BYTES // routes.table_bytes(length, steps, 1)
        self.width = min(max(fitting, routes.NARROWEST_BLOCK), _WIDEST_BLOCK)
        self.set_block(np.zeros((1, length), ELEMENT), 0)

    def set_block(self, block: Elements, uses: int) -> None:
        """`uses` is how many offsets are to come: a table has to be worth its making."""
        self._columns = np.ascontiguousarray(block.T)
        length, width = self._columns.shape
        fits = routes.table_bytes(length, self._steps, width) <= routes.MOST_TABLE_BYTES
        tabled = fits and uses > self._ring.size and self._bins <= routes.MOST_BINS
        self._table = np.empty((length * tabled, self._ring.size, width), self._type)
        if tabled:
            _fill_table(self._ring.add, self._steps, self._columns, self._table)

    def add(self, offsets: Elements, shift: Elements | None = None, times: int = 1) -> None:
        """Count each vector of the block plus each offset plus the shift."""
        length, width = self._columns.shape
        shift = np.zeros(length, ELEMENT) if shift is None else np.ascontiguousarray(shift)
        offsets = np.ascontiguousarray(offsets)
        if self._bins > routes.MOST_BINS:
            self._add_sparse(self._ring.add[offsets, shift], times)
            return

        def work(first: int, last: int) -> None:
            if (thread := threading.get_ident()) not in self._counts:
                self._counts[thread] = np.zeros((self._bins, _COPIES), np.int64)
            _count(
                self._ring.add, self._steps, self._columns, self._table, offsets[first:last], shift,
                times, self._counts[thread],
            )  # fmt: skip

        each = self._seconds if len(self._table) else 1e-9 * length
        in_slices(self._run, work, len(offsets), each * width + 3e-9 * length)

    def _add_sparse(self, offsets: Elements, times: int) -> None:
        """For a weight with too many possible totals to keep a counter for each."""
        for offset in offsets:
            totals = self._steps[self._ring.add[offset[:, None], self._columns]].sum(axis=0)
            for total, count in zip(*np.unique(totals, return_counts=True), strict=True):
                self._sparse[int(total)] += int(count) * times
            self._run.memory.require(
                routes.WORKING_BYTES + 400 * len(self._sparse), "counting weights"
            )
            self._run.check()

    def take(self) -> dict[int, int]:
        """The count of each weight so far, lightest first. Counting then starts afresh."""
        found, self._sparse = self._sparse, Counter()
        for counts in self._counts.values():
            totals = counts.sum(axis=1)
            found.update({int(steps): int(totals[steps]) for steps in np.flatnonzero(totals)})
            counts[:] = 0
        return dict(sorted(found.items()))
