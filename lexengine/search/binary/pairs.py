"""A hash set of the sums of two columns. At distance 5 or more, no such sum repeats or is zero."""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.base.jit import inlined, kernel

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_HALF, _ONE = np.uint64(32), np.uint64(1)


@inlined
def home(slots: Integers, value: int) -> np.uint64:
    """The slot where the look for a value starts."""
    return (np.uint64(value) * _GOLDEN >> _HALF) * np.uint64(len(slots)) >> _HALF


@inlined
def _slot(slots: Integers, value: int) -> np.uint64:
    at = home(slots, value)
    while slots[at] != 0 and slots[at] != value:
        at = at + _ONE if at + _ONE < np.uint64(len(slots)) else np.uint64(0)
    return at


@inlined
def holds(slots: Integers, value: int) -> bool:
    """Zero, which marks a free slot, is always held."""
    return bool(slots[_slot(slots, value)] == value)


@inlined
def add(slots: Integers, value: int) -> None:
    slots[_slot(slots, value)] = value


@kernel
def add_sums(slots: Integers, columns: Integers, start: int, stop: int) -> None:
    """Add each of `columns[start:stop]`, alone and plus each column before it."""
    for j in range(start, stop):
        add(slots, columns[j])
        for i in range(j):
            add(slots, columns[i] ^ columns[j])
