"""The covering radius of a code with few words, however long it is.

Columns that offer the same distances to the words are of one kind, and all that matters of a vector
is how often it takes each option in each kind. So the task is to choose those counts so that the
nearest word is far. A vector that is at least r from every word is also r from them on average,
however the average is weighted. Each average of a fixed family bounds the next count, and that
leaves few branches in the tree of counts. The search is exact whichever averages are taken.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lexengine.analysis import costs, routes
from lexengine.base.arrays import Array, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import inlined, kernel
from lexengine.codes.block import BlockCode
from lexengine.linalg.modules import Span
from lexengine.rings import Ring

_MOST_ENTRIES = 1 << 20
_MOST_PAIRED_WORDS = 32
_FINEST_SHARE = 1 << 20
_SLICE_SECONDS = 0.02
_GOING_ON, _FOUND, _NONE = range(3)


class _Kind(NamedTuple):
    """So many `columns`, in each of which option i adds `distances[i]` to those from the words.

    The options come in blocks of `block`, and all blocks add up to the same. So one of each option
    of a block can be traded for one of each in the last block.
    """

    columns: int
    distances: Integers
    block: int


class _Tree(NamedTuple):
    """A level for each option of each kind. Against the kind's best for average a, taking the
    option once loses `loss[level, a]`, and a later option of its kind at least `later[level, a]`.

    `opens` is a kind's number of columns, at its first option. `options_left` counts the option and
    those after it in the kind, and `block` is the kind's.
    """

    loss: Integers
    later: Integers
    opens: Integers
    options_left: Integers
    block: Integers


class _Path(NamedTuple):
    """The `counts` chosen, the columns `left` for each level, and the `room` that each average may
    still lose. A level's untried counts are `low` to `down` and `up` to `high`."""

    counts: Integers
    left: Integers
    room: Integers
    low: Integers
    down: Integers
    up: Integers
    high: Integers


