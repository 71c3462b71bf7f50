"""Edit distances, a column of the Levenshtein table at a time (Myers, J. ACM 46, 1999).

Entries that are above one another differ by at most 1, so a column is two sets of bits: the rows
at which it `rises`, and those at which it `falls`. Along a diagonal an entry is the one before it
or one more. So the diagonal that ends in the corner is a count of mismatches that only grows,
just as the Hamming distance is.

Words are read from their ends. `seqlev` then ends in the corner too: its free last row and column
have become a first row and column of zeros.
"""

from __future__ import annotations

from typing import Any

from lexengine.base.arrays import Elements, Integers
from lexengine.base.jit import lean

HAMMING, LEVENSHTEIN, SEQLEV = range(3)
"""The places of the names in `METRICS`."""


@lean
def first_rises(metric: int) -> int:
    """The first column, which never falls."""
    return -1 if metric == LEVENSHTEIN else 0


@lean
def advance(metric: int, matches: Any, rises: Any, falls: Any) -> tuple[Any, Any, Any]:
    """The next column, for a letter that `matches` those rows. First come the rows at which it
    has the value of the diagonal's entry before."""
    if metric == HAMMING:
        return matches, rises, falls
    level = (((matches & rises) + rises) ^ rises) | matches | falls
    more = (falls | ~(level | rises)) << 1 | (1 if metric == LEVENSHTEIN else 0)
    return level, (rises & level) << 1 | ~(level | more), more & level


@lean
def mark(matches: Integers, word: Elements) -> None:
    """For each letter, the places that hold it, counted from the word's end."""
    matches[:] = 0
    for j in range(len(word)):
        matches[word[j]] |= 1 << (len(word) - 1 - j)


@lean
def distance_to(metric: int, matches: Integers, length: int, other: Elements, limit: int) -> int:
    """From the marked word, of that length, to the other; or any number above the limit. Only
    under LEVENSHTEIN may the lengths differ."""
    row = length - len(other)
    gap, rises, falls = abs(row), first_rises(metric), 0
    for j in range(len(other) - 1, -1, -1):
        level, rises, falls = advance(metric, matches[other[j]], rises, falls)
        if row >= 0:
            gap += ~level >> row & 1
        if gap > limit:
            break
        row += 1
    return gap
