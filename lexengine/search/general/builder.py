"""Runs the levels of a spec over any ring, choosing the search afresh in each level.

A table's cost is known beforehand, and that of a walk is not. So a walk goes first when it could be
the cheaper, and hands over once it has used up what the table would have cost.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from lexengine.base.arrays import Elements
from lexengine.base.control import Run
from lexengine.search import prices
from lexengine.search.cells import cells_for, minimum_weight
from lexengine.search.general import costs
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.demands import scalars_for
from lexengine.search.general.interface import Allowance, Cost, GivesUp, Search
from lexengine.search.general.light import LightTable
from lexengine.search.general.table import Table
from lexengine.search.general.tree.census import Census
from lexengine.search.general.tree.search import TreeSearch
from lexengine.search.general.words import WordSearch
from lexengine.search.interface import Selection
from lexengine.spec import Spec

METHODS = (costs.TABLE, costs.LIGHT, costs.TREE, costs.WORDS)


def _seconds(offer: tuple[Cost, Search]) -> float:
    return offer[0].seconds


class GeneralBuilder:
    """A `Builder`. Tests narrow `methods`; the word search stands in where those cannot serve."""

    def __init__(
        self, spec: Spec, known: Selection | None = None, methods: Collection[str] = METHODS
    ) -> None:
        self.cosets = Cosets(spec)
        self._spec, self._known, self._methods = spec, known, methods
        self._scalars = scalars_for(spec)
        self._bound = bound = minimum_weight(spec.condition)
        self._first_level = 0  # in an earlier one, no vector is heavy enough
        if bound:
            entries = -(-bound.low // max(1, int(bound.weight.steps.max())))
            self._first_level = 0 if self.cosets.whole and entries <= spec.length else entries
        self._rent = 0.0  # what the walks have spent since a sure search last served
        self._bookmarks = dict(known.bookmarks) if known else {}
        self._opened: list[Search] = []

    def _open(self, search: Search) -> Search:
        search.bookmark = self._bookmarks.get(search.name)
        self._opened.append(search)
        return search

    @cached_property
    def _tables(self) -> list[Search]:
        spec, cosets = self._spec, self.cosets
        # A self-orthogonal code has no more words than cosets, so a table never pays.
        cells = None if spec.self_orthogonal else cells_for(spec)
        if cells is None:
            return []
        tables = [Table(cosets, cells, self._scalars)]
        if cosets.units is not None and spec.start is None and self._bound:
            tables.append(LightTable(cosets, cells, self._scalars, cosets.units))
        return [self._open(table) for table in tables if table.name in self._methods]

    @cached_property
    def _trees(self) -> list[Search]:
        bound, kind = self._bound, Census if self.cosets.whole else TreeSearch
        if bound and costs.TREE in self._methods and costs.tree_serves(self._spec, bound.low):
            return [self._open(kind(self.cosets, self._scalars, bound.weight.steps, bound.low))]
        return []

    @cached_property
    def _words(self) -> Search:
        return self._open(WordSearch(self.cosets, self._scalars))

    def selection(self) -> Selection:
        known = self._known
        if known and known.searched > self.cosets.searched:
            return known
        marks = {search.name: search.bookmark for search in self._opened[:] if search.bookmark}
        return replace(self.cosets.selection(), bookmarks=self._bookmarks | marks)

    def complete(self, run: Run) -> None:
        cosets = self.cosets
        if self._known:
            self._replay(self._known, run)
        while cosets.level < self._spec.length:
            cosets.next_level()
            while (found := self.find(run)) is not None and cosets.add(found):
                run.check()
            cosets.searched = cosets.level
            run.report(level=cosets.level, size=cosets.size)

    def _replay(self, known: Selection, run: Run) -> None:
        cosets, rows = self.cosets, known.rows
        index = int(np.count_nonzero(known.levels == 0))
        run.tracker.level = known.searched
        while cosets.level < known.searched:
            cosets.next_level()
            while index < len(rows) and known.levels[index] == cosets.level:
                cosets.add(cosets.candidate(rows.dense(index, index + 1)[0]))
                index += 1
            cosets.searched = cosets.level
            run.check()

    def find(self, run: Run) -> Elements | None:
        """The least admissible candidate of the present level."""
        if self.cosets.level < self._first_level:
            return None
        offers = sorted([(table.cost(), table) for table in self._tables], key=_seconds)
        if offers and offers[0][0].seconds <= prices.WORDS_SETUP:  # nothing else could be quicker
            with suppress(GivesUp):
                return self._alone(run, offers[0][1], offers[0][0])
        offers += [(tree.cost(), tree) for tree in self._trees if tree.is_sure]
        offers.sort(key=_seconds)
        room = run.memory.limit - self.cosets.held_bytes
        fitting = [
            (cost, search)
            for cost, search in offers
            if cost.seconds < costs.HOPELESS and cost.bytes <= room
        ]
        needs = [cost.bytes for cost, _ in offers if cost.seconds < math.inf]
        for walk, cost, most in self._walks(fitting[0][0].seconds if fitting else math.inf):
            try:
                return self._walk(run, walk, cost, most)
            except GivesUp as refusal:
                needs += [refusal.needed_bytes] if refusal.needed_bytes else []
        for cost, search in fitting:
            try:
                return self._alone(run, search, cost)
            except GivesUp as refusal:
                needs.append(refusal.needed_bytes)
        return self._last_resort(run, min(needs, default=0))

    def _walks(self, seconds: float) -> Iterator[tuple[Search, Cost, float]]:
        """The walks to try in turn, each with its cost and the seconds of what would take over."""
        has_words = costs.WORDS in self._methods
        for tree in self._trees:
            if not tree.is_sure:
                cost = tree.cost()
                if has_words and costs.SLICE < cost.seconds < seconds:
                    # Over a large ring the masks alone may take longer.
                    yield self._words, self._words.cost(), cost.seconds
                yield tree, cost, seconds
        if has_words:
            yield self._words, self._words.cost(), seconds

    def _walk(self, run: Run, search: Search, cost: Cost, most: float) -> Elements | None:
        """Try a search whose cost is not known, until the rent reaches so many seconds."""
        before, seconds = search.spent, most - self._rent
        if cost.seconds >= min(seconds, costs.HOPELESS):
            raise GivesUp
        if most == math.inf:
            return self._alone(run, search, cost)
        others = sum(other.held_bytes for other in self._opened if other is not search)
        others += self.cosets.held_bytes
        if not run.memory.reserve(others + cost.bytes):
            raise GivesUp
        run.tracker.method = search.name
        try:
            return search.find(run, Allowance(seconds, others))
        finally:
            self._rent += search.spent - before

    def _alone(self, run: Run, search: Search, cost: Cost) -> Elements | None:
        """Give a search all the time and memory."""
        for other in self._opened:
            if other is not search and other.held_bytes:
                other.clear()
        own_bytes = self.cosets.held_bytes
        if not run.memory.reserve(own_bytes + cost.bytes):
            raise GivesUp(cost.bytes)
        run.tracker.method, self._rent = search.name, 0.0
        return search.find(run, Allowance(math.inf, own_bytes))

    def _last_resort(self, run: Run, needed_bytes: int) -> Elements | None:
        """The word search needs next to no memory, but that is no help if it would never end."""
        cost, own_bytes = self._words.cost(), self.cosets.held_bytes
        if needed_bytes and cost.seconds > costs.HOPELESS:
            run.memory.require(own_bytes + needed_bytes, "the next level's search")
        run.memory.require(own_bytes + cost.bytes, "the word search")
        return self._alone(run, self._words, cost)
