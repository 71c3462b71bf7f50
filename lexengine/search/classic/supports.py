"""Binary words of constant weight: the walk, from one 1 to the next.

Two words of weight w are at distance d or more exactly when they share at most w - d/2 ones. So
once the ones chosen so far share that many with a kept word, all its other places are closed. A
branch ends when fewer places are open than it needs, and a kept word drops out when the open
places could no longer bring it too near. A word is held as a number, with a bit for each place.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import kernel, lean
from lexengine.base.llvm import borrowed, ones
from lexengine.search.classic.kept import SLICE_FUEL, Kept, Space, is_word


class Ones(NamedTuple):
    """After k ones, at the places `chosen[k]`, the rest must be among the places `free[k]`, and the
    next among `untried[k]`. Of the first `seen[k]` of the `numbers`, `near[k, :counts[k]]` still
    matter. Two words may have `shared` ones in common."""

    shared: int
    chosen: Integers
    free: Integers
    untried: Integers
    seen: Integers
    counts: Integers
    near: Integers
    numbers: Integers


@lean
def _catch_up(branch: Ones, k: int, count: int) -> None:
    """The words that list k has not seen were kept under it, and so have all its k ones."""
    for word in branch.numbers[branch.seen[k] : count]:
        branch.near[k, branch.counts[k]] = word
        branch.counts[k] += 1
        if k >= branch.shared:
            branch.free[k] &= ~word if k == branch.shared else 0
    branch.seen[k] = count


@kernel
def _closed(near: Integers, chosen: int, shared: int) -> int:
    closed = 0
    for i in range(len(near)):
        closed |= near[i] if ones(near[i] & chosen) == shared else 0
    return closed


@kernel
def _thin(near: Integers, nearer: Integers, chosen: int, free: int, left: int, shared: int) -> int:
    """Copy the words that `left` more ones could bring too near. Returns their number."""
    for i in range(len(near)):  # two passes, since only the first can work on vectors
        most = ones(near[i] & chosen) + min(left, ones(near[i] & free))
        nearer[i] = near[i] if most > shared else 0
    count = np.uint64(0)
    for i in range(len(near)):
        word = nearer[count] = nearer[i]
        count += np.uint64(word != 0)
    return int(count)


@kernel
def _write(space: Space, number: int, word: Elements) -> bool:
    for j in range(len(word)):
        word[j] = number >> j & 1
    return is_word(space, word, word)


@kernel
def _walk(
    space: Space, branch: Ones, words: Elements, count: int, k: int, fuel: int
) -> tuple[int, int]:
    """Go on with one number k while fuel and room last. Returns the new count and k."""
    space, branch, words = borrowed((space, branch, words))
    shared, chosen, free, untried, seen, counts, near, numbers = branch
    while k >= 0 and fuel > 0 and count < len(words):
        if seen[k] < count:
            _catch_up(branch, k, count)
        places = untried[k] & free[k]
        if places == 0:
            k -= 1
            continue
        place, left = places & -places, len(chosen) - k - 1
        untried[k] ^= place
        taken, below = chosen[k] | place, free[k] & (place - 1)
        fuel -= 4
        if not left and _write(space, taken, words[count]):
            numbers[count] = taken
            count += 1
        if not left or ones(below) < left:
            continue
        fuel -= counts[k] // 4
        below &= ~_closed(near[k, : counts[k]], taken, shared)
        if ones(below) >= left:
            counts[k + 1] = _thin(near[k, : counts[k]], near[k + 1], taken, below, left, shared)
            k += 1
            chosen[k], free[k], untried[k], seen[k] = taken, below, below, count
    return count, k


class Supports:
    """For the specs that `estimate.has_constant_weight` accepts."""

    def __init__(self, kept: Kept) -> None:
        self._kept, self._weight = kept, kept.space.weights.low

    def _with_room(self, branch: Ones, run: Run) -> Ones:
        kept = self._kept
        kept.make_room(run, branch.near.nbytes)
        if not (more := len(kept.words) - len(branch.numbers)):
            return branch
        entries = 2 * (self._weight + 1) * len(kept.words)  # while they are copied
        run.memory.require(kept.held_bytes + 8 * entries, "the walk's lists of words")
        return branch._replace(
            near=np.pad(branch.near, ((0, 0), (0, more))), numbers=np.pad(branch.numbers, (0, more))
        )

    def search_level(self, run: Run) -> Iterator[float]:
        """Search the present level, giving the share of it that is done after each slice."""
        kept, level = self._kept, self._kept.level
        numbers = kept.words[: kept.count] @ (1 << np.arange(kept.spec.length))
        shared = self._weight - ((kept.spec.distance or 0) + 1) // 2
        chosen, free, untried, seen, counts = np.zeros((5, self._weight), np.int64)
        near = np.zeros((self._weight, kept.count), np.int64)
        branch, k = Ones(shared, chosen, free, untried, seen, counts, near, numbers), 0
        free[0], untried[0] = (1 << level) - 1, 1 << level - 1

        def go_on(fuel: int) -> None:
            nonlocal branch, k
            branch = self._with_room(branch, run)
            kept.count, k = _walk(kept.space, branch, kept.words, kept.count, k, fuel)

        floor = sum(place << j for j, place in enumerate(kept.floor))
        while k >= 0 and (rest := floor - int(chosen[k])) > 0:  # down the floor's ones
            is_last = k + 1 == self._weight  # then no later 1 can make up for a lower place
            untried[k] &= -1 << ((rest - 1).bit_length() if is_last else rest.bit_length() - 1)
            before = k
            go_on(1)
            if k <= before:
                break
        while k >= 0:
            go_on(4 * SLICE_FUEL)
            if k >= 0 and (step := int(untried[k] or chosen[k])):
                floor = int(chosen[k]) + (step & -step)
                kept.mark([floor >> j & 1 for j in range(level - 1)] + [floor >> level - 1])
            yield 0.0
