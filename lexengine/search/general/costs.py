"""What the searches over any ring cost, in seconds on one core. They steer choices, not results."""

from __future__ import annotations

import math

import numpy as np

from lexengine.base.primes import ceil_log
from lexengine.rings.balls import ball_size, ball_terms, log_ball
from lexengine.search.cells import Cells

TABLE, LIGHT, WORDS = "coset table", "light vectors", "word search"

HOPELESS = 1e6
"""A level that would take longer than this is not tried for want of memory."""

SLICE = 0.05
"""How long a kernel runs between two looks at the clock and the stop switch."""

WORTH_A_THREAD = 2e-4
LEVEL = 5e-5
"""The interpreter's share of a level."""

SCAN = 2e-10
FOLD = 2e-9
"""For each cell."""

ENTRY = 1.5e-9
"""For each entry of a word that is tested."""

WORDS_SETUP = 5e-4


def sweep_seconds(cells: Cells) -> float:
    """For each cell and coordinate."""
    each = 5e-11 if cells.moves.itemsize == 1 else 1e-9 + 4e-10 * cells.moves.shape[1]
    return each * (len(cells.elements) + 1)


def times(count: int, seconds: float) -> float:
    """count * seconds, for counts past the range of a float."""
    return count * seconds if count.bit_length() < 900 else math.inf


def light_vectors(cells: Cells, length: int) -> tuple[int, int]:
    """About how many vectors are below the minimum weight, at most 2^31, and their bytes."""
    steps, radius = cells.steps, cells.empty - 1
    count = int(math.exp(min(log_ball(steps, np.array([length]), radius)[0], math.log(1 << 31))))
    if count < 1 << 31 and ball_terms(steps, radius) < 1000:
        count = ball_size(steps, length, radius)
    entries = min(length, radius // lightest) if (lightest := int(steps[1:].min())) else length
    return count, count * (4 + 4 * entries) + min(count, 1 << 20) * (60 + 8 * entries)


def light_seconds(count: int, length: int) -> float:
    """To list and mark that many light vectors."""
    return count * (1e-7 + 6e-9 * length) if count < 1 << 31 else math.inf


MOST_COUNTERS = 1 << 14
MOST_SAMPLE_ENTRIES = 1 << 22
"""Limits on the sample of words whose weights prune the word search."""


def sample_bytes(words: float, length: int) -> float:
    return 16 * min(words * length, MOST_SAMPLE_ENTRIES)


TREE = "ring tree"
TREE_FUEL = 6e-10
LISTED_BYTES = 32
MEMO_BYTES = 4 << 20
_MOST_PANES = 128
TREE_SETUP, TREE_LEVEL, TREE_WORD, TREE_PANE = 1e-3, 5e-4, 3e-8, 2e-8


def window_columns(size: int) -> tuple[int, int]:
    """The inner and the outer columns of the tree's window, over a ring of that size."""
    inner = 1
    while size**inner < 200 and size ** (inner + 1) <= 1024:
        inner += 1
    outer, panes = 0, -(-(size**inner) // 256)
    while panes * size ** (outer + 1) <= _MOST_PANES and outer < 6:
        outer += 1
    return inner, outer


def tree_columns(ring) -> int:
    """How many check columns the tree can pack into a machine word."""
    ranks = [
        ceil_log(np.count_nonzero(ring.mul[ring.integers[p % ring.characteristic]] == 0), p)
        for p in set(ring.series.primes.tolist())
    ]
    width = (ring.characteristic - 1).bit_length() * max(ranks)
    return 62 // width if width <= 13 else 0


def tree_setup(size: int, scalars: int, low: int) -> tuple[float, int]:
    """The seconds and bytes of the masks."""
    points = (size ** window_columns(size)[0]) ** 2
    return TREE_SETUP + scalars * points * (low + 8) * 1e-10, points * (
        scalars * (low + 3) // 4 + 10
    )


def tree_serves(spec, bound) -> bool:
    return not spec.self_orthogonal and 0 < bound.low <= 4096


def tree_level(listed):
    return TREE_LEVEL + listed * TREE_WORD


def census_seconds(ring, scalars, log_cosets, log_light):
    cosets = np.exp(np.minimum(log_cosets, 600)) / len(ring.units)
    overlap = np.exp(np.minimum(log_light - log_cosets, 6))
    survivors = cosets * np.exp(-overlap * (1 + scalars) / 2)
    return (
        cosets / 256 * TREE_PANE / scalars**2
        + survivors * 5e-7 * len(ring.units)
        + np.minimum(survivors, cosets / 256) * 2e-5
    )
