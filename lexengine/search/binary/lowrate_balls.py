"""One level of a binary lexicode, by sieving syndromes with balls around the near codewords.

The least vector at distance d - 1 or more from the code is zero on the information columns, so it
is a syndrome s. A codeword rules s out when its message's weight, plus the distance from its check
bits to s, is below d - 1. The walk fixes the bits of s from the top, in order. Each node lists
the codewords that are still near, in buckets by their distance so far: a check column sorts its
parent's list by one bit, and an information column doubles it. The last 12 bits are a window of
4,096 syndromes, in which each listed codeword strikes out a ball. A bit left over is the answer.

Buckets are filled on demand, nearest first, and a few large balls fill most windows. So most
codewords are never looked at, while a syndrome is only accepted after all that could rule it out.

Three facts cut the tree without losing the least solution:
- What the previous level ruled out stays ruled out, so the walk goes on from where it stood.
- Among equal columns the least solution has its ones in the lowest.
- The first j rows have a known covering radius on their own columns. A codeword that is nearer
  than d - 1 by more than that radius rules out the whole subtree.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.base.control import Run
from lexengine.base.jit import inlined, kernel
from lexengine.base.llvm import borrowed
from lexengine.search.binary.columns import aligned
from lexengine.search.binary.lowrate_cost import SIEVE_BYTES
from lexengine.search.binary.lowrate_simd import CAN_SIFT, LANES, sift, stamp

_WINDOW_BITS = 12
_VECTOR_BITS = 9
_RADII = 16  # -3 to 12: a ball's radius in one vector is up to 3 less than in the window

# The columns of the table of steps. Step 0 is the root, and the last step is the window.
_BIT, _ROW, _TIED, _COVERS = range(4)
# A walker's state.
_POSITION, _STEP, _FREE, _WORK, _STATUS = range(5)
_PAUSED, _FOUND, _PASSED, _NO_ROOM, _COVERED, _OPEN = range(6)

_FIRST_WORK = 1 << 20  # most levels end within this, before threads would pay
_SLICE_WORK = 1 << 26
_BUCKET_WORK = 24
_FIRST_ARENA = 1 << 12
_MIXER = 0x2545F491  # deals the subtrees out evenly


class Tree(NamedTuple):
    """A level's table of `steps`, the table of `balls`, and the syndrome at which it ends.

    Threads share out the subtrees below the check bit `split`.
    """

    steps: Integers
    balls: Integers
    end: int
    split: int


class Walker(NamedTuple):
    """One thread's place in the tree, and its lists.

    Bucket e of step s is `arena[ends[s, e]:ends[s, e + 1]]`. That step has `filled[s]` buckets, and
    its room in the arena ends at `room[s]`.
    """

    arena: Integers
    ends: Integers
    filled: Integers
    room: Integers
    window: Integers
    state: Integers


@cache
def _balls() -> Integers:
    """For each centre among 512 points and each radius, the ball as a vector of bits."""
    points = np.arange(1 << _VECTOR_BITS, dtype=np.uint16)
    distances = np.bitwise_count(points[:, None] ^ points).view(np.int8)
    table = aligned(len(points) * _RADII * LANES, np.int64)
    for index in range(_RADII):
        ball = np.packbits(distances <= index - 3, axis=1, bitorder="little")
        table.reshape(-1, _RADII, LANES)[:, index] = ball.view("<i8")
    return table


@inlined
def _copy_if(arena: Integers, start: int, stop: int, target: int, bit: int, wanted: int) -> int:
    if CAN_SIFT:
        while start < stop:
            target += sift(arena, start, stop - start, target, bit, wanted)
            start += LANES
    else:
        for index in range(start, stop):
            word = arena[np.uint64(index)]
            arena[np.uint64(target)] = word
            target += (word & bit) == wanted
    return target


@inlined
def _copy_plus(arena: Integers, start: int, stop: int, target: int, row: int) -> int:
    for index in range(stop - start):
        arena[np.uint64(target + index)] = arena[np.uint64(start + index)] ^ row
    return target + stop - start


@kernel
def _move(arena: Integers, ends: Integers, filled: int, target: int) -> None:
    """Move a list's first `filled` buckets to `target`."""
    start = ends[0]
    _copy_plus(arena, start, ends[filled], target, 0)
    for bucket in range(filled + 1):
        ends[bucket] += target - start


