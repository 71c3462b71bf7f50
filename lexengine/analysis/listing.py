"""Weight distributions by going through the words.

The words that end in one column with one entry x are a coset of those that end earlier. A unit u
that keeps the weight maps that coset onto the one for ux, so one x of each orbit is enough.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from lexengine.analysis.routes import keeping_units
from lexengine.analysis.tally import Tally
from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.linalg.modules import Span
from lexengine.linalg.rows import Rows
from lexengine.rings import Ring

Advance = Callable[[float], None]
"""Hears what share of the work is done, and raises if it has to end."""

_MOST_OFFSET_ENTRIES = 1 << 20


def _all_sums(ring: Ring, length: int, choices: list[Elements]) -> Elements:
    """One vector from each list, added up in every way."""
    sums = np.zeros((1, length), ELEMENT)
    for multiples in choices:
        sums = ring.add[multiples[:, None], sums].reshape(-1, length)
    return sums


def _fitting(choices: list[Elements], most: int) -> int:
    """How many of the lists can be combined into at most so many sums; at least one."""
    count, size = 0, 1
    while count < len(choices) and (size := size * len(choices[count])) <= most:
        count += 1
    return max(count, min(1, len(choices)))


def _cosets(span: Span, steps: Integers, shared: int) -> Iterator[tuple[int, Elements, int]]:
    """The span in pieces (t, v, k): v plus the sums of the first t pivots, standing for k such
    cosets. Each piece holds the first `shared` pivots."""
    ring, columns = span.ring, sorted(column for column, _ in span.pivots)
    first = int(np.searchsorted(columns, columns[shared - 1], side="right")) if shared else 0
    yield first, np.zeros(span.length, ELEMENT), 1
    orbits = ring.mul[keeping_units(ring, steps)].min(axis=0)
    for column in sorted(set(columns[first:])):
        leaders = span.leaders(column)[1:]
        _, chosen, sizes = np.unique(orbits[leaders[:, column]], True, return_counts=True)
        for leader, size in zip(leaders[chosen], sizes.tolist(), strict=True):
            yield columns.index(column), leader, size


def span_weights(
    ring: Ring, rows: Elements, steps: Integers, run: Run, advance: Advance
) -> dict[int, int]:
    """The number of words of each weight, in steps, in the left span of the rows."""
    if not rows.any():
        return {0: 1}
    span = Span(ring, rows[:, rows.any(axis=0)])
    choices = [
        ring.mul[ring.integers[: ring.series.primes[depth], None], span.pivots[column, depth]]
        for column, depth in sorted(span.pivots)
    ]
    tally = Tally(ring, steps, span.length, run)
    # Making the table costs as much as reading it a few dozen times, so a small code gets less.
    inner = _fitting(choices, min(tally.width, max(64, math.isqrt(span.size // ring.size))))
    block = _all_sums(ring, span.length, choices[:inner])
    tally.set_block(block, span.size // len(block) // len(ring.units))
    middle = inner + _fitting(choices[inner:], _MOST_OFFSET_ENTRIES // span.length)
    offsets, done = _all_sums(ring, span.length, choices[inner:middle]), 0
    for count, leader, times in _cosets(span, steps, inner):
        head = offsets[: math.prod(map(len, choices[inner : min(count, middle)]))]
        for outer in product(*choices[middle:count]):
            tally.add(head, ring.total(np.array([leader, *outer]).T), times)
            done += len(block) * len(head) * times
            advance(done / span.size)
    return tally.take()


def listed_weights(words: Rows, steps: Integers) -> dict[int, int]:
    found: Counter[int] = Counter()
    for block in words.blocks():
        found.update(steps[block].sum(axis=1).tolist())
    return dict(sorted(found.items()))


def least_distance(ring: Ring, words: Elements, steps: Integers, run: Run, advance: Advance) -> int:
    """Between two of the words, of which there must be two or more."""
    tally, negated = Tally(ring, steps, words.shape[1], run), ring.neg[words]
    for first in range(0, len(words), tally.width):
        tally.set_block(words[first : first + tally.width], len(words))
        tally.add(negated)
        advance(first / len(words))
    counts = tally.take()
    counts[0] -= len(words)
    return min(total for total, count in counts.items() if count)
