"""A matrix of ring elements that stays small however long the code is.

A lexicode's row is zero past its own level. Below it, it holds the order's least element
everywhere but in the few check columns. So a row is one run of that `fill`, and its exceptions.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers

_BLOCK_ENTRIES = 1 << 20


@dataclass(frozen=True, eq=False)
class Rows:
    """Row i is `fill` on the columns `runs[i, 0]:runs[i, 1]` and zero elsewhere, except that
    `columns[k]` holds `values[k]` for each k in `starts[i]:starts[i + 1]`."""

    length: int
    starts: Integers
    columns: Elements
    values: Elements
    fill: int = 0
    runs: Integers | None = None

    @classmethod
    def from_dense(cls, matrix: Array) -> Rows:
        length, filled = matrix.shape[1], matrix != 0  # `nonzero` would take 16 bytes an entry
        starts = np.concatenate([[0], np.cumsum(np.count_nonzero(filled, axis=1))])
        columns = np.broadcast_to(np.arange(length).astype(ELEMENT), matrix.shape)[filled]
        return cls(length, starts, columns, matrix[filled].astype(ELEMENT))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def dense(self, start: int = 0, stop: int | None = None) -> Elements:
        """The rows `start:stop` as an ordinary array."""
        start, stop, _ = slice(start, stop).indices(len(self))
        block = np.zeros((max(0, stop - start), self.length), ELEMENT)
        if self.runs is not None:
            for row, (first, last) in zip(block, self.runs[start:stop], strict=True):
                row[first:last] = self.fill
        entries = slice(self.starts[start], self.starts[stop])
        owners = np.repeat(np.arange(len(block)), np.diff(self.starts[start : stop + 1]))
        block[owners, self.columns[entries]] = self.values[entries]
        return block

    def blocks(self) -> Iterator[Elements]:
        """All rows, a bounded number of entries at a time."""
        step = max(1, _BLOCK_ENTRIES // self.length)
        return (self.dense(start, start + step) for start in range(0, len(self), step))

    def mirrored(self) -> Rows:
        """The columns in reverse order."""
        columns = (self.length - 1 - self.columns).astype(ELEMENT)
        runs = None if self.runs is None else self.length - self.runs[:, ::-1]
        return Rows(self.length, self.starts, columns, self.values, self.fill, runs)

    def head(self, count: int, length: int) -> Rows:
        """The first `count` rows, padded or cut on the right to `length`. Only zeros may be cut."""
        end = self.starts[count]
        runs = None if self.runs is None else self.runs[:count]
        return Rows(
            length, self.starts[: count + 1], self.columns[:end], self.values[:end], self.fill, runs
        )
