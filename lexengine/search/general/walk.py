"""The kernels of the word search: a resumable walk down a level, and the test at its leaves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Elements, Flags, Integers
from lexengine.base.jit import inlined, kernel
from lexengine.base.llvm import borrowed
from lexengine.search.echelon import Arithmetic, Echelon, add_multiple, sift
from lexengine.search.predicate import Program, holds

PAUSED, PASSED, FAILED = range(3)
POSITION, TICKET, FUEL, ON_FLOOR = range(4)


class Wordlist(NamedTuple):
    """Every word of the code, by an odometer: when digit k goes up, add `steps[k]`."""

    steps: Elements
    radices: Integers
    scalars: Integers
    zero_satisfies: bool


class Bounds(NamedTuple):
    """Some words, `sample[j]` being their entries at position j, and the weights allowed.

    The positions before j add at most `reach[j]` to the weights of a + c, summed over the sample.
    """

    sample: Elements
    weights: Integers
    heaviest: int
    reach: Integers
    low: int
    high: int


class Tree(NamedTuple):
    """Position j takes the values marked in `leaders[kinds[j]]`, and the top one those in `leads`.
    None goes below the value at `twins[j]`. If `subspace` has columns, vectors stay inside it.
    The walk begins at the choices `floor`."""

    order: Integers
    leaders: Flags
    kinds: Integers
    leads: Flags
    twins: Integers
    floor: Integers
    subspace: Echelon
    code: Echelon
    must_be_free: bool
    self_orthogonal: bool
    top: int
    split: int


class Share(NamedTuple):
    """Each node at `Tree.split` draws a ticket, and belongs to thread ticket mod `parts`."""

    part: int
    parts: int
    last_ticket: int


class Walker(NamedTuple):
    """One thread's place. `choice[j]` indexes the order, and is -1 before the first value.

    `vector` holds the coefficients, and ends with the vector itself, of the length of `word`.
    """

    registers: Integers
    choice: Integers
    vector: Elements
    weights: Integers
    word: Elements
    odometer: Integers


@kernel
def try_words(
    ring: Arithmetic, program: Program, words: Wordlist, walker: Walker, sums: Elements
) -> int:
    """Test ra + c for each scalar, and the words c from the odometer on, while fuel lasts.

    After `FAILED`, `sums` is the vector that lacks the property.
    """
    ring, program, words, walker = borrowed((ring, program, words, walker))
    word, odometer, add, steps = walker.word, walker.odometer, ring.add, words.steps
    length, fuel = len(word), walker.registers[FUEL]
    multiples = np.empty((len(words.scalars), length), np.uint16)
    for s, r in enumerate(words.scalars):
        for j in range(length):
            multiples[s, j] = ring.mul[r, walker.vector[len(walker.vector) - length + j]]
    outcome = PAUSED
    while outcome == PAUSED:
        for s in range(len(multiples)):
            nonzero = 0
            for j in range(length):
                sums[j] = add[multiples[s, j], word[j]]
                nonzero |= sums[j]
            fuel -= length + 8
            if not (holds(ring, program, sums) if nonzero else words.zero_satisfies):
                outcome = FAILED
                break
        k = 0
        while k < len(odometer) and odometer[k] == words.radices[k] - 1:
            odometer[k] = 0
            k += 1
        if k < len(odometer):
            odometer[k] += 1
            for j in range(length):
                word[j] = add[word[j], steps[k, j]]
        elif outcome == PAUSED:
            outcome = PASSED
        if fuel <= 0:
            break
    walker.registers[FUEL] = fuel
    return outcome


@kernel
def _stands_alone(ring: Arithmetic, tree: Tree, words: Wordlist, walker: Walker) -> bool:
    """The tests that need no list of words: a.a = 0, and no multiple in the code, where asked."""
    vector, total = walker.vector, 0
    if tree.self_orthogonal:
        for x in vector[len(vector) - len(walker.word) :]:
            total = ring.add[total, ring.mul[x, x]]
    if total == 0 and tree.must_be_free:
        multiple = np.zeros(tree.top + 1, np.uint16)
        for r in words.scalars:
            multiple[:] = 0
            add_multiple(ring, multiple, r, vector, tree.top + 1)
            if sift(ring, tree.code, multiple) < 0:
                return False
    return total == 0


@inlined
def _set_entry(ring: Arithmetic, subspace: Echelon, vector: Elements, j: int, x: int) -> bool:
    """Make the coefficient at j equal x, with the higher ones as they are. False if none does."""
    if len(subspace.at) == 0:
        vector[j] = x
    row = 0
    while vector[j] != x and row >= 0:
        missing = ring.add[x, ring.neg[vector[j]]]
        row = subspace.at[j, ring.depth[missing]]
        if row >= 0:
            factor = ring.integers[ring.digit[missing]]
            add_multiple(ring, vector, factor, subspace.rows[row], len(vector))
    return row >= 0


@inlined
def _count(
    ring: Arithmetic, bounds: Bounds, words: Wordlist, weights: Array, j: int, x: int, sign: int
) -> bool:
    """Add or take away position j's share of the weights. Whether they can still end in range."""
    hopeful, floor = True, bounds.low - j * bounds.heaviest
    for s in range(len(weights)):
        shifted, lacking = ring.mul[words.scalars[s], x], 0
        for c in range(weights.shape[1]):
            weight = weights[s, c] + sign * bounds.weights[ring.add[shifted, bounds.sample[j, c]]]
            weights[s, c] = weight
            # A word that weighs nothing so far may turn out to be the zero word.
            bound = weight > 0 or not words.zero_satisfies
            hopeful &= weight <= bounds.high and (weight >= floor or not bound)
            lacking += max(0, bounds.low - weight) if bound else 0
        hopeful &= lacking <= bounds.reach[j]
    return hopeful


