"""The classical binary lexicode at low and middle rate, with no table of cosets.

Level n + 1 selects the least vector of length n at distance d - 1 or more from the code so far,
under a leading 1. Two exact searches find it, or show that there is none: the ring tree while a
syndrome fits a machine word, and `ClassSearch` at any length.

The code of even distance d is that of distance d - 1 with a parity bit in front. The tree works on
the odd code, which has half the syndromes. The class search works on the even one, whose averages
are tighter by a half.

A row is an integer whose bit j is the coefficient of b_(j+1), so its bit length is its level.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from lexengine.base.arrays import ELEMENT
from lexengine.base.control import Run
from lexengine.search.binary.lowrate_classes import ClassSearch
from lexengine.search.binary.lowrate_cost import sieves
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.demands import scalars_for
from lexengine.search.general.interface import Allowance, GivesUp
from lexengine.search.general.tree.search import TreeSearch
from lexengine.spec import MAX_LENGTH, parse_spec

_ODD_TREE, _CLASSES = "odd tree", "classes"


def _with_parity(row: int) -> int:
    return row << 1 | row.bit_count() & 1


def _odd_tree(distance: int) -> TreeSearch:
    condition = {"weight": "hamming", "min": distance}
    spec = parse_spec({"ring": "F2", "length": MAX_LENGTH, "property": condition})
    return TreeSearch(Cosets(spec), scalars_for(spec), spec.weight.steps, distance)


def _next_row(tree: TreeSearch, rows: Sequence[int], searched: int, run: Run) -> int | None:
    """The tree's row of level `searched + 1`, once it has caught up with the levels before."""
    cosets, by_level = tree.cosets, {row.bit_length(): row for row in rows}
    while cosets.level <= searched:
        cosets.next_level()
        if row := by_level.get(cosets.level):
            cosets.add(np.array([row >> j & 1 for j in cosets.positions], ELEMENT))
    while True:
        try:
            found = tree.find(run, Allowance())
            break
        except GivesUp as refusal:  # a budget that is shared may have room by now
            run.memory.require(refusal.needed_bytes, "the list of near codewords")
    if found is None:
        return None
    row = sum(1 << j for j, bit in zip(cosets.positions, found, strict=True) if bit)
    cosets.add(found)
    return row


class LowRate:
    """Goes on from `rows`, which are the lexicode's generators in levels 1 to `searched`.

    `state` is that pair as it stands, and any thread may read it.
    """

    def __init__(
        self,
        distance: int,
        rows: Sequence[int] = (),
        searched: int = 0,
        bookmarks: Mapping[str, Any] | None = None,
    ) -> None:
        self.state = tuple(rows), searched
        self._distance, self._given = distance, dict(bookmarks or {})
        self._tree: TreeSearch | None = None
        self._classes: ClassSearch | None = None

    @property
    def bookmarks(self) -> dict[str, Any]:
        searches = {_ODD_TREE: self._tree, _CLASSES: self._classes}
        return self._given | {name: s.bookmark for name, s in searches.items() if s and s.bookmark}

    def advance(self, run: Run, length: int, on_level: Callable[[], None] | None = None) -> None:
        """Search until `length` levels are done. `on_level` is called after each gain."""
        while self.state[1] < length:
            run.check()
            (rows, searched), first = self.state, self._first_open_level()
            if searched < first - 1:
                self.state = rows, min(first - 1, length)
            elif not rows:
                self.state = ((1 << first) - 1,), first
            else:
                by_tree = sieves(self._distance, len(rows), searched - len(rows))
                row = self._by_tree(run) if by_tree else self._by_classes(run)
                self.state = (*rows, row) if row else rows, searched + 1
            if on_level:
                on_level()

    def _first_open_level(self) -> int:
        """A row's own columns add at most half their number to the covering radius, so the next
        row needs at least half as many of its own."""
        levels = [0, *(row.bit_length() for row in self.state[0][-2:])]
        if len(levels) == 1:
            return self._distance
        return levels[-1] + (levels[-1] - levels[-2] + 1) // 2

    def _by_tree(self, run: Run) -> int | None:
        (rows, searched), parity = self.state, 1 - self._distance % 2
        if self._tree is None:
            self._tree = _odd_tree(self._distance - parity)
            self._tree.bookmark = self._given.get(_ODD_TREE)
        row = _next_row(self._tree, [row >> parity for row in rows], searched - parity, run)
        return _with_parity(row) if row and parity else row

    def _by_classes(self, run: Run) -> int | None:
        (rows, searched), odd = self.state, self._distance % 2
        even = [_with_parity(row) for row in rows] if odd else rows
        search = ClassSearch(self._distance + odd, even, searched + odd, self._given.get(_CLASSES))
        self._tree, self._classes = None, search
        while not search.step(run):
            run.check()
        self._classes = None
        return search.row and search.row >> odd


def warm_up() -> None:
    """Compile and cache both searches' kernels."""
    run = Run(threads=1)
    _next_row(_odd_tree(3), [0b111], 3, run)
    ClassSearch(4, [0b1111], 5).step(run)
