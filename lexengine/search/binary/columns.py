"""A binary lexicode of odd distance d, held as the columns of its parity-check matrix.

The least vector of a coset is zero on the information columns, so it is its own syndrome. Level j
selects the least one at distance d - 1 or more from the code. So column j is the least syndrome
that is no sum of d - 2 or fewer earlier columns. If that is the next power of two, the level gains
a check column. If not, it gains the row made of j and the check columns that the syndrome names.

The code of even distance d + 1 is the same with a parity bit before level 1.
"""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Integers
from lexengine.linalg.rows import Rows
from lexengine.search.binary import costs
from lexengine.search.interface import Selection

_BOOKMARK = "syndromes"


def aligned(count: int, dtype: type[np.generic]) -> Array:
    """Zeros that start on a cache line."""
    size = count * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype)


class Columns:
    """The first `count` of `values` are known. They never change, so any thread may read them.

    The bookmark is [count, syndrome]: beside that many columns, none below the syndrome is free.
    """

    def __init__(self, distance: int, length: int, known: Selection | None = None) -> None:
        self.distance = distance - 1 | 1
        self.parity = distance - self.distance
        self.values = np.zeros(length - self.parity, np.int64)
        self.bookmark: list[int] | None = known.bookmarks.get(_BOOKMARK) if known else None
        if known is not None and known.searched >= distance:
            self._read(known)
        else:  # the first d - 1 are check columns
            self.count = min(len(self.values), self.distance - 1)
            self.values[: self.count] = 1 << np.arange(self.count)

    @property
    def complete(self) -> bool:
        return self.count == len(self.values)

    @property
    def last(self) -> int:
        return int(self.values[self.count - 1]) if self.count else 0

    @property
    def first_open(self) -> int:
        """The least syndrome that may be free."""
        count, syndrome = self.bookmark or (0, 0)
        return max(self.last + 1, syndrome if count <= self.count else 0)

    @property
    def dimension(self) -> int:
        return self.count - self.last.bit_length()

    @property
    def held_bytes(self) -> int:
        return self.values.nbytes + costs.code_bytes(self.count, self.last.bit_length())

    def below(self, bits: int) -> int:
        """How many columns are less than 2^bits. The columns rise, so these are the first."""
        return int(self.values[: self.count].searchsorted(1 << bits))

    def append(self, syndrome: int) -> None:
        self.values[self.count] = syndrome
        self.count += 1

    def write_closed_form(self) -> None:
        """Distance 1 rules out no syndrome, and distance 3 only zero and the columns themselves."""
        self.values[:] = np.arange(1, len(self.values) + 1) if self.distance == 3 else 0
        self.count = len(self.values)

    def selection(self) -> Selection:
        marks = {_BOOKMARK: self.bookmark} if self.bookmark else {}
        values, parity = self.values[: self.count], self.parity
        is_check = (values & (values - 1) == 0) & (values != 0)
        checks, leads = is_check.nonzero()[0], (~is_check).nonzero()[0]
        # One line for each row: its parity bit, its check columns, its own column.
        ones = np.ones((len(leads), len(checks) + 2), np.bool_)
        ones[:, 1:-1] = _bits(values[leads], len(checks))
        ones[:, 0] = parity and ones[:, 1:].sum(axis=1) & 1
        places = np.zeros(ones.shape, ELEMENT)
        places[:, 1:-1], places[:, -1] = checks + parity, leads + parity
        starts = np.zeros(len(leads) + 1, np.int64)
        ones.sum(axis=1).cumsum(out=starts[1:])
        rows = Rows(len(self.values) + parity, starts, places[ones], np.ones(starts[-1], ELEMENT))
        return Selection(rows, leads + parity + 1, len(values) + parity, None, marks)

    def _read(self, known: Selection) -> None:
        leads = known.levels - 1
        is_check = np.ones(known.searched, np.bool_)
        is_check[leads] = is_check[: self.parity] = False
        syndromes = np.zeros(known.searched, np.int64)
        syndromes[is_check] = 1 << np.arange(np.count_nonzero(is_check))
        parts = syndromes[known.rows.columns] * known.rows.values
        syndromes[leads] = np.add.reduceat(parts, known.rows.starts[:-1])
        self.count = known.searched - self.parity
        self.values[: self.count] = syndromes[self.parity :]


def _bits(values: Integers, count: int) -> Array:
    octets = values.astype("<i8").view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, count=count, bitorder="little")
