"""A code as a module: over a principal ideal ring, a direct sum of cyclic ones."""

from __future__ import annotations

import weakref
from collections import Counter
from typing import NamedTuple

from lexengine.base.arrays import Elements
from lexengine.linalg.modules import Span
from lexengine.rings import Ring


class Factor(NamedTuple):
    """A maximal two-sided ideal M: the size of R/M, and generators of its distinct powers."""

    residue: int
    powers: list[int]


_factors: weakref.WeakKeyDictionary[Ring, list[Factor]] = weakref.WeakKeyDictionary()


def factors_of(ring: Ring) -> list[Factor]:
    """For a principal ideal ring."""
    if ring not in _factors:
        ideals, found = ring.ideals, []
        for maximal in ideals.maximal_two_sided:
            powers = [ideals.generator_of(maximal) or 0]
            while ideals.size[higher := ring.mul[powers[-1], powers[0]]] < ideals.size[powers[-1]]:
                powers.append(int(higher))
            found.append(Factor(ring.size // int(ideals.size[powers[0]]), powers))
        _factors[ring] = found
    return _factors[ring]


def chain_of(ring: Ring) -> tuple[int, int] | None:
    """For a chain ring, the size q of its residue field and the s with |R| = q^s."""
    if not ring.ideals.all_principal:
        return None
    residue, powers = factors_of(ring)[0]
    is_local = ring.size - len(ring.units) == ring.size // residue
    return (residue, len(powers)) if is_local else None


def _span_size(ring: Ring, rows: Elements) -> int:
    rows = rows[rows.any(axis=1)]
    return Span(ring, rows[:, rows.any(axis=0)]).size if len(rows) else 1


def summands(ring: Ring, rows: Elements, size: int) -> Counter[int]:
    """The span of the rows, of that size, as a sum of the fewest cyclic modules, each a quotient of
    the one before: how many there are of each size. The ring must be a principal ideal ring.

    Summand i takes as much of each layer M^j C / M^(j+1) C as one generator can cover.
    """
    sizes: list[int] = []
    for residue, powers in factors_of(ring):
        upper = size
        for power in powers:
            lower = _span_size(ring, ring.mul[power, rows])
            layer, upper, i = upper // lower, lower, 0
            while layer > 1:
                share = min(layer, residue)
                sizes[i : i + 1] = [share * (sizes[i] if i < len(sizes) else 1)]
                layer, i = layer // share, i + 1
    return Counter(sizes)


def type_text(ring: Ring, counts: Counter[int]) -> str:
    """
    >>> import numpy as np
    >>> from lexengine.rings import get_ring
    >>> type_text(get_ring("Z4"), summands(get_ring("Z4"), np.array([[1, 1], [0, 2]]), 8))
    '4^1 2^1'
    """
    parts = sorted((+counts).items(), reverse=True) or [(ring.size, 0)]
    return " ".join(f"{size}^{count}" for size, count in parts)
