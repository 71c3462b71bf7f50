"""Vectors packed a few entries to a symbol, and all the sums of a vector from each of some lists.

Every method here that goes through words meets them as such sums. The lists are dealt to two
sides, and a tile is a stretch of each side's sums: the work of some milliseconds on all its pairs.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from lexengine.analysis.costs import LANES, entries_per_symbol
from lexengine.base.arrays import ELEMENT, Array, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import kernel
from lexengine.rings import Ring

T = TypeVar("T")

FORMAT = 1
"""Saved work counts the tiles that are done, so this must change whenever their order does."""

_MOST_SUMS = 1 << 14
_MOST_SYMBOLS = 1 << 21
_TILE_SECONDS = 0.03
_ROUND_SECONDS = 0.2
_ALONE_SECONDS = 3e-3  # work that ends sooner is not worth waking a thread


class Alphabet(NamedTuple):
    """The symbols: their sums, their left multiples `mul[scalar, symbol]`, and their weights."""

    add: Elements
    mul: Elements
    steps: Integers


class Packing:
    """A symbol is the number whose digits, in base |R|, are `group` entries."""

    def __init__(self, ring: Ring, steps: Integers) -> None:
        self.ring, self.steps, self.group = ring, steps, entries_per_symbol(ring.size)
        self._places = (ring.size ** np.arange(self.group)).astype(ELEMENT)
        self._digits = np.arange(ring.size**self.group)[:, None] // self._places % ring.size
        add, mul, digits = ring.add, ring.mul, self._digits
        if self.group > 1:
            add, mul = add[digits[:, None], digits] @ self._places, mul[:, digits] @ self._places
        weights = steps[digits].sum(axis=1)
        self.alphabet = Alphabet(np.ascontiguousarray(add), np.ascontiguousarray(mul), weights)

    def pack(self, vectors: Array) -> Elements:
        """Zeros fill the last symbol."""
        *shape, length = vectors.shape
        symbols = -(-length // self.group)
        filled = np.zeros((*shape, symbols * self.group), ELEMENT)
        filled[..., :length] = vectors
        return np.asarray(filled.reshape(*shape, symbols, self.group) @ self._places)

    def unpack(self, symbols: Elements, length: int) -> Elements:
        return np.asarray(self._digits[symbols].ravel()[:length], ELEMENT)


@lru_cache(maxsize=8)
def _packing(ring: Ring, steps: bytes) -> Packing:
    return Packing(ring, np.frombuffer(steps, np.int64))


def packing_for(ring: Ring, steps: Integers) -> Packing:
    return _packing(ring, steps.astype(np.int64).tobytes())


@kernel
def combinations(alphabet: Alphabet, coefficients: Elements, rows: Elements) -> Elements:
    """The matrix product, for packed rows."""
    found = np.zeros((len(coefficients), rows.shape[1]), np.uint16)
    for i in range(len(coefficients)):
        for k in range(len(rows)):
            scalar = coefficients[i, k]
            if scalar:
                for j in range(rows.shape[1]):
                    found[i, j] = alphabet.add[found[i, j], alphabet.mul[scalar, rows[k, j]]]
    return found


@kernel
def fill_table(table: Array, add: Elements, steps: Array, block: Elements) -> None:
    """table[j, x, i] is the weight of x plus symbol j of the block's vector i.

    The weights of v plus each vector of the block are then the sum of the rows table[j, v[j]]. That
    is plain vector addition, for any ring and any weight.
    """
    for place in range(len(table)):
        for lane in range(len(block)):
            entry = block[lane, place]
            for symbol in range(len(add)):
                table[place, symbol, lane] = steps[add[entry, symbol]]


@kernel
def pair_sums(add: Elements, slow: Elements, fast: Elements, start: int, count: int) -> Elements:
    """So many of the sums slow[i] + fast[j], from j = `start` on, with j running fastest."""
    found = np.empty((count, fast.shape[1]), np.uint16)
    outer, inner = 0, start
    for i in range(count):
        for j in range(fast.shape[1]):
            found[i, j] = add[slow[outer, j], fast[inner, j]]
        outer, inner = (outer, inner + 1) if inner + 1 < len(fast) else (outer + 1, 0)
    return found


class Side(NamedTuple):
    """Of the sums of a vector from each of these `lists`, those numbered `start:stop`."""

    lists: tuple[int, ...]
    start: int
    stop: int

    def sums(self, alphabet: Alphabet, lists: Sequence[Elements]) -> Elements:
        if not self.lists:
            return np.zeros((1, lists[0].shape[1]), ELEMENT)
        fast, others = lists[self.lists[0]], self.lists[1:]
        if not others:
            return fast[self.start : self.stop]
        rest = Side(others, self.start // len(fast), -(-self.stop // len(fast)))
        slow, count = rest.sums(alphabet, lists), self.stop - self.start
        return pair_sums(alphabet.add, slow, fast, self.start % len(fast), count)


class Tile(NamedTuple):
    left: Side
    right: Side

    @property
    def size(self) -> int:
        return (self.left.stop - self.left.start) * (self.right.stop - self.right.start)


def tiles(sizes: Sequence[int], symbols: int, seconds_each: float) -> Iterator[Tile]:
    """Tiles that hold each sum once, for one or more lists of these sizes."""
    left, right, lefts, rights = list[int](), list[int](), 1, 1
    for i in sorted(range(len(sizes)), key=lambda i: -sizes[i]):
        if rights <= 2 * lefts:  # a vector on the left costs more, since it goes into a table
            right, rights = [*right, i], rights * sizes[i]
        else:
            left, lefts = [*left, i], lefts * sizes[i]
    most, affordable = min(_MOST_SUMS, _MOST_SYMBOLS // symbols), _TILE_SECONDS / seconds_each
    height = max(1, min(most, rights, int(affordable / min(lefts, LANES))))
    width = LANES * max(1, math.floor(min(most, affordable / height) / LANES))
    for top in range(0, rights, height):
        side = Side(tuple(right), top, min(rights, top + height))
        for first in range(0, lefts, width):
            yield Tile(Side(tuple(left), first, min(lefts, first + width)), side)


def in_rounds(run: Run, tasks: Iterator[T], work: Callable[[T], bool]) -> Iterator[list[T]]:
    """Do the tasks in order on the run's threads, and yield those of each short round when all
    of them are done. A round also ends when `work` returns True."""
    lock, done, over = threading.Lock(), list[T](), False
    ends, threads = time.monotonic() + _ALONE_SECONDS, 1

    def take_tasks(_: int) -> None:
        nonlocal ends, over
        while True:
            with lock:
                if done and time.monotonic() > ends:
                    return
                if (task := next(tasks, None)) is None:
                    over = True
                    return
                done.append(task)
            if work(task):
                ends = 0.0

    while not over:
        run.parallel(take_tasks, threads)
        yield done
        done, ends, threads = [], time.monotonic() + _ROUND_SECONDS, run.threads
