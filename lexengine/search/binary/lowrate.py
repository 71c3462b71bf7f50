"""The classical binary lexicode at low and middle rate, with no table of cosets.

Level n + 1 selects the least vector of length n at distance d - 1 or more from the code so far,
under a leading 1. Two exact searches find it, or show that there is none: `BallSieve` while a
syndrome fits a machine word, and `ClassSearch` at any length.

The code of even distance d is that of distance d - 1 with a parity bit in front. The sieve works on
the odd code, which has half the syndromes. The class search works on the even one, whose averages
are tighter by a half.

A row is an integer whose bit j is the coefficient of b_(j+1), so its bit length is its level.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from lexengine.base.arrays import Integers
from lexengine.base.control import Run
from lexengine.search.binary.lowrate_balls import BallSieve
from lexengine.search.binary.lowrate_classes import ClassSearch
from lexengine.search.binary.lowrate_cost import sieves


def _with_parity(row: int) -> int:
    return row << 1 | row.bit_count() & 1


class LowRate:
    """Goes on from `rows`, which are the lexicode's generators in levels 1 to `searched`.

    `state` is that pair as it stands, and any thread may read it.
    """

    def __init__(self, distance: int, rows: Sequence[int] = (), searched: int = 0) -> None:
        self.state = tuple(rows), searched
        self._distance = distance
        self._search: BallSieve | ClassSearch | None = None
        self._arenas: list[Integers] = []

    def advance(self, run: Run, length: int, on_level: Callable[[], None] | None = None) -> None:
        """Search until `length` levels are done. `on_level` is called after each gain."""
        while self.state[1] < length:
            run.check()
            if self._step(run, length) and on_level:
                on_level()

    def _step(self, run: Run, length: int) -> bool:
        rows, searched = self.state
        first = self._first_open_level()
        if searched < first - 1:
            self.state = rows, min(first - 1, length)
        elif not rows:
            self.state = ((1 << first) - 1,), first
        else:
            search = self._search = self._search or self._open()
            if not search.step(run):
                return False
            self.state = rows + self._own(search), searched + 1
            self._search = None
        return True

    def _first_open_level(self) -> int:
        """A row's own columns add at most half their number to the covering radius, so the next
        row needs at least half as many of its own."""
        levels = [0, *(row.bit_length() for row in self.state[0][-2:])]
        if len(levels) == 1:
            return self._distance
        return levels[-1] + (levels[-1] - levels[-2] + 1) // 2

    def _open(self) -> BallSieve | ClassSearch:
        (rows, searched), distance = self.state, self._distance
        odd = distance % 2
        if sieves(distance, len(rows), searched - len(rows)):
            if odd:
                return BallSieve(distance, rows, searched, self._arenas)
            return BallSieve(distance - 1, [row >> 1 for row in rows], searched - 1, self._arenas)
        self._arenas.clear()
        if odd:
            return ClassSearch(distance + 1, [_with_parity(row) for row in rows], searched + 1)
        return ClassSearch(distance, rows, searched)

    def _own(self, search: BallSieve | ClassSearch) -> tuple[int, ...]:
        """The search's row, if it found one, at the distance asked for."""
        if search.row is None:
            return ()
        if isinstance(search, BallSieve):
            return (search.row if self._distance % 2 else _with_parity(search.row),)
        return (search.row >> self._distance % 2,)


def warm_up() -> None:
    """Compile and cache both searches' kernels."""
    run = Run(threads=1)
    BallSieve(3, [0b111], 3, []).step(run)
    ClassSearch(4, [0b1111], 5).step(run)
