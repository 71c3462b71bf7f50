"""The matrices that describe a linear code, kept sparse however long it is."""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.linalg.linear import Howell, fewest_generators, is_frobenius
from lexengine.linalg.modules import Solver, Span, identity
from lexengine.linalg.rows import Rows
from lexengine.linalg.systematic import Systematic
from lexengine.rings import Ring

_NO_UNIT = -1


def _rows(ring: Ring, length: int, units: Integers, columns: Integers, bodies: Elements) -> Rows:
    """Row i has 1 in the column `units[i]`, if there is one, and `bodies[i]` on the `columns`."""
    places = np.empty((len(bodies), 1 + len(columns)), ELEMENT)
    places[:, 0], places[:, 1:] = units, columns
    values = np.column_stack([ELEMENT(ring.one) * (units != _NO_UNIT), bodies])
    kept = values != 0
    starts = np.concatenate([[0], np.cumsum(kept.sum(axis=1))])
    return Rows(length, starts, places[kept], values[kept])


def _padded(units: Integers, count: int) -> Integers:
    return np.concatenate([units, np.full(count - len(units), _NO_UNIT)])


def minimal_rows(form: Systematic) -> Rows:
    """A generating set with as few rows as the code's rank."""
    ring = form.ring
    bodies = np.vstack([ring.neg[form.tails], fewest_generators(ring, form.relation_rows)])
    return _rows(ring, form.length, _padded(form.information, len(bodies)), form.checks, bodies)


def dual_rows(form: Systematic) -> Rows:
    """The fewest generators of the right module of the h with c.h = 0 for every word c.

    Such an h is any y that annihilates the relations, with `tails` @ y on the information columns.
    """
    ring, relations = form.ring.opposite, form.relation_rows
    # Over a Frobenius ring each column is a combination of those in which words end.
    spanning = form.relations.columns[::-1] if is_frobenius(form.ring) else relations.any(axis=0)
    bound = np.arange(len(form.checks))[spanning]
    others = np.setdiff1d(np.arange(len(form.checks)), bound)
    solver = Solver(ring, relations[:, bound].T)
    solutions = ring.neg[solver.solve(relations[:, others].T)]
    on_checks = np.vstack([solutions, fewest_generators(ring, solver.kernel)])
    on_information = ring.matmul(on_checks, form.tails[:, bound].T)
    on_information[: len(others)] = ring.add[on_information[: len(others)], form.tails[:, others].T]
    return _rows(
        ring,
        form.length,
        _padded(form.checks[others], len(on_checks)),
        np.concatenate([form.checks[bound], form.information]),
        np.hstack([on_checks, on_information]),
    )


def is_closed(form: Systematic) -> bool:
    """Whether every vector that is orthogonal to the dual is a word."""
    ring = form.ring
    if is_frobenius(ring):
        return True
    relations = form.relation_rows[:, form.relation_rows.any(axis=0)]
    dual = Solver(ring.opposite, relations.T).kernel
    return bool(Span(ring, dual.T).size * form.relations.size == ring.size ** relations.shape[1])


def echelon_rows(form: Systematic) -> Rows:
    """The code's `Howell` form."""
    ring = form.ring
    if form.tails[form.checks < form.information[:, None]].any():
        form = _checks_rightmost(form)
    howell = Howell(ring, form.relation_rows)
    bodies = np.vstack([howell.reduce(ring.neg[form.tails]), howell.rows])
    begins = [form.checks[np.flatnonzero(row)[0]] for row in howell.rows]
    order = np.argsort(np.concatenate([form.information, begins]), kind="stable")
    units = _padded(form.information, len(bodies))
    return _rows(ring, form.length, units[order], form.checks, bodies[order])


def _checks_rightmost(form: Systematic) -> Systematic:
    """The same code, with each tail made of check columns to the right of its own."""
    ring = form.ring
    if len(form.information) <= len(form.checks):
        rows = minimal_rows(form).dense()
        return Systematic(ring, form.information[:0], np.arange(form.length), rows[:0], rows)
    syndromes, checks, span = form.unit_syndromes, [], form.relations
    end, window = form.length, 1
    while end:  # a column is a check if the later ones do not give its syndrome
        start = max(0, end - window)
        if len(new := np.flatnonzero(~span.contains(syndromes[start:end]))):
            end, window = start + int(new[-1]), 1
            checks.append(end)
            span = Span(ring, np.vstack([span.generators, syndromes[end]]))
        else:
            end, window = start, 4 * window
    columns = np.array(checks[::-1], np.int64)
    information = np.setdiff1d(np.arange(form.length), columns)
    solver = Solver(ring, syndromes[columns[::-1]], form.relation_rows)
    tails = solver.solve(syndromes[information])[:, ::-1]
    return Systematic(ring, information, columns, tails, solver.kernel[:, ::-1])


def completed_basis(form: Systematic, rows: Elements) -> Elements | None:
    """A basis of R^n that begins with the rows, a basis of the code. Only over a ring that is
    neither commutative nor Frobenius can there be none."""
    ring, count = form.ring, len(form.checks)
    units = identity(ring, count)
    more = fewest_generators(ring, units, form.relation_rows) if form.relation_rows.any() else units
    if len(rows) + len(more) != form.length:
        return None
    rest = np.zeros((len(more), form.length), ELEMENT)
    rest[:, form.checks] = more
    return np.vstack([rows, rest])
