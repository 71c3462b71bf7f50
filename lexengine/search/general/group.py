"""The cosets as a finite abelian group, numbered so that a table over it is quick to translate.

Each slot without a pivot is a digit of prime radix. Adding carries downward, so the first digits
always form a subgroup. A block is such a subgroup of at most 32 cells, one vector register, and a
page is one of at most 256 blocks. A translation maps pages to pages and blocks to blocks.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Elements, Integers
from lexengine.base.jit import inlined, kernel
from lexengine.search.echelon import Arithmetic, Echelon, clear_column
from lexengine.search.general.costs import LANES

_MOST_BLOCKS = 256


class Group(NamedTuple):
    """Digit d is the slot `slots[d]`, with radix `radices[d]` and place value `places[d]`.

    `carries[d]` are the digits of radix times its generator. A spot, block * 32 + lane, is an
    element of the first page. `lane_sums` and `block_sums` are the spots of sums.
    """

    slots: Integers
    digit_at: Integers
    radices: Integers
    places: Integers
    carries: Integers
    lane_sums: Array
    block_sums: Array
    lanes: int
    page: int


@kernel
def locate(
    ring: Arithmetic, echelon: Echelon, digit_at: Integers, word: Elements, digits: Integers
) -> None:
    """Write the digits of the word's coset. The word is used up."""
    digits[:] = 0
    for column in range(len(word) - 1, -1, -1):
        while word[column] and not clear_column(ring, echelon, word, column):
            depth, digit = ring.depth[word[column]], ring.digit[word[column]]
            digits[digit_at[column, depth]] = digit
            part = ring.mul[ring.integers[digit], ring.generators[depth]]
            word[column] = ring.add[word[column], ring.neg[part]]


@kernel
def number(radices: Integers, places: Integers, carries: Integers, digits: Integers) -> int:
    """The index of a sum of digit vectors, which is normalized in place."""
    index = 0
    for d in range(len(digits) - 1, -1, -1):
        if digits[d] >= radices[d]:
            carry = 1 if digits[d] < 2 * radices[d] else digits[d] // radices[d]
            digits[d] -= carry * radices[d]
            for lower in range(d):
                digits[lower] += carry * carries[d, lower]
        index += digits[d] * places[d]
    return index


@inlined
def index_of(group: Group, digits: Integers) -> int:
    return number(group.radices, group.places, group.carries, digits)


@inlined
def spot_of(group: Group, index: int) -> int:
    within = index % group.page
    return within // group.lanes * LANES + within % group.lanes


@inlined
def add_spots(group: Group, a: int, b: int | np.int64) -> int:
    blocks = np.int64(group.block_sums[a >> 5, b >> 5])
    return int(blocks & -LANES | group.lane_sums[group.lane_sums[a & 31, b & 31], blocks & 31])


@inlined
def cell_of(group: Group, spot: int) -> int:
    return (spot >> 5) * group.lanes + (spot & 31)


@kernel
def _fill_sums(group: Group, first: int | np.int64, last: int, sums: Array) -> None:
    """The spots of all sums of two elements that use only the digits `first:last`."""
    unit, count = group.places[first], group.places[last] // group.places[first]
    shift = 5 if unit > 1 or group.lanes == 1 else 0
    digits, successor = np.zeros(last, np.int64), np.zeros(count, np.int64)
    for b in range(count):
        sums[0, b] = b << shift
    for d in range(first, last):
        for b in range(count):
            for e in range(last):
                digits[e] = b * unit // group.places[e] % group.radices[e] + (e == d)
            successor[b] = spot_of(group, index_of(group, digits))
        step = group.places[d] // unit
        for a in range(step, step * group.radices[d]):
            for b in range(count):
                before = sums[a - step, b]
                after = successor[before >> shift]
                if shift:
                    after = after & -LANES | group.lane_sums[before & 31, after & 31]
                sums[a, b] = after


@kernel
def make_group(ring: Arithmetic, echelon: Echelon, width: int) -> Group:
    """The vectors on the first `width` columns, modulo the words among them."""
    count = 0
    digit_at = np.full((width, len(ring.primes)), -1)
    slots = np.zeros((digit_at.size, 2), np.int64)
    for column in range(width):
        for depth in range(len(ring.primes)):
            if echelon.at[column, depth] < 0:
                digit_at[column, depth] = count
                slots[count, 0], slots[count, 1] = column, depth
                count += 1
    radices, places = np.zeros(count, np.int64), np.ones(count + 1, np.int64)
    carries, word = np.zeros((count, count), np.int64), np.zeros(width, np.uint16)
    in_block = in_page = 0
    for d in range(count):
        radices[d] = ring.primes[slots[d, 1]]
        places[d + 1] = places[d] * radices[d]
        radix = ring.integers[radices[d] % len(ring.integers)]
        word[slots[d, 0]] = ring.mul[radix, ring.generators[slots[d, 1]]]
        locate(ring, echelon, digit_at, word, carries[d])
        in_block += places[d + 1] <= LANES
        in_page += places[d + 1] <= places[in_block] * _MOST_BLOCKS
    lanes, page = places[in_block], places[in_page]
    lane_sums = np.zeros((LANES, LANES), np.uint8)
    block_sums = np.zeros((page // lanes, page // lanes), np.uint16)
    group = Group(
        slots[:count], digit_at, radices, places, carries, lane_sums, block_sums, lanes, page
    )
    narrow = np.zeros((lanes, lanes), np.uint16)
    _fill_sums(group, np.int64(0), in_block, narrow)
    for a in range(lanes):
        for b in range(lanes):
            lane_sums[a, b] = narrow[a, b]
    _fill_sums(group, in_block, in_page, block_sums)
    return group
