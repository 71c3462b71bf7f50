"""The passes that bring a coset table up to date: one more coordinate, or a larger code."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Elements, Integers
from lexengine.base.jit import inlined, kernel
from lexengine.base.llvm import borrowed, prefetch
from lexengine.search.echelon import Arithmetic, Echelon
from lexengine.search.general.costs import LANES
from lexengine.search.general.group import (
    Group,
    add_spots,
    cell_of,
    index_of,
    locate,
    spot_of,
)
from lexengine.search.general.lanes import copy_block, lower_block

_MOST_CHUNK = 8192


class Sweep(NamedTuple):
    """target[s] is the best over k of source[s + shifts[k]] after an entry of `costs[k]`. The
    first entry is 0, which changes nothing.

    If there are `moves`, cells are sets of states, and `moves[costs[k], i, b]` is where the states
    in byte i of a set go when that byte is b. Source cells from `filled` on count as `empty`. Both
    tables have 32 spare cells at the end.
    """

    shifts: Integers
    costs: Integers
    moves: Array
    source: Array
    target: Array
    filled: int
    empty: int


class Fold(NamedTuple):
    """From the cosets of a code to those of a larger one. `plan_fold` makes the arrays."""

    old: Group
    new: Group
    images: Integers
    spots: Integers
    are_sets: bool


@kernel
def shifts_of(
    ring: Arithmetic, echelon: Echelon, group: Group, unit: Elements, elements: Integers
) -> Integers:
    """The digits of -x * unit for each of the elements x."""
    shifts, word = np.empty((len(elements), len(group.radices)), np.int64), np.empty_like(unit)
    for k, x in enumerate(elements):
        for j in range(len(unit)):
            word[j] = ring.mul[ring.neg[x], unit[j]]
        locate(ring, echelon, group.digit_at, word, shifts[k])
    return shifts


@inlined
def _write_digits(group: Group, index: int, digits: Integers) -> None:
    for d in range(len(digits)):
        digits[d] = index % group.radices[d]
        index //= group.radices[d]


@inlined
def _shifted(group: Group, digits: Integers, shift: Integers, scratch: Integers) -> int:
    for d in range(len(digits)):
        scratch[d] = digits[d] + shift[d]
    return index_of(group, scratch)


@inlined
def _lower_page(
    group: Group, sweep: Sweep, least: Array, index: int, ahead: int, cost: int
) -> None:
    """Lower a page by the translate that begins at `index`, and start loading the next one."""
    lanes, lane_sums, source = group.lanes, group.lane_sums, sweep.source
    base, spot = index - index % group.page, spot_of(group, index)
    sums, turns = group.block_sums[spot >> 5], lane_sums[spot & 31]
    for block in range(len(sums)):
        # Blocks are read in an order that the processor cannot foresee.
        prefetch(source, ahead + block * lanes)
        to = np.int64(sums[np.uint64(block)])
        start, row = base + (to >> 5) * lanes, np.int64(turns[np.uint64(to & 31)]) * LANES
        lower_block(least, block * LANES, source, start, lane_sums, row, cost)


@inlined
def _load_page(group: Group, sweep: Sweep, least: Array, start: int) -> None:
    if start < sweep.filled:
        for block in range(len(group.block_sums)):
            copy_block(least, block * LANES, sweep.source, start + block * group.lanes)
    else:
        least[:] = sweep.empty


@inlined
def _store_page(group: Group, least: Array, target: Array, start: int) -> None:
    lanes = group.lanes
    whole = (group.page - LANES) // lanes + 1 if group.page >= LANES else 0
    for block in range(whole):
        copy_block(target, start + block * lanes, least, block * LANES)
    for block in range(whole, len(group.block_sums)):  # a register would spill into the next page
        for lane in range(lanes):
            target[start + block * lanes + lane] = least[block * LANES + lane]


@kernel
def sweep_bytes(group: Group, sweep: Sweep, first: int, last: int) -> None:
    """The pages `first:last` of a sweep over least weights that fit a byte."""
    group, sweep = borrowed((group, sweep))
    digits, scratch = np.empty_like(group.radices), np.empty_like(group.radices)
    shifts, least = sweep.shifts, np.empty(len(group.block_sums) * LANES, np.uint8)
    coming = np.empty(len(shifts), np.int64)
    _write_digits(group, first * group.page, digits)
    for k in range(1, len(shifts)):
        coming[k] = _shifted(group, digits, shifts[k], scratch)
    for page in range(first, last):
        _write_digits(group, (page + 1) * group.page, digits)
        _load_page(group, sweep, least, page * group.page)
        for k in range(1, len(shifts)):
            index, coming[k] = coming[k], _shifted(group, digits, shifts[k], scratch)
            if index < sweep.filled:
                ahead = coming[k] - coming[k] % group.page
                _lower_page(group, sweep, least, index, ahead, sweep.costs[k])
        _store_page(group, least, sweep.target, page * group.page)


@inlined
def _merge_page(group: Group, sweep: Sweep, out: Array, index: int, cost: int) -> None:
    lanes, moves, source = group.lanes, sweep.moves, sweep.source
    base, spot = index - index % group.page, spot_of(group, index)
    for block in range(len(group.block_sums)):
        to = add_spots(group, spot, block * LANES)
        start, row = base + (to >> 5) * lanes, to & 31
        for lane in range(lanes):
            at = np.uint64(block * lanes + lane)
            cell = source[np.uint64(start + np.int64(group.lane_sums[row, lane]))]
            if len(moves) == 0:
                out[at] = min(out[at], cell + np.uint32(cost))
            elif cost == 0:  # the move of a zero entry changes nothing
                out[at] |= cell
            else:
                for i in range(moves.shape[1]):
                    out[at] |= moves[cost, i, np.uint8(cell >> np.uint8(8 * i))]


@kernel
def sweep_wide(group: Group, sweep: Sweep, first: int, last: int) -> None:
    """As `sweep_bytes`, for wider cells."""
    group, sweep = borrowed((group, sweep))
    digits, scratch = np.empty_like(group.radices), np.empty_like(group.radices)
    for page in range(first, last):
        _write_digits(group, page * group.page, digits)
        out = sweep.target[page * group.page : (page + 1) * group.page]
        out[:] = sweep.empty
        for k in range(len(sweep.shifts)):
            index = _shifted(group, digits, sweep.shifts[k], scratch)
            if index < sweep.filled:
                _merge_page(group, sweep, out, index, sweep.costs[k])


@kernel
def plan_fold(
    ring: Arithmetic, echelon: Echelon, old: Group, new: Group
) -> tuple[Integers, Integers]:
    """The new digits of each old digit's generator, and the new spots of a first chunk of cells."""
    images = np.empty((len(old.radices), len(new.radices)), np.int64)
    word = np.zeros(len(old.digit_at), np.uint16)
    spots, count = np.zeros(_MOST_CHUNK, np.int64), 1
    for d in range(len(images)):
        word[old.slots[d, 0]] = ring.generators[old.slots[d, 1]]
        locate(ring, echelon, new.digit_at, word, images[d])
        index = index_of(new, images[d])
        if count == old.places[d] and old.places[d + 1] <= _MOST_CHUNK and index < new.page:
            for k in range(count, old.places[d + 1]):
                spots[k] = add_spots(new, spots[k - count], spot_of(new, index))
            count = old.places[d + 1]
    return images, spots[:count]


@kernel
def fold(plan: Fold, source: Array, target: Array, first: int, last: int) -> None:
    """Merge the chunks `first:last` of a table into the table of a larger code."""
    old, new, images, spots, are_sets = borrowed(plan)
    digits, image = np.empty_like(old.radices), np.empty_like(new.radices)
    for chunk in range(first, last):
        _write_digits(old, chunk * len(spots), digits)
        image[:] = 0
        for d in range(len(digits)):
            for e in range(len(image)):
                image[e] += digits[d] * images[d, e]
        index = index_of(new, image)
        base, spot = index - index % new.page, spot_of(new, index)
        for k in range(len(spots)):
            at = np.uint64(base + cell_of(new, add_spots(new, spot, spots[k])))
            cell = source[chunk * len(spots) + k]
            target[at] = target[at] | cell if are_sets else min(target[at], cell)