@inlined
def _open_level(tree: _Tree, path: _Path, level: int) -> None:
    """Find the counts that every average allows."""
    left = tree.opens[level] or path.left[level - 1] - path.counts[level - 1]
    options, block = tree.options_left[level], tree.block[level]
    low, high = left if options == 1 else 0, left
    is_traded = options > block
    if is_traded and (options - 1) % block == 0 and path.counts[level + 1 - block : level].all():
        high = 0
    for a in range(len(path.room)):
        slope = tree.loss[level, a] - tree.later[level, a]
        room = path.room[a] - left * tree.later[level, a]
        if slope * (high if slope > 0 else low) > room:
            if slope > 0:
                high = room // slope
            else:
                low = -(room // -slope) if slope else high + 1
            if low > high:
                break
    first = max(low, min(high, 0 if is_traded else left // options))  # an even share is likeliest
    path.left[level], path.counts[level] = left, 0
    path.low[level], path.down[level], path.up[level], path.high[level] = (
        low,
        first - 1,
        first,
        high,
    )


@inlined
def _set_count(tree: _Tree, path: _Path, level: int, count: int) -> None:
    change = count - path.counts[level]
    if change:
        for a in range(len(path.room)):
            path.room[a] -= change * tree.loss[level, a]
        path.counts[level] = count


@kernel
def _descend(tree: _Tree, path: _Path, level: int, nodes: int) -> tuple[int, int, int]:
    """Go on from `level`, or begin if it is -1. Returns the outcome, level and nodes used."""
    if level < 0:
        level = 0
        _open_level(tree, path, level)
    for node in range(nodes):
        can_rise = path.up[level] <= path.high[level]
        can_fall = path.low[level] <= path.down[level]
        if can_rise and (not can_fall or (path.up[level] - path.down[level]) % 2 == 1):
            _set_count(tree, path, level, path.up[level])
            path.up[level] += 1
        elif can_fall:
            _set_count(tree, path, level, path.down[level])
            path.down[level] -= 1
        else:
            _set_count(tree, path, level, 0)
            level -= 1
            if level < 0:
                return _NONE, level, node
            continue
        level += 1
        if level == len(path.counts):
            return _FOUND, level, node
        _open_level(tree, path, level)
    return _GOING_ON, level, nodes


def _in_blocks(ring: Ring, steps: Integers) -> Integers:
    """The elements, a row for each coset of the least left ideal whose cosets weigh alike."""
    for x in ring.ideals.gamma[::-1]:
        members = np.flatnonzero(ring.ideals.principal(x))
        cosets = ring.add[np.unique(ring.add[members].min(axis=0))][:, members]
        if len(np.unique(steps[cosets].sum(axis=1))) == 1:
            break
    return np.asarray(cosets, np.int64)


def _undominated(options: Integers) -> Integers:
    sums = options.sum(axis=1)
    beaten = [
        (options[sums > total] >= row).all(axis=1).any()
        for row, total in zip(options, sums, strict=True)
    ]
    return np.asarray(options[~np.array(beaten)])


def _kinds(ring: Ring, columns: Elements, repeats: Integers, steps: Integers) -> list[_Kind]:
    """The kinds of these columns of the list of words."""
    blocks, kinds = _in_blocks(ring, steps), dict[bytes, _Kind]()
    for column, count in zip(columns, repeats.tolist(), strict=True):
        distances = steps[ring.add[blocks.reshape(-1, 1), ring.neg[column]]]
        useful = _undominated(np.unique(distances, axis=0))
        kind = _Kind(0, useful, len(useful))
        if len(useful) == ring.size:
            kind = _Kind(0, distances, blocks.shape[1])
        kind = kinds.get(useful.tobytes(), kind)
        kinds[useful.tobytes()] = kind._replace(columns=kind.columns + count)
    return list(kinds.values())


def _in_order(kinds: list[_Kind]) -> tuple[list[_Kind], Array]:
    """The kinds, so that they tell the words apart as late as possible; and a row of flags for each
    group of words that the first so many do not. In a linear code those are cosets of subcodes, on
    which the other kinds average out, so the first kinds have to be well balanced by themselves."""
    labels = [np.unique(kind.distances.T, axis=0, return_inverse=True)[1].ravel() for kind in kinds]
    groups, waiting = (
        np.zeros_like(labels[0]),
        sorted(range(len(kinds)), key=lambda i: kinds[i].columns),
    )
    ordered, flags = [], [groups == 0]
    while waiting:
        finer = [
            np.unique(groups * len(groups) + labels[i], return_inverse=True)[1] for i in waiting
        ]
        counts = np.array([one.max() + 1 for one in finer])
        if counts.min() > groups.max() + 1:
            groups = finer[counts.argmin()]
            flags.append(np.arange(counts.min())[:, None] == groups)
        else:
            ordered += [kinds[i] for i in np.array(waiting)[counts == counts.min()]]
            waiting = np.array(waiting)[counts > counts.min()].tolist()
    return ordered, np.vstack(flags)


def _averages(kinds: list[_Kind], groups: Array, finest: int) -> Integers:
    """Weightings of the words: each group, each word, each pair, and for each option the two
    that tell best how far its count is from an even share. Floats only choose those."""
    words = kinds[0].distances.shape[1]
    singles = np.eye(words, dtype=np.int64)
    first, second = np.triu_indices(words if words <= _MOST_PAIRED_WORDS else 0, 1)
    centred = np.vstack([kind.distances - kind.distances.mean(axis=0) for kind in kinds])
    telling = np.linalg.pinv(centred - centred.mean(axis=1, keepdims=True), rcond=1e-9).T
    telling = np.vstack([telling, -telling])
    telling -= telling.min(axis=1, keepdims=True)
    shares = np.rint(telling / np.maximum(telling.max(axis=1, keepdims=True), 1e-300) * finest)
    every = [
        groups,
        shares.astype(np.int64),
        singles,
        singles[first] + singles[second],
    ]
    averages = np.vstack(every)
    return np.unique(averages // np.maximum(np.gcd.reduce(averages, axis=1), 1)[:, None], axis=0)


class FarthestVector:
    """The covering radius is at least `low` and at most `high` steps."""

    def __init__(self, kinds: list[_Kind], finest: int) -> None:
        kinds, groups = _in_order(kinds)
        averages = _averages(kinds, groups, finest)
        averages = averages[averages.any(axis=1)]
        self._distances, self._totals = (
            np.vstack([k.distances for k in kinds]),
            averages.sum(axis=1),
        )
        self._best, parts = np.zeros(len(averages), np.int64), []
        leaves = 1
        for columns, distances, block in kinds:
            gains, options = distances @ averages.T, len(distances)
            loss = gains.max(axis=0) - gains
            later = np.vstack([np.minimum.accumulate(loss[:0:-1])[::-1], np.zeros_like(loss[0])])
            opens, blocks = columns * (np.arange(options) == 0), np.full(options, block)
            parts.append(_Tree(loss, later, opens, np.arange(options, 0, -1), blocks))
            self._best += columns * gains.max(axis=0)
            leaves *= math.comb(columns + options - 1, columns)
        self._tree = _Tree(*map(np.concatenate, zip(*parts, strict=True)))
        self._node_seconds = costs.node_seconds(len(averages))
        self.most_seconds = costs.times(leaves, self._node_seconds * len(self._distances))
        even = [(k.columns + np.arange(len(k.distances))) // len(k.distances) for k in kinds]
        self.low = self._nearest(np.concatenate(even))
        self.high = int((self._best // self._totals).min())

    @classmethod
    def of(cls, code: BlockCode, steps: Integers, run: Run) -> FarthestVector | None:
        """For a code that has a word. None if it has too many, or too many kinds of columns."""
        ring, finest = code.ring, (1 << 60) // (code.size * code.length * int(steps.max()) + 1)
        if not (finest and routes.has_few_words(code)):
            return None
        rows = np.vstack(
            [code.rows.dense(), np.zeros((int(not len(code.rows)), code.length), np.uint16)]
        )
        columns, repeats = np.unique(rows.T, axis=0, return_counts=True)
        if len(columns) * ring.size * code.size > 16 * _MOST_ENTRIES:
            return None
        run.memory.require(16 * (len(columns) + 4) * ring.size * code.size, routes.COUNTS)
        if not code.lists_words:
            columns = np.vstack(list(Span(ring, columns.T).words())).T
        kinds = _kinds(ring, columns, repeats, steps)
        options = sum(len(kind.distances) for kind in kinds)
        if options * max(options, code.size) > _MOST_ENTRIES:
            return None
        averages = 2 * options + 4 * code.size + _MOST_PAIRED_WORDS**2 // 2
        run.memory.require(40 * averages * max(options, code.size), routes.COUNTS)
        return cls(kinds, min(finest, _FINEST_SHARE))

    def _nearest(self, counts: Integers) -> int:
        return int((counts @ self._distances).min())

    def narrow(self, seconds: float, run: Run) -> None:
        """Halve the gap until it is closed, or about so many seconds of work are spent."""
        while self.low < self.high and seconds > 0:
            distance, levels = (self.low + self.high + 1) // 2, len(self._distances)
            counts, left, *untried = np.zeros((6, levels), np.int64)
            path = _Path(counts, left, self._best - distance * self._totals, *untried)
            outcome, level = _GOING_ON, -1
            while outcome == _GOING_ON and seconds > 0:
                most = 1 + int(_SLICE_SECONDS / self._node_seconds)
                outcome, level, nodes = _descend(self._tree, path, level, most)
                seconds -= nodes * self._node_seconds
                run.check()
            if outcome == _FOUND:
                self.low = self._nearest(counts)
            elif outcome == _NONE:
                self.high = distance - 1
