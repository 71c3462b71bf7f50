"""What the tree's two searches share: their crew, and the code in the shape that it walks."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Flags, Integers
from lexengine.rings.balls import log_ball
from lexengine.search import prices
from lexengine.search.echelon import Echelon, mark_leaders
from lexengine.search.general import costs
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.interface import Cost
from lexengine.search.general.tree.crew import Crew
from lexengine.search.general.tree.shape import Geometry, Shape

_LEVELS_SERVED = 4  # by one setup, at the least


class TreeBase:
    name = costs.TREE

    def __init__(self, cosets: Cosets, scalars: Integers, steps: Integers, low: int) -> None:
        self.cosets, self.scalars, self.steps = cosets, scalars, steps
        self.low = min(low, cosets.spec.length * int(self.steps.max()) + 1)
        self.most_columns = costs.tree_columns(cosets.ring)
        self.spent = 0.0
        self.bookmark: Any = None
        self._setup = Cost(*costs.tree_setup(cosets.ring.size, len(scalars), self.low))
        self._log_balls: list[float] = []
        self._crew: Crew | None = None

    @property
    def crew(self) -> Crew:
        if self._crew is None:
            geometry = Geometry(self.cosets.spec, self.scalars, self.steps, self.low)
            self._crew = Crew(geometry, self._setup.bytes)
        return self._crew

    @property
    def held_bytes(self) -> int:
        return self._crew.held_bytes if self._crew else 0

    def clear(self) -> None:
        self._crew = None

    def proof(self, above: list[int]) -> Cost:
        """The cost of accepting a vector, with so many positions down to each check column."""
        if len(self._log_balls) <= max(above, default=0):
            lengths = np.arange(self.cosets.spec.length + 1)[: 2 * max(above, default=0) + 128]
            self._log_balls = log_ball(self.steps, lengths, max(0, self.low - 2)).tolist()
        digit, balls = math.log(self.cosets.ring.size), self._log_balls
        near = (math.exp(min(balls[rows] - k * digit, 99)) for k, rows in enumerate(above, 1))
        listed = len(self.scalars) * sum(near)
        seconds = 0.0 if self._crew else self._setup.seconds / _LEVELS_SERVED
        seconds += prices.TREE_LEVEL + prices.TREE_WORD * listed
        return Cost(
            seconds, self._setup.bytes + int(costs.listed_bytes(self.cosets.ring.size) * listed)
        )

    def leaders(self, form: Echelon, columns: Integers) -> Flags:
        """For each of these columns, the elements that the least vector of a coset can have."""
        cosets = self.cosets
        marks = np.ones((len(columns), cosets.ring.size), bool)
        for k in np.flatnonzero((form.at[columns] >= 0).any(axis=1)):
            mark_leaders(cosets.arithmetic, form, int(columns[k]), cosets.order, marks[k])
        return marks

    def shape(
        self, form: Echelon, columns: Integers, tails: list[Elements], pivots: Elements
    ) -> Shape:
        """`tails` are the classes of the information positions, each on the columns below it.
        `pivots` are those of `form` in these columns, by `pivots_in`, on the columns."""
        cosets = self.cosets
        rows = np.zeros((len(tails), len(columns)), ELEMENT)
        for row, tail in zip(rows, tails, strict=True):
            row[: len(tail)] = tail
        ends, depths = np.nonzero(form.at[columns] >= 0)
        widths = np.array([*map(len, tails), *(ends + 1)], np.int64)
        primes = np.append(np.zeros(len(tails), np.int64), cosets.arithmetic.primes[depths])
        rising = np.argsort(widths, kind="stable")
        rows = np.vstack([cosets.ring.neg[rows], pivots])[rising]
        allowed = np.ascontiguousarray(self.leaders(form, columns)[:, cosets.order])
        return Shape(rows, widths[rising], primes[rising], cosets.offset[: len(columns)], allowed)


def pivots_in(form: Echelon, columns: Integers) -> Elements:
    """The pivots that end in these columns, in rising order of slot."""
    at = form.at[columns]
    return np.asarray(form.rows[at[at >= 0]])
