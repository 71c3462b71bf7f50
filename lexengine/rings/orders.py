"""Orders of R and of R^n (Section 3). An order of R lists every element once, least first."""

from __future__ import annotations

import weakref
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements
from lexengine.rings.ring import Ring

Order = tuple[int, ...]

_default_orders: weakref.WeakKeyDictionary[Ring, Order] = weakref.WeakKeyDictionary()


def disrespect(ring: Ring, order: Sequence[int]) -> tuple[int, int] | None:
    """Definition 3.1. None if the order is respectful. Otherwise a witness (x, y):
    Rx properly contains Ry != 0, yet y comes before every generator of Rx.

    >>> from lexengine.rings import get_ring
    >>> disrespect(get_ring("Z4"), (0, 2, 1, 3))
    (1, 2)
    """
    place = np.argsort(order)
    place[0] = ring.size  # zero may stand anywhere
    for x in ring.ideals.gamma:
        y = order[place[ring.mul[:, x]].min()]
        if ring.ideals.generator[y] != x:
            return int(x), y
    return None


def from_linear_extension(ring: Ring, chain: Sequence[int], zero_at: int = 0) -> Order:
    """Theorem 3.5. `chain` has a generator of each nonzero principal left ideal, each after
    those of the ideals inside it. Larger ideals come first, their generators by number.

    >>> from lexengine.rings import get_ring
    >>> from_linear_extension(get_ring("Z6"), (3, 2, 1))
    (0, 1, 5, 2, 4, 3)
    """
    generator = ring.ideals.generator
    if sorted(generator[list(chain)]) != sorted(ring.ideals.gamma):
        raise ValueError(f"chain must name each nonzero principal left ideal once, got {chain}")
    order = [int(x) for g in reversed(chain) for x in np.flatnonzero(generator == generator[g])]
    order.insert(zero_at, 0)
    if witness := disrespect(ring, order):
        raise ValueError(f"chain must put R*{witness[1]} before R*{witness[0]}, got {chain}")
    return tuple(order)


def default_order(ring: Ring) -> Order:
    """0 < 1 < 2 < ... if that is respectful; else 0, then by falling |Rx|, ties by number."""
    if ring not in _default_orders:
        order = tuple(range(ring.size))
        if disrespect(ring, order):
            order = (0, *(1 + np.argsort(-ring.ideals.size[1:], kind="stable")).tolist())
        _default_orders[ring] = order
    return _default_orders[ring]


def level_set(ring: Ring, order: Sequence[int], basis: Elements, level: int) -> Iterator[Elements]:
    """Definition 3.7: the vectors of V_level outside V_(level - 1), least first."""
    for highest_first in product(order, repeat=level):
        if highest_first[0] != 0:
            yield ring.matmul(np.array(highest_first[::-1], ELEMENT), basis[:level])
