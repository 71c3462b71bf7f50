"""The minimum weight where a glance proves it.

The property gives a floor under every nonzero word. A word that lies on the floor settles the
matter, and so does a code small enough to list. Anything else is left to an analysis.
"""

from __future__ import annotations

import math

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.codes.block import BlockCode
from lexengine.rings import Ring
from lexengine.rings.weights import Weight
from lexengine.spec.properties import WeightCondition

_MOST_ENTRIES = 1 << 17
_FEWEST_ROWS = 16


def is_symmetric(ring: Ring, weight: Weight) -> bool:
    return bool((weight.steps == weight.steps[ring.neg]).all())


def floor_of(code: BlockCode, weight: Weight) -> int:
    """Steps that every difference of two distinct words is known to weigh."""
    floor = int(weight.steps[1:].min())
    # A classic code has only one of x - y and y - x tested.
    if code.lists_words and not is_symmetric(code.ring, weight):
        return floor
    conditions = [
        part
        for part in code.promises
        if isinstance(part, WeightCondition) and np.array_equal(part.weight.steps, weight.steps)
    ]
    floor = max([floor, *(part.low for part in conditions)])
    for part in conditions:
        if part.allowed is not None:
            floor = min(part.allowed[part.allowed >= floor].tolist(), default=floor)
    modulus = math.lcm(*(part.modulus for part in conditions))
    return floor + -floor % modulus


def evident_minimum(code: BlockCode, weight: Weight) -> int | None:
    """The minimum weight in steps. None if it is not evident, or there is no second word."""
    if code.size <= 1:
        return None
    rows = code.rows.dense(0, max(_FEWEST_ROWS, _MOST_ENTRIES // code.length))
    floor, steps = floor_of(code, weight), weight.steps
    least: int | None
    if code.lists_words:
        least, seen = _closest_pair(code.ring, rows, steps, floor)
    elif floor in steps[rows[rows.any(axis=1)]].sum(axis=1):
        return floor
    else:
        least, seen = _lightest_word(code.ring, rows[:, rows.any(axis=0)], steps, floor)
    return least if least == floor or seen == code.size else None


def _lightest_word(
    ring: Ring, rows: Elements, steps: Integers, floor: int
) -> tuple[int | None, int]:
    """The least weight in the span of the first rows, and the number of its words."""
    words, least = np.zeros((1, rows.shape[1]), ELEMENT), None
    for row in rows[rows.any(axis=1)]:
        if least == floor or words.size * ring.size > 2 * _MOST_ENTRIES:
            break
        cosets = ring.add.ravel().take(ring.mul[:, None, row].astype(np.intp) * ring.size + words)
        inside = ~np.all(cosets.any(axis=2), axis=1)
        new = cosets[np.unique(ring.add[inside].min(axis=0))[1:]].reshape(-1, rows.shape[1])
        if len(new):
            lightest = int(steps.take(new).sum(axis=1).min())
            least = lightest if least is None else min(least, lightest)
            words = np.vstack([words, new])
    return least, len(words)


def _closest_pair(ring: Ring, words: Elements, steps: Integers, floor: int) -> tuple[int, int]:
    """The least distance among the first words, and their number."""
    least, seen = math.inf, 1
    while seen < len(words) and least > floor and seen**2 * words.shape[1] <= 16 * _MOST_ENTRIES:
        differences = ring.add[words[:seen], ring.neg[words[seen]]]
        both_ways = steps[np.vstack([differences, ring.neg[differences]])]
        least, seen = min(least, int(both_ways.sum(axis=1).min())), seen + 1
    return int(least), seen
