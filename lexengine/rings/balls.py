"""Balls: the vectors that weigh at most a radius. Here they are counted and listed.

`steps` is the weight of each element, and a radius is in the same steps.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers, ranges
from lexengine.base.polynomials import power_product

_TILTS = np.concatenate([[0.0], np.geomspace(0.003, 24, 47)])


@lru_cache(maxsize=1024)
def _counts(enumerator: tuple[int, ...], length: int, radius: int) -> tuple[int, ...]:
    return tuple(power_product([(enumerator, length)], radius + 1))


def sphere_sizes(steps: Integers, length: int, radius: int) -> tuple[int, ...]:
    """The number of vectors of each weight up to the radius.

    >>> sphere_sizes(np.array([0, 1, 2, 1]), 2, 5)
    (1, 4, 6, 4, 1, 0)
    """
    return _counts(tuple(np.bincount(steps[steps <= radius]).tolist()), length, radius)


def ball_terms(steps: Integers, radius: int) -> int:
    """The work of `ball_size`, in multiplications."""
    return radius * len(set(steps[steps <= radius].tolist()))


def ball_size(steps: Integers, length: int, radius: int) -> int:
    """The number of vectors in the ball, 0 included.

    >>> ball_size(np.array([0, 1]), 23, 3)
    2048
    """
    return (
        sum(sphere_sizes(steps, length, min(radius, length * int(steps.max()))))
        if radius >= 0
        else 0
    )


def log_ball(steps: Integers, lengths: Integers, radius: int) -> Array:
    """About the logarithm of `ball_size`, for many lengths at once and at any radius.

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


class Layer(NamedTuple):
    """The vectors of a ball that have one number of nonzero entries, a row for each.

    Without its last entry, a vector is row `parents[i]` of the layer before.
    """

    columns: Elements
    values: Elements
    weights: Integers
    parents: Integers

    def dense(self, length: int) -> Elements:
        vectors = np.zeros((len(self.weights), length), ELEMENT)
        np.put_along_axis(vectors, self.columns, self.values, axis=1)
        return vectors


def zero_layer() -> Layer:
    nothing, zero = np.zeros((1, 0), ELEMENT), np.zeros(1, np.int64)
    return Layer(nothing, nothing, zero, zero)


def next_layer(layer: Layer, steps: Integers, length: int, radius: float = math.inf) -> Layer:
    """Each vector with one more entry, in a later column. A part of a layer will do."""
    elements = 1 + np.argsort(steps[1:], kind="stable")
    kinds = np.searchsorted(steps[elements], radius - layer.weights, side="right")
    first = layer.columns.astype(np.int64).max(axis=1, initial=-1) + 1
    parents, symbols = ranges(first * kinds, (length - first) * kinds)
    column, kind = np.divmod(symbols, kinds[parents])
    return Layer(
        np.column_stack([layer.columns[parents], column.astype(ELEMENT)]),
        np.column_stack([layer.values[parents], elements.astype(ELEMENT)[kind]]),
        layer.weights[parents] + steps[elements][kind],
        parents,
    )


def layers(steps: Integers, length: int, radius: int) -> Iterator[Layer]:
    """The whole ball, from 0 on.

    >>> [len(layer.weights) for layer in layers(np.array([0, 1, 2, 1]), 3, 2)]
    [1, 9, 12]
    """
    layer = zero_layer()
    while len(layer.weights):
        yield layer
        layer = next_layer(layer, steps, length, radius)
