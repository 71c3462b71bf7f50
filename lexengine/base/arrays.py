"""Names for the array types that the engine passes around, and two helpers for them."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

ELEMENT = np.uint16

Elements = NDArray[np.uint16]
"""Ring elements, by number."""

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Array = NDArray[Any]


def ranges(starts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """The members of all the ranges, each with the number of its range.

    >>> [part.tolist() for part in ranges(np.array([5, 9]), np.array([2, 1]))]
    [[0, 0, 1], [5, 6, 9]]
    """
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (starts - np.cumsum(counts) + counts)[owners]


def row_keys(rows: Array) -> Array:
    """One sortable value for each row."""
    return np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel()
