"""The walk: go down the tree of coefficients, and carry along only the words that are still near.

It needs no table of the space. Under a minimum weight or an edit distance, a word drops out of a
branch once the coefficients chosen so far put it far enough away. A branch ends once some word's
distance, or the new word's own weight, can no longer reach the range that the spec allows, and
where a long run or a motif appears.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import kernel, lean
from lexengine.base.llvm import borrowed, ones
from lexengine.search.classic.edits import (
    HAMMING,
    LEVENSHTEIN,
    SEQLEV,
    advance,
    first_rises,
    mark,
)
from lexengine.search.classic.kept import (
    SLICE_FUEL,
    Kept,
    Range,
    Space,
    is_word,
    keep,
    may_begin,
    may_weigh,
    range_of,
)
from lexengine.search.predicate import Program, compile_property, holds
from lexengine.spec.classic import METRICS

_OPEN_END = 3  # `seqlev` for a walk that begins at the first letter, and so meets the free end last
_WORD, _GAP, _METRIC, _RISES, _FALLS = range(5)
_FIRST_ROOM = 1 << 12

# How far a column falls at most within four rows, by the rows at which it rises and falls.
_FOUR_ROWS = np.arange(16)[:, None] >> np.arange(4) & 1
_DIPS = (_FOUR_ROWS[:, None] - _FOUR_ROWS).cumsum(axis=2).min(axis=2)


class Pairs(NamedTuple):
    """How a new word is compared with the `words`: by `program`, which has the range `apart`, on
    their `differences`; or else once by each of the edit `metrics`, on their `matches`."""

    program: Program
    apart: Range
    differences: Elements
    metrics: Integers
    words: Elements
    matches: Integers


class Branch(NamedTuple):
    """With the coefficients from j on chosen, the new word weighs `own[j]`, and of the first
    `seen[j]` words those in `near[ends[j + 1]:ends[j]]` still matter. A row of `near` has a word's
    number, how far it is so far, and under an edit metric the last column of its table."""

    choice: Integers
    coefficients: Elements
    own: Integers
    seen: Integers
    ends: Integers
    near: Integers


@lean
def _weigh(pairs: Pairs, near: Integers, first: int, last: int, to: int, j: int, x: int) -> int:
    """Take the rows `first:last` past x at position j, and write those that still matter from row
    `to` on. Returns where they end, or -1 if some word rules the branch out."""
    apart = pairs.apart
    for k in range(np.uint64(first), np.uint64(last)):
        word = near[k, _WORD]
        gap = near[k, _GAP] + apart.steps[pairs.differences[x, pairs.words[np.uint64(word), j]]]
        if not may_weigh(apart, gap, j):
            return -1
        near[np.uint64(to), _WORD], near[np.uint64(to), _GAP] = word, gap
        to += gap < apart.safe
    return to


@lean
def _open_gaps(
    rises: Any, falls: Any, gap: int, row: int, left: int, reach: int
) -> tuple[int, int]:
    """The least and the most that `seqlev` can come to, from a column whose diagonal entry `gap`
    is below `row`. Entries more than `reach` rows from the diagonal are too large to matter."""
    first = max(0, row + 1 - reach)
    rows = row + 1 + min(left, reach) - first
    band, upper = (1 << rows) - 1, (1 << row + 1 - first) - 1
    rises, falls = rises >> first & band, falls >> first & band
    least = entry = gap - ones(rises & upper) + ones(falls & upper)
    while True:
        least = min(least, entry + _DIPS[np.uint64(rises & 15), np.uint64(falls & 15)])
        entry += ones(rises & 15) - ones(falls & 15)
        rises, falls, rows = rises >> 4, falls >> 4, rows - 4
        if rows <= 0:
            return least, min(least + left, entry) if left <= reach else least + left


@lean
def _align(pairs: Pairs, near: Integers, first: int, last: int, to: int, j: int, x: int) -> int:
    """`_weigh` for edit distances."""
    row, distance = pairs.words.shape[1] - 1 - j, pairs.apart.low
    for k in range(np.uint64(first), np.uint64(last)):
        word, metric = near[k, _WORD], near[k, _METRIC]
        level, rises, falls = advance(
            SEQLEV if metric == SEQLEV else LEVENSHTEIN,
            pairs.matches[np.uint64(word), x], near[k, _RISES], near[k, _FALLS],
        )  # fmt: skip
        gap = near[k, _GAP] + (~level >> row & 1)
        least, most = gap, gap + j
        if metric == _OPEN_END:
            least, most = _open_gaps(rises, falls, gap, row, j, distance - 1)
        if most < distance:
            return -1
        at = np.uint64(to)
        near[at, _WORD], near[at, _GAP], near[at, _METRIC] = word, gap, metric
        near[at, _RISES], near[at, _FALLS] = rises, falls
        to += least < distance
    return to


@lean
def _descend(pairs: Pairs, near: Integers, first: int, last: int, to: int, j: int, x: int) -> int:
    if pairs.metrics[0] == HAMMING:
        return _weigh(pairs, near, first, last, to, j, x)
    return _align(pairs, near, first, last, to, j, x)


@kernel
def _catch_up(pairs: Pairs, branch: Branch, count: int, j: int) -> bool:
    """Add to list j, the last one, the words that it has not seen. False if one rules it out."""
    near, first = branch.near, branch.ends[j]
    last = first
    for word in range(branch.seen[j], count):
        for metric in pairs.metrics:
            near[last, _WORD], near[last, _GAP] = word, 0
            if metric != HAMMING:
                mark(pairs.matches[word], pairs.words[word])
                near[last, _METRIC], near[last, _FALLS] = metric, 0
                near[last, _RISES] = first_rises(SEQLEV if metric == SEQLEV else LEVENSHTEIN)
            last += 1
    for above in range(len(branch.coefficients) - 1, j - 1, -1):
        if last >= 0:
            last = _descend(pairs, near, first, last, first, above, branch.coefficients[above])
    branch.seen[j], branch.ends[j] = count, max(first, last)
    return bool(last >= 0)


@kernel
def _clears(space: Space, pairs: Pairs, near: Integers, count: int) -> int:
    """How many of the near words `words[count]` passes, latest first, before one that it fails."""
    words, passed = pairs.words, 0
    difference = np.empty(words.shape[1], np.uint16)
    while passed < len(near):
        word = near[len(near) - 1 - passed, _WORD]
        for j in range(len(difference)):
            difference[j] = pairs.differences[words[count, j], words[word, j]]
        if not holds(space.ring, pairs.program, difference):
            break
        passed += 1
    return passed


@kernel
def _try_leaf(space: Space, pairs: Pairs, branch: Branch, count: int) -> tuple[int, int]:
    """Keep the vector that the branch has reached, if it may be. Returns the count and the work."""
    near, passed = branch.near[branch.ends[1] : branch.ends[0]], 0
    if is_word(space, branch.coefficients, pairs.words[count]):
        passed = _clears(space, pairs, near, count) if len(near) else 0
        if passed == len(near):
            count = keep(space, pairs.words, count)
    return count, (passed + 4) * len(branch.coefficients)


@lean
def _rows_needed(metrics: int, seen: Integers, ends: Integers, count: int, j: int) -> int:
    """To bring list j up to date, and to write the next one behind it."""
    return int(2 * (ends[j] + metrics * (count - seen[j])) - ends[j + 1] + 1)


@kernel
def _walk(
    space: Space, pairs: Pairs, branch: Branch, count: int, j: int, fuel: int
) -> tuple[int, int]:
    """Go on from position j while fuel and room last. Returns the new count and position."""
    space, pairs, branch = borrowed((space, pairs, branch))
    choice, coefficients, own, seen, ends, near = branch
    top, is_named = len(choice) - 1, len(space.basis) == 0
    while j <= top and fuel > 0 and count < len(pairs.words):
        if _rows_needed(len(pairs.metrics), seen, ends, count, j + 1) > len(near):
            break
        choice[j] += 1
        fuel -= 4
        if choice[j] == len(space.order) or (
            seen[j + 1] < count and not _catch_up(pairs, branch, count, j + 1)
        ):
            choice[j] = -1
            j += 1
            continue
        x = coefficients[j] = space.order[choice[j]]
        own[j] = own[j + 1] + space.weights.steps[x]
        if (j == top and x == 0) or not may_weigh(space.weights, own[j], j):
            continue
        if is_named and not may_begin(space.spelling, coefficients, j):
            continue
        fuel -= ends[j + 1] - ends[j + 2]
        ends[j] = _descend(pairs, near, ends[j + 2], ends[j + 1], ends[j + 1], j, x)
        seen[j] = count
        if ends[j] >= 0 and j:
            j -= 1
        elif ends[j] >= 0:
            count, work = _try_leaf(space, pairs, branch, count)
            fuel -= work
    return count, j


def _metrics(kept: Kept) -> list[int]:
    metric = METRICS.index(kept.spec.rules.metric)
    if metric == SEQLEV and kept.space.strands == 2:
        return [SEQLEV, _OPEN_END]  # the new word's other strand is read from the other end
    return [_OPEN_END if metric == SEQLEV and kept.mirrored else metric]


class Walk:
    def __init__(self, kept: Kept) -> None:
        self._kept, spec, ring = kept, kept.spec, kept.spec.ring
        edits = spec.rules.edit_metric is not None
        self._near = np.zeros((_FIRST_ROOM, 1 + (_FALLS if edits else _GAP)), np.int64)
        self._pairs = Pairs(
            compile_property(ring, spec.condition, kept.mirrored),
            range_of(spec, spec.condition),
            np.ascontiguousarray(ring.add[:, ring.neg]),
            np.array(_metrics(kept)),
            kept.words,
            np.zeros((0, ring.size if edits else 0), np.int64),
        )

    def _with_room(self, branch: Branch, j: int, run: Run) -> Branch:
        kept, pairs, near = self._kept, self._pairs, self._near
        kept.make_room(run, near.nbytes + pairs.matches.nbytes)
        rows = _rows_needed(len(pairs.metrics), branch.seen, branch.ends, kept.count, j + 1)
        rows = len(near) if rows <= len(near) else rows + rows // 4
        own = 2 * rows * near.shape[1] + 2 * len(kept.words) * pairs.matches.shape[1]  # in copying
        run.memory.require(kept.held_bytes + 8 * own, "the walk's lists of words")
        self._near = _grown(near, rows)
        self._pairs = pairs._replace(
            words=kept.words, matches=_grown(pairs.matches, len(kept.words))
        )
        return branch._replace(near=self._near)

    def search_level(self, run: Run) -> Iterator[float]:
        """Search the present level, giving the share of it that is done after each slice."""
        kept, spec, level = self._kept, self._kept.spec, self._kept.level
        own, seen, ends = np.zeros((3, level + 2), np.int64)
        coefficients = np.zeros(spec.length, ELEMENT)
        branch = Branch(np.full(level, -1), coefficients, own, seen, ends, self._near)
        position = level - 1

        def go_on(fuel: int) -> None:
            nonlocal branch, position
            branch = self._with_room(branch, position, run)
            kept.count, position = _walk(
                kept.space, self._pairs, branch, kept.count, position, fuel
            )

        for j, place in reversed([*enumerate(kept.floor)]):  # a step at a time, until one is cut
            if j == position:
                branch.choice[j] = place - 1
                go_on(1)
        while position < level:
            go_on(SLICE_FUEL)
            if position < level:
                floor = np.maximum(branch.choice, 0)
                floor[position] = branch.choice[position] + 1
                kept.mark(floor.tolist())
            leading = np.maximum(branch.choice[:-9:-1], 0)
            share = float(leading @ float(spec.ring.size) ** -np.arange(1, len(leading) + 1))
            yield share if position < level else 1.0


def _grown(table: Integers, rows: int) -> Integers:
    return table if rows == len(table) else np.pad(table, ((0, rows - len(table)), (0, 0)))
