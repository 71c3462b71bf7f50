"""One level of a binary lexicode, by branch and bound over classes of equal columns.

Among equal columns the least vector has its ones in the lowest. So each class of equal columns is
an interval, a vector is a count of ones for each class, and the length hardly matters. Classes are
decided from the top, fewest ones first, beside every codeword's distance so far.

Block j is the columns that came with row j. The earlier rows are zero on it, so there one distance
serves a whole coset of them, and all the columns below can add at most their covering radius.

Within a block the bound is an average. A column on which a subcode is not zero adds exactly 1/2 to
the mean distance from any coset of it, and no mean may fall below the distance asked for. Each
lower class of the block first differs from the present one in a row where the present one is 0.
The span of those rows thus bounds the present count from both sides, whatever is decided later.
Near the Griesmer bound that leaves one or two counts to try.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np

from lexengine.base import llvm
from lexengine.base.arrays import Integers
from lexengine.base.control import Run
from lexengine.base.jit import inlined, kernel
from lexengine.search.binary.lowrate_cost import class_bytes

# The columns of the table of classes. In patterns and messages the last row is the lowest bit.
# `_LOWER + i` counts the lower columns of block j that first differ from the class in row j + i.
_SIZE, _PATTERN, _BLOCK, _MOST, _REST, _LOWER = range(6)
_DEPTH, _RETREATING = range(2)  # a branch's state
_PAUSED, _FOUND, _PASSED = range(3)

_SLICE_WORK = 1 << 23
_NODE_WORK = 32
_NEVER = 1 << 60


class Branch(NamedTuple):
    """A part of the tree, and one thread's place in it.

    Class i has `counts[i]` ones, and may go up to `limits[i]`. A block with m cosets keeps their
    distances in `table[m:2 * m]`.
    """

    counts: Integers
    limits: Integers
    table: Integers
    spare: Integers
    state: Integers


@inlined
def _add(distances: Integers, pattern: int, to_zeros: int, to_ones: int) -> None:
    for message in range(len(distances)):
        distances[message] += to_ones if llvm.ones(message & pattern) & 1 else to_zeros


@inlined
def _least(sums: Integers, pattern: int) -> tuple[int, int]:
    """The least sum among the cosets that hold 0 in the class, and among those that hold 1."""
    zeros = ones = _NEVER
    for message in range(len(sums)):
        value, odd = sums[message], llvm.ones(message & pattern) & 1
        zeros = min(zeros, _NEVER if odd else value)
        ones = min(ones, value if odd else _NEVER)
    return zeros, ones


@inlined
def _counts(column: Integers, distances: Integers, spare: Integers, far: int) -> tuple[int, int]:
    """The fewest and the most ones that a class can take, by ever larger subcodes."""
    sums, pattern = distances, column[_PATTERN]
    fewest, most = 0, column[_MOST]
    twice_rest, folds, row = 2 * column[_REST], 0, 0
    while True:
        zeros, ones = _least(sums, pattern)
        fewest = max(fewest, far - ((2 * zeros >> folds) + twice_rest >> 1))
        most = min(most, column[_SIZE] - far + ((2 * ones >> folds) + twice_rest >> 1))
        row += 1
        while _LOWER + row < len(column) and column[_LOWER + row] == 0:
            row += 1
        if fewest > most or _LOWER + row >= len(column):
            return fewest, most
        # Add the row to the subcode: sum over its bit of the message, and drop that bit.
        bit, half = len(distances) >> (row + 1), len(sums) // 2
        for start in range(0, half, bit):
            for low in range(bit):
                pair = sums[np.uint64(2 * start + low)] + sums[np.uint64(2 * start + bit + low)]
                spare[np.uint64(half + start + low)] = pair
        sums = spare[half : 2 * half]
        pattern = (pattern & (bit - 1)) | (pattern >> 1 & -bit)
        twice_rest -= column[_LOWER + row]
        folds += 1


@kernel
def _descend(classes: Integers, far: int, branch: Branch, work: int) -> int:
    """Search on until `work` is spent."""
    counts, limits, table, spare, state = branch
    depth, retreating = state[_DEPTH], state[_RETREATING]
    while work > 0:
        if retreating:
            depth -= 1
        if depth < 0:
            return _PASSED
        if depth == len(classes):
            return _FOUND
        size, pattern = classes[depth, _SIZE], classes[depth, _PATTERN]
        cosets = len(table) >> (classes[depth, _BLOCK] + 1)
        distances = table[cosets : 2 * cosets]
        work -= cosets + _NODE_WORK
        if not retreating:
            half = cosets // 2
            if pattern == half:  # the top class of a block
                for message in range(half):
                    distances[message] = distances[half + message] = table[half + message]
            counts[depth], limits[depth] = _counts(classes[depth], distances, spare, far)
            retreating = counts[depth] > limits[depth]
            if not retreating:
                _add(distances, pattern, counts[depth], size - counts[depth])
                depth += 1
        elif counts[depth] < limits[depth]:
            counts[depth] += 1
            _add(distances, pattern, 1, -1)
            depth, retreating = depth + 1, False
        else:
            _add(distances, pattern, -counts[depth], counts[depth] - size)
    state[_DEPTH], state[_RETREATING] = depth, retreating
    return _PAUSED


def _classes(distance: int, rows: Sequence[int]) -> Integers:
    """The classes of equal columns, from the top."""
    levels = np.array([0, *(row.bit_length() for row in rows)])
    length = int(levels[-1])
    columns = np.zeros(length, np.int64)
    for row in rows:
        packed = np.frombuffer(row.to_bytes(length // 8 + 1, "little"), np.uint8)
        columns = columns << 1 | np.unpackbits(packed, count=length, bitorder="little")
    starts = np.flatnonzero(np.diff(columns, prepend=0))
    blocks = np.searchsorted(levels, starts, side="right") - 1
    patterns, later = columns[starts], len(rows) - 1 - blocks
    classes = np.zeros((len(starts), _LOWER + len(rows)), np.int64)
    sizes = classes[:, _SIZE] = np.diff(starts, append=length)
    classes[:, _PATTERN], classes[:, _BLOCK] = patterns, blocks
    # Adding row j flips the top class of block j and nothing above it.
    classes[:, _MOST] = np.where(patterns == 1 << later, sizes // 2, sizes)
    classes[:, _REST] = starts - levels[blocks] + distance - np.diff(levels)[blocks]
    group = levels[blocks]
    for row in range(1, len(rows)):
        heads = patterns >> np.maximum(later - row, 0)
        changes = np.diff(heads, prepend=0) | np.diff(blocks, prepend=-1)
        narrower = np.maximum.accumulate(np.where(changes != 0, starts, 0))
        classes[:, _LOWER + row], group = narrower - group, narrower
    return classes[::-1].copy()


def _whole_tree(classes: int, dimension: int) -> Branch:
    sizes = classes, classes, 2 << dimension, 1 << dimension, 2
    return Branch(*(np.zeros(size, np.int64) for size in sizes))


def _place(branch: Branch) -> list[Any]:
    depth, retreating = branch.state.tolist()
    return [branch.counts[:depth].tolist(), branch.limits[:depth].tolist(), retreating]


def _split(branch: Branch) -> Branch | None:
    """Give away the later counts of the highest class that has any."""
    depth = branch.state[_DEPTH]
    undecided = np.flatnonzero(branch.counts[:depth] < branch.limits[:depth])
    if not len(undecided):
        return None
    top, later = undecided[0], deepcopy(branch)
    branch.limits[top] = branch.counts[top]
    later.limits[top + 1 :] = later.counts[top + 1 :]
    later.state[_RETREATING] = True
    return later


class ClassSearch:
    """The search of level `searched + 1`.

    Its bookmark is [searched, row, branches]: the least row so far, in hexadecimal, and the counts,
    limits and direction of each branch that may still hold a lesser one.
    """

    def __init__(
        self, distance: int, rows: Sequence[int], searched: int, bookmark: Any = None
    ) -> None:
        self.bookmark = bookmark if bookmark and bookmark[0] == searched else None
        self._distance, self._rows, self._searched = distance, rows, searched
        self._length = rows[-1].bit_length()
        self._classes = np.zeros((0, 0), np.int64)
        self._branches: list[Branch] = []  # in the order of their vectors
        self.row = int(self.bookmark[1], 16) or None if self.bookmark else None
        # Every earlier level failed, so the vector is 1 on all the columns past the last row.
        self._far = distance - 1 - (searched - self._length)

    def step(self, run: Run) -> bool:
        """Search for one slice. True once the level is settled, with its vector in `row` if any."""
        self._deal(run)
        busy, far = self._branches[: run.threads], self._far
        ends = run.parallel(lambda i: _descend(self._classes, far, busy[i], _SLICE_WORK), len(busy))
        later = self._branches[len(busy) :]
        if _FOUND in ends:
            first = ends.index(_FOUND)
            self.row, ends, later = self._vector(busy[first].counts), ends[:first], []
        self._branches = [busy[i] for i, end in enumerate(ends) if end == _PAUSED] + later
        if self._branches:
            self.bookmark = [self._searched, f"{self.row or 0:x}", [*map(_place, self._branches)]]
        return not self._branches

    def _walk_to(self, counts: list[int], limits: list[int], retreating: int) -> Branch:
        """The inverse of `_place`, by one node at a time."""
        branch = _whole_tree(len(self._classes), len(self._rows))
        for depth, count in enumerate(counts):
            _descend(self._classes, self._far, branch, 1)
            for _ in range(count - branch.counts[depth]):
                branch.state[_RETREATING] = True
                _descend(self._classes, self._far, branch, 1)
        branch.limits[: len(limits)], branch.state[_RETREATING] = limits, retreating
        return branch

    def _deal(self, run: Run) -> None:
        """Start the first branch, or split it for idle threads while memory allows."""
        dimension, branches = len(self._rows), self._branches
        if not branches:
            places = self.bookmark[2] if self.bookmark else [[[], [], False]]
            need = class_bytes(dimension, self._length, len(places))
            run.memory.require(need, "the distance to every codeword")
            self._classes = _classes(self._distance, self._rows)
            branches += [self._walk_to(*place) for place in places]
        while len(branches) < run.threads:
            need = class_bytes(dimension, self._length, len(branches) + 1)
            later = _split(branches[0]) if run.memory.reserve(need) else None
            if later is None:
                break
            branches.insert(1, later)

    def _vector(self, counts: Integers) -> int:
        sizes = self._classes[::-1, _SIZE]
        runs = np.stack([counts[::-1], sizes - counts[::-1]], axis=1).ravel()
        bits = np.repeat(np.tile([True, False], len(sizes)), runs)
        low = int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
        return (2 << self._searched) - (1 << self._length) + low
