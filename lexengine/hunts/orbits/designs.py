"""The shape of a code with a shift: its blocks, and the polynomial that each block's rows obey.

As a module the code is a sum of pieces R[x]/(f), for factors f of the shift's binomial. A block
holds each factor of its own binomial either as rows or as checks. Rows take the last blocks, so
that they have all the checks before them.
"""

from __future__ import annotations

import math
from collections import Counter
from functools import cache
from random import Random
from typing import NamedTuple

import numpy as np

from lexengine.analysis.costs import keeping_units
from lexengine.base.arrays import Integers
from lexengine.hunts.orbits.factors import Factoring, Polynomial
from lexengine.hunts.orbits.prospects import Family

_SLACK = 1e-9  # for sums of logarithms
_MULTIPLIER_SHARE, _RUN_SHARE = 0.3, 0.3


class Block(NamedTuple):
    """`size` columns, which are R[x]/(x^size - twist)."""

    size: int
    twist: int


class Stage(NamedTuple):
    """A `block` with rows for the factors `parity`, under a shift of that `period`. With no
    columns, it adds rows that are multiples of `ideal`, a non-unit. It has e^`choices` candidates.
    """

    period: Block
    block: Block
    parity: tuple[Polynomial, ...]
    ideal: int
    choices: float

    @property
    def rows(self) -> int:
        return sum(map(len, self.parity)) - len(self.parity)


class Design(NamedTuple):
    """The candidates are also fixed by x -> x^`multiplier`. Weights are multiples of `divisor`."""

    stages: tuple[Stage, ...]
    multiplier: int
    distance: int
    divisor: int

    @property
    def description(self) -> str:
        period = self.stages[0].period
        if period.size == 1:
            return "rows drawn at random"
        sizes = [s.block.size for s in self.stages if s.block.size and s.period == period]
        added = sum(stage.block.size for stage in self.stages if stage.period != period)
        more = f", and {added} more" if added else ""
        return f"a shift of order {period.size} on {blocks_text(sizes)} columns{more}"


def blocks_text(sizes: list[int]) -> str:
    """
    >>> blocks_text([1, 11, 11])
    '2 x 11 + 1'
    """
    counts = sorted(Counter(sizes).items(), reverse=True)
    return " + ".join(f"{count} x {size}" if count > 1 else str(size) for size, count in counts)


