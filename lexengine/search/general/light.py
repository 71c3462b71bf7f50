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
from lexengine.search.cells import Cells
from lexengine.search.counting import light_vectors
from lexengine.search.echelon import Arithmetic, Echelon, add_multiple, clear_column
from lexengine.search.general import costs
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.group import Group, index_of, locate
from lexengine.search.general.table import Table, in_slices


@kernel
def _extend(
    ring: Arithmetic, units: Elements, elements: Integers, weights: Integers, cap: int,
    tree: Array, count: int, first: int, last: int,
) -> int:  # fmt: skip
    """Append each light vector that is one of `first:last` with one more entry at a later place.

    A row of `tree` is a vector: its parent, the place and value of its last entry, its weight, and
    its level.
    """
    for parent in range(first, last):
        for k, x in enumerate(elements):
            if x == 0 or tree[parent, 3] + weights[k] >= cap:
                continue
            for place in range(tree[parent, 1] + 1, len(units)):
                tree[count, 0], tree[count, 1], tree[count, 2] = parent, place, x
                tree[count, 3] = tree[parent, 3] + weights[k]
                level, total = len(units) + 1, 0
                while total == 0:
                    level, node = level - 1, count
                    while node:
                        term = ring.mul[tree[node, 2], units[tree[node, 1], level - 1]]
                        total, node = ring.add[total, term], tree[node, 0]
                tree[count, 4] = level
                count += 1
    return count


@kernel
def _simplify(ring: Arithmetic, echelon: Echelon, units: Elements) -> None:
    """Subtract words from the unit vectors, so that sums of them need little reducing."""
    for unit in units:
        for column in range(len(unit) - 1, -1, -1):
            clear_column(ring, echelon, unit, column)


@kernel
def _mark(
    ring: Arithmetic, echelon: Echelon, group: Group, units: Elements, tree: Array,
    nodes: Integers, cells: Array,
) -> None:  # fmt: skip
    word, digits = np.zeros(len(group.digit_at), np.uint16), np.empty_like(group.radices)
    for node in nodes:
        while node:
            add_multiple(ring, word, tree[node, 2], units[tree[node, 1]], len(word))
            node = tree[node, 0]
        locate(ring, echelon, group.digit_at, word, digits)
        cells[index_of(group, digits)] = 0


class LightTable(Table):
    """Here `covered` counts levels, and a cell is 0 if its coset has a light vector."""

    name = costs.LIGHT

    def __init__(self, cosets: Cosets, cells: Cells, scalars: Integers, units: Elements) -> None:
        self._units = units.copy()
        self._light = light_vectors(cells, cosets.spec.length)
        super().__init__(cosets, cells, scalars)

    def clear(self) -> None:
        super().clear()
        self._tree: Array | None = None

    @property
    def held_bytes(self) -> int:
        return super().held_bytes + (0 if self._tree is None else costs.LIGHT_BYTES * self._light)

    def needed(self) -> int:
        return self.cosets.level

    def cost(self, covered: int) -> tuple[float, int]:
        size = self.size_for(covered)
        seconds = costs.times(size, costs.FOLD + costs.SCAN)
        if self._tree is None:
            seconds += costs.light_seconds(self._light, len(self._units))
        return seconds, super().cost(covered)[1] + costs.LIGHT_BYTES * self._light

    def _list(self, run: Run) -> Array:
        cells, ring = self.cells, self.cosets.arithmetic
        tree = np.zeros((self._light, 5), np.int32)
        tree[0, 1], count, done = -1, 1, 0
        step = max(1, (1 << 20) // (len(self._units) * max(1, len(cells.elements))))
        while done < count:
            first, done = done, min(count, done + step)
            count = _extend(
                ring,
                self._units,
                cells.elements,
                cells.costs,
                cells.empty,
                tree,
                count,
                first,
                done,
            )
            run.check()
        return tree

    def _take_coordinate(self, run: Run) -> None:
        cosets = self.cosets
        if self._tree is None:
            self._tree = self._list(run)
        tree, filled = self._tree, self._widen(self.covered + 1)
        if self.size > filled:
            old, self.values = self.values, self._allocate(self.size)
            self.values[:filled], self.values[filled:] = old[:filled], self.cells.empty
        nodes = np.flatnonzero(tree[:, 4] == self.covered + 1)
        ring, form, units = cosets.arithmetic, cosets.echelon.form, self._units
        if len(nodes) > len(units) and cosets.level == self.covered + 1:
            _simplify(ring, form, units)

        def work(first: int, last: int) -> None:
            _mark(ring, form, self.group, units, tree, nodes[first:last], self.values)

        in_slices(run, work, len(nodes), costs.light_seconds(1, len(units)))
