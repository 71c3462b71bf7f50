"""The covering radius, and the minimum weight with it, from the least weight in every coset.

The table takes in one coordinate at a time, as in the construction. A word whose last nonzero entry
is the x in the new coordinate weighs w(x) more than the lightest earlier vector in the coset of -x.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from lexengine.analysis.routes import used_checks
from lexengine.base.arrays import ELEMENT, Integers
from lexengine.base.control import Run
from lexengine.codes.block import BlockCode
from lexengine.linalg.modules import Span, identity
from lexengine.search.cells import least_weights
from lexengine.search.echelon import arithmetic, echelon_of
from lexengine.search.general.cover import Cover

Advance = Callable[[float], None]
"""Hears what share of the work is done, and raises if it has to end."""

_PIECE = 1 << 26


def _coset_weights(relations: Span, steps: Integers, run: Run) -> Cover:
    """For each coset of the relations, the least weight so far. Only the vector 0 is in it yet."""
    narrow = (relations.length + 1) * int(steps.max()) < 255
    form, cells = echelon_of(relations), least_weights(steps, 255 if narrow else 1 << 31)
    table = Cover(arithmetic(relations.ring), lambda: form, cells)
    table.widen(relations.length, run)
    return table


def _deepest(table: Cover, run: Run) -> int:
    deepest = 0
    for first in range(0, table.size, _PIECE):
        deepest = max(deepest, int(table.values[first : min(first + _PIECE, table.size)].max()))
        run.check()
    return deepest


def radius_and_minimum(
    code: BlockCode, steps: Integers, run: Run, advance: Advance
) -> tuple[int, int | None]:
    """For a linear code, in steps. The zero code has no minimum weight."""
    form, used = code.systematic, used_checks(code)
    units = np.vstack([identity(code.ring, int(used.sum())), form.tails[:, used]])
    table = _coset_weights(Span(code.ring, form.relation_rows[:, used]), steps, run)
    candidates = []
    for done, unit in enumerate(np.ascontiguousarray(units)):
        advance(done / len(units))
        rests = table.values[[table.index(x) for x in code.ring.mul[code.ring.neg[1:, None], unit]]]
        candidates += np.sort((steps[1:] + rests)[rests < table.cells.empty])[:1].tolist()
        table.take(unit, run)
    radius = _deepest(table, run) + int((~used).sum()) * int(steps.max())
    return radius, min(candidates, default=None)


def listed_radius(code: BlockCode, steps: Integers, run: Run, advance: Advance) -> int:
    """For any code that has a word: the table has a cell for every vector."""
    ring, length = code.ring, code.length
    table = _coset_weights(Span(ring, np.zeros((0, length), ELEMENT)), steps, run)
    units = identity(ring, length)
    digits = np.array([table.index(x) for x in np.arange(ring.size, dtype=ELEMENT)[:, None]])
    table.values[0] = table.cells.empty
    for block in code.rows.blocks():
        table.values[digits[block] @ ring.size ** np.arange(length)] = 0
    for done, unit in enumerate(units):
        advance(done / length)
        table.take(unit, run)
    return _deepest(table, run)
