"""What the searches over any ring cost, in seconds on one core. They steer choices, not results."""

from __future__ import annotations

import itertools
import math
from typing import TypeVar

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.base.primes import ceil_log
from lexengine.rings import Ring
from lexengine.rings.balls import ball_size, ball_terms, log_ball
from lexengine.search import prices
from lexengine.search.cells import Cells
from lexengine.spec import Spec

Amount = TypeVar("Amount", float, Array)

TABLE, LIGHT, TREE, WORDS = "coset table", "light vectors", "ring tree", "word search"

HOPELESS = 1e6
"""A level that would take longer than this is not tried for want of memory."""

LANES = 32
"""The cells of a table that fit a vector register."""

SLICE = 0.05
"""How long a kernel runs between two looks at the clock and the stop switch."""

WORTH_A_THREAD = 2e-4

MOST_COUNTERS = 1 << 14
MOST_SAMPLE_ENTRIES = 1 << 22
"""Limits on the sample of words whose weights prune the word search."""

MEMO_BYTES = 4 << 20
"""For the windows that a thread of the tree remembers."""

_MOST_BUCKETS = 4096
_MOST_PANES = 128


def times(count: int, seconds: float) -> float:
    """count * seconds, for counts past the range of a float."""
    return count * seconds if count.bit_length() < 900 else math.inf


def sweep_seconds(primes: Integers, cells: Cells) -> float:
    """For each cell and coordinate. A register holds a subgroup, so large primes leave it empty."""
    lanes = 1
    for prime in itertools.cycle(primes.tolist()):
        if lanes * prime > LANES:
            break
        lanes *= prime
    byte = prices.SWEEP_BYTE * LANES / lanes
    wide = prices.SWEEP_WIDE + prices.SWEEP_STATES * cells.moves.shape[1]
    return (byte if cells.moves.itemsize == 1 else wide) * (len(cells.elements) + 1)


def light_vectors(cells: Cells, length: int) -> tuple[int, int]:
    """How many vectors are below the minimum weight, only roughly if many; and their bytes."""
    steps, radius = cells.steps, cells.empty - 1
    count = int(math.exp(min(log_ball(steps, np.array([length]), radius)[0], 30)))
    if count < 1 << 31 and ball_terms(steps, radius) < 1000:
        count = ball_size(steps, length, radius)
    entries = min(length, radius // lightest) if (lightest := int(steps[1:].min())) else length
    return count, count * (4 + 4 * entries) + min(count, 1 << 20) * (60 + 8 * entries)


def light_seconds(count: int, length: int) -> float:
    """To list and mark that many light vectors."""
    each = prices.LIGHT_VECTOR + prices.LIGHT_ENTRY * length
    return count * each if count < 1 << 31 else math.inf


def sample_bytes(words: float, length: int) -> float:
    return 16 * min(words * length, MOST_SAMPLE_ENTRIES)


def tree_serves(spec: Spec, low: int) -> bool:
    """For a spec whose property is a minimum weight of so many steps."""
    return not spec.self_orthogonal and 0 < low <= _MOST_BUCKETS


def tree_columns(ring: Ring) -> int:
    """How many check columns the tree can pack into a machine word, as `Packing` does it."""
    factors = max(
        ceil_log(int(np.count_nonzero(ring.mul[ring.integers[p % ring.characteristic]] == 0)), p)
        for p in set(ring.series.primes.tolist())
    )
    width = (ring.characteristic - 1).bit_length() * factors
    return 62 // width if width <= 13 else 0  # its tables are indexed by symbol


def window_columns(size: int) -> tuple[int, int]:
    """The inner and the outer columns of the tree's window, over a ring of that size."""
    inner = 1
    while size**inner < 200 and size ** (inner + 1) <= 1024:
        inner += 1
    outer, panes = 0, -(-(size**inner) // 256)
    while panes * size ** (outer + 1) <= _MOST_PANES and outer < 6:
        outer += 1
    return inner, outer


def tree_setup(size: int, scalars: int, low: int) -> tuple[float, int]:
    """The seconds and bytes of the tree's masks."""
    pairs = (size ** window_columns(size)[0]) ** 2
    seconds = prices.TREE_SETUP + scalars * pairs * (low + 8) * prices.TREE_MASK
    seconds += scalars * size * size * prices.TREE_SUM
    return seconds, pairs * (scalars * (low + 3) // 4 + 10)


def listed_bytes(size: int) -> int:
    """For each word that the tree lists at a check column. The list before it is longer, and
    growing lists leave room behind."""
    return 24 + 4 * size


def census_seconds(ring: Ring, scalars: int, log_cosets: Amount, log_light: float) -> Array:
    """To list the admissible cosets, of which the light vectors leave some by chance."""
    cosets = np.exp(np.minimum(log_cosets, 600)) / len(ring.units)
    overlap = np.exp(np.minimum(log_light - log_cosets, 6))
    finds, panes = cosets * np.exp(-overlap * (1 + scalars) / 2), cosets / 256
    return np.asarray(
        panes * prices.TREE_PANE / scalars**2
        + finds * len(ring.units) * prices.CENSUS_FIND
        + np.minimum(finds, panes) * prices.CENSUS_PROOF
    )
