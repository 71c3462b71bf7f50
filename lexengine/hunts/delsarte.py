"""Delsarte's linear programme, for any code over q letters in the Hamming distance.

Let K_k be the Krawtchouk polynomials. If numbers y_k >= 0 make the sum of y_k K_k(i) at most -1
for every distance i that two words may have, then there are at most 1 + the sum of y_k K_k(0)
words. The simplex method finds such numbers in long decimals, and they are checked in integers.
"""

from __future__ import annotations

from decimal import Decimal, localcontext
from functools import lru_cache

import numpy as np

from lexengine.base.arrays import Array
from lexengine.base.polynomials import power_product

_MOST_ENTRIES = 4500
_MOST_WORK = 2_000_000  # entries of the tableau times pivots


def _multipliers(tableau: Array, tiny: Decimal) -> list[Decimal] | None:
    """The dual solution of: maximise the sum of x >= 0, where each row times x is at most its last
    entry. The last row is the objective. None if that takes too long."""
    rows, columns = tableau.shape[0] - 1, tableau.shape[1] - 1
    basic, free = list(range(rows)), [-1] * columns  # the constraint whose slack is there, or -1
    for _ in range(_MOST_WORK // tableau.size):
        if not len(open_ := np.flatnonzero(tableau[-1, :-1] < -tiny)):
            prices = dict(zip(free, tableau[-1], strict=False))
            return [prices.get(row, Decimal(0)) for row in range(rows)]
        # The steepest edge: it takes far fewer pivots here than the largest coefficient does.
        slopes = tableau[-1, open_] / abs(tableau[:-1, open_]).max(axis=0)
        column = open_[slopes.argmin()]
        if not len(tight := np.flatnonzero(tableau[:-1, column] > tiny)):
            return None
        row = tight[(tableau[tight, -1] / tableau[tight, column]).argmin()]
        factors, pivot = tableau[:, column].copy(), tableau[row, column]
        tableau[:, column], tableau[row, column] = Decimal(0), Decimal(1)
        lead = tableau[row] / pivot
        tableau -= np.outer(factors, lead)
        tableau[row] = lead
        basic[row], free[column] = free[column], basic[row]
    return None


def certified(values: Array, weights: list[int]) -> int | None:
    """The bound that any whole `weights` prove, or None if they prove none.

    Row 0 of `values` holds each K_k(0), and the other rows the K_k(i) for the possible distances.
    """
    totals = values @ np.array(weights, object)
    margin = -max(totals[1:])
    return int(1 + totals[0] // margin) if margin > 0 and min(weights) >= 0 else None


@lru_cache(maxsize=4096)
def delsarte(letters: int, length: int, distance: int) -> int | None:
    """None if the programme is too large.

    >>> delsarte(2, 24, 8), delsarte(2, 13, 5), delsarte(3, 11, 5)
    (4096, 64, 729)
    """
    stride = 1
    if letters == 2:  # a parity bit makes all distances even, and then K_k and K_(n-k) agree
        length, distance, stride = length + distance % 2, distance + distance % 2, 2
    distances, degrees = range(distance, length + 1, stride), length // stride
    if not distances or len(distances) * degrees > _MOST_ENTRIES:
        return None
    polynomials = ([([1, letters - 1], length - i), ([1, -1], i)] for i in (0, *distances))
    values = np.array([power_product(p, degrees + 1)[1:] for p in polynomials], object)
    digits = 30 + (letters**length).bit_length() // 3
    with localcontext(prec=2 * digits):
        tableau = np.full((degrees + 1, len(distances) + 1), Decimal(1))
        tableau[:-1, :-1] = (-values[1:] * (tableau[:-1, -1] / values[0])).T
        tableau[-1] = Decimal(-1)
        if (prices := _multipliers(tableau, Decimal(10) ** -digits)) is None:
            return None
        weights = [
            max(0, int(y.scaleb(2 * digits) / k)) for y, k in zip(prices, values[0], strict=True)
        ]
    return certified(values, weights)
