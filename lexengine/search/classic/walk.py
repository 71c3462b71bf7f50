"""The walk: go down the tree of coefficients, and carry along only the words that are still near.

It needs no table of the space. Under a minimum weight, a word drops out of a branch once the
coefficients chosen so far put it far enough away. A branch ends once some word's distance, or the
new word's own weight, can no longer reach the range that the spec allows.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import inlined, kernel
from lexengine.search.cells import minimum_weight
from lexengine.search.classic.kept import Kept, Space, is_word
from lexengine.search.echelon import Arithmetic, arithmetic
from lexengine.search.general.demands import weight_range
from lexengine.search.predicate import Program, compile_property, holds
from lexengine.spec import Spec
from lexengine.spec.properties import UNREACHABLE, Property

_SLICE_FUEL = 20_000_000
_BYTES_AN_ENTRY = 24  # of `near` and `gaps`, while they are copied into larger ones


class Range(NamedTuple):
    """A weight must end from `low` to `high`. From `safe` on, nothing more can go wrong."""

    steps: Integers
    heaviest: int
    low: int
    high: int
    safe: int


class Branch(NamedTuple):
    """With the coefficients from j on chosen, the words `near[j, :counts[j]]` still matter.
    They are `gaps[j]` away so far, and the new word weighs `own[j]`."""

    choice: Integers
    coefficients: Elements
    own: Integers
    counts: Integers
    near: Array
    gaps: Integers


@inlined
def _descend(
    ring: Arithmetic, apart: Range, branch: Branch, words: Elements, j: int, x: int
) -> bool:
    """Choose x at position j. False if some word rules the branch out."""
    near, gaps, count = branch.near, branch.gaps, 0
    floor, minus = apart.low - j * apart.heaviest, ring.add[x]
    hopeful = True
    for k in range(branch.counts[j + 1]):
        word = near[j + 1, k]
        gap = gaps[j + 1, k] + apart.steps[minus[ring.neg[words[word, j]]]]
        if gap < floor or gap > apart.high:
            hopeful = False
            break
        near[j, np.uint64(count)], gaps[j, np.uint64(count)] = word, gap
        count += gap < apart.safe
    branch.counts[j] = count
    return hopeful


@kernel
def _clears(ring: Arithmetic, program: Program, branch: Branch, words: Elements, count: int) -> int:
    """How many of the near words `words[count]` passes, latest first, before one that it fails."""
    difference, passed = np.empty(words.shape[1], np.uint16), 0
    while passed < branch.counts[0]:
        word = branch.near[0, branch.counts[0] - 1 - passed]
        for j in range(len(difference)):
            difference[j] = ring.add[words[count, j], ring.neg[words[word, j]]]
        if not holds(ring, program, difference):
            break
        passed += 1
    return passed


@kernel
def _walk(
    ring: Arithmetic, space: Space, program: Program, apart: Range, itself: Range, branch: Branch,
    words: Elements, count: int, j: int, top: int, fuel: int,
) -> tuple[int, int]:  # fmt: skip
    """Go on from position j while fuel and room last. Returns the new count and position."""
    choice, own, counts = branch.choice, branch.own, branch.counts
    while j <= top and fuel > 0 and count < len(words):
        choice[j] += 1
        fuel -= 4
        if choice[j] == len(space.order):
            choice[j] = -1
            j += 1
            continue
        x = space.order[choice[j]]
        branch.coefficients[j], own[j] = x, own[j + 1] + itself.steps[x]
        if (j == top and x == 0) or not itself.low - j * itself.heaviest <= own[j] <= itself.high:
            continue
        fuel -= counts[j + 1]
        if not _descend(ring, apart, branch, words, j, x):
            continue
        if j:
            j -= 1
        elif is_word(ring, space, branch.coefficients, words[count]):
            passed = _clears(ring, program, branch, words, count) if counts[0] else 0
            fuel -= (passed + 4) * words.shape[1]
            if passed == counts[0]:
                for above in range(1, top + 2):
                    branch.near[above, counts[above]], branch.gaps[above, counts[above]] = count, 0
                    counts[above] += 1
                count += 1
        else:
            fuel -= 4 * words.shape[1]
    return count, j


def _range(spec: Spec, condition: Property | None) -> Range:
    if condition is not None and spec.basis_name is not None:
        steps, low, high = weight_range(condition)
        if steps is not None:
            safe = low if minimum_weight(condition) else UNREACHABLE
            return Range(steps, int(steps.max()), low, high, safe)
    return Range(np.zeros(spec.ring.size, np.int64), 0, 0, UNREACHABLE, UNREACHABLE)


class Walk:
    def __init__(self, kept: Kept) -> None:
        self._kept, spec = kept, kept.spec
        self._program = compile_property(spec.ring, spec.condition, kept.mirrored)
        self._apart, self._itself = _range(spec, spec.condition), _range(spec, spec.words)

    def _with_room(self, branch: Branch, run: Run) -> Branch:
        kept = self._kept
        kept.make_room(run, branch.near.nbytes + branch.gaps.nbytes)
        if not (more := len(kept.words) - branch.near.shape[1]):
            return branch
        entries = len(branch.near) * len(kept.words)
        run.memory.require(kept.held_bytes + _BYTES_AN_ENTRY * entries, "the walk's lists of words")
        wider = ((0, 0), (0, more))
        return branch._replace(near=np.pad(branch.near, wider), gaps=np.pad(branch.gaps, wider))

    def search_level(self, run: Run) -> Iterator[float]:
        """Search the present level, giving the share of it that is done after each slice."""
        kept, spec, level = self._kept, self._kept.spec, self._kept.level
        branch = Branch(
            np.full(level, -1),
            np.zeros(spec.length, ELEMENT),
            np.zeros(level + 1, np.int64),
            np.zeros(level + 1, np.int64),
            np.zeros((level + 1, 0), np.uint32),
            np.zeros((level + 1, 0), np.int64),
        )
        branch = self._with_room(branch, run)
        branch.counts[level], branch.near[level, : kept.count] = kept.count, np.arange(kept.count)
        position = level - 1
        while position < level:
            branch = self._with_room(branch, run)
            kept.count, position = _walk(
                arithmetic(spec.ring), kept.space, self._program, self._apart, self._itself, branch,
                kept.words, kept.count, position, level - 1, _SLICE_FUEL,
            )  # fmt: skip
            leading = np.maximum(branch.choice[:-9:-1], 0)
            share = float(leading @ float(spec.ring.size) ** -np.arange(1, len(leading) + 1))
            yield share if position < level else 1.0
