"""Fills in a design stage by stage, with the first candidate of each that survives."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache, lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from lexengine.analysis.costs import keeping_units
from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.hunts.orbits import kernels
from lexengine.hunts.orbits.designs import Block, Design, Stage
from lexengine.hunts.orbits.factors import Factoring, Polynomial
from lexengine.linalg.packing import Packing

_CHUNK_BITS = 12
_MOST_SYMBOL_BITS = 22
_MOST_ENTRIES = 1 << 22  # of the moves, or of the board
_SCRUTINY = 1 << 20
_LEAST_EFFORT, _MOST_EFFORT = 100_000, 10_000_000


class Growth(NamedTuple):
    """The survivor, if there is one: its rows' `tails`, and `relations`, which are rows that have
    only a tail. So many candidates were tried, for the `work` of weighing so many words, and
    `coverage` is their share of the design's."""

    tries: int
    work: int
    coverage: float
    tails: Elements | None = None
    relations: Elements | None = None


class Grower:
    """For one ring and weight, which must `fit` in tables."""

    def __init__(self, factoring: Factoring, steps: Integers, orthogonal: bool) -> None:
        self._factoring, self._steps, self._orthogonal = factoring, steps, orthogonal
        ring = self._ring = factoring.ring
        packing = Packing(ring)
        self.fits = packing.width <= _MOST_SYMBOL_BITS
        elements = np.zeros(1 << packing.width if self.fits else 0, ELEMENT)
        if self.fits:
            elements[packing.symbols] = np.arange(ring.size)
            self._scale = _scale_of(packing, steps[elements], bool((steps[1:] == 1).all()))
        self._alphabet = kernels.Alphabet(
            factoring.tables, ring.series.generators, packing.symbols, elements, packing.width,
            packing.most_columns,
        )  # fmt: skip
        self._lightest = max(1, int(steps[1:].min()))
        self._scalars = cache(self._list_scalars)
        self._orbit = lru_cache(maxsize=1024)(self._make_orbit)
        self._shift = lru_cache(maxsize=1024)(self._make_shift)

    def _list_scalars(self, ideal: int) -> tuple[Integers, int]:
        """The nonzero left multiples of `ideal`: itself, then one of each other class under the
        units that keep the weight, then the rest. Also the number of classes."""
        ring, units = self._ring, keeping_units(self._ring, self._steps)
        members, least = np.unique(ring.mul[:, ideal])[1:], ring.mul[units].min(axis=0)
        leads = np.where(
            least[members] == least[ideal], members == ideal, least[members] == members
        )
        order = np.lexsort([members != ideal, ~leads])
        return members[order].astype(np.int64), int(leads.sum())

    def _make_orbit(
        self, period: Block, block: Block, parity: tuple[Polynomial, ...], ideal: int
    ) -> kernels.Orbit:
        factoring, (scalars, leaders) = self._factoring, self._scalars(ideal)
        binomials = factoring.binomial(*period), factoring.binomial(*block)
        factors, own = kernels.block_rows(factoring.tables, *binomials, factoring.product(parity))
        return kernels.Orbit(
            factors, own, scalars, self._steps[scalars] * (block.size > 0), leaders
        )

    def _make_shift(self, blocks: tuple[Block, ...], multiplier: int) -> tuple[Integers, ...]:
        """Each column's follower, twist, and image under the multiplier."""
        followers, twists, images = list[int](), list[int](), list[int]()
        for size, twist in blocks:
            first = len(followers)
            followers += [first + (i + 1) % size for i in range(size)]
            twists += [twist if i == size - 1 else self._ring.one for i in range(size)]
            images += [first + i * multiplier % size for i in range(size)]
        return np.array(followers), np.array(twists), np.array(images), np.arange(len(images))

    def grow(self, design: Design, random: Random, check: Callable[[], None]) -> Growth:
        """`check` is called between stages, and may raise."""
        stages, alphabet = design.stages, self._alphabet
        blocks = tuple(stage.block for stage in stages)
        followers, twists, images, fixed = self._shift(blocks, design.multiplier)
        checks, places, column, atoms = list[int](), [], 0, 0
        for stage in stages:
            rows, size = stage.rows, stage.block.size
            if rows:
                places.append((stage, len(checks), atoms, column + size - rows if size else -1))
                atoms += rows * len(self._scalars(stage.ideal)[0])
            checks += range(column, column + size - rows)
            column += size
        words = max(1, -(-len(checks) // alphabet.columns))
        moves = len(checks) * len(alphabet.generators) * max(stage.rows for stage in stages)
        if max(moves, column) * self._ring.size * words > _MOST_ENTRIES:
            return Growth(0, 0, math.inf)
        columns = np.array(checks, np.int64)
        word, shift = np.divmod(np.arange(len(checks)), alphabet.columns)
        shift *= alphabet.width
        equivalents = np.zeros((column, self._ring.size, words), np.int64)
        costs, firsts = np.zeros((2, atoms), np.int64)
        tails = np.zeros((atoms, words), np.int64)
        board = kernels.Board(equivalents, followers, twists, tails, costs, firsts)
        board.equivalents[columns, :, word] = alphabet.symbols << shift[:, None]
        tries = spent = rows = multiples = 0
        log_share = 0.0
        for stage, earlier, atom, column in places:
            check()
            rows, multiples = rows + stage.rows, multiples + stage.rows * (column < 0)
            depth = min(rows, (design.distance - 1) // self._lightest + multiples) - 1
            demand = kernels.Demand(
                design.distance, design.divisor, self._orthogonal, max(0, depth), _SCRUTINY
            )
            shifts = stage.period.size > 1
            place = kernels.Place(columns[:earlier], images if shifts else fixed, atom, column)
            count = _candidates(stage, design.multiplier if shifts else 1)
            least = min(_MOST_EFFORT, _LEAST_EFFORT + 2 * spent)
            effort = kernels.Effort(least, _MOST_EFFORT, 2 * count - 1, random.getrandbits(31))
            survived, more, work = kernels.add_orbit(
                self._scale, alphabet, board, self._orbit(*stage[:4]), place, demand, effort
            )
            tries, spent, log_share = tries + more, spent + work, log_share + math.log(more / count)
            if not survived:
                return Growth(tries, spent, math.exp(log_share))
        packed = board.atoms[np.unique(board.rows)][:, word]
        rests = alphabet.elements[packed >> shift & (1 << alphabet.width) - 1]
        informs = np.repeat([place[3] >= 0 for place in places], [p[0].rows for p in places])
        return Growth(tries, spent, math.exp(log_share), rests[informs], rests[~informs])


def _candidates(stage: Stage, multiplier: int) -> int:
    """About how many the stage has."""
    order = stage.period.size
    cycle = next(i for i in range(1, order + 1) if pow(multiplier, i, order) == 1 % order)
    share = (1 + (order - 1) / cycle) / order
    return round(math.exp(min(40.0, stage.choices * share)))


def _scale_of(packing: Packing, weights: Integers, is_hamming: bool) -> kernels.Scale:
    """`weights` has that of each symbol."""
    width, count = packing.width, max(1, _CHUNK_BITS // packing.width)
    ones = sum(1 << width * j for j in range(packing.most_columns))
    chunks = np.arange(1 << width * count)
    table = sum(weights[chunks >> width * j & (1 << width) - 1] for j in range(count))
    high = ones << width - 1
    return kernels.Scale(
        packing.fields, high - ones, high * is_hamming, width * count, np.asarray(table)
    )
