"""Vectors over any ring as machine words that can be added.

The ring's additive group is a sum of cyclic groups. An element is one field of bits for each.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.base.jit import lean
from lexengine.rings import Ring

WORD_BITS = 62


class Fields(NamedTuple):
    """In every field, `tops` has the highest bit and `gaps` has 2^`bits` less the modulus."""

    tops: int
    gaps: int
    bits: int


@lean
def plus(fields: Fields, word: int, raised: int) -> int:
    """The sum of two vectors, the second of which comes with `fields.gaps` added.

    A field then overflows just when its sum reaches the modulus; the others give the gap back.
    """
    tops = fields.tops
    total = (word & ~tops) + (raised & ~tops)
    overflows = word & raised | (word | raised) & total
    short = (tops & ~overflows) >> fields.bits - 1
    return (total ^ (word ^ raised) & tops) - ((short << fields.bits) - short & fields.gaps)


def _cyclic_factors(ring: Ring) -> tuple[list[int], Integers]:
    """The orders of the factors, and each element's coordinates in them.

    Of the cyclic groups that meet a direct summand only in 0, a largest extends it to another.
    """
    orders: list[int] = []
    members, coordinates = np.zeros(1, np.int64), np.zeros((1, 0), np.int64)
    while len(members) < ring.size:
        multiples = ring.mul[np.append(ring.integers, 0)]
        inside = np.zeros(ring.size, bool)
        inside[members] = True
        returns = 1 + inside[multiples[1:]].argmax(axis=0)
        apart = multiples[returns, np.arange(ring.size)] == 0
        generator = int((returns * apart).argmax())
        orders.append(order := int(returns[generator]))
        counts = np.arange(order).repeat(len(members))
        coordinates = np.column_stack([np.tile(coordinates, (order, 1)), counts])
        members = ring.add[multiples[:order, generator, None], members].ravel()
    return orders, coordinates[np.argsort(members)]


class Packing:
    """Element x is `symbols[x]`, of `width` bits. A word holds up to `most_columns` of them."""

    def __init__(self, ring: Ring) -> None:
        orders, coordinates = _cyclic_factors(ring)
        bits = (orders[0] - 1).bit_length()
        self.width = bits * len(orders)
        self.most_columns = WORD_BITS // self.width
        self.symbols: Integers = (coordinates << bits * np.arange(len(orders))).sum(axis=1)
        moduli = orders * self.most_columns
        self.fields = Fields(
            sum(1 << bits * k + bits - 1 for k in range(len(moduli))),
            sum((1 << bits) - modulus << bits * k for k, modulus in enumerate(moduli)),
            bits,
        )

    def pack(self, vectors: Array) -> Integers:
        """Along the last axis."""
        return np.asarray(self.symbols[vectors] @ (1 << self.width * np.arange(vectors.shape[-1])))
