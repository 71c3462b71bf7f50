"""For codes of few rows: a local search among the orbits of all possible columns.

A matrix T of small order acts on the columns, and on the messages that multiply them. A table has
what each orbit of columns adds to the weight of each orbit of messages. Orbits of columns are
exchanged one at a time for the best of the same size. When no exchange helps, the messages that
are still light count for more.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from random import Random
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers
from lexengine.hunts.orbits.designs import Designer, blocks_text
from lexengine.hunts.orbits.exchanges import Choice, exchange, weigh_orbits
from lexengine.hunts.orbits.factors import Factoring, Polynomial

_MOST_VECTORS = 1 << 16
_MOST_TABLE_WORK = 2e7
_MOST_ORBITS = 1500
_MOST_ORDER = 40
_LEAST_WORK = 2_000_000
_STEPS = 150  # for each orbit in the code, before another start


class Selection(NamedTuple):
    """The `rows` of a code if one was found, after so many `tries` and that much `work`."""

    tries: int
    work: int
    rows: Elements | None = None
    description: str = ""


class ColumnSearch:
    """For one ring and weight. Its codes are free."""

    def __init__(self, factoring: Factoring, designer: Designer, steps: Integers) -> None:
        self._ring, self._factoring, self._designer = factoring.ring, factoring, designer
        self._steps, self._heaviest = steps, int(steps.max())

    def orders(self, length: int, rank: int) -> range:
        """Those that make the table small enough, and leave a few orbits to choose."""
        vectors = self._ring.size**rank
        if vectors > _MOST_VECTORS:
            return range(0)
        points = vectors / len(self._designer.units)
        least = math.ceil(points / min(_MOST_ORBITS, _MOST_TABLE_WORK / vectors))
        return range(least, 1 + min(_MOST_ORDER, length // 3, 255 // self._heaviest))

    def _companion(self, polynomials: list[Polynomial]) -> Elements:
        """Multiplication by x on the sum of the R[x]/(f)."""
        size, first = sum(len(f) - 1 for f in polynomials), 0
        matrix = np.zeros((size, size), ELEMENT)
        for f in polynomials:
            last = first + len(f) - 2
            matrix[range(first, last), range(first + 1, last + 1)] = self._ring.one
            matrix[last, first : last + 1] = self._ring.neg[list(f[:-1])]
            first = last + 1
        return matrix

    def search(
        self, length: int, rank: int, distance: int, random: Random, check: Callable[[], None]
    ) -> Selection:
        """With one matrix T, for about as long again as its table takes. `check` may raise."""
        ring, orders = self._ring, self.orders(length, rank)
        order = orders[int(len(orders) * random.random() ** 1.5)] if orders else 0
        if not order or not (polynomials := self._designer.module(order, rank, random)):
            return Selection(0, 10_000)
        places = ring.size ** np.arange(rank)
        vectors = (np.arange(ring.size**rank)[:, None] // places % ring.size).astype(ELEMENT)
        least = np.min([ring.mul[unit][vectors] @ places for unit in self._designer.units], axis=0)
        points = np.flatnonzero(least == np.arange(len(least)))[1:]
        matrix = self._companion(polynomials)
        messages, labels = (
            _orbits(least[ring.matmul(vectors, m) @ places], points, order)
            for m in (matrix, matrix.T)
        )
        messages, sizes = np.unique(messages), np.bincount(labels)
        work = 20 * vectors.size
        names = np.flatnonzero(sizes)[np.argsort(sizes[sizes > 0], kind="stable")]
        kinds, starts = np.unique(sizes[names], return_index=True)
        if len(messages) > 2 * _MOST_ORBITS or not _parts(kinds.tolist(), length, random):
            return Selection(0, work)
        numbers = np.zeros(len(sizes), np.int64)
        numbers[names] = np.arange(len(names))
        tables, ends = self._factoring.tables, np.append(starts[1:], len(names))
        table = weigh_orbits(tables, self._steps, vectors[messages], points, numbers[labels])
        work += len(messages) * len(vectors)
        tries, most, record = 0, 2 * work + _LEAST_WORK, (math.inf, np.zeros(0, np.int64))
        while work < most:
            check()
            # Half of the starts go back to the sizes that came closest.
            parts = _parts(kinds.tolist(), length, random)
            kind = (
                kinds.searchsorted(parts)
                if not tries or (parts and random.random() < 0.5)
                else record[1]
            )
            picks = np.array([random.randrange(starts[i], ends[i]) for i in kind], np.int64)
            choice = Choice(picks, starts[kind], ends[kind])
            lacking, steps, spent = exchange(
                table, choice, distance, _STEPS * len(picks), most // 4
            )
            tries, work = tries + steps, work + spent + 20_000
            if not lacking and len(picks):
                rows = vectors[np.concatenate([points[labels == names[i]] for i in picks])].T
                blocks = blocks_text(kinds[kind].tolist())
                return Selection(tries, work, rows, f"an exchange of orbits of {blocks} columns")
            if len(picks) and lacking < record[0]:
                record = lacking, kind
        return Selection(tries, work)


def _orbits(images: Array, points: Integers, order: int) -> Integers:
    """The least member of each point's orbit."""
    least = moved = points
    for _ in range(order - 1):
        moved = images[moved]
        least = np.minimum(least, moved)
    return least


def _parts(sizes: list[int], length: int, random: Random) -> list[int]:
    """Orbit sizes that add up to the length, most of them the largest; or none, by bad luck."""
    for _ in range(8):
        parts = [sizes[-1]] * max(0, length // sizes[-1] - int(random.expovariate(1.5)))
        while fitting := [size for size in sizes if size <= length - sum(parts)]:
            parts.append(random.choices(fitting, fitting)[0])
        if sum(parts) == length:
            return parts
    return []
