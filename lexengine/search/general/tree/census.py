"""The tree on a basis of rows, or beside a start code, where its order is not that of the levels.

Late in such a search the admissible cosets are few. So the tree lists them all, in the coordinates
of R^n, and the least vector of each level is picked out afterwards. That list serves every level
until the code grows.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import inlined, kernel
from lexengine.linalg.modules import identity
from lexengine.rings.balls import log_ball
from lexengine.search.echelon import (
    Arithmetic,
    Echelon,
    GrowingEchelon,
    add_multiple,
    clear_column,
    leading_ideal,
    sift,
    simplify,
)
from lexengine.search.general import costs
from lexengine.search.general.interface import Allowance, Cost
from lexengine.search.general.tree.base import TreeBase, pivots_in


class Ranking(NamedTuple):
    """The code in basis coordinates, and the coefficients of each check column's unit vector.

    `least[j, x]` is the least element that a word can turn x into at position j, and leave the
    higher ones alone. `places` numbers the elements in their order.
    """

    code: Echelon
    images: Elements
    least: Elements
    places: Integers
    units: Integers


@inlined
def _lower(ring: Arithmetic, ranking: Ranking, vector: Elements, top: int, best: Elements) -> None:
    """Make the vector the least of its coset, and keep it if it is below `best`, or that is 0."""
    is_less = best[top] == 0
    for j in range(top, -1, -1):
        entry = ranking.least[j, vector[j]]
        if not is_less and ranking.places[entry] > ranking.places[best[j]]:
            return
        is_less |= entry != best[j]
        vector[j] = ring.add[vector[j], ring.neg[entry]]
        clear_column(ring, ranking.code, vector, j)
        best[j] = entry


@kernel
def _rank(ring: Arithmetic, ranking: Ranking, finds: Elements, best: Elements) -> None:
    """Lower `best[level - 1]` by the unit multiples of these vectors on the check columns."""
    length = ranking.images.shape[1]
    found, multiple = np.empty(length, np.uint16), np.empty(length, np.uint16)
    for entries in finds:
        found[:] = 0
        for column, entry in enumerate(entries):
            add_multiple(ring, found, entry, ranking.images[column], length)
        top = sift(ring, ranking.code, found)
        for unit in ranking.units if top >= 0 else ranking.units[:0]:
            multiple[:] = 0
            add_multiple(ring, multiple, unit, found, top + 1)
            _lower(ring, ranking, multiple, top, best[top])


class Census(TreeBase):
    """Its bookmark is [rows, position, vectors]: beside that many selected vectors, the least of
    each level among the cosets below the position. The position is None at the end."""

    is_sure = True
    _known = 0
    _ambient: GrowingEchelon | None = None

    def _form(self) -> Echelon:
        """The code in the coordinates of R^n."""
        cosets, spec = self.cosets, self.cosets.spec
        self._ambient = self._ambient or GrowingEchelon(cosets.ring, spec.length)
        for vector, _, _ in cosets.selected[self._known :]:
            basis = None if cosets.units is None else spec.basis_rows[: len(vector)]
            self._ambient.insert(vector if basis is None else cosets.ring.matmul(vector, basis))
        self._known = len(cosets.selected)
        return self._ambient.form

    def _progress(self) -> tuple[int | None, list[list[int]]]:
        rows, position, vectors = self.bookmark or (None, 0, [])
        return (position, vectors) if rows == len(self.cosets.selected) else (0, [])

    def cost(self) -> Cost:
        cosets, length = self.cosets, self.cosets.spec.length
        digit, log_words = math.log(cosets.ring.size), math.log(cosets.size)
        if self._progress()[0] is None:
            return Cost(0.0, 0)
        if length - log_words / digit > self.most_columns + 0.5:
            return Cost(math.inf, 0)
        columns = np.flatnonzero((self._form().at < 0).any(axis=1))
        if len(columns) > self.most_columns:
            return Cost(math.inf, 0)
        proof = self.proof((length - columns[::-1]).tolist())
        light = float(log_ball(self.steps, np.array([length]), self.low - 1)[0])
        log_cosets = length * digit - log_words
        seconds = costs.census_seconds(cosets.ring, len(self.scalars), log_cosets, light)
        return Cost(proof.seconds + float(seconds), proof.bytes + 24 * length * length)

    def find(self, run: Run, allowance: Allowance) -> Elements | None:
        if self._progress()[0] is not None:
            self._count(run, allowance)
        least = (vector for vector in self._progress()[1] if len(vector) == self.cosets.level)
        return next((np.array(vector, ELEMENT) for vector in least), None)

    def _count(self, run: Run, allowance: Allowance) -> None:
        cosets, ring, form, crew = self.cosets, self.cosets.ring, self._form(), self.crew
        is_check, rows = np.asarray((form.at < 0).any(axis=1)), len(cosets.selected)
        columns, (start, vectors) = np.flatnonzero(is_check), self._progress()
        if len(columns) and start is not None:
            images = identity(ring, len(is_check))
            simplify(
                cosets.arithmetic,
                Echelon(np.where(is_check[:, None], -1, form.at), form.rows),
                images,
            )
            images, below = images[:, columns], np.cumsum(is_check)
            tails = [images[j, : below[j]] for j in np.flatnonzero(~is_check)]
            shape = self.shape(form, columns, tails, ring.matmul(pivots_in(form, columns), images))
            ranking, best = self._ranking(columns), np.zeros((len(is_check),) * 2, ELEMENT)
            for vector in vectors:
                best[len(vector) - 1, : len(vector)] = vector
            for passed, finds, _ in crew.scan(run, shape, start, allowance.other_bytes, False):
                _rank(cosets.arithmetic, ranking, crew.geometry.vectors(finds, len(columns)), best)
                vectors = [best[j, : j + 1].tolist() for j in np.flatnonzero(best.diagonal())]
                self.bookmark = [rows, passed, vectors]
        self.bookmark = [rows, None, vectors]

    def _ranking(self, columns: Integers) -> Ranking:
        cosets, ring, code = self.cosets, self.cosets.ring, self.cosets.echelon.form
        places, length = np.argsort(cosets.order), cosets.spec.length
        least = np.tile(np.arange(ring.size, dtype=ELEMENT), (length, 1))
        for j in np.flatnonzero((code.at >= 0).any(axis=1)).tolist():
            classes = ring.add[leading_ideal(cosets.arithmetic, code, j)]
            least[j] = cosets.order[places[classes].min(axis=0)]
        images = identity(ring, length) if cosets.units is None else cosets.units
        return Ranking(code, images[columns], least, places, ring.units)
