"""Counts the weights of all sums of a vector from one list and a vector from another.

It uses the table that `lightest` screens with, in whole numbers that are wide enough to be exact.
"""

from __future__ import annotations

import numpy as np

from lexengine.analysis import costs
from lexengine.analysis.costs import LANES
from lexengine.analysis.packed import Alphabet, fill_table
from lexengine.base.arrays import Array, Elements, Integers
from lexengine.base.jit import inlined, kernel

_WIDEST_BLOCK = 16 * LANES
_CACHED_BYTES = 1 << 19
_COPIES = 4  # of each counter, since equal weights in a row would wait for one another


@inlined
def _add_rows(table: Array, vector: Elements, totals: Array) -> None:
    totals[:] = 0
    grouped = len(vector) - len(vector) % 4
    for j in range(0, grouped, 4):
        a, b = table[j, vector[j]], table[j + 1, vector[j + 1]]
        c, d = table[j + 2, vector[j + 2]], table[j + 3, vector[j + 3]]
        for i in range(len(totals)):
            totals[i] += a[i] + b[i] + c[i] + d[i]
    for j in range(grouped, len(vector)):
        a = table[j, vector[j]]
        for i in range(len(totals)):
            totals[i] += a[i]


@kernel
def _count(table: Array, width: int, right: Elements, counts: Integers) -> None:
    totals = np.empty(width, table.dtype)
    for vector in right:
        _add_rows(table, vector, totals)
        for i in range(0, width - _COPIES + 1, _COPIES):
            for copy in range(_COPIES):
                counts[totals[np.uint64(i + copy)], copy] += 1
        for i in range(width - width % _COPIES, width):
            counts[totals[i], 0] += 1


@kernel
def _weights(alphabet: Alphabet, left: Elements, right: Elements) -> Integers:
    found = np.empty((len(left), len(right)), np.int64)
    for i in range(len(left)):
        for j in range(len(right)):
            total = 0
            for place in range(left.shape[1]):
                total += alphabet.steps[alphabet.add[left[i, place], right[j, place]]]
            found[i, j] = total
    return found


def count_sums(
    alphabet: Alphabet, left: Elements, right: Elements, heaviest: int
) -> dict[int, int]:
    """The number of sums of each weight. None weighs more than `heaviest`."""
    places, symbols = left.shape[1], len(alphabet.steps)
    worth_it = len(right) > symbols and len(left) * len(right) > heaviest
    if not (worth_it and costs.has_table(places, symbols, heaviest)):
        weights, repeats = np.unique(_weights(alphabet, left, right), return_counts=True)
        return dict(zip(weights.tolist(), repeats.tolist(), strict=True))
    steps = alphabet.steps.astype(np.min_scalar_type(heaviest))
    width = min(max(_CACHED_BYTES // (places * steps.nbytes), LANES), _WIDEST_BLOCK, len(left))
    table = np.empty((places, symbols, width), steps.dtype)
    counts = np.zeros((heaviest + 1, _COPIES), np.int64)
    for start in range(0, len(left), width):
        block = left[start : start + width]
        fill_table(table, alphabet.add, steps, block)
        _count(table, len(block), right, counts)
    totals = counts.sum(axis=1)
    return {weight: int(totals[weight]) for weight in np.flatnonzero(totals).tolist()}
