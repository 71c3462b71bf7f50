"""The words that are still near a candidate, listed step by step down the tree.

A step is a row of the code, whose multiples are added to every listed vector, or a check column,
whose weight is counted. A list is in buckets. Bucket 0 has the vectors ra + c that are 0 so far,
and bucket e + 1 the others that weigh e so far. Each scalar r has lists of its own.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.base.jit import lean
from lexengine.linalg.packing import Fields, plus
from lexengine.search.general.tree.simd import CAN_SIFT, LANES, sift

READY, PAUSED, NO_ROOM = range(3)

COLUMN, FIRST, LAST = range(3)
WEIGHT, NONZERO, OPERAND = range(3)
START, ROOM, EMPTY, FILLED = range(4)
FUEL, FREE, LIMIT, FINDS = range(4)

_BUCKET_FUEL = 24
_CHUNK = 1024
_MOST_DEBT = 1 << 25


class Steps(NamedTuple):
    """Step t has the options `FIRST:LAST` of `table[t]`, lightest first; its `COLUMN` is -1 for a
    row. An option adds `WEIGHT`, for an entry that may be `NONZERO`. Its `OPERAND` is a multiple of
    the row, or for a column a kind of element.

    `kinds[s, k, kind]` has a bit for each symbol that gives such an element when scalar s times the
    k-th element is added. Step 0 is the root.
    """

    table: Integers
    options: Integers
    kinds: Integers
    fields: Fields
    width: int


class Near(NamedTuple):
    """One thread's lists. That of scalar s at step t has `ROOM` words of the arena from `START` on,
    by `lists[s, t]`. Its first `FILLED` buckets are known, and the first `EMPTY` have no word.
    Bucket b of the rest stops at `stops[s, t, b]`. Lists from step `fresh[s]` on are out of date.

    The arena is in use up to `FREE` of `registers`, and may be up to `LIMIT`. `choice[j]` is the
    place in the order of the candidate's entry in column j.
    """

    arena: Integers
    lists: Integers
    stops: Integers
    fresh: Integers
    choice: Integers
    registers: Integers


@lean
def span(near: Near, s: int, step: int, first: int, last: int) -> tuple[int, int]:
    """Where the buckets from `first` to `last` lie in the arena. The last is not below `EMPTY`."""
    start = near.lists[s, step, START]
    skipped = near.stops[s, step, first - 1] if first > near.lists[s, step, EMPTY] else 0
    return start + skipped, start + near.stops[s, step, last]


@lean
def refresh(near: Near, s: int, step: int) -> None:
    """Begin anew the lists up to `step` that are out of date."""
    for at in range(near.fresh[s], step + 1):
        near.lists[s, at, EMPTY] = near.lists[s, at, FILLED] = near.lists[s, at - 1, EMPTY]
    near.fresh[s] = max(near.fresh[s], step + 1)


@lean
def _make_room(near: Near, own: Integers, used: int, needed: int) -> bool:
    """Let a list grow at the free end of the arena."""
    arena, start, room = near.arena, near.registers[FREE], needed * 5 // 4
    if own[START] + own[ROOM] == start:
        start = own[START]
    if start + room > near.registers[LIMIT]:
        return False
    for index in range(0 if start == own[START] else used):
        arena[np.uint64(start + index)] = arena[np.uint64(own[START] + index)]
    own[START], own[ROOM], near.registers[FREE] = start, room, start + room
    return True


@lean
def _copy_plus(
    arena: Integers, chunk: tuple[int, int], target: int, fields: Fields, row: int
) -> int:
    start, stop = chunk
    for index in range(stop - start):
        arena[np.uint64(target + index)] = plus(fields, arena[np.uint64(start + index)], row)
    return stop - start


@lean
def _copy_if(
    arena: Integers, chunk: tuple[int, int], target: int, column: int, width: int, wanted: Integers
) -> int:
    (start, stop), count, shift, mask = chunk, 0, column * width, (1 << width) - 1
    if CAN_SIFT and width <= 6:
        while start < stop:
            count += sift(arena, start, stop - start, target + count, (shift, mask, wanted[0]))
            start += LANES
        return count
    for index in range(start, stop):
        word = arena[np.uint64(target + count)] = arena[np.uint64(index)]
        symbol = word >> shift & mask
        count += wanted[np.uint64(symbol >> 6)] >> (symbol & 63) & 1
    return count


@lean
def _fill(steps: Steps, near: Near, s: int, step: int, bucket: int) -> bool:
    """Make a list's next bucket from the list before it. False if the arena is too small."""
    column, own = steps.table[step, COLUMN], near.lists[s, step]
    used = near.stops[s, step, bucket - 1] if bucket > own[EMPTY] else 0
    work = _BUCKET_FUEL
    for index in range(steps.table[step, FIRST], steps.table[step, LAST]):
        option = steps.options[index]
        source = bucket - option[WEIGHT]
        if source < max(option[NONZERO], near.lists[s, step - 1, EMPTY]):
            break
        start, stop = span(near, s, step - 1, source if source > option[NONZERO] else 0, source)
        while start < stop:
            count = min(stop - start, _CHUNK)
            needed, chunk = used + count + LANES, (start, start + count)
            if needed > own[ROOM] and not _make_room(near, own, used, needed):
                return False
            target, start, work = own[START] + used, start + count, work + count + LANES
            if column < 0:
                used += _copy_plus(near.arena, chunk, target, steps.fields, option[OPERAND])
            else:
                wanted = steps.kinds[s, near.choice[column], option[OPERAND]]
                used += _copy_if(near.arena, chunk, target, column, steps.width, wanted)
    near.stops[s, step, bucket], own[FILLED] = used, bucket + 1
    if used == 0:
        own[EMPTY] = bucket + 1
    near.registers[FUEL] -= work
    return True


@lean
def provide(steps: Steps, near: Near, s: int, step: int, last: int) -> int:
    """Fill a list as far as bucket `last`. What was filled before a pause is kept."""
    while near.lists[s, step, FILLED] <= last:
        bucket, first = near.lists[s, step, FILLED], step
        while near.lists[s, first - 1, FILLED] <= bucket:
            first -= 1
        for at in range(first, step + 1):
            if not _fill(steps, near, s, at, bucket):
                return NO_ROOM
            if near.registers[FUEL] < -_MOST_DEBT:
                return PAUSED
    return READY
