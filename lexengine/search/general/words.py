"""The word search: try the least vector of each coset, in order, against the words of the code.

It needs no table, so it serves any property and any basis while the code is small. Three things
cut the level down, and none can remove the least admissible vector:

- linear demands, such as orthogonality to the code, confine the walk to a submodule;
- on a named basis, a branch ends once some word's weight cannot reach its allowed range;
- two positions at which all words agree can be exchanged, so the higher has the lesser entry.
"""

from __future__ import annotations

import math
import zlib
from typing import Any

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.search import prices
from lexengine.search.echelon import GrowingEchelon, empty_echelon, mark_leaders
from lexengine.search.general import costs
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.demands import demands_of
from lexengine.search.general.interface import Allowance, Cost, GivesUp
from lexengine.search.general.subspace import Subspace
from lexengine.search.general.walk import (
    FUEL,
    PASSED,
    PAUSED,
    POSITION,
    TICKET,
    Bounds,
    Share,
    Tree,
    Walker,
    Wordlist,
    try_words,
    walk,
)
from lexengine.search.predicate import compile_property
from lexengine.spec.properties import UNREACHABLE, InSpan

_TICKETS = 1024
_SLICE_FUEL = int(costs.SLICE / prices.ENTRY)


class WordSearch:
    """A `Search`. Its bookmark is [level, rows, floor, check, odometer]: beside that many selected
    vectors, all fail that are below the choices `floor`, highest first. That one has passed the
    words before the odometer, if their generators still have that check sum."""

    name, is_sure, held_bytes = costs.WORDS, False, 0

    def __init__(self, cosets: Cosets, scalars: Integers) -> None:
        self.cosets, self.scalars = cosets, scalars
        self.spec, self.ring = spec, ring = cosets.spec, cosets.ring
        self.demands = demands_of(spec)
        self.spent = 0.0
        self.bookmark: Any = None
        self._named = spec.basis_name is not None
        self._symmetric = self._named and not any(
            isinstance(atom, InSpan) for atom in spec.condition.atoms()
        )
        self._in_subspace = self.demands.are_linear or not self._named
        self._is_bounded = self._named and self.demands.by_word and self.demands.steps is not None
        self._program = compile_property(ring, spec.condition, spec.basis_name == "reverse")
        self._code = cosets.echelon if cosets.whole else GrowingEchelon(ring, spec.length)
        self._subspace: Subspace | None = None
        self._known = -1

    def clear(self) -> None:
        """It holds little more than the code."""

    def cost(self) -> Cost:
        cosets, length = self.cosets, self.spec.length
        words = cosets.size if self.demands.by_word else len(cosets.selected) + length
        seconds = costs.times(words, len(self.scalars) * self._width() * prices.ENTRY)
        memory = 4 * self._code.bytes_with(len(cosets.selected) - self._known, length)
        memory += 200 * length
        if self._is_bounded:
            memory += int(costs.sample_bytes(min(cosets.size, costs.MOST_COUNTERS), length))
        if self._in_subspace:
            memory += 16 * length * (length * len(cosets.arithmetic.primes) + self.ring.size)
        return Cost(prices.WORDS_SETUP + seconds, memory)

    def _width(self) -> int:
        """How many coordinates of a word can matter in the present level."""
        whole = self.cosets.whole or self._in_subspace or not self._symmetric
        return self.spec.length if whole else self.cosets.level

    def _catch_up(self, run: Run) -> None:
        """Take in the vectors selected since the last call."""
        cosets, spec = self.cosets, self.spec
        if self._known == len(cosets.selected):
            return
        if self._in_subspace and self._subspace is None:
            self._subspace = Subspace(cosets, self.demands)
        for index in range(max(self._known, 0), len(cosets.selected)):
            vector = np.zeros(spec.length, ELEMENT)
            vector[: cosets.selected[index][1] or spec.length] = cosets.vector(index)
            if not cosets.whole:
                self._code.insert(vector)
            if self._subspace and self.demands.products is not None:
                self._subspace.restrict(self._ambient(vector[None])[0], self.demands.products)
            run.check()
        self._known = len(cosets.selected)
        self._describe_code()

    def _ambient(self, rows: Elements) -> Elements:
        """Coefficients as the vectors that the program reads."""
        basis = self.spec.basis
        return rows if isinstance(basis, str) else self.ring.matmul(rows, basis)

    def _describe_code(self) -> None:
        at, rows = self._code.form
        slots = np.argwhere(at >= 0)
        self.generators = self._ambient(rows[at[slots[:, 0], slots[:, 1]]])
        radices = self.ring.series.primes[slots[:, 1]]
        listed = len(radices) if self.demands.by_word else 0
        steps = self._odometer_steps(self.generators[:listed], radices)
        self._words = Wordlist(steps, radices[:listed], self.scalars, self.spec.zero_satisfies)
        self._bounds = self._make_bounds(radices)
        self._twins = self._find_twins()
        self._form = self._subspace.form if self._subspace else empty_echelon(self.ring, 0, 0)
        # Kind 0 is a position where no word ends, and kind 1 one where any entry can lead a word.
        pivots = (at >= 0).sum(axis=1)
        self._kinds = (pivots > 0).astype(np.int64)
        partly = np.flatnonzero((pivots > 0) & (pivots < at.shape[1]))
        self._kinds[partly] = 2 + np.arange(len(partly))
        self._leaders = np.ones((2 + len(partly), self.ring.size), bool)
        self._leaders[1] = np.arange(self.ring.size) == self.cosets.fill
        for j, marks in zip(partly.tolist(), self._leaders[2:], strict=True):
            mark_leaders(self.cosets.arithmetic, self._code.form, j, self.cosets.order, marks)

    def _odometer_steps(self, generators: Elements, radices: Integers) -> Elements:
        ring, steps = self.ring, np.empty_like(generators)
        rewind = np.zeros(generators.shape[1], ELEMENT)
        for k, generator in enumerate(generators):
            steps[k] = ring.add[generator, rewind]
            rewind = ring.add[rewind, ring.mul[ring.neg[ring.integers[radices[k] - 1]], generator]]
        return steps

    def _make_bounds(self, radices: Integers) -> Bounds:
        ring, length, demands = self.ring, self.spec.length, self.demands
        if demands.steps is None or not self._is_bounded:
            nothing = np.zeros(length + 1, np.int64)
            return Bounds(np.zeros((length, 0), ELEMENT), nothing, 0, nothing, 0, UNREACHABLE)
        most = min(costs.MOST_COUNTERS // len(self.scalars), costs.MOST_SAMPLE_ENTRIES // length)
        if self.cosets.size > most:  # a few words still catch most failures, at far less cost
            most //= 64
        sample = np.zeros((length, 1), ELEMENT)
        for generator, radix in zip(self.generators[::-1], radices[::-1], strict=True):
            if sample.shape[1] * radix <= most:
                multiples = ring.mul[generator[:, None], ring.integers[:radix]]
                sample = ring.add[multiples[:, :, None], sample[:, None]].reshape(length, -1)
        heaviest = int(demands.steps.max())
        best = np.full(length, heaviest * sample.shape[1])
        if ring.size**2 * length <= costs.MOST_SAMPLE_ENTRIES:
            cells = (np.arange(length)[:, None] * ring.size + sample).ravel()
            counts = np.bincount(cells, minlength=length * ring.size).reshape(length, -1)
            best = (counts @ demands.steps[ring.add]).max(axis=1)
        reach = np.concatenate([[0], np.cumsum(best)])
        low = min(demands.low, length * heaviest + 1)
        return Bounds(sample, demands.steps, heaviest, reach, low, demands.high)

    def _find_twins(self) -> Integers:
        """For each position, the next higher one at which every word has the same entry."""
        twins = np.full(self.spec.length, -1)
        if self._symmetric:
            columns = np.lexsort([np.arange(len(twins)), *self.generators])
            ordered = self.generators[:, columns]
            same = (ordered[:, 1:] == ordered[:, :-1]).all(axis=0)
            twins[columns[:-1][same]] = columns[1:][same]
        return twins

    def _walker(self, top: int) -> Walker:
        width, bounds = self._width(), self._bounds
        weights = np.zeros((len(self.scalars), bounds.sample.shape[1]), np.int64)
        if weights.size and width > top + 1:
            weights += bounds.weights[bounds.sample[top + 1 : width]].sum(axis=0)
        return Walker(
            np.array([top, -1, 0, 1]),
            np.full(top + 1, -1),
            np.zeros(width if self._named else 2 * width, ELEMENT),
            weights,
            np.zeros(width, ELEMENT),
            np.zeros_like(self._words.radices),
        )

    def _tree(self, top: int) -> Tree:
        leads = np.zeros(self.ring.size, bool)
        leads[self.cosets.leads()] = True
        must_be_free = not self.spec.zero_satisfies and not self.demands.by_word
        return Tree(
            self.cosets.order, self._leaders, self._kinds, leads, self._twins,
            np.array(self._floor()[0][::-1]), self._form, self._code.form,
            must_be_free, self.spec.self_orthogonal, top, -1,
        )  # fmt: skip

    def _split(self, top: int) -> int:
        """A position high enough to share out the tree, and low enough to share it evenly."""
        widths = np.log(self._leaders.sum(axis=1))[self._kinds[:top]]
        widths[self._twins[:top] >= 0] /= 4
        return max(0, top - 1 - int(np.searchsorted(np.cumsum(widths[::-1]), math.log(_TICKETS))))

    def _floor(self) -> tuple[list[int], Integers]:
        """The choices and the odometer at which the present level's walk goes on."""
        cosets, zeros = self.cosets, np.zeros_like(self._words.radices)
        if not self.bookmark or self.bookmark[:2] != [cosets.level, len(cosets.selected)]:
            return [0] * cosets.level, zeros
        floor, check, odometer = self.bookmark[2:]
        return floor, np.array(odometer, np.int64) if check == self._check() else zeros

    def _check(self) -> int:
        return zlib.crc32(self.generators.astype("<u2").tobytes())

    def _mark(self, walkers: list[Walker]) -> None:
        """Note the hindmost of them."""
        floor, odometer = self._floor()
        places = [
            (
                w.choice[::-1].clip(0).tolist(),
                (w.odometer * (w.registers[POSITION] < 0))[::-1].tolist(),
            )
            for w in walkers
        ]
        floor, turns = max((floor, odometer[::-1].tolist()), min(places))
        self.bookmark = [
            self.cosets.level,
            len(self.cosets.selected),
            floor,
            self._check(),
            turns[::-1],
        ]

    def find(self, run: Run, allowance: Allowance) -> Elements | None:
        self._catch_up(run)
        top, deadline = self.cosets.level - 1, self.spent + allowance.seconds
        self.spent += prices.LEVEL
        try:
            vector = self._race(self._tree(top), 1, run, min(deadline, self.spent + costs.SLICE))
        except GivesUp:
            if self.spent >= deadline:
                raise
            tree = self._tree(top)._replace(split=self._split(top))
            vector = self._race(tree, run.threads, run, deadline)
        return None if vector is None else self.cosets.candidate(vector)

    def _race(self, tree: Tree, parts: int, run: Run, deadline: float) -> Elements | None:
        """Walk with several threads. The find with the least ticket is the least."""
        ring, odometer = self.ring, self._floor()[1]
        walkers = {part: self._walker(tree.top) for part in range(parts)}
        for walker in walkers.values() if odometer.any() else ():
            word = ring.matmul(ring.integers[odometer], self.generators)
            walker.odometer[:], walker.word[:] = odometer, word[: len(walker.word)]
        best: list[Walker] = []
        last_ticket = UNREACHABLE

        def work(index: int) -> tuple[int, int]:
            part = [*walkers][index]
            walkers[part].registers[FUEL] = fuel
            return part, walk(
                self.cosets.arithmetic, self._program, self._words, self._bounds, tree,
                walkers[part], Share(part, parts, last_ticket),
            )  # fmt: skip

        while walkers:
            if self.spent >= deadline:
                raise GivesUp
            fuel = 1 + int(min(_SLICE_FUEL, (deadline - self.spent) / prices.ENTRY))
            outcomes = run.parallel(work, len(walkers))
            self.spent += prices.ENTRY * sum(
                fuel - int(w.registers[FUEL]) for w in walkers.values()
            )
            for part, outcome in outcomes:
                ticket = int(walkers[part].registers[TICKET])
                if outcome == PASSED and ticket < last_ticket:
                    best, last_ticket = [walkers[part]], ticket
                if outcome != PAUSED or ticket > last_ticket:
                    del walkers[part]
            if walkers:
                self._mark([*walkers.values(), *best])
            run.check()
        return best[0].vector if best else None

    def broken_word(self, run: Run) -> Elements | None:
        """A nonzero word of the code that lacks the property, as the program reads it."""
        self._catch_up(run)
        walker = self._walker(self.spec.length - 1)
        words = self._words._replace(scalars=np.zeros(1, np.int64), zero_satisfies=True)
        sums, outcome = np.empty_like(walker.word), PAUSED
        while outcome == PAUSED:
            run.check()
            walker.registers[FUEL] = _SLICE_FUEL
            outcome = try_words(self.cosets.arithmetic, self._program, words, walker, sums)
        return None if outcome == PASSED else sums
