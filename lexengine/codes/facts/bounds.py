"""How far a code is from the classical bounds, each where its proof applies to the weight.

Each says what it `holds_for`: "all" codes, or "linear" ones alone.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.base.numerals import to_digits
from lexengine.base.polynomials import power_product
from lexengine.codes.block import BlockCode
from lexengine.codes.facts.minimum import is_symmetric
from lexengine.linalg.module_type import chain_of
from lexengine.rings import Ring
from lexengine.rings.weights import Weight

QUICK_TERMS = 1 << 11
"""For the two bounds that count the vectors in a ball."""


def _is_hamming(weight: Weight) -> bool:
    return bool((weight.steps[1:] == 1).all())


def _is_metric(ring: Ring, weight: Weight) -> bool:
    steps = weight.steps
    if not is_symmetric(ring, weight):
        return False
    if weight.name == "lee" or steps.max() <= 2 * steps[1:].min():
        return True
    return all((steps[ring.add[x]] <= steps[x] + steps).all() for x in range(ring.size))


@lru_cache(maxsize=256)
def _volume(enumerator: tuple[int, ...], length: int, radius: int) -> int:
    return sum(power_product([(enumerator, length)], radius + 1))


def _ball(steps: Integers, length: int, radius: int, most_terms: int) -> int | None:
    """The number of vectors that weigh at most `radius`."""
    light = steps[steps <= radius]
    if radius * len(set(light.tolist())) > most_terms:
        return None
    return _volume(tuple(np.bincount(light).tolist()), length, radius)


def _mean_weight(code: BlockCode, weight: Weight) -> Fraction | None:
    """The most that one coordinate can add to the distance of two words, on average."""
    ring = code.ring
    if _is_hamming(weight):
        return 1 - Fraction(1, ring.size)
    if not code.linear or not ring.ideals.all_principal:
        return None
    # A coordinate of a linear code runs evenly over a left ideal.
    totals = weight.steps[ring.mul[:, ring.ideals.gamma]].sum(axis=0)
    return Fraction(int(totals.max()), ring.size)


def _plotkin(code: BlockCode, weight: Weight, distance: int) -> int | None:
    mean = _mean_weight(code, weight)
    if mean is None or distance <= mean * code.length:
        return None
    return distance // (distance - mean * code.length)


def _griesmer(code: BlockCode, weight: Weight, distance: int) -> dict[str, Any] | None:
    """Over a chain ring the socle of the code is a code over the residue field, of the same rank
    and distance."""
    chain = chain_of(code.ring)
    if chain is None or code.rank is None or not _is_hamming(weight):
        return None
    excess = (-(-distance // chain[0] ** i) - 1 for i in range(min(code.rank, 17)))
    least = code.rank + sum(excess)  # from i = 17 on the terms are 1, since d <= 2^16
    gap = code.length - least
    return {"length": least, "gap": gap, "met": gap == 0, "holds_for": "linear"}


def bounds(
    code: BlockCode, weight: Weight, distance: int, most_terms: int
) -> dict[str, Any] | None:
    """The bounds for the code's length and its minimum weight of `distance` steps."""
    if distance == 0:
        return None
    ring, length, size, steps = code.ring, code.length, code.size, weight.steps
    space = ring.size**length

    def compared(
        bound: int | None, holds_for: str = "all", is_upper: bool = True
    ) -> dict[str, Any] | None:
        if bound is None:
            return None
        gap = round((math.log(bound) - math.log(size)) / math.log(ring.size), 6) + 0.0
        met = size == bound if is_upper else size >= bound
        return {"size": to_digits(bound), "gap": gap, "met": met, "holds_for": holds_for}

    packed = _is_metric(ring, weight) and _ball(steps, length, (distance - 1) // 2, most_terms)
    covered = is_symmetric(ring, weight) and _ball(steps, length, distance - 1, most_terms)
    return {
        "singleton": compared(ring.size ** (length - (distance - 1) // int(steps.max()))),
        "sphere_packing": compared(space // packed if packed else None),
        "plotkin": compared(
            _plotkin(code, weight, distance), "all" if _is_hamming(weight) else "linear"
        ),
        "griesmer": _griesmer(code, weight, distance),
        "gilbert_varshamov": compared(-(-space // covered) if covered else None, is_upper=False),
    }
