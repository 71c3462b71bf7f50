"""Runs the levels of a spec over any ring, choosing the search afresh in each level.

A table's cost is known beforehand, the word search's is not. So the word search goes first when
it could be the cheaper, and hands over once it has used up what the table would have cost.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import cached_property

import numpy as np

from lexengine.base.arrays import Elements
from lexengine.base.control import Run
from lexengine.search.cells import cells_for, minimum_weight
from lexengine.search.general import costs
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.demands import scalars_for
from lexengine.search.general.light import LightTable
from lexengine.search.general.table import Table
from lexengine.search.general.words import OutOfTime, WordSearch
from lexengine.search.interface import Selection
from lexengine.spec import Spec

METHODS = (costs.TABLE, costs.LIGHT, costs.WORDS)


class GeneralBuilder:
    """A `Builder`. Tests narrow `methods`; the word search stands in where those cannot serve."""

    def __init__(
        self, spec: Spec, known: Selection | None = None, methods: Collection[str] = METHODS
    ) -> None:
        self.cosets = Cosets(spec)
        self._spec, self._known, self._methods = spec, known, methods
        self._scalars = scalars_for(spec)
        self._first_level = 0  # in an earlier one, no vector is heavy enough
        if not self.cosets.whole and (bound := minimum_weight(spec.condition)):
            self._first_level = -(-bound.low // max(1, int(bound.weight.steps.max())))
        self._rent = 0.0  # what the word search has spent since a table last served

    @cached_property
    def _words(self) -> WordSearch:
        return WordSearch(self.cosets, self._scalars)

    @cached_property
    def _tables(self) -> list[Table]:
        spec, cosets = self._spec, self.cosets
        # A self-orthogonal code has no more words than cosets, so a table never pays.
        cells = None if spec.self_orthogonal else cells_for(spec)
        if cells is None:
            return []
        tables = [Table(cosets, cells, self._scalars)]
        if cosets.units is not None and spec.start is None and minimum_weight(spec.condition):
            tables.append(LightTable(cosets, cells, self._scalars, cosets.units))
        return [table for table in tables if table.name in self._methods]

    def selection(self) -> Selection:
        known = self._known
        return known if known and known.searched > self.cosets.searched else self.cosets.selection()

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
        own_bytes = self.cosets.held_bytes
        seconds, memory, table = self._cheapest_table(run, own_bytes)
        if table is None or (seconds > costs.WORDS_SETUP and costs.WORDS in self._methods):
            try:
                return self._try_words(run, seconds, memory, table is not None)
            except OutOfTime:
                pass
        assert table is not None
        for other in self._tables:
            if other is not table and other.covered:
                other.clear()
        run.memory.require(own_bytes + memory, f"the {table.name} search")
        run.tracker.method, self._rent = table.name, 0.0
        return table.find(run)

    def _cheapest_table(self, run: Run, own_bytes: int) -> tuple[float, int, Table | None]:
        """Its seconds and bytes. If none fits, the bytes that the smallest would need."""
        best: tuple[float, int, Table | None] = (math.inf, 0, None)
        for table in self._tables:
            seconds, memory = table.cost(table.needed())
            if own_bytes + memory <= run.memory.limit:
                best = (seconds, memory, table) if seconds < best[0] else best
            elif best[2] is None:
                best = (math.inf, min(memory, best[1] or memory), None)
        return best

    def _try_words(
        self, run: Run, table_seconds: float, table_bytes: int, has_table: bool
    ) -> Elements | None:
        words, own_bytes = self._words, self.cosets.held_bytes
        seconds, memory = words.cost()
        held = sum(table.held_bytes for table in self._tables)
        if has_table:
            budget = table_seconds - self._rent
            if seconds < budget and run.memory.reserve(own_bytes + memory + held):
                return self._run_words(run, budget)
            if run.memory.reserve(own_bytes + table_bytes):
                raise OutOfTime
        if table_bytes and seconds > costs.HOPELESS:
            run.memory.require(own_bytes + table_bytes, "the next level's coset table")
        for table in self._tables:
            if table.covered:
                table.clear()
        run.memory.require(own_bytes + memory, "the word search")
        return self._run_words(run, math.inf)

    def _run_words(self, run: Run, budget: float) -> Elements | None:
        run.tracker.method, before = costs.WORDS, self._words.spent
        found = self._words.find(run, budget)
        self._rent += self._words.spent - before
        return found
