"""The lowest check columns as a window of bits, one for each candidate, and the balls in it.

A mask is a ball in the `inner` columns. Each value of the `outer` columns has its own part of the
window, where the ball's radius is less by the weight spent on them. The window is in panes of 256
bits, and a pane that is full is not looked at again.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Elements, Integers
from lexengine.base.jit import lean
from lexengine.linalg.packing import Packing
from lexengine.rings import Ring
from lexengine.search.general.tree.simd import PANE_WORDS, aligned, unite

PANE_BITS = 64 * PANE_WORDS


class Balls(NamedTuple):
    """The masks of scalar s and radius e begin at `masks[rows[s, e]]`. A word's own is further on
    by `centres` of its inner symbols, and in pane p by `shifts[s, exempt, outer symbols, p]`.
    With `exempt` the ball leaves out the point at which ra + c is 0.

    Scalar s cannot tell pane p from pane `same[s, p]`, and strikes out only the latter.
    `blank` has the bits that stand for no candidate. Bit b stands for the places `points[b]`.
    """

    masks: Integers
    rows: Integers
    centres: Integers
    shifts: Array
    same: Integers
    blank: Integers
    points: Integers
    inner_bits: int


class Window(NamedTuple):
    """One thread's window. `live` starts with the panes that are not full."""

    bits: Integers
    live: Integers


def _sums(values: Integers, entries: Elements, count: int, cap: int) -> Array:
    """By centre and point in `count` columns, the sum of the entries' values, as far as `cap`.
    `entries` is that table for one column."""
    total = np.zeros((1, 1), np.min_scalar_type(2 * cap))
    one = np.minimum(values, cap).astype(total.dtype)[entries]
    for _ in range(count):
        total = (one[:, None, :, None] + total[:, None]).reshape(len(one) * len(total), -1)
        np.minimum(total, cap, out=total)
    return total


def _numbers(digits: Integers, count: int, bits: int) -> Integers:
    """All numbers of `count` such digits, of `bits` bits each, the lowest changing first."""
    numbers = np.zeros(1, np.int64)
    for column in range(count):
        numbers = (digits[:, None] << bits * column | numbers).ravel()
    return numbers


