"""What the searches over any ring cost, in seconds on one core. They steer choices, not results."""

from __future__ import annotations

import math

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


LIGHT_BYTES = 32
"""For each light vector that is listed."""


def light_seconds(count: int, length: int) -> float:
    """To list and mark that many light vectors."""
    return count * (1e-7 + 6e-9 * length) if count < 1 << 31 else math.inf


MOST_COUNTERS = 1 << 14
MOST_SAMPLE_ENTRIES = 1 << 22
"""Limits on the sample of words whose weights prune the word search."""


def sample_bytes(words: float, length: int) -> float:
    return 16 * min(words * length, MOST_SAMPLE_ENTRIES)
