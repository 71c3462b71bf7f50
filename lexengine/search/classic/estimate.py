"""Predicts the classical construction, and so chooses its method. Counts are logarithms here."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.rings.balls import log_ball
from lexengine.search import prices
from lexengine.search.cells import minimum_weight
from lexengine.search.general.demands import weight_range
from lexengine.search.interface import Estimate
from lexengine.spec import Spec
from lexengine.spec.classic import MAX_ENTRIES, MAX_PACKED_LENGTH
from lexengine.spec.properties import UNREACHABLE

SIEVE, WALK, SUPPORTS, POOL = "classic sieve", "classic walk", "classic supports", "classic pool"

_LARGEST_SPACE = 48 * math.log(2)  # keeps the sieve's indexes far inside 64 bits
_CROWDING = {"hamming": 1.0, "levenshtein": 1.2, "seqlev": 1.8}  # of a ball, for each error


class Counts(NamedTuple):
    """Of the vectors, of those that may be words, of those that a word rules out, and of the words
    that are expected. There are sure to be `fewest` words."""

    space: float
    candidates: float
    ball: float
    words: float
    fewest: float


def _exp(log: float) -> float:
    return math.exp(min(log, 300.0))


def _ball(steps: Integers, length: int, radius: int) -> float:
    return float(log_ball(steps, np.array([length]), radius)[0])


def _weighed(spec: Spec, length: int, space: float) -> float:
    """The vectors that the range of `words` leaves."""
    steps, low, high = weight_range(spec.words) if spec.words else (None, 0, UNREACHABLE)
    if steps is None:
        return space
    heaviest = int(steps.max())
    light = _ball(steps, length, min(high, length * heaviest))
    return min(light, _ball(heaviest - steps, length, max(0, length * heaviest - low)))


def _spelled(spec: Spec, length: int) -> float:
    """The share of vectors without a long run or a motif."""
    letters, run = float(spec.ring.size), spec.rules.max_run
    banned = [(1.0, len(motif)) for motif in spec.rules.avoid]
    banned += [(letters - 1, run + 1)] if run else []
    return -sum(count * letters**-size * max(0, length - size + 1) for count, size in banned)


def counts(spec: Spec, length: int) -> Counts:
    digit = math.log(spec.ring.size)
    space, rules = length * digit, spec.rules
    weighed = _weighed(spec, length, space)
    steps, low, _ = weight_range(spec.condition)
    packing = ball = crowding = 0.0
    if steps is not None and low > 0:
        radius = min(low - 1, length * int(steps.max()))
        packing, ball = _ball(steps, length, radius // 2), _ball(steps, length, radius)
        crowding = radius * math.log(_CROWDING[rules.metric]) + rules.reverse_complements * 0.7
    is_minimum = minimum_weight(spec.condition) is not None
    is_plain = is_minimum and spec.words is None and not rules.document
    fewest = space - ball - 1 if is_plain else 0.0  # the Gilbert-Varshamov bound
    redundancy = 0.3 * packing + 0.7 * ball - digit / 2 + crowding
    if not is_minimum:
        ball, redundancy = space - digit / 2, max(redundancy, space / 3)
    candidates = max(0.0, weighed + _spelled(spec, length))
    # Light candidates lie closer together than the space's vectors do, but have fewer neighbours.
    words = min(max(0.0, candidates - redundancy * (weighed / space) ** 0.75), candidates)
    return Counts(space, candidates, min(ball + crowding, space), words, fewest)


def has_constant_weight(spec: Spec) -> bool:
    """Whether the walk by supports can search it."""
    rules = spec.rules
    if spec.words is None or spec.distance is None or spec.length > MAX_PACKED_LENGTH:
        return False
    steps, low, high = weight_range(spec.words)
    plain = rules.start is None and not rules.edit_metric and not rules.reverse_complements
    binary = spec.order == (0, 1) and spec.basis_name is not None
    counts_ones = steps is not None and steps.tolist() == [0, 1]
    return plain and binary and counts_ones and 0 < low == high <= spec.length


def _walk_seconds(spec: Spec, length: int, found: Counts) -> float:
    size, candidates = _exp(found.words), _exp(found.candidates)
    if spec.basis_name is None:
        return prices.CLASSIC_WALK * length * (_exp(found.space) * (length + 16) + size * size)
    if minimum_weight(spec.condition) is None:
        return prices.CLASSIC_WALK * length * (8 * candidates + 2 * size * size)
    near = _exp(min(found.words, found.ball + found.words - found.candidates))
    spread = 1.0 if spec.words is None else length / 4
    return (
        prices.CLASSIC_WALK
        * candidates
        * (20 + (6 if spec.rules.edit_metric else 3) * near)
        * spread
    )


def _sieve_seconds(spec: Spec, length: int, found: Counts) -> float:
    space, ball = _exp(found.space), _exp(found.ball)
    listed = ball if minimum_weight(spec.condition) else space
    struck = _exp(found.words) * ball * (1.5 if found.space < 18 else 4)
    tested = space if spec.words or spec.rules.filters else 0.0
    return prices.CLASSIC_SETUP + prices.CLASSIC_SIEVE * (
        space / 4 + struck + length * (8 * listed + 2 * tested)
    )


def _quickest(
    spec: Spec, length: int, found: Counts, memory_bytes: int
) -> tuple[str, float, float]:
    """The method, its seconds and its bytes."""
    size, rules = _exp(found.words), spec.rules
    held = 24 * length * size + (4 << 20)
    if rules.pool is not None:
        each = prices.CLASSIC_POOL + prices.CLASSIC_WALK * min(size, len(rules.pool)) * (
            5 if spec.distance else 10 * length
        )
        return POOL, each * len(rules.pool), 64 * rules.pool.size + (4 << 20)
    if has_constant_weight(spec):
        return SUPPORTS, prices.CLASSIC_SUPPORTS * (_exp(found.candidates) + size * size), 2 * held
    seconds = _walk_seconds(spec, length, found)
    if found.space < _LARGEST_SPACE and not rules.edit_metric:
        sieve_seconds = _sieve_seconds(spec, length, found)
        sieve_bytes = _exp(found.space) / 8 + 64 * _exp(found.ball) + (17 << 20)
        if sieve_seconds < seconds and sieve_bytes < memory_bytes * 0.8:
            return SIEVE, sieve_seconds, sieve_bytes + held
    lists = 6 if minimum_weight(spec.condition) and spec.basis_name else length
    return WALK, seconds, held + lists * size * (80 if rules.edit_metric else 32)


def estimate(
    spec: Spec, length: int, memory_bytes: int, of_twin: Callable[[int], Estimate] | None = None
) -> Estimate:
    """`of_twin` estimates the `linear_twin`, if the spec has one."""
    found = counts(spec, length)
    method, seconds, memory = _quickest(spec, length, found, memory_bytes)
    seconds += length * (
        prices.CLASSIC_LEVEL + prices.CLASSIC_WORD * min(_exp(found.words), MAX_ENTRIES)
    )
    if _exp(found.fewest) * length > MAX_ENTRIES:
        obstacle = f"a classic code may have {MAX_ENTRIES:,} entries, and this one would have more"
        return Estimate(method, seconds, int(memory), math.inf, obstacle)
    if of_twin:
        twin, entries = of_twin(length), min(_exp(found.words) * length, MAX_ENTRIES)
        memory = twin.memory_bytes + 32 * entries
        return replace(
            twin, seconds=twin.seconds + prices.CLASSIC_WORD * entries, memory_bytes=int(memory)
        )
    # Without a bound on a weight, or a rule on letters, nothing cuts the walk short.
    unbounded = weight_range(spec.condition)[0] is None and found.candidates == found.space
    unpruned = method != POOL and (spec.basis_name is None or unbounded)
    return Estimate(
        method,
        seconds,
        int(memory),
        _exp(found.space) * prices.CLASSIC_WALK / 10 if unpruned else 0.0,
    )
