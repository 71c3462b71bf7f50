"""The threads of a walk through the tree, with their memory."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.base.control import Run
from lexengine.search import prices
from lexengine.search.general import costs
from lexengine.search.general.interface import GivesUp
from lexengine.search.general.tree.near import (
    FILLED,
    FINDS,
    FUEL,
    LIMIT,
    NO_ROOM,
    START,
    Near,
    Steps,
)
from lexengine.search.general.tree.shape import Geometry, Shape
from lexengine.search.general.tree.simd import PANE_WORDS, aligned
from lexengine.search.general.tree.walk import (
    DONE,
    HELD,
    UNITS,
    Memo,
    Share,
    Tree,
    Walker,
    walk,
)
from lexengine.search.general.tree.window import Balls, Window

_FIRST_FUEL = 1 << 19  # many levels end within this, before threads would pay
_FIRST_WORDS = 1 << 13
_HEADROOM = 64  # an arena is this much larger than its use, which costs nothing until touched


class Crew:
    """Its arenas serve one walk after another. The geometry takes `fixed_bytes`."""

    def __init__(self, geometry: Geometry, fixed_bytes: int) -> None:
        self.geometry, self._fixed_bytes = geometry, fixed_bytes
        self._arenas: list[Integers] = []
        self._words = _FIRST_WORDS + len(geometry.scalars)

    @property
    def held_bytes(self) -> int:
        return self._fixed_bytes + 8 * self._words * len(self._arenas)

    def scan(
        self, run: Run, shape: Shape, start: int, other_bytes: int, least: bool = True
    ) -> Iterator[tuple[int, Integers, float]]:
        """After each slice: the position below which all is searched, the admissible positions
        newly found, and the seconds of all threads. If `least`, each find is below those before."""
        geometry, fuel = self.geometry, _FIRST_FUEL
        tree, steps = geometry.lay_out(shape, least)
        layout = _Layout(tree, steps, geometry.balls(tree.bottom), geometry.roots(shape), least)
        end = 1 << tree.bits * len(tree.columns)
        walkers: list[Walker] = []
        other_bytes, walker_bytes = other_bytes + self._fixed_bytes, layout.walker_bytes
        while start < end:
            parts = 1 if fuel == _FIRST_FUEL else run.threads
            parts = self._afford(run, parts, other_bytes, walker_bytes)
            if self._arenas and len(self._arenas[0]) < self._words:
                self._arenas, walkers = [], []
            if parts != len(walkers):
                kept = walkers if len(walkers) == 1 else []  # the others remember their shares
                walkers, done = self._regroup(layout, kept, parts, start), [False] * parts
            for walker in walkers:
                registers = walker.near.registers
                registers[FUEL], registers[LIMIT], registers[FINDS] = fuel, self._words, 0
            statuses = run.parallel(partial(layout.work, walkers, done, np.array([end])), parts)
            burnt = sum(fuel - int(w.near.registers[FUEL]) for w in walkers)
            finds = np.concatenate([w.finds[: w.near.registers[FINDS]] for w in walkers])
            if least:
                finds = np.sort(finds[finds < end])[:1]
                end = int(finds.min(initial=end))
            done = [status == DONE for status in statuses]
            going = (walker for walker, over in zip(walkers, done, strict=True) if not over)
            start = max(start, min([end, *map(layout.position, going)]))
            if NO_ROOM in statuses:
                self._words += self._words // 2
            fuel = min(8 * fuel, int(costs.SLICE / prices.TREE_FUEL))
            yield start, finds, burnt * prices.TREE_FUEL
            run.check()

    def _afford(self, run: Run, parts: int, other_bytes: int, walker_bytes: int) -> int:
        """As many of the threads as the memory allows."""
        each = walker_bytes + 8 * self._words
        while not run.memory.reserve(other_bytes + max(parts, len(self._arenas)) * each):
            if len(self._arenas) > parts:
                del self._arenas[parts:]
            elif (parts := parts - 1) == 0:
                raise GivesUp(other_bytes + each)
        return parts

    def _regroup(self, layout: _Layout, kept: list[Walker], parts: int, start: int) -> list[Walker]:
        """So many walkers, all at `start`. One that is kept keeps what it has worked out."""
        room = min(_HEADROOM * self._words, self._words + (1 << 26))
        room = len(self._arenas[0]) if self._arenas else max(room, 4 * self._words)
        self._arenas += [aligned(room) for _ in range(len(self._arenas), parts)]
        walkers = kept + [layout.walker(arena) for arena in self._arenas[len(kept) : parts]]
        tree = layout.tree
        places = start >> tree.bits * np.arange(len(tree.columns)) & (1 << tree.bits) - 1
        for walker in walkers:
            walker.near.choice[tree.bottom :] = places[tree.bottom :]
        return walkers


class _Layout(NamedTuple):
    """What the threads of one walk share."""

    tree: Tree
    steps: Steps
    balls: Balls
    roots: Integers
    least: bool

    @property
    def slots(self) -> int:
        """How many windows are remembered for each scalar: a power of 2."""
        tree = self.tree
        classes = max(tree.radices.tolist(), default=1) ** (len(tree.columns) - 1 - tree.bottom)
        room = costs.MEMO_BYTES // (self.balls.blank.nbytes * max(1, len(tree.radices)))
        return 1 << min((classes - 1).bit_length(), max(room, 1).bit_length() - 1)

    @property
    def walker_bytes(self) -> int:
        tree, steps, balls, _, least = self
        memo = len(tree.radices) * self.slots * (balls.blank.nbytes + 8 * len(tree.columns))
        lists = 8 * len(steps.table) * (balls.rows.size + 5 * len(balls.rows))
        return memo + lists + (0 if least else 2 * balls.points.nbytes)

    def walker(self, arena: Integers) -> Walker:
        tree, steps, balls, roots, least = self
        (scalars, low), columns, words = balls.rows.shape, len(tree.columns), len(balls.blank)
        lists = np.zeros((scalars, len(steps.table), 4), np.int64)
        arena[:scalars], lists[:, 0, START], lists[:, 0, FILLED] = roots, range(scalars), low + 1
        stops = np.ones((scalars, len(steps.table), low + 1), np.int64)
        fresh, choice = np.ones(scalars, np.int64), np.zeros(columns, np.int64)
        slots = len(tree.radices), self.slots
        keys = np.zeros((columns + 1, len(tree.radices)), np.int64)
        path = np.zeros((columns + 1, 3), np.int64)
        path[:, HELD] = path[:, UNITS] = -1
        return Walker(
            Near(arena, lists, stops, fresh, choice, np.array([0, scalars, 0, 0])),
            Window(aligned(words), np.empty(words // PANE_WORDS, np.int64)),
            Memo(np.full((columns, *slots), -1), np.empty((*slots, words), np.int64), keys),
            path,
            np.empty(1 if least else 2 * len(balls.points), np.int64),
        )

    def work(self, walkers: list[Walker], done: list[bool], end: Integers, part: int) -> int:
        tree = self.tree
        split = tree.bottom + (len(tree.columns) - tree.bottom) // 3
        share = Share(split, part, len(walkers), end)
        return DONE if done[part] else walk(tree, self.steps, self.balls, walkers[part], share)

    def position(self, walker: Walker) -> int:
        choice = walker.near.choice.tolist()
        return sum(place << self.tree.bits * j for j, place in enumerate(choice))
