"""Shortened BCH and Reed-Solomon codes, for lengths at which no search could prove a distance.

If the generator of a cyclic code has d - 1 consecutive powers of a primitive root of unity among
its roots, then no nonzero word has fewer than d nonzero entries. Over a local ring the same holds
for the lifted generator, since a word has a multiple that is a word over the residue field.
"""

from __future__ import annotations

from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT
from lexengine.base.primes import ceil_log
from lexengine.hunts.drafts import Draft
from lexengine.hunts.orbits.factors import Factoring
from lexengine.hunts.request import Goal, HuntRequest

_LONGEST = 1100


class _Run(NamedTuple):
    """The roots from number `first` on, of x^`order` - 1, have a polynomial of degree `checks`."""

    checks: int
    order: int
    first: int


@lru_cache(maxsize=16)
def _conjugates(residues: int) -> dict[int, list[frozenset[int]]]:
    """Each root's conjugates, for the orders at which those are few."""
    found = {}
    for order in range(2, _LONGEST):
        most = 2 * ceil_log(order, residues)
        degree = next((i for i in range(1, most + 1) if pow(residues, i, order) == 1), 0)
        if degree:
            powers = [pow(residues, i, order) for i in range(degree)]
            found[order] = [frozenset(i * p % order for p in powers) for i in range(order)]
    return found


def _shortest_run(residues: int, length: int, rank: int, distance: int) -> _Run | None:
    """Of an order of at least `length`, which leaves at least `rank` rows."""
    runs = []
    for order, conjugates in _conjugates(residues).items():
        for first in (0, 1, 1 - distance // 2, (order - distance + 2) // 2) * (order >= length):
            roots = set[int]().union(
                *(conjugates[(first + i) % order] for i in range(distance - 1))
            )
            runs += [_Run(len(roots), order, first)] * (order - len(roots) >= rank)
    return min(runs, default=None)


def bch_code(request: HuntRequest, factoring: Factoring, goal: Goal) -> Draft | None:
    """The best for what is sought, if it reaches the goal. The floor is a Hamming distance."""
    ring, (length, distance, size) = request.ring, goal
    rank, residues = ceil_log(size, ring.size), factoring.residues

    def run_for(distance: int) -> _Run | None:
        run = _shortest_run(residues, 0 if request.sought == "length" else length, rank, distance)
        return run if run and run.checks + rank <= length else None

    if request.sought == "distance":
        distance = bisect_left(range(length + 1), True, distance, key=lambda d: not run_for(d)) - 1
    if distance < max(2, goal.distance) or not (run := run_for(distance)):
        return None
    if len(roots := factoring.by_root(run.order, ring.one)) != run.order:
        return None
    factors = {roots[(run.first + i) % run.order] for i in range(distance - 1)}
    generator = factoring.product(tuple(sorted(factors)))
    count = rank if request.sought == "length" else length - len(generator) + 1
    rows = np.zeros((count, count + len(generator) - 1), ELEMENT)
    for i, row in enumerate(rows):
        row[i : i + len(generator)] = generator
    draft = Draft.of_rows(ring, rows, f"a BCH code of length {run.order}")
    return draft._replace(floor=distance, shortenings=run.order - draft.length)
