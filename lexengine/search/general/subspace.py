"""The vectors that meet a spec's linear demands, in an echelon form that shrinks as C grows."""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Flags
from lexengine.linalg.modules import Span, identity
from lexengine.search.echelon import Echelon, empty_echelon
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.demands import Demands


class Subspace:
    """Pivots in rising order of slot. On a basis given by rows, each pivot holds its n
    coefficients and then the vector itself."""

    def __init__(self, cosets: Cosets, demands: Demands) -> None:
        spec = cosets.spec
        self._ring, self._length = ring, length = spec.ring, spec.length
        if demands.span is None:
            depths = len(ring.series.primes)
            self._slots = np.column_stack(np.divmod(np.arange(length * depths), depths))
            scaled = ring.mul[ring.series.generators][:, identity(ring, length)]
            self._rows = scaled.swapaxes(0, 1).reshape(-1, length)
        else:
            pivots = sorted(Span(ring, cosets.coordinates(demands.span.rows)).pivots.items())
            self._slots = np.array([slot for slot, _ in pivots], np.int64).reshape(-1, 2)
            self._rows = np.array([row for _, row in pivots], ELEMENT).reshape(-1, length)
        if not isinstance(spec.basis, str):
            self._rows = np.hstack([self._rows, ring.matmul(self._rows, spec.basis)])
        if demands.sums is not None:
            self.restrict(np.full(length, ring.one), demands.sums)

    def restrict(self, vector: Elements, ideal: Flags) -> None:
        """Keep the x whose dot product with `vector` lies in the ideal.

        Going up, a pivot is mended with lower ones if their products allow; otherwise it goes.
        """
        ring, rows = self._ring, self._rows
        support = np.flatnonzero(vector)
        products = ring.dot(rows[:, rows.shape[1] - self._length + support], vector[support])
        reached, repair = ideal.copy(), np.zeros((ring.size, rows.shape[1]), ELEMENT)
        kept = np.ones(len(rows), bool)
        while len(outside := np.flatnonzero(~reached[products])):
            pivot = outside[0]
            kept[pivot] = False
            known = np.flatnonzero(reached)
            for k in ring.integers[1 : ring.series.primes[self._slots[pivot, 1]]]:
                more = ring.add[known, ring.mul[k, products[pivot]]]
                repair[more] = ring.add[repair[known], ring.mul[ring.neg[k], rows[pivot]]]
                reached[more] = True
        mended = np.flatnonzero(~ideal[products])
        rows[mended] = ring.add[rows[mended], repair[products[mended]]]
        self._rows, self._slots = rows[kept], self._slots[kept]

    @property
    def form(self) -> Echelon:
        at = empty_echelon(self._ring, 0, self._length).at
        at[self._slots[:, 0], self._slots[:, 1]] = np.arange(len(self._slots))
        return Echelon(at, np.ascontiguousarray(self._rows))
