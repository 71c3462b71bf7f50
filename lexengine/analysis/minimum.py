"""The minimum weight, over any ring and in any weight, between a floor and a ceiling.

The lightest word seen is the ceiling. Levels of words are searched, the cheapest first, and a
cover turns the levels that are done into a floor. The two meet long before all words are seen.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from lexengine.analysis import costs
from lexengine.analysis.covers import START, Cover, Plan, Position, all_at_once, covers_of
from lexengine.analysis.levels import Grades, Levels, Task, Word, grades_for
from lexengine.analysis.packed import FORMAT, in_rounds, packing_for
from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.rings import Ring

_FEW_WORDS = 1 << 22  # seeing them all is quicker than any preparation


class Enclosure(NamedTuple):
    """Every nonzero word weighs at least `floor` steps, and `word` weighs `ceiling`."""

    floor: int
    ceiling: int
    word: Elements


def enclose_minimum(
    ring: Ring,
    rows: Elements,
    steps: Integers,
    run: Run,
    *,
    stop_below: int = 0,
    seconds: float = math.inf,
) -> Enclosure:
    """The minimum weight of the left span of the rows, which must not all be zero.

    The floor equals the ceiling, unless a word lighter than `stop_below` turned up, or the proof
    would take more than about so many `seconds` on one core. The run's limits raise as usual.

    >>> from lexengine import get_ring
    >>> rows, lee = np.array([[1, 1, 1, 1], [0, 2, 0, 2]]), np.array([0, 1, 2, 1])
    >>> enclose_minimum(get_ring("Z4"), rows, lee, Run())[:2]
    (4, 4)
    """
    search = MinimumSearch.of_span(ring, rows, steps, run)
    search.advance(seconds, stop_below)
    return search.enclosure


def _divisor(rows: Elements, grades: Grades, run: Run) -> int:
    """A number that divides the weight of every word. A quadratic function is known by its values
    on the generators of a group and on their sums in pairs."""
    ring, steps = grades.packing.ring, grades.packing.steps
    generators = ring.mul[ring.series.generators[:, None, None], rows].reshape(-1, rows.shape[1])
    divisor = math.gcd(grades.quadratic_modulus, *steps[generators].sum(axis=1).tolist())
    for i, generator in enumerate(generators):
        if divisor == 1:
            break
        divisor = math.gcd(
            divisor, *steps[ring.add[generator, generators[i:]]].sum(axis=1).tolist()
        )
        run.check()
    return max(1, divisor)


class MinimumSearch:
    """`on_advance` is called whenever there is more to be `saved`, which is often."""

    def __init__(self, covers: Iterator[Cover], lightest: Word, run: Run) -> None:
        self.on_advance: Callable[[], None] = lambda: None
        self.floor, self.spent = 0, 0.0
        self._lightest, self._run, self._positions = lightest, run, dict[str, Position]()
        self._unmade, self._covers = covers, dict[str, Cover]()
        self._divisor, self._cover_seconds, self._made_seconds = 1, 0.0, 0.0
        self._chosen: tuple[int, Cover] | None = None

    @classmethod
    def of_span(cls, ring: Ring, rows: Elements, steps: Integers, run: Run) -> MinimumSearch:
        """For the left span of rows that are not all zero."""
        rows, packing = rows[rows.any(axis=1)].astype(ELEMENT), packing_for(ring, steps)
        weights = steps[rows].sum(axis=1)
        lightest = Word(int(weights.min()), rows[weights.argmin()])
        search = cls(covers_of(rows, grades_for(packing)), lightest, run)
        if ring.size ** len(rows) > _FEW_WORDS:
            search._divisor = _divisor(rows, grades_for(packing), run)
        search._cover_seconds = costs.elimination_seconds(*rows.shape)
        return search

    @classmethod
    def of_words(cls, ring: Ring, words: Elements, steps: Integers, run: Run) -> MinimumSearch:
        """For the differences of two or more distinct words."""
        difference = ring.add[words[0], ring.neg[words[1]]]
        pairs = all_at_once(packing_for(ring, steps), [words, ring.neg[words]])
        return cls(iter([pairs]), Word(int(steps[difference].sum()), difference), run)

    @property
    def enclosure(self) -> Enclosure:
        ceiling, word = self._lightest
        return Enclosure(min(self.floor + -self.floor % self._divisor, ceiling), ceiling, word)

    @property
    def saved(self) -> dict[str, Any]:
        """JSON from which another search of the same rows can `resume`."""
        return {
            "format": FORMAT,
            "floor": self.floor,
            "spent": self.spent,
            "weight": self._lightest.weight,
            "word": self._lightest.entries.tolist(),
            "positions": {key: list(position) for key, position in self._positions.items()},
        }

    def resume(self, saved: dict[str, Any]) -> None:
        self.floor = max(self.floor, saved["floor"])
        self._lightest = Word(saved["weight"], np.array(saved["word"], ELEMENT))
        if saved["format"] == FORMAT:
            self.spent = saved["spent"]
            self._positions = {key: Position(*at) for key, at in saved["positions"].items()}

    def seconds_left(self) -> float:
        """On one core, if no lighter word turns up."""
        floor, ceiling, _ = self.enclosure
        return 0.0 if floor == ceiling else self._plan(ceiling).seconds

    def advance(self, seconds: float = math.inf, stop_below: int = 0) -> None:
        """Search until the floor meets the ceiling, or a word is lighter than `stop_below`, or the
        next level would end after about so many `seconds` of one core's work."""
        most = self.spent + seconds
        while not self._is_over(stop_below):
            self._run.check()
            floor, ceiling, _ = self.enclosure
            plan = self._plan(ceiling)
            if (
                self.spent + plan.seconds > most
            ):  # the proof is too far, but a higher floor may not be
                plan = self._plan(floor + 1)
            level, _, share = self._positions.get(plan.first.key, START)
            spent = self.spent + plan.first.seconds(level) * (1 - share)
            if min(spent, most) > self._made_seconds + self._cover_seconds and self._make_cover():
                continue
            if spent > most:
                return
            self._search_level(plan.first, stop_below)

    def _is_over(self, stop_below: int) -> bool:
        return self._lightest.weight < stop_below or self.enclosure.floor == self._lightest.weight

    def _plan(self, weight: int) -> Plan:
        """The quickest way to rule out the words under that weight."""
        goal = (weight - 1) // self._divisor * self._divisor + 1
        if not self._covers:
            self._make_cover()
        if self._chosen is None or self._chosen[0] != goal:
            covers = self._covers.values()
            self._chosen = goal, min(covers, key=lambda c: c.plan(self._positions, goal).seconds)
        return self._chosen[1].plan(self._positions, goal)

    def _make_cover(self) -> bool:
        if (cover := next(self._unmade, None)) is None:
            return False
        self._covers[cover.name], self._chosen = cover, None
        self._made_seconds += self._cover_seconds * cover.price
        self._raise_floor()
        # A new set's first levels cost less than making it did, and may lower the ceiling.
        newest, spent = cover.members[-1], self.spent
        while len(cover.members) > 1 and not self._is_over(0):
            level = self._positions.get(newest.key, START).level
            if self.spent + newest.seconds(level) > spent + self._cover_seconds:
                break
            self._search_level(newest, 0)
        return True

    def _raise_floor(self) -> None:
        floors = [cover.floor(self._positions) for cover in self._covers.values()]
        self.floor = int(min(max(self.floor, *floors), self._lightest.weight))

    def _search_level(self, levels: Levels, stop_below: int) -> None:
        level, tasks, share = self._positions.get(levels.key, START)
        seconds, found = levels.seconds(level), [self._lightest]
        self._run.memory.require(costs.screening_bytes(seconds), "the search for a minimum")
        enough = max(stop_below - 1, self.enclosure.floor)

        def work(task: Task) -> bool:
            word = task.search(min(word.weight for word in found))
            found.extend([word] if word else [])
            return bool(word and word.weight <= enough)

        for done in in_rounds(self._run, islice(levels.tasks(level), tasks, None), work):
            gained = min(1 - share, sum(task.share for task in done))
            tasks, share, self.spent = (
                tasks + len(done),
                share + gained,
                self.spent + gained * seconds,
            )
            self._positions[levels.key] = Position(level, tasks, share)
            self._lightest = min(found, key=lambda word: word.weight)
            self.on_advance()
            if self._is_over(stop_below):
                return
            self._run.check()
        self._positions[levels.key] = Position(level + 1)
        self._raise_floor()
        self.on_advance()
