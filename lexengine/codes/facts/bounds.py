"""How far a code is from the classical bounds, each where its proof applies to the weight.

Each says what it `holds_for`: "all" codes, or "linear" ones alone.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from lexengine.base.arrays import Integers
from lexengine.base.numerals import to_digits
from lexengine.codes.block import BlockCode
from lexengine.codes.facts.minimum import is_symmetric
from lexengine.linalg.module_type import chain_of
from lexengine.rings import Ring
from lexengine.rings.balls import ball_size, ball_terms
from lexengine.rings.weights import Weight

QUICK_TERMS = 1 << 11
"""For the two bounds that count the vectors in a ball."""


def is_hamming(weight: Weight) -> bool:
    return bool((weight.steps[1:] == 1).all())


def _is_metric(ring: Ring, weight: Weight) -> bool:
    steps = weight.steps
    if not is_symmetric(ring, weight):
        return False
    if weight.name == "lee" or steps.max() <= 2 * steps[1:].min():
        return True
    return all((steps[ring.add[x]] <= steps[x] + steps).all() for x in range(ring.size))


def _ball(steps: Integers, length: int, radius: int, most_terms: int) -> int | None:
    return ball_size(steps, length, radius) if ball_terms(steps, radius) <= most_terms else None


def singleton(ring: Ring, weight: Weight, length: int, distance: int) -> int:
    """Like each bound here, it takes a `distance` in steps."""
    return int(ring.size ** (length - (distance - 1) // int(weight.steps.max())))


def sphere_packing(
    ring: Ring, weight: Weight, length: int, distance: int, most_terms: int
) -> int | None:
    ball = _is_metric(ring, weight) and _ball(weight.steps, length, (distance - 1) // 2, most_terms)
    return ring.size**length // ball if ball else None


def mean_weight(ring: Ring, weight: Weight, linear: bool) -> Fraction | None:
    """The most that one coordinate can add to the distance of two words, on average."""
    if is_hamming(weight):
        return 1 - Fraction(1, ring.size)
    if not linear or not ring.ideals.all_principal:
        return None
    # A coordinate of a linear code runs evenly over a left ideal.
    totals = weight.steps[ring.mul[:, ring.ideals.gamma]].sum(axis=0)
    return Fraction(int(totals.max()), ring.size)


def plotkin(mean: Fraction | None, length: int, distance: int) -> int | None:
    if mean is None or distance <= mean * length:
        return None
    return distance // (distance - mean * length)


def griesmer_length(residues: int, rank: int, distance: int) -> int:
    """Over a chain ring the socle of the code is a code over the residue field, of the same rank
    and Hamming distance."""
    excess = (-(-distance // residues**i) - 1 for i in range(min(rank, 17)))
    return rank + sum(excess)  # from i = 17 on the terms are 1, since d <= 2^16


def _griesmer(code: BlockCode, weight: Weight, distance: int) -> dict[str, Any] | None:
    chain = chain_of(code.ring)
    if chain is None or code.rank is None or not is_hamming(weight):
        return None
    least = griesmer_length(chain[0], code.rank, distance)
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

    mean = mean_weight(ring, weight, is_hamming(weight) or code.linear)
    covered = is_symmetric(ring, weight) and _ball(steps, length, distance - 1, most_terms)
    return {
        "singleton": compared(singleton(ring, weight, length, distance)),
        "sphere_packing": compared(sphere_packing(ring, weight, length, distance, most_terms)),
        "plotkin": compared(
            plotkin(mean, length, distance), "all" if is_hamming(weight) else "linear"
        ),
        "griesmer": _griesmer(code, weight, distance),
        "gilbert_varshamov": compared(-(-space // covered) if covered else None, is_upper=False),
    }
