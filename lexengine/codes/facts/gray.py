"""The Gray image of a code over a chain ring that is no field.

With q^s elements and a residue field of q, each entry becomes q^(s-1) entries over that field, and
homogeneous distance becomes Hamming distance (Greferath and Schmidt). On Z4 it is the usual map.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from lexengine.base.numerals import to_digits
from lexengine.codes.block import BlockCode
from lexengine.codes.facts.minimum import evident_minimum
from lexengine.linalg.module_type import chain_of
from lexengine.rings.weights import Weight, get_weight


def gray_image(code: BlockCode, weight: Weight, minimum: int | None) -> dict[str, Any] | None:
    """Its parameters, given the code's minimum weight in steps of `weight` if that is known."""
    alphabet, depth = chain_of(code.ring) or (0, 0)
    if depth < 2:
        return None
    homogeneous = get_weight(code.ring, "homogeneous")
    if not np.array_equal(weight.steps, homogeneous.steps):
        minimum = evident_minimum(code, homogeneous)
    average = (alphabet - 1) * alphabet ** (depth - 2)
    return {
        "alphabet": alphabet,
        "length": code.length * alphabet ** (depth - 1),
        "size": to_digits(code.size),
        "minimum_distance": None if minimum is None else int(minimum * homogeneous.unit * average),
        "linear": None,
    }


def image_is_linear(code: BlockCode, most_products: float) -> bool | None:
    """For a linear code over a chain ring of four elements. Over Z4 the image is linear when twice
    the entrywise product of any two words is a word (Hammons and others); over F2[u]/(u^2) always.
    """
    ring = code.ring
    if ring.size != 4 or not code.linear:
        return None
    if ring.characteristic == 2:
        return True
    rows, spent = code.generators, 0
    for index in range(1, len(rows)):
        spent += index * code.length * (1 + len(code.systematic.checks))
        if spent > most_products:
            return None
        products = ring.mul[rows.dense(0, index), rows.dense(index, index + 1)]
        if not code.systematic.contains(ring.add[products, products]).all():
            return False
    return True
