"""Theorem 4.8's two questions about a given code: does the property hold, and is it maximal."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements
from lexengine.base.control import Run
from lexengine.linalg.modules import Span
from lexengine.search.cells import cells_for
from lexengine.search.general.builder import GeneralBuilder
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.demands import scalars_for
from lexengine.search.general.table import Table
from lexengine.search.general.words import WordSearch
from lexengine.spec import Spec


def broken_word(spec: Spec, run: Run) -> list[int] | None:
    """A nonzero word of the span of `spec.start` that lacks the property, if there is one."""
    if spec.start is None:
        return None
    spec = replace(spec, basis="standard", self_orthogonal=False)
    span = Span(spec.ring, np.asarray(spec.start))
    generators = span.generators
    # A linear or quadratic condition holds on a code if it does on generators and their pairs.
    for k, generator in enumerate(generators):
        run.check()
        sums = np.vstack([generator, spec.ring.add[generator, generators[: k + 1]]])
        if len(broken := sums[sums.any(axis=1) & ~spec.condition.holds(sums)]):
            return [int(x) for x in broken[0]]
    cosets, scalars = Cosets(spec), scalars_for(spec)
    words = WordSearch(cosets, scalars)
    if not words.demands.by_word:
        return None
    seconds, memory = words.cost()
    if cells := cells_for(spec):
        table = Table(cosets, cells, scalars)
        table_seconds, table_bytes = table.cost_of(spec.length)
        if table_seconds < seconds and run.memory.reserve(table_bytes):
            return _broken_by_table(table, span, run)
    run.memory.require(memory, "checking the code's words")
    word = words.broken_word(run)
    return None if word is None else [int(x) for x in word]


def _broken_by_table(table: Table, span: Span, run: Run) -> list[int] | None:
    """A nonzero word ends in some column, and the rest of it lies in a coset of the lower ones."""
    for column in reversed(span.columns):
        table.cover(column, run)
        for leader in span.leaders(column)[1:]:
            key = int(table.cells.keys[leader[column]])
            if not table.cells.passes(table.cell(leader[:column]), key):
                return _trace(table, span, leader, column, key, run)
    return None


def _trace(table: Table, span: Span, word: Elements, end: int, key: int, run: Run) -> list[int]:
    """Change the word below `end`, from the top down, keeping a failure within reach."""
    cells = table.cells
    for column in reversed(range(end)):
        table.clear()
        table.cover(column, run)
        word = next(
            changed
            for changed in span.ring.add[word, span.leaders(column)].astype(ELEMENT)
            if not cells.passes(table.cell(changed[:column]), cells.before(key, changed[column]))
        )
        key = cells.before(key, word[column])
    return [int(x) for x in word]


def admissible_vector(spec: Spec, run: Run) -> list[int] | None:
    """The least admissible vector outside the span of `spec.start`; None if the code is maximal.

    The code must have the property, as `broken_word` tells.
    """
    builder = GeneralBuilder(spec)
    cosets = builder.cosets
    while cosets.level < spec.length:
        cosets.next_level()
        if (found := builder.find(run)) is not None:
            cosets.add(found)
            vector = cosets.vector(-1)
            return [int(x) for x in spec.ring.matmul(vector, spec.basis_rows[: len(vector)])]
        run.check()
    return None