def as_words(flags: Array, words: int) -> Integers:
    octets = np.zeros((*flags.shape[:-1], 8 * words), np.uint8)
    octets[..., : -(-flags.shape[-1] // 8)] = np.packbits(flags, axis=-1, bitorder="little")
    return octets.view("<i8")


class Metric(NamedTuple):
    """`scaled[s, k]` is scalar s times the k-th element. Below `low` a weight is light."""

    ring: Ring
    packing: Packing
    scaled: Elements
    steps: Integers
    low: int


def _masks(metric: Metric, inner: int, below: int, widest: int) -> Integers:
    """By scalar, radius and centre. The first radii are `below` 0, and have no point. After the
    `widest` comes that ball again without the point at which ra + c is 0."""
    size = metric.ring.size**inner
    words = -(-size // PANE_BITS) * PANE_WORDS
    shape = len(metric.scaled), below + widest + 2, size, words
    masks = aligned(math.prod(shape)).reshape(shape)
    masks[:, :below] = 0
    for balls, scaled in zip(masks[:, below:], metric.scaled, strict=True):
        entries = metric.ring.add.take(scaled, axis=1)
        distances = _sums(metric.steps, entries, inner, widest + 1)
        for radius in range(min(widest, int(distances.max())) + 1):
            balls[radius] = as_words(distances <= radius, words)
        balls[radius + 1 :] = balls[radius]
        balls[-1] &= as_words(_sums(np.arange(len(scaled)), entries, inner, 1), words)
    return masks


def make_balls(metric: Metric, inner: int, outer: int) -> Balls:
    ring, packing, scaled, steps, low = metric
    widest = min(low - 1, (inner + outer) * int(steps.max()))
    below = min(widest + 1, outer * int(steps.max()))
    masks = _masks(metric, inner, below, widest)
    (scalars, radii, size, words), parts = masks.shape, ring.size**outer
    panes, bits = np.arange(words // PANE_WORDS), (ring.size - 1).bit_length()
    shifts = np.zeros((scalars, 2, 1 << outer * packing.width, parts * len(panes)), np.int32)
    same = np.empty((scalars, parts * len(panes)), np.int64)
    for s in range(scalars):
        entries = ring.add.take(scaled[s], axis=1) if outer else ring.add[:1, :1]
        multiples = _numbers(entries[0].astype(np.int64), outer, bits)
        _, first, which = np.unique(multiples, return_index=True, return_inverse=True)
        same[s] = (first[which, None] * len(panes) + panes).ravel()
        back = -_sums(steps, entries, outer, widest + 1).astype(np.int32)
        differs = _sums(np.arange(ring.size), entries, outer, 1)
        both = np.stack([back, np.where(differs, back, 1)]) * (size * words)
        moves = (both[..., None] + panes * PANE_WORDS).reshape(2, parts, -1)
        shifts[s][:, _numbers(packing.symbols, outer, packing.width)] = moves
    rows = np.arange(scalars)[:, None] * radii + below + np.minimum(np.arange(low), widest)
    centres = np.zeros(1 << inner * packing.width, np.int64)
    centres[_numbers(packing.symbols, inner, packing.width)] = np.arange(size) * words
    points = np.zeros((parts, len(panes) * PANE_BITS), np.int64)
    points[:, :size] = _numbers(np.arange(ring.size), inner + outer, bits).reshape(parts, size)
    blank = np.tile(~as_words(np.ones(size, bool), words), parts)
    return Balls(
        masks.ravel(), rows * size * words, centres, shifts, same, blank, points.ravel(),
        inner * packing.width,
    )  # fmt: skip


@lean
def clear(balls: Balls, window: Window, s: int) -> int:
    """Make every candidate possible, in the panes of scalar s. Returns how many those are."""
    count = 0
    for index in range(len(window.bits)):
        window.bits[index] = balls.blank[index]
    for pane in range(len(window.live)):
        window.live[count] = pane
        count += balls.same[s, pane] == pane
    return count


@lean
def merge(window: Window, count: int, other: Integers, same: Integers) -> int:
    """Strike out what another scalar has struck out. Returns how many panes stay live."""
    kept = 0
    for index in range(count):
        pane = window.live[kept] = window.live[index]
        kept += unite(window.bits, pane * PANE_WORDS, other, (same[pane] * PANE_WORDS,))
    return kept


@lean
def _ball(balls: Balls, shifts: Array, row: int, word: int) -> tuple[int, Array]:
    inner = word & len(balls.centres) - 1
    outer = word >> balls.inner_bits & len(shifts) - 1
    return row + balls.centres[np.uint64(inner)], shifts[np.uint64(outer)]


@lean
def strike(
    balls: Balls, window: Window, count: int, words: Integers, row: int, shifts: Array
) -> tuple[int, int]:
    """Strike out the words' balls, four at a time. Returns the live panes, and the work done."""
    at, last, work = 0, len(words) - 1, 0
    while at <= last and count:
        a, by_a = _ball(balls, shifts, row, words[np.uint64(at)])
        b, by_b = _ball(balls, shifts, row, words[np.uint64(min(at + 1, last))])
        c, by_c = _ball(balls, shifts, row, words[np.uint64(min(at + 2, last))])
        d, by_d = _ball(balls, shifts, row, words[np.uint64(min(at + 3, last))])
        kept = 0
        for index in range(count):
            pane = window.live[np.uint64(kept)] = window.live[np.uint64(index)]
            p = np.uint64(pane)
            starts = a + by_a[p], b + by_b[p], c + by_c[p], d + by_d[p]
            kept += unite(window.bits, pane * PANE_WORDS, balls.masks, starts)
        at, work, count = at + 4, work + 16 + 4 * count, kept
    return count, work