class Designer:
    """Draws designs over one ring. A twist must keep the weight, or light words have no orbits."""

    def __init__(self, factoring: Factoring, steps: Integers, free: bool) -> None:
        ring = factoring.ring
        self._factoring, self._one, self._log = factoring, ring.one, math.log(ring.size)
        units = keeping_units(ring, steps)
        self.units = units[factoring.is_central[units]]
        self._ideals = [] if free else [int(x) for x in ring.ideals.gamma if not ring.is_unit[x]]
        self._twists, self._short_blocks = cache(self._list_twists), cache(self._list_short_blocks)

    def _list_twists(self, order: int) -> list[int]:
        """Scaling the columns multiplies a twist by any m-th power, so one of a class will do."""
        mul, powers = self._factoring.ring.mul, self.units
        for _ in range(order - 1):
            powers = mul[powers, self.units]
        classes = np.unique(mul[np.ix_(np.unique(powers), self.units)].min(axis=0))
        return [self._one if x in powers else int(x) for x in classes]

    def _list_short_blocks(self, period: Block) -> list[Block]:
        return [
            Block(size, twist)
            for size in range(1, period.size)
            if period.size % size == 0
            for twist in self._factoring.roots(period.twist, period.size // size)
            if twist in self.units
        ]

    def _blocks(self, family: Family, period: Block, random: Random) -> list[Block] | None:
        """A short block goes first to give checks, or last to give rows."""
        before, after, left = list[Block](), list[Block](), family.border
        while left:
            if not (kinds := [kind for kind in self._short_blocks(period) if kind.size <= left]):
                return None
            block = random.choices(kinds, [kind.size**2 for kind in kinds])[0]
            (after if random.random() < family.rate else before).append(block)
            left -= block.size
        return [*sorted(before), *[period] * family.blocks, *sorted(after, reverse=True)]

    def draw(self, family: Family, random: Random) -> Design | None:
        """One with at least the family's size, or None if this draw came to nothing."""
        period = Block(family.order, random.choice(self._twists(family.order)))
        if (blocks := self._blocks(family, period, random)) is None:
            return None
        held = [self._factoring.factors(*block) for block in blocks]
        waiting = _shuffled(Counter(f for factors in held for f in factors), random)
        if family.blocks == 1 and random.random() < _RUN_SHARE:
            self._leave_a_run(waiting, period, random)
        wanted, ideal, multiples = family.log_size, self._one, list[Polynomial]()
        if self._ideals and random.random() < 0.6:
            ideal = random.choice(self._ideals)
            share = wanted * random.random() ** 3
            rows = _take(waiting, (wanted - share) / self._log, False)
            rest = wanted - self._log * sum(len(f) - 1 for f in rows)
            multiples = _take(waiting, rest / self._ideal_log(ideal), True)
        else:
            rows = _take(waiting, wanted / self._log, True)
        stages = self._stages(period, blocks, Counter(rows), ideal, Counter(multiples))
        plain = Block(1, self._one)
        for added in range(family.added_checks + family.added_rows):
            parity = self._factoring.factors(*plain) if added >= family.added_checks else ()
            stages.append(Stage(plain, plain, parity, self._one, family.redundancy))
        gained = sum(s.rows * self._ideal_log(s.ideal) for s in stages if s.period == period)
        if gained < wanted - _SLACK:
            return None
        multiplier = self._multiplier(blocks, period.size, random) if family.blocks > 1 else 1
        return Design(tuple(stages), multiplier, family.distance, family.divisor)

    def _leave_a_run(self, waiting: list[Polynomial], period: Block, random: Random) -> None:
        """Put last, for the checks, the factors of some consecutive roots, as in a BCH code."""
        if roots := self._factoring.by_root(*period):
            first = random.choice((0, 1, random.randrange(len(roots))))
            places = {roots[(first + i) % len(roots)]: i for i in reversed(range(len(roots)))}
            copies = Counter(waiting).items()
            keys = [(copy, -places.get(f, 0), f) for f, count in copies for copy in range(count)]
            waiting[:] = [factor for *_, factor in sorted(keys)]

    def module(self, order: int, rank: int, random: Random) -> list[Polynomial] | None:
        """Divisors of a binomial of that order, whose degrees add up to the rank."""
        factors = self._factoring.factors(order, random.choice(self._twists(order)))
        taken = Counter(_take(_shuffled(Counter(factors * rank), random), rank, False))
        divisors = []
        while part := tuple(f for f in factors if _spend(taken, f)):
            divisors.append(tuple(self._factoring.product(part).tolist()))
        return divisors if sum(len(f) - 1 for f in divisors) == rank else None

    def _ideal_log(self, ideal: int) -> float:
        return math.log(self._factoring.ring.ideals.size[ideal])

    def _stages(
        self,
        period: Block,
        blocks: list[Block],
        rows: Counter[Polynomial],
        ideal: int,
        multiples: Counter[Polynomial],
    ) -> list[Stage]:
        parities = []
        for block in reversed(blocks):
            parity = []
            for factor in self._factoring.factors(*block):
                if rows.get(factor):
                    rows[factor] -= 1
                    parity.append(factor)
            parities.append(tuple(parity))
        stages, checks = [], Counter[Polynomial]()
        for block in blocks:
            taken = parities.pop()
            stages.append(
                Stage(period, block, taken, self._one, _degree(checks, taken) * self._log)
            )
            checks.update(self._factoring.factors(*block))
            checks.subtract(taken)
        while taken := tuple(f for f in self._factoring.factors(*period) if _spend(multiples, f)):
            choices = _degree(checks, taken) * self._ideal_log(ideal)
            stages.append(Stage(period, Block(0, self._one), taken, ideal, choices))
        return stages

    def _multiplier(self, blocks: list[Block], order: int, random: Random) -> int:
        """A power of the residue field's size maps each factor to itself."""
        if random.random() > _MULTIPLIER_SHARE or any(b.twist != self._one for b in blocks):
            return 1
        base = self._factoring.residues if random.random() < 0.5 else random.randrange(order)
        multiplier = pow(base, random.randrange(1, 7), order)
        return multiplier if order > 2 and math.gcd(multiplier, order) == 1 else 1


def _spend(counts: Counter[Polynomial], factor: Polynomial) -> bool:
    counts[factor] -= 1
    return counts[factor] >= 0


def _degree(checks: Counter[Polynomial], parity: tuple[Polynomial, ...]) -> int:
    """Of the part of the checks that rows with these factors can reach."""
    return sum((len(f) - 1) * checks.get(f, 0) for f in set(parity))


def _shuffled(copies: Counter[Polynomial], random: Random) -> list[Polynomial]:
    """Mostly in rounds, since a code does best with about as many copies of each factor."""
    spread = random.choice((1.0, 1.0, 1.5, 3.0))
    keys = [
        (copy + spread * random.random(), factor)
        for factor, count in copies.items()
        for copy in range(count)
    ]
    return [factor for _, factor in sorted(keys)]


def _take(waiting: list[Polynomial], degree: float, reach: bool) -> list[Polynomial]:
    """Remove the first factors that fit in that degree. To `reach` it, one more may overshoot."""
    left = math.ceil(degree - _SLACK) if reach else round(degree)
    taken, kept = list[Polynomial](), list[Polynomial]()
    for factor in waiting:
        if len(factor) - 1 <= left:
            taken.append(factor)
            left -= len(factor) - 1
        else:
            kept.append(factor)
    if reach and left > 0 and kept:
        kept.remove(last := min(kept, key=len))
        left -= len(last) - 1
        for factor in taken[::-1]:
            if len(factor) - 1 <= -left:
                taken.remove(factor)
                kept.append(factor)
                left += len(factor) - 1
        taken.append(last)
    waiting[:] = kept
    return taken