@inlined
def _choose(ring: Arithmetic, tree: Tree, walker: Walker, j: int) -> bool:
    """Give position j its next value. If it has none left, it is before its first again."""
    choice, order, on_floor = walker.choice, tree.order, walker.registers[ON_FLOOR]
    k = choice[j] + 1
    if k == 0 and 0 <= tree.twins[j] < tree.top:
        k = choice[tree.twins[j]]
    k = max(k, tree.floor[j]) if on_floor else k
    while k < len(order) and not (
        (tree.leads[order[k]] if j == tree.top else tree.leaders[tree.kinds[j], order[k]])
        and _set_entry(ring, tree.subspace, walker.vector, j, order[k])
    ):
        k += 1
    walker.registers[ON_FLOOR] = on_floor and k == tree.floor[j]
    choice[j] = k if k < len(order) else -1
    return bool(k < len(order))


@kernel
def walk(
    ring: Arithmetic,
    program: Program,
    words: Wordlist,
    bounds: Bounds,
    tree: Tree,
    walker: Walker,
    share: Share,
) -> int:
    """Go on to the next admissible vector, in the order of Definition 3.7, while fuel lasts."""
    ring, words, bounds, tree, walker = borrowed((ring, words, bounds, tree, walker))
    registers, choice, order = walker.registers, walker.choice, tree.order
    j, sums = registers[POSITION], np.empty_like(walker.word)
    while registers[FUEL] > 0:
        if j < 0:
            outcome = try_words(ring, program, words, walker, sums)
            if outcome == PASSED:
                return PASSED
            j = 0 if outcome == FAILED else j
            continue
        registers[FUEL] -= 8 + 2 * walker.weights.size + len(order) + tree.subspace.rows.shape[1]
        if choice[j] >= 0:
            _count(ring, bounds, words, walker.weights, j, order[choice[j]], -1)
        if not _choose(ring, tree, walker, j):
            j += 1
            if j > tree.top:
                return FAILED
        elif _count(ring, bounds, words, walker.weights, j, order[choice[j]], 1):
            registers[TICKET] += j == tree.split
            if registers[TICKET] > share.last_ticket:
                return FAILED
            is_own = j != tree.split or registers[TICKET] % share.parts == share.part
            if is_own and (j > 0 or _stands_alone(ring, tree, words, walker)):
                j -= 1
                if j < 0 and not registers[ON_FLOOR]:  # on the floor, the test goes on
                    walker.word[:], walker.odometer[:] = 0, 0
    registers[POSITION] = j
    return PAUSED
