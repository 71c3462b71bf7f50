"""The kernel of the tree: a resumable walk through the windows, in the order of Definition 3.7.

For a scalar r that is no unit, ra depends only on a's class in a smaller quotient. What it strikes
out of a window is therefore remembered by class. That rules out most windows at a glance.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Flags, Integers
from lexengine.base.jit import lean
from lexengine.search.general.tree.near import (
    EMPTY,
    FINDS,
    FUEL,
    PAUSED,
    READY,
    Near,
    Steps,
    provide,
    refresh,
    span,
)
from lexengine.search.general.tree.window import Balls, Window, clear, merge, strike

COVERED, FOUND, DONE = range(3, 6)

STEP, TWIN, UNUSED, COVERS = range(4)
LOWERS, FIXES = range(2)
HELD, POSITION, UNITS = range(3)

_NODE_FUEL = 12


class Tree(NamedTuple):
    """Column j is counted in `STEP` of `columns[j]`, and takes the places marked in `allowed[j]`,
    but none below that of column `TWIN`. A word in the first `COVERS` buckets rules out all below.

    `turns[UNUSED, k]` has a bit for each unit that `LOWERS` or `FIXES` the k-th element, in a
    column that the code uses or not. No unit that fixes the higher entries may lower this one.

    The first scalars are no units, and `classes[s, k]` is the k-th element's class for them.
    Columns below `bottom` are the window. A position has `bits` bits for each column's place.
    """

    columns: Integers
    allowed: Flags
    turns: Integers
    classes: Integers
    radices: Integers
    bottom: int
    bits: int
    zero_satisfies: bool


class Memo(NamedTuple):
    """For each scalar that is no unit, windows by class. `keys[j, s]` is the class of the
    candidate's columns from j up. `tags[j, s]` holds twice a class, plus 1 if it is ruled out."""

    tags: Integers
    windows: Integers
    keys: Integers


class Walker(NamedTuple):
    """`path[j]` has the place that the lists `HELD` for column j, the `POSITION` so far, and the
    `UNITS` that fix it. Admissible positions go to `finds`; if it has one cell, the least only."""

    near: Near
    window: Window
    memo: Memo
    path: Integers
    finds: Integers


class Share(NamedTuple):
    """Each subtree at column `split` belongs to one of the threads. All stop at `end[0]`."""

    split: int
    part: int
    parts: int
    end: Integers


@lean
def _skip_to(tree: Tree, choice: Integers, j: int, place: int) -> None:
    choice[j] = place
    for lower in range(tree.bottom, j):
        choice[lower] = 0


@lean
def _enter(tree: Tree, walker: Walker, j: int) -> bool:
    """Give column j the first place from its present one on that is worth trying, if any."""
    choice, path, column = walker.near.choice, walker.path, tree.columns[j]
    place, units = choice[j], path[j + 1, UNITS]
    if column[TWIN] >= 0:
        place = max(place, choice[column[TWIN]])
    turns = tree.turns[column[UNUSED]]
    while place < len(turns) and (not tree.allowed[j, place] or turns[place, LOWERS] & units):
        place += 1
    if place >= len(turns):
        return False
    if place != choice[j]:
        _skip_to(tree, choice, j, place)
    path[j, POSITION] = path[j + 1, POSITION] | place << tree.bits * j
    path[j, UNITS] = units & turns[place, FIXES]
    keys, fresh = walker.memo.keys, walker.near.fresh
    for s in range(len(tree.radices)):
        keys[j, s] = keys[j + 1, s] * tree.radices[s] + tree.classes[s, place]
    if path[j, HELD] != place:
        path[j, HELD] = place
        for s in range(len(fresh)):
            fresh[s] = min(fresh[s], column[STEP])
    return True


@lean
def _is_dead(memo: Memo, j: int, s: int, key: int) -> bool:
    return bool(memo.tags[j, s, np.uint64(key & memo.tags.shape[2] - 1)] == 2 * key + 1)


@lean
def _rule_out(memo: Memo, j: int, s: int) -> None:
    """Note that the present class is done with, if scalar s has classes."""
    if s < memo.keys.shape[1]:
        key = memo.keys[j, s]
        memo.tags[j, s, key & memo.tags.shape[2] - 1] = 2 * key + 1


@lean
def _is_ruled_out(memo: Memo, j: int) -> bool:
    dead = False
    for s in range(memo.keys.shape[1]):
        dead |= _is_dead(memo, j, s, memo.keys[j, s])
    return dead


@lean
def _leave(tree: Tree, memo: Memo, j: int) -> None:
    """A class at column j is ruled out if all that it has in the column below are."""
    for s in range(len(tree.radices)):
        key, radix, child = memo.keys[j, s], tree.radices[s], 0
        while child < radix and _is_dead(memo, j - 1, s, key * radix + child):
            child += 1
        if child == radix:
            _rule_out(memo, j, s)


@lean
def _cut(tree: Tree, steps: Steps, walker: Walker, j: int) -> int:
    """`COVERED` if a word is so near that no entries below column j can get away from it."""
    near, step, last = walker.near, tree.columns[j, STEP], tree.columns[j, COVERS] - 1
    for s in range(len(near.fresh)):
        refresh(near, s, step)
        status = provide(steps, near, s, step, last)
        if status != READY:
            return status
        if near.lists[s, step, EMPTY] <= last:
            start, stop = span(near, s, step, 1 if tree.zero_satisfies else 0, last)
            if start < stop:
                _rule_out(walker.memo, j, s)
                return COVERED
    return READY


