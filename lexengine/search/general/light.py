"""The light-vector search: for a minimum weight, only the vectors below it can spoil a coset.

On a basis given by rows a full coset table spans all of R^n from the first level on. But in level i
only the light vectors inside V_i matter. So list the light vectors once, by level, and mark each in
a table over V_i / C when its level comes. That table is scanned and merged like any other.
"""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import Array, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import kernel
from lexengine.base.llvm import borrowed
from lexengine.rings.balls import Layer, next_layer, zero_layer
from lexengine.search import prices
from lexengine.search.cells import Cells
from lexengine.search.echelon import Arithmetic, Echelon, add_multiple, simplify
from lexengine.search.general import costs
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.cover import in_slices
from lexengine.search.general.group import Group, index_of, locate
from lexengine.search.general.interface import Cost
from lexengine.search.general.table import Table

_PIECE = 1 << 16


@kernel
def _levels(ring: Arithmetic, units: Elements, columns: Elements, values: Elements) -> Array:
    """The level of each vector: its last coefficient that is not 0."""
    levels = np.empty(len(columns), np.int32)
    for k in range(len(columns)):
        level, total = len(units) + 1, 0
        while total == 0:
            level -= 1
            for i in range(columns.shape[1]):
                total = ring.add[total, ring.mul[values[k, i], units[columns[k, i], level - 1]]]
        levels[k] = level
    return levels


@kernel
def _mark(
    ring: Arithmetic,
    echelon: Echelon,
    group: Group,
    units: Elements,
    vectors: tuple[Elements, Elements],
    cells: Array,
) -> None:
    ring, echelon, group, units, (columns, values) = borrowed(
        (ring, echelon, group, units, vectors)
    )
    word, digits = np.zeros(len(group.digit_at), np.uint16), np.empty_like(group.radices)
    for k in range(len(columns)):
        for i in range(columns.shape[1]):
            add_multiple(ring, word, values[k, i], units[columns[k, i]], len(word))
        locate(ring, echelon, group.digit_at, word, digits)
        cells[index_of(group, digits)] = 0


class LightTable(Table):
    """Here `covered` counts levels, and a cell is 0 if its coset has a light vector."""

    name = costs.LIGHT

    def __init__(self, cosets: Cosets, cells: Cells, scalars: Integers, units: Elements) -> None:
        self._units = units.copy()
        self._count_light, self._light_bytes = costs.light_vectors(cells, cosets.spec.length)
        super().__init__(cosets, cells, scalars)

    def clear(self) -> None:
        super().clear()
        self._pieces: list[tuple[Elements, Elements, Integers]] | None = None

    @property
    def held_bytes(self) -> int:
        return super().held_bytes + (0 if self._pieces is None else self._light_bytes)

    def needed(self) -> int:
        return self.cosets.level

    def cost_of(self, covered: int) -> Cost:
        seconds = costs.times(self.size_for(covered), prices.FOLD + prices.SCAN)
        if self._pieces is None:
            seconds += costs.light_seconds(self._count_light, len(self._units))
        return Cost(seconds, super().cost_of(covered).bytes + self._light_bytes)

    def _list(self, run: Run) -> list[tuple[Elements, Elements, Integers]]:
        """The light vectors' columns, entries and levels, in pieces that are sorted by level."""
        cells, length, pieces = self.cells, len(self._units), []
        waiting, step = [zero_layer()], max(1, 16 * _PIECE // (length * len(cells.steps)))
        while waiting:
            layer = next_layer(waiting.pop(), cells.steps, length, cells.empty - 1)
            levels = _levels(self.arithmetic, self._units, layer.columns, layer.values)
            rising = np.argsort(levels, kind="stable")
            pieces.append((layer.columns[rising], layer.values[rising], levels[rising]))
            parents = np.flatnonzero(layer.weights + cells.steps[1:].min() < cells.empty)
            for first in range(0, len(parents), step):
                some = parents[first : first + step]
                waiting.append(Layer._make(part[some] for part in layer))
            run.check()
        return pieces

    def _take_next(self, run: Run) -> None:
        if self._pieces is None:
            self._pieces = self._list(run)
        level, form, units = self.covered + 1, self.form(), self._units
        self.widen(level, run)
        runs = [
            (columns[first:last], values[first:last])
            for columns, values, levels in self._pieces
            for first, last in [levels.searchsorted(np.array([level, level + 1], levels.dtype))]
            if first < last
        ]
        count = sum(len(columns) for columns, _ in runs)
        if count > len(units) and self.cosets.level == level:
            simplify(self.arithmetic, form, units)  # their sums then need little reducing

        def work(first: int, last: int) -> None:
            for vectors in runs[first:last]:
                _mark(self.arithmetic, form, self.group, units, vectors, self.values)

        if runs:
            in_slices(run, work, len(runs), costs.light_seconds(count, len(units)) / len(runs))
