"""A code as the tree sees it, and the tables that a walk is given."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Flags, Integers
from lexengine.linalg.packing import Packing
from lexengine.search.general import costs
from lexengine.search.general.tree.near import COLUMN, FIRST, LAST, OPERAND, Steps
from lexengine.search.general.tree.walk import Tree
from lexengine.search.general.tree.window import Balls, Metric, as_words, make_balls
from lexengine.spec import Spec

_MOST_TURNS = 62


class Shape(NamedTuple):
    """The code's generators on the check columns, by the number of columns that they reach.

    Row i has a 1 in an information position of its own if `primes[i]` is 0. Otherwise it is 0 in
    all of those, and its first `primes[i]` multiples count. A candidate stands for itself plus
    `offset`. Column j takes the places that `allowed[j]` marks.
    """

    rows: Elements
    widths: Integers
    primes: Integers
    offset: Elements
    allowed: Flags


class Geometry:
    """What the tree knows of a spec's ring, order and weight, whatever the code."""

    def __init__(self, spec: Spec, scalars: Integers, steps: Integers, low: int) -> None:
        self.ring = ring = spec.ring
        self.zero_satisfies, self.steps, self.low = spec.zero_satisfies, steps, low
        self.packing = Packing(ring)
        self.order = np.array(spec.order)
        self.places = np.argsort(self.order)
        self.bits = (ring.size - 1).bit_length()
        # The smaller a scalar's quotient, the more it pays to remember its windows.
        images = [np.unique(ring.mul[r, self.order], return_inverse=True) for r in scalars]
        ranking = sorted(range(len(scalars)), key=lambda s: len(images[s][0]))
        self.scalars = scalars[ranking]
        lesser = [images[s] for s in ranking if len(images[s][0]) < ring.size]
        self._radices = np.array([len(image) for image, _ in lesser], np.int64)
        self._classes = np.array([of for _, of in lesser], np.int64).reshape(-1, ring.size)
        scaled = ring.mul[self.scalars][:, self.order]
        self._metric = Metric(ring, self.packing, scaled, steps, low)
        self._balls: dict[int, Balls] = {}
        self._sort_elements(scaled)
        self._find_symmetries(scaled)

    def _sort_elements(self, scaled: Elements) -> None:
        """Kind 0 is the element 0, and each light weight of the others is a kind."""
        ring, steps, symbols = self.ring, self.steps, self.packing.symbols
        light = np.argsort(steps, kind="stable")[: np.count_nonzero(steps < self.low)]
        weights, self._light = np.unique(steps[light[1:]]), len(light)
        # The factors of a row with an information position, and those of a pivot.
        prime = int(ring.series.primes.max())
        options = self._row_options = np.zeros((2, max(len(light), prime), 3), np.int64)
        options[0, : len(light)] = np.column_stack([steps[light], light > 0, light])
        options[1, :prime, OPERAND] = ring.integers[:prime]
        kinds = np.append(0, 1 + np.searchsorted(weights, steps[1:]))
        numbers = np.arange(len(weights) + 1)
        self._kind_options = np.column_stack([np.append(0, weights), numbers > 0, numbers])
        by_symbol = np.full((ring.size, 1 << self.packing.width), -1, np.int16)
        by_symbol[:, symbols] = kinds.astype(np.int16)[ring.add]
        words = -(-by_symbol.shape[-1] // 64)
        members = np.stack([as_words(by_symbol == kind, words) for kind in numbers], axis=1)
        self._kinds = np.ascontiguousarray(members[scaled])
        # |R| times the greatest mean weight of a coset of Rx.
        self._means = np.zeros(ring.size, np.int64)
        for x in (0, *ring.ideals.gamma):
            ideal = ring.ideals.principal(x)
            total = np.bincount(ring.add[ideal].min(axis=0), np.minimum(steps, self.low)).max()
            self._means[ring.ideals.generator == x] = int(total) * ring.size // ideal.sum()

    def _find_symmetries(self, scaled: Elements) -> None:
        """Elements are alike if all their multiples weigh the same, and are 0 together."""
        ring, places = self.ring, np.arange(self.ring.size)
        profiles = (self.steps[scaled] + (scaled > 0)).T
        seen: dict[bytes, int] = {}
        likeness = np.array([seen.setdefault(p.tobytes(), k) for k, p in enumerate(profiles)])
        self._first_alike = likeness == places
        turned = self.places[ring.mul[ring.units[:_MOST_TURNS]][:, self.order]].T
        images = np.stack([turned, likeness[turned]])
        flags = np.stack([images < places[:, None], images == places[:, None]], axis=2)
        self._turns = flags @ (1 << np.arange(turned.shape[1]))

    def balls(self, columns: int) -> Balls:
        """For a window of so many columns."""
        if columns not in self._balls:
            inner = min(columns, costs.window_columns(self.ring.size)[0])
            self._balls = {columns: make_balls(self._metric, inner, columns - inner)}
        return self._balls[columns]

    def lay_out(self, shape: Shape, least: bool) -> tuple[Tree, Steps]:
        """The walk meets a unit multiple of every admissible coset, or if `least` the least one.

        For that, the higher of two equal columns has the lesser entry, and a column of zeros has
        the first of the elements that are alike.
        """
        count = len(shape.offset)
        bottom = min(count - 1, sum(costs.window_columns(self.ring.size)))
        steps, step_of = self._steps(shape, bottom)
        twins, unused = np.full(count, -1), np.asarray(~shape.rows.any(axis=0) & least)
        higher: dict[bytes, int] = {}
        for j in range(count - 2, bottom - 1, -1) if least else ():
            twins[j] = higher.get(key := shape.rows[:, j].tobytes(), -1)
            higher[key] = j
        allowed = shape.allowed & (self._first_alike | ~unused[:, None])
        turns = self._turns * (not least or self.order[0] == 0)  # a unit would move any other fill
        covers = self.low + 1 - self._radii(shape, least)
        covers[(covers < 2) | (np.arange(count) == count - 1)] = 0
        tree = Tree(
            np.column_stack([step_of, twins, unused, covers]), allowed, turns,
            self._classes, self._radices, bottom, self.bits, self.zero_satisfies,
        )  # fmt: skip
        return tree, steps

    def _steps(self, shape: Shape, bottom: int) -> tuple[Steps, Integers]:
        """Each row comes just before the first column that it reaches. Also each column's step."""
        packing, kinds, count = self.packing, len(self._kind_options), len(shape.offset)
        options = self._row_options[np.minimum(shape.primes, 1)]
        multiples = self.ring.mul[options[..., OPERAND, None], shape.rows[:, None]]
        options[..., OPERAND] = packing.pack(multiples) + packing.fields.gaps
        columns, first_row = np.arange(bottom, count), 1 + count - bottom
        table = np.zeros((first_row + len(options), 3), np.int64)
        table[:, COLUMN], table[1:first_row, COLUMN], table[1:first_row, LAST] = -1, columns, kinds
        firsts = table[first_row:, FIRST] = kinds + np.arange(len(options)) * options.shape[1]
        table[first_row:, LAST] = firsts + np.where(shape.primes, shape.primes, self._light)
        heights = np.concatenate([[2 * count], 2 * columns, 2 * shape.widths - 1])
        falling = heights.argsort(kind="stable")[::-1]
        step_of = np.zeros(count, np.int64)
        step_of[bottom:] = falling.argsort()[1:first_row]
        options = np.concatenate([self._kind_options, options.reshape(-1, 3)])
        return Steps(table[falling], options, self._kinds, packing.fields, packing.width), step_of

    def _radii(self, shape: Shape, least: bool) -> Integers:
        """For each column, a bound on the covering radius of the code below it.

        No vector is further from a subcode than its mean distance to the words. And with only one
        scalar, each check column is a level that failed because the radius was too small.
        """
        count, heaviest = len(shape.offset), int(self.steps.max())
        columns, widths = np.arange(count), shape.widths[:, None]
        if least and len(self.scalars) == 1 and heaviest:
            row_above = np.append(shape.widths, count - 1)[shape.widths.searchsorted(columns + 1)]
            return np.asarray(np.minimum(self.low - 1 - (row_above - columns), columns))
        means = np.minimum.accumulate(self._means[shape.rows], axis=0) * (columns < widths)
        totals = means.sum(axis=1) + np.cumsum(shape.primes == 0) * self._means[self.ring.one]
        radii = (totals // self.ring.size)[:, None] + heaviest * (columns - widths)
        least_radii = radii.min(axis=0, where=columns >= widths, initial=self.low)
        return np.asarray(np.minimum(least_radii, heaviest * columns))

    def roots(self, shape: Shape) -> Integers:
        """For each scalar, the one vector of the first list."""
        return self.packing.pack(self.ring.mul[self.scalars][:, shape.offset])

    def vectors(self, positions: Integers, columns: int) -> Elements:
        places = positions[:, None] >> self.bits * np.arange(columns) & (1 << self.bits) - 1
        return np.asarray(self.order[places], ELEMENT)