@inlined
def _fill(steps: Integers, walker: Walker, position: int, step: int, bucket: int) -> int:
    """Fill one bucket of a step from the step above. Returns the work, or -1 for want of room."""
    arena, ends, filled, room, _, state = walker
    nearer = ends[step - 1, max(bucket - 1, 0)]
    same, stop = ends[step - 1, bucket], ends[step - 1, bucket + 1]
    target = ends[step, bucket]
    if target + stop - nearer + LANES > room[step]:
        size = (target - ends[step, 0] + stop - nearer + LANES) * 3 // 2
        if state[_FREE] + size > len(arena):
            return -1
        _move(arena, ends[step], bucket, state[_FREE])
        target = ends[step, bucket]
        room[step] = state[_FREE] = state[_FREE] + size
    column = steps[step, _BIT]
    if column:
        target = _copy_if(arena, same, stop, target, column, position & column)
        target = _copy_if(arena, nearer, same, target, column, ~position & column)
    else:
        target = _copy_plus(arena, same, stop, target, 0)
        target = _copy_plus(arena, nearer, same, target, steps[step, _ROW])
    ends[step, bucket + 1], filled[step] = target, bucket + 1
    return int(_BUCKET_WORK + stop - nearer)


@inlined
def _strike(balls: Integers, walker: Walker, start: int, stop: int, radius: int) -> bool:
    """Strike the balls around `arena[start:stop]` out of the window. True once it is full."""
    at, is_full = start, False
    while at < stop and not is_full:
        word = walker.arena[np.uint64(at)]
        ball = ((word & (1 << _VECTOR_BITS) - 1) * _RADII + radius + 3) * LANES
        is_full = stamp(walker.window, balls, ball, word >> _VECTOR_BITS & 7)
        at += 1
    walker.state[_WORK] -= LANES * (at - start)
    return is_full


@inlined
def _visit(tree: Tree, walker: Walker, position: int, step: int) -> int:
    """List a node's near codewords, the nearest first, until they cover its subtree."""
    _, ends, filled, _, window, state = walker
    far, covers = ends.shape[1] - 2, tree.steps[step, _COVERS]
    is_window, filled[step] = step == len(tree.steps) - 1, 0
    for index in range(8 * LANES if is_window else 0):
        window[index] = 0
    for bucket in range(far if is_window else covers):
        first = step
        while filled[first - 1] <= bucket:
            first -= 1
        for at in range(first, step + 1):
            work = _fill(tree.steps, walker, position, at, bucket)
            if work < 0:
                return _NO_ROOM
            state[_WORK] -= work
            if state[_WORK] < -_SLICE_WORK and at < step:  # the lists above are kept, so this gains
                return _PAUSED
        start, stop = ends[step, bucket], ends[step, bucket + 1]
        radius = min(far - 1 - bucket, _WINDOW_BITS)
        if start < stop and (bucket < covers or _strike(tree.balls, walker, start, stop, radius)):
            return _COVERED
    return _OPEN


@inlined
def _next_subtree(steps: Integers, position: int, step: int) -> tuple[int, int]:
    while step > 0 and steps[step, _BIT] == 0:
        step -= 1
    position = (position | (steps[step, _BIT] - 1)) + 1
    while step > 0 and not position & steps[step, _BIT]:
        step -= 1
    return position, step


