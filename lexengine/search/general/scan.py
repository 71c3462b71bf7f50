"""Finds the least admissible vector of a level in a coset table, a page of candidates at a time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Elements, Integers
from lexengine.base.jit import inlined, kernel
from lexengine.base.llvm import borrowed
from lexengine.search.echelon import Arithmetic, Echelon, mark_leaders
from lexengine.search.general.group import Group, add_spots, cell_of, index_of, locate, spot_of

NOT_YET, NONE = -1, -2


class Choices(NamedTuple):
    """The least vectors of the cosets, as a mixed-radix range in the order of Definition 3.7.

    Column `columns[f]` takes the values `values[f, :counts[f]]`; every other column has the fill.
    `digits[f, x]` locates the element x in that column. The first `inner` of these columns lie in
    one page, where `spots[s, k]` is scalar s times their k-th choice, less the fill.
    """

    columns: Integers
    counts: Integers
    values: Elements
    digits: Integers
    inner: int
    scalars: Integers
    spots: Array


class Test(NamedTuple):
    """A cell passes if it is at least, or as a set shares no state with, the key of the entry
    that the table does not cover. The zero coset passes if P[0] does."""

    cells: Array
    keys: Array
    are_sets: bool
    zero_satisfies: bool


class Pages(NamedTuple):
    """The pages `first:last` of the candidates with a leading coefficient. `offset` and `fill` are
    those of `Cosets`."""

    offset: Elements
    fill: int
    lead: int
    first: int
    last: int


@kernel
def make_choices(
    ring: Arithmetic, echelon: Echelon, group: Group, order: Integers, scalars: Integers
) -> Choices:
    size, count, inner = len(order), 0, 0
    columns, counts = np.zeros_like(group.radices), np.zeros_like(group.radices)
    for d in range(len(columns)):
        if d + 1 == len(columns) or group.slots[d + 1, 0] != group.slots[d, 0]:
            columns[count] = group.slots[d, 0]
            count += 1
            inner += group.places[d + 1] <= group.page
    values = np.zeros((count, size), np.uint16)
    digits = np.empty((count, size, len(group.radices)), np.int64)
    is_leader, word = np.empty(size, np.bool_), np.zeros(len(group.digit_at), np.uint16)
    spots, known = np.empty((len(scalars), group.page), np.uint16), 1
    spots[:, 0] = 0
    for f in range(count):
        mark_leaders(ring, echelon, columns[f], order, is_leader)
        for x in order:
            word[columns[f]] = x
            locate(ring, echelon, group.digit_at, word[: columns[f] + 1], digits[f, x])
            if is_leader[x]:
                values[f, counts[f]] = x
                counts[f] += 1
        if f < inner:
            for s, r in enumerate(scalars):
                for k in range(1, counts[f]):
                    change = ring.mul[r, ring.add[values[f, k], ring.neg[order[0]]]]
                    spot = spot_of(group, index_of(group, digits[f, change]))
                    for j in range(known):
                        spots[s, k * known + j] = add_spots(group, spot, np.int64(spots[s, j]))
            known *= counts[f]
    return Choices(columns[:count], counts[:count], values, digits, inner, scalars, spots)


@inlined
def _keep_passing(
    group: Group, test: Test, index: int, entry: int, spots: Array, live: Array
) -> int:
    """Of the candidates in `live`, move those that pass to its front, and count them."""
    base, spot, key = index - index % group.page, spot_of(group, index), test.keys[entry]
    holds_zero = base == 0 and entry == 0
    page = test.cells[base : base + group.page]
    if not test.are_sets and not holds_zero and 8 * len(live) > len(page):
        heaviest = page[0]
        for k in range(len(page)):
            heaviest = max(heaviest, page[k])
        if np.uint64(heaviest) < key:
            return 0
    count = 0
    for k in range(len(live)):
        at = cell_of(group, add_spots(group, spot, np.int64(spots[live[k]])))
        cell = np.uint64(page[np.uint64(at)])
        passes = cell & key == 0 if test.are_sets else cell >= key
        live[count] = live[k]
        count += test.zero_satisfies if holds_zero and at == 0 else passes
    return count


@inlined
def _count_choices(choices: Choices, top: int) -> tuple[int, int, int]:
    """Below the top: the columns with a choice, the candidates in a page, and the pages."""
    free, within, count = 0, 1, 1
    while free < len(choices.columns) and choices.columns[free] < top:
        within *= choices.counts[free] if free < choices.inner else 1
        count *= 1 if free < choices.inner else choices.counts[free]
        free += 1
    return free, within, count


@inlined
def _add_page(
    ring: Arithmetic, choices: Choices, free: int, page: int, r: int, fill: int, digits: Integers
) -> None:
    """Add the digits of r times what the page's first candidate has beside the fill."""
    for f in range(choices.inner, free):
        change = ring.add[choices.values[f, page % choices.counts[f]], ring.neg[fill]]
        page //= choices.counts[f]
        for d in range(len(digits)):
            digits[d] += choices.digits[f, ring.mul[r, change], d]


@inlined
def _write_candidate(choices: Choices, pages: Pages, free: int, rank: int, found: Elements) -> None:
    found[:], found[-1] = pages.fill, pages.lead
    for f in range(free):
        found[choices.columns[f]] = choices.values[f, rank % choices.counts[f]]
        rank //= choices.counts[f]


@kernel
def scan(
    ring: Arithmetic,
    echelon: Echelon,
    group: Group,
    choices: Choices,
    test: Test,
    pages: Pages,
    found: Elements,
) -> int:
    """The page of the first admissible candidate, which is left in `found`; or `NOT_YET`; or `NONE`
    if no pages remain."""
    ring, group, choices, test = borrowed((ring, group, choices, test))
    top, scalars = len(found) - 1, choices.scalars
    width, (free, within, total) = min(top + 1, len(group.digit_at)), _count_choices(choices, top)
    bases, word = np.empty((len(scalars), len(group.radices)), np.int64), np.empty_like(found)
    for s, r in enumerate(scalars):
        for j in range(top + 1):
            word[j] = ring.mul[r, pages.lead if j == top else ring.add[pages.fill, pages.offset[j]]]
        locate(ring, echelon, group.digit_at, word[:width], bases[s])
    digits, live = np.empty_like(group.radices), np.empty(within, np.uint16)
    for page in range(pages.first, min(pages.last, total)):
        count = within
        for k in range(within):
            live[k] = k
        for s, r in enumerate(scalars):
            for d in range(len(digits)):
                digits[d] = bases[s, d]
            _add_page(ring, choices, free, page, r, pages.fill, digits)
            entry, index = ring.mul[r, pages.lead] if width == top else 0, index_of(group, digits)
            count = _keep_passing(group, test, index, entry, choices.spots[s], live[:count])
            if count == 0:
                break
        if count:
            _write_candidate(choices, pages, free, page * within + int(live[0]), found)
            return page
    return NONE if pages.last >= total else NOT_YET