@lean
def _cover(
    tree: Tree, steps: Steps, balls: Balls, walker: Walker, count: int, scalars: tuple[int, int]
) -> int:
    """Strike out the balls of a range of scalars, the largest first, until no pane is live."""
    near, step = walker.near, len(steps.table) - 1
    low = nearest = balls.rows.shape[1]
    for s in range(scalars[0], scalars[1]):
        refresh(near, s, step)
        nearest = min(nearest, near.lists[s, step, EMPTY])
    for bucket in range(nearest, low + 1):
        for s in range(scalars[0], scalars[1]):
            status = provide(steps, near, s, step, bucket)
            if status != READY:
                return status
            if bucket >= near.lists[s, step, EMPTY]:
                start, stop = span(near, s, step, bucket, bucket)
                row = balls.rows[s, low - max(bucket, 1)]
                shifts = balls.shifts[s, 1 if bucket == 0 and tree.zero_satisfies else 0]
                count, work = strike(
                    balls, walker.window, count, near.arena[start:stop], row, shifts
                )
                near.registers[FUEL] -= work
                if count == 0:
                    return COVERED
    return FOUND


@lean
def _sieve(tree: Tree, steps: Steps, balls: Balls, walker: Walker) -> int:
    """`COVERED` if the present window has no admissible vector, and `FOUND` if it has."""
    memo, window, remembered = walker.memo, walker.window, len(tree.radices)
    keys, tags, slots = memo.keys[tree.bottom], memo.tags[tree.bottom], memo.tags.shape[2] - 1
    for s in range(remembered):
        slot = keys[s] & slots
        if tags[s, slot] >> 1 != keys[s]:
            status = _cover(tree, steps, balls, walker, clear(balls, window, s), (s, s + 1))
            if status == FOUND:
                for index in range(len(window.bits)):
                    memo.windows[s, slot, index] = window.bits[index]
            elif status != COVERED:
                return status
            tags[s, slot] = 2 * keys[s] + (status == COVERED)
            if status == COVERED:
                return COVERED
    count = clear(balls, window, remembered)
    walker.near.registers[FUEL] -= 4 * count
    for s in range(remembered):
        count = merge(window, count, memo.windows[s, keys[s] & slots], balls.same[s])
    if count == 0:
        return COVERED
    return _cover(tree, steps, balls, walker, count, (remembered, len(balls.rows)))


@lean
def _collect(balls: Balls, walker: Walker, position: int) -> bool:
    """Note the window's survivors. Tells whether there is room for another window's."""
    bits, finds, registers = walker.window.bits, walker.finds, walker.near.registers
    for index in range(len(bits)):
        for bit in range(0 if bits[index] == -1 else 64):
            if not bits[index] >> bit & 1 and registers[FINDS] < len(finds):
                finds[registers[FINDS]] = position | balls.points[64 * index + bit]
                registers[FINDS] += 1
    return bool(registers[FINDS] + 64 * len(bits) <= len(finds))


@lean
def _is_foreign(tree: Tree, walker: Walker, share: Share) -> bool:
    """Subtrees are dealt by class, so that no two threads work out the same remembered window."""
    key = walker.path[share.split, POSITION] >> tree.bits * share.split
    if len(tree.radices):
        key = walker.memo.keys[share.split, 0]
    lot = key % 0xFFFFFD * 0x9E3779B9 & 0xFFFFFFFF
    return bool(lot * share.parts >> 32 != share.part)


@lean
def walk(tree: Tree, steps: Steps, balls: Balls, walker: Walker, share: Share) -> int:
    """Go on from the walker's `choice` until it is `DONE`, has `FOUND` all that it has room for,
    has `PAUSED` for want of fuel, or has `NO_ROOM` for its lists."""
    near, choice = walker.near, walker.near.choice
    top = j = len(choice) - 1
    while near.registers[FUEL] > 0:
        near.registers[FUEL] -= _NODE_FUEL
        if not _enter(tree, walker, j):
            if j == top:
                return DONE
            j += 1
            _leave(tree, walker.memo, j)
            _skip_to(tree, choice, j, choice[j] + 1)
            continue
        position, status = walker.path[j, POSITION], READY
        if position >= share.end[0]:
            return DONE
        if _is_ruled_out(walker.memo, j):
            status = COVERED
        elif j == share.split and _is_foreign(tree, walker, share):
            _rule_out(walker.memo, j, 0)  # or no class above it could ever be
            status = COVERED
        elif tree.columns[j, COVERS]:
            status = _cut(tree, steps, walker, j)
        if status == READY and j == tree.bottom:
            status = _sieve(tree, steps, balls, walker)
        if status == READY:
            j -= 1
        elif status in (COVERED, FOUND):
            _skip_to(tree, choice, j, choice[j] + 1)
            if status == FOUND and not _collect(balls, walker, position):
                if len(walker.finds) == 1:  # the other threads need only go as far as this
                    share.end[0] = min(share.end[0], walker.finds[0])
                return FOUND
        else:
            return status
    return PAUSED
