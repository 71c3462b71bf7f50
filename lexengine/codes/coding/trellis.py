"""Complete syndrome decoding, for a code with few check columns.

W_j[s], the least weight of an error on the columns from j on that has the syndrome s, is the least
over x of w(x) + W_(j+1)[s - x u_j], where u_j is column j's own syndrome. The x that wins is kept
for each j and s, so a word's error is read off column by column.
"""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import Array, Elements, Integers
from lexengine.codes.coding.nearest import Nearest
from lexengine.linalg.systematic import Systematic

_CALL = 8000  # the interpreter's share of a pass over the table, in lookups
_MOST_CHECKS = 40


def table_work(form: Systematic) -> int:
    states = form.ring.size ** min(len(form.checks), _MOST_CHECKS)
    return int(form.length * form.ring.size * (2 * states + _CALL))


class Trellis:
    def __init__(self, form: Systematic, steps: Integers) -> None:
        self._form, ring = form, form.ring
        self._places = ring.size ** np.arange(len(form.checks))
        states, far = ring.size ** len(form.checks), form.length * int(steps.max()) + 1
        self._weights = np.full(states, far, np.min_scalar_type(2 * far))
        self._ties = np.zeros(states, bool)
        self._entries = np.zeros((form.length, states), np.min_scalar_type(ring.size - 1))
        for block in form.relations.words() if len(form.checks) else [np.zeros((1, 0), np.int64)]:
            self._weights[block @ self._places] = 0
        for column in reversed(range(form.length)):
            self._take_column(column, steps)

    def _moved(self, shift: Elements) -> Array:
        """The index of s + shift, for every syndrome s."""
        ring, index = self._form.ring, np.zeros(1, np.int64)
        for place, x in zip(self._places, shift, strict=True):
            index = (ring.add[x, :, None] * place + index).ravel()
        return index

    def _take_column(self, column: int, steps: Integers) -> None:
        ring, unit = self._form.ring, self._form.unit_syndromes[column]
        best, ties = self._weights.copy(), self._ties.copy()
        for x in range(1, ring.size):
            index = self._moved(ring.neg[ring.mul[x, unit]])
            weights = self._weights.take(index) + int(steps[x])
            better = weights < best
            ties = ~better & (ties | (weights == best)) | better & self._ties.take(index)
            np.putmask(self._entries[column], better, x)
            np.minimum(best, weights, out=best)
        self._weights, self._ties = best, ties

    def decode(self, words: Elements) -> Nearest:
        ring, found = self._form.ring, Nearest(*words.shape)
        syndromes = self._form.syndromes(words)
        index = syndromes @ self._places
        found.steps[:], found.ties[:] = self._weights[index], self._ties[index]
        for column, unit in enumerate(self._form.unit_syndromes):
            found.errors[:, column] = entries = self._entries[column].take(index)
            if len(hit := np.flatnonzero(entries)):
                syndromes[hit] = ring.add[
                    syndromes[hit], ring.neg[ring.mul[entries[hit, None], unit]]
                ]
                index[hit] = syndromes[hit] @ self._places
        return found
