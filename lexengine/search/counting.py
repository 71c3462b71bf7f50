"""How many vectors are light, which is what the cost of a search turns on."""

from __future__ import annotations

import math

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.search.cells import Cells

_TOO_MANY = 1 << 31


def light_vectors(cells: Cells, length: int) -> int:
    """The number of vectors below the minimum weight, 0 included; at most `_TOO_MANY`."""
    weights = cells.costs[1:]
    kinds, repeats = np.unique(weights, return_counts=True)
    total, support, ways = 0, 0, {0: 1}  # for each weight, the ways to fill a given support
    while ways and support <= length and total < _TOO_MANY:
        total += math.comb(length, support) * sum(ways.values())
        if len(ways) * len(kinds) > 1 << 16:
            return _TOO_MANY
        longer: dict[int, int] = {}
        for weight, count in ways.items():
            for kind, repeat in zip(kinds.tolist(), repeats.tolist(), strict=True):
                if weight + kind < cells.empty:
                    longer[weight + kind] = longer.get(weight + kind, 0) + count * repeat
        ways, support = longer, support + 1
    return min(total, _TOO_MANY)


_TILTS = np.concatenate([[0.0], np.geomspace(0.003, 24, 47)])


def log_ball(steps: Integers, lengths: Integers, radius: int) -> Array:
    """About the logarithm of the number of vectors of each length that weigh at most `radius`.

    It is Chernoff's bound, less the usual correction for the spread of the tilted weight.
    """
    weights, counts = np.unique(steps, return_counts=True)
    unit = weights[1] if len(weights) > 1 else 1
    if radius < unit:
        return np.asarray(lengths * math.log(counts[0]))
    scaled = weights / unit
    shares = counts * np.exp(-np.outer(_TILTS, scaled))
    totals = shares.sum(axis=1)
    bounds = np.outer(lengths, np.log(totals)) + _TILTS * (radius / unit)
    best = bounds.argmin(axis=1)
    variance = shares @ scaled**2 / totals - (shares @ scaled / totals) ** 2
    sharpness = (1 - np.exp(-_TILTS[best])) ** 2
    return np.asarray(
        bounds.min(axis=1) - np.log1p(2 * np.pi * lengths * variance[best] * sharpness) / 2
    )
