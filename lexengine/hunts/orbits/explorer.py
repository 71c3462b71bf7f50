"""Pursues goals: draws a family by its prospects, a design from it, and grows that."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.base.primes import ceil_log
from lexengine.hunts.drafts import Draft
from lexengine.hunts.orbits.columns import ColumnSearch
from lexengine.hunts.orbits.designs import Design, Designer
from lexengine.hunts.orbits.factors import Factoring
from lexengine.hunts.orbits.growth import Grower, Growth
from lexengine.hunts.orbits.prospects import Prospects
from lexengine.hunts.request import Goal, HuntRequest

_DRAWS = 8
_COLUMN_SHARE = 0.5  # of the work that goes to rows
_DETOURS = ((0, 0),) * 6 + ((0, 1), (0, 1), (0, 2), (1, 0))  # shortenings and punctures
_DRAWING_WORK, _USUAL_WORK = 100_000, 500_000.0  # in words weighed
_EXHAUSTED = 1.5
"""A design is dropped when its candidates have been tried so many times on average."""

_MOST_REMEMBERED = 1 << 18


class Lead(NamedTuple):
    """A code that seems to have no word lighter than `distance`. It has `punctures` columns more
    than the goal has use for, and may need shortening too."""

    draft: Draft
    distance: int
    punctures: int


class _Field(NamedTuple):
    """A goal's families, their `shares` of the time, and the `work` that a design of each takes.
    A family fades as its `stale` draws, which gave nothing new, outnumber its `fresh` ones."""

    families: Integers
    shares: Array
    work: Array
    fresh: Array
    stale: Array


class Explorer:
    """One thread's search. `tried` counts its candidates."""

    def __init__(self, request: HuntRequest, factoring: Factoring, seed: str) -> None:
        ring, steps = request.ring, request.weight.steps
        self.tried, self.random, self.prospects = 0, Random(seed), Prospects(ring, steps)
        self._ring, self._coverage = ring, dict[int, float]()
        self._designer = Designer(factoring, steps, request.free)
        self._grower = Grower(factoring, steps, request.self_orthogonal)
        self._columns = ColumnSearch(factoring, self._designer, steps)
        self._heaviest, self._balance = int(steps.max()), 0.0
        self.is_able = self._grower.fits
        self._punctures = not request.self_orthogonal
        self._field = lru_cache(maxsize=256)(self._new_field)

    def _new_field(self, goal: Goal) -> _Field:
        families, shares = self.prospects.families(goal, self._punctures)
        return _Field(
            families, shares, np.full(len(shares), _USUAL_WORK), *np.ones((2, len(shares)))
        )

    def pursue(self, goal: Goal, check: Callable[[], None]) -> Lead | None:
        """Some milliseconds of work. `check` is called often, and may raise."""
        rank = ceil_log(goal.size, self._ring.size)
        # Exchanges do not keep rows orthogonal, and there is no puncturing in that case either.
        if self._punctures and self._columns.orders(goal.length + 2, rank):
            if self._balance > 0:
                return self.by_columns(goal, check)
            self._balance += _DRAWS * _USUAL_WORK * _COLUMN_SHARE
        return self.by_rows(goal, check)

    def by_columns(self, goal: Goal, check: Callable[[], None]) -> Lead | None:
        rank = ceil_log(goal.size, self._ring.size)
        shortenings, punctures = self.random.choice(_DETOURS)
        length, distance = (
            goal.length + shortenings + punctures,
            goal.distance + punctures * self._heaviest,
        )
        if self.prospects.has_parity and distance % 2 == 0 and self.random.random() < 0.3:
            length, distance = length - 1, distance - 1  # a parity column makes up for it
        chosen = self._columns.search(length, rank + shortenings, distance, self.random, check)
        self.tried, self._balance = self.tried + chosen.tries, self._balance - chosen.work
        if chosen.rows is None:
            return None
        return Lead(Draft.of_rows(self._ring, chosen.rows, chosen.description), distance, punctures)

    def by_rows(self, goal: Goal, check: Callable[[], None]) -> Lead | None:
        families, shares, work, fresh, stale = self._field(goal)
        if not len(families):
            return None
        sums = np.cumsum(shares / work / (1 + (stale / fresh) ** 3 / 8))
        for _ in range(_DRAWS):
            check()
            i = sums.searchsorted(self.random.random() * sums[-1])
            family = self.prospects.family(goal, families[i])
            design = self._designer.draw(family, self.random)
            if design is None or self._coverage.get(hash(design), 0.0) > _EXHAUSTED:
                stale[i] += 1
                continue
            growth = self._grow(design, check)
            fresh[i] += 1
            work[i] += (_DRAWING_WORK + growth.work - work[i]) / 4
            if growth.tails is not None and growth.relations is not None:
                draft = Draft.of(self._ring, growth.tails, growth.relations, design.description)
                return Lead(draft, design.distance, family.punctures)
        return None

    def _grow(self, design: Design, check: Callable[[], None]) -> Growth:
        growth = self._grower.grow(design, self.random, check)
        if len(self._coverage) > _MOST_REMEMBERED:
            self._coverage.clear()
        self._coverage[hash(design)] = self._coverage.get(hash(design), 0.0) + growth.coverage
        self.tried += growth.tries
        return growth