@kernel
def _walk(tree: Tree, walker: Walker, part: int, parts: int) -> int:
    """Walk on through the subtrees of one share of `parts`, until the walker's work is spent."""
    tree, walker = borrowed((tree, walker))
    steps, state = tree.steps, walker.state
    position, step = state[_POSITION], state[_STEP]
    while step > 0 and position < tree.end:
        bit = steps[step, _BIT]
        if steps[step, _TIED] and position & (bit << 1) and not position & bit:
            position = (position | bit) & -bit
        state[_POSITION], state[_STEP] = position, step
        if state[_WORK] < 0:
            return _PAUSED
        state[_WORK] -= _BUCKET_WORK
        foreign = bit == tree.split and (position // bit * _MIXER >> 20 & 0xFFFF) % parts != part
        outcome = _COVERED if foreign else _visit(tree, walker, position, step)
        if outcome == _COVERED:
            position, step = _next_subtree(steps, position, step)
        elif outcome != _OPEN:
            return outcome
        elif step < len(steps) - 1:
            step += 1
        else:
            point = 0
            while walker.window[point >> 6] >> (point & 63) & 1:
                point += 1
            state[_POSITION] = (position & -(1 << _WINDOW_BITS)) + point
            return _FOUND if state[_POSITION] < tree.end else _PASSED
    return _PASSED


def _steps(distance: int, levels: Sequence[int], checks: Sequence[int], bits: int) -> Integers:
    """The tree's columns from the top: each check bit above the window, and each row just before
    the first check bit that it can touch."""
    radii = [distance - (b - a) for a, b in zip([0, *levels], levels, strict=False)]
    widths = [0, *(level - rows for rows, level in enumerate(levels, 1))]
    changes = 0
    for check in checks:
        changes |= check ^ check >> 1
    steps = [(0, 0, False, 0)]
    left = len(checks)
    for column in range(bits - 1, _WINDOW_BITS - 1, -1):
        while widths[left] > column:
            left -= 1
            steps.append((0, checks[left], False, 0))
        radius = (radii[left] if left < len(radii) else distance - 1) + column - widths[left]
        tied = not changes >> column & 1
        steps.append((1 << column, 0, tied, max(0, distance - 1 - radius)))
    steps += [(0, check, False, 0) for check in reversed(checks[:left])]
    return np.array(steps, np.int64)


def _walker(arena: Integers, steps: int, distance: int, position: int) -> Walker:
    ends, (filled, room) = np.zeros((steps, distance + 1), np.int64), np.zeros((2, steps), np.int64)
    arena[0], ends[0, 1:], filled[0] = 0, 1, distance  # the root lists the zero word alone
    state = np.array([position, 1, LANES, 0, _PAUSED], np.int64)
    return Walker(arena, ends, filled, room, aligned(8 * LANES, np.int64), state)


class BallSieve:
    """The search of level `searched + 1`. `arenas` is scratch memory that the levels share."""

    def __init__(
        self, distance: int, rows: Sequence[int], searched: int, arenas: list[Integers]
    ) -> None:
        levels = [row.bit_length() for row in rows]
        self._columns = sorted(set(range(searched)) - {level - 1 for level in levels})
        checks = [sum((row >> c & 1) << i for i, c in enumerate(self._columns)) for row in rows]
        bits = len(self._columns)
        self._steps = _steps(distance, levels, checks, bits)
        self._distance, self._searched = distance, searched
        self._split = 1 << max(_WINDOW_BITS, min(bits - 10, 24))
        self._position = checks[-1] if levels[-1] == searched else 1 << bits - 1
        self._end = 1 << bits
        self._arenas = arenas
        self._words = len(arenas[0]) if arenas else _FIRST_ARENA
        self._walkers: list[Walker] = []
        self._work = _FIRST_WORK
        self.row: int | None = None

    def step(self, run: Run) -> bool:
        """Search for one slice. True once the level is settled, with its vector in `row` if any."""
        walkers = self._deal(run)
        tree = Tree(self._steps, _balls(), self._end, self._split)

        def walk(part: int) -> tuple[int, int]:
            state = walkers[part].state
            if state[_STATUS] == _PAUSED:
                state[_WORK] = self._work
                state[_STATUS] = _walk(tree, walkers[part], part, len(walkers))
            return int(state[_STATUS]), int(state[_POSITION])

        places = run.parallel(walk, len(walkers))
        for status, position in places:
            if status == _FOUND and position < self._end:
                self._end = position  # the others need only go as far as this
                ones = (1 << c for i, c in enumerate(self._columns) if position >> i & 1)
                self.row = sum(ones, 1 << self._searched)
        behind = [position for status, position in places if status in (_PAUSED, _NO_ROOM)]
        self._position = min(behind, default=self._end)
        if any(status == _NO_ROOM for status, _ in places):
            self._words *= 2
        else:
            self._work = min(4 * self._work, _SLICE_WORK)
        return self._position >= self._end

    def _deal(self, run: Run) -> list[Walker]:
        """A walker for each thread that memory allows. After a change all join the hindmost."""
        parts = 1 if self._work == _FIRST_WORK else run.threads
        each = 8 * self._words + self._steps.nbytes * self._distance
        while parts > 1 and not run.memory.reserve(SIEVE_BYTES + parts * each):
            parts -= 1
        run.memory.require(SIEVE_BYTES + parts * each, "the list of near codewords")
        if self._arenas and len(self._arenas[0]) != self._words:
            self._walkers.clear()
            self._arenas.clear()
        if len(self._walkers) != parts:
            self._walkers.clear()
            if self._work != _FIRST_WORK:
                del self._arenas[parts:]
            self._arenas += [
                aligned(self._words, np.int64) for _ in range(len(self._arenas), parts)
            ]
            self._walkers += [
                _walker(arena, len(self._steps), self._distance, self._position)
                for arena in self._arenas[:parts]
            ]
        return self._walkers
