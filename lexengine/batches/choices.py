"""The orders and bases that a batch can try: every respectful order, and random ones.

A seed must give the same members in every release, so nothing here may change its results.
"""

from __future__ import annotations

import bisect
import hashlib
import weakref
from itertools import permutations

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.linalg.modules import identity
from lexengine.rings import Ring
from lexengine.rings.orders import Order

MAX_LISTED_RING_SIZE = 8
"""A larger ring has more respectful orders than a batch has members: F3 x F3 has 181,440."""

_respectful: weakref.WeakKeyDictionary[Ring, Integers] = weakref.WeakKeyDictionary()


def draws(purpose: str, seed: int, index: int, count: int) -> Integers:
    """The big-endian 32-bit words of SHA-256("purpose:seed:index:block"), for block 0, 1, ...

    >>> hex(draws("order", 1, 0, 1)[0])[2:] == hashlib.sha256(b"order:1:0:0").hexdigest()[:8]
    True
    """
    texts = (f"{purpose}:{seed}:{index}:{block}".encode() for block in range(-(-count // 8)))
    stream = b"".join(hashlib.sha256(text).digest() for text in texts)
    return np.frombuffer(stream, ">u4", count).astype(np.int64)


def _below(ring: Ring, x: int) -> Integers:
    """The nonzero y with Ry properly inside Rx. Definition 3.1 puts a generator of Rx first."""
    inside = ring.ideals.principal(x) & (ring.ideals.size < ring.ideals.size[x])
    return np.flatnonzero(inside)[1:]


def respectful_orders(ring: Ring) -> Integers:
    """Every respectful order of a small ring, one to a row, in lexicographic order.

    >>> from lexengine.rings import get_ring
    >>> len(respectful_orders(get_ring("Z4")))
    16
    """
    if ring not in _respectful:
        orders = np.array([*permutations(range(ring.size))])
        places, kept = orders.argsort(axis=1), np.ones(len(orders), bool)
        for x in ring.ideals.gamma:
            first = places[:, ring.ideals.generator == x].min(axis=1, keepdims=True)
            kept &= (first < places[:, _below(ring, x)]).all(axis=1)
        _respectful[ring] = orders[kept]
    return _respectful[ring]


def random_order(ring: Ring, seed: int, index: int) -> Order:
    """Each place draws among the elements, by rising number, that may stand there respectfully."""
    unopened = {int(x): _below(ring, x) for x in ring.ideals.gamma}
    blockers = np.bincount(np.concatenate([*unopened.values()]), minlength=ring.size)
    allowed, order = np.flatnonzero(blockers == 0).tolist(), []
    for draw in draws("order", seed, index, ring.size).tolist():
        order.append(allowed.pop(draw % len(allowed)))
        if (below := unopened.pop(int(ring.ideals.generator[order[-1]]), None)) is not None:
            blockers[below] -= 1
            for freed in below[blockers[below] == 0].tolist():
                bisect.insort(allowed, freed)
    return tuple(order)


def random_basis(ring: Ring, length: int, seed: int, index: int) -> Elements:
    """The product L U L' of random triangular matrices with units on the diagonal.

    Each factor is invertible over any ring. Drawing whole matrices until one is invertible would
    take millions of tries over a product of many small fields.
    """
    words = draws("basis", seed, index, 3 * length**2).reshape(3, length, length)
    entries = (words % ring.size).astype(ELEMENT)
    below = np.tri(length, k=-1, dtype=bool)
    left, right = np.where(below, entries[::2], identity(ring, length))
    upper = np.where(below.T, entries[1], 0)
    np.fill_diagonal(upper, ring.units[words[1].diagonal() % len(ring.units)])
    return ring.matmul(ring.matmul(left, upper), right)
