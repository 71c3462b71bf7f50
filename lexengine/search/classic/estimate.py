"""Predicts the classical construction, and so chooses its method. Counts are logarithms here."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.codes.classic import MAX_ENTRIES
from lexengine.search.cells import minimum_weight
from lexengine.search.counting import log_ball
from lexengine.search.general.demands import weight_range
from lexengine.search.interface import Estimate
from lexengine.spec import Spec
from lexengine.spec.properties import UNREACHABLE, Property

SIEVE, WALK = "classic sieve", "classic walk"

_LARGEST_SPACE = 48 * math.log(2)  # keeps the sieve's indexes far inside 64 bits
_LEVEL_SECONDS = 5e-5


def _exp(log: float) -> float:
    return math.exp(min(log, 300.0))


def _ball(steps: Integers, length: int, radius: int) -> float:
    return float(log_ball(steps, np.array([length]), radius)[0])


def _candidates(words: Property | None, length: int, space: float) -> float:
    """The vectors that the range of `words` leaves."""
    steps, low, high = weight_range(words) if words else (None, 0, UNREACHABLE)
    if steps is None:
        return space
    heaviest = int(steps.max())
    light = _ball(steps, length, min(high, length * heaviest))
    return min(light, _ball(heaviest - steps, length, max(0, length * heaviest - low)))


def estimate(
    spec: Spec, length: int, memory_bytes: int, of_twin: Callable[[int], Estimate] | None = None
) -> Estimate:
    """`of_twin` estimates the `linear_twin`, if the spec has one."""
    digit = math.log(spec.ring.size)
    space = length * digit
    candidates = _candidates(spec.words, length, space)
    steps, low, _ = weight_range(spec.condition)
    packing = ball = 0.0
    if steps is not None and low > 0:
        radius = min(low - 1, length * int(steps.max()))
        packing, ball = _ball(steps, length, radius // 2), _ball(steps, length, radius)
    is_minimum = minimum_weight(spec.condition) is not None
    fewest = space - ball - 1 if is_minimum and spec.words is None else 0.0
    redundancy = 0.3 * packing + 0.7 * ball - digit / 2
    if not is_minimum:
        ball, redundancy = space - digit / 2, max(redundancy, space / 3)
    # Light candidates lie closer together than the space's vectors do, but have fewer neighbours.
    words = min(max(0.0, candidates - redundancy * (candidates / space) ** 0.75), candidates)
    size, tested = _exp(words), _exp(candidates) if spec.words else 0.0
    listed = _exp(ball if is_minimum else space)

    sieve_bytes = _exp(space) / 8 + 64 * _exp(ball) + (17 << 20)
    sieve_seconds = 3e-4 + 1e-9 * (
        _exp(space) / 4 + size * _exp(ball) * (1.5 if space < 18 else 4)
        + 8 * length * listed + 4 * length * (tested and _exp(space))
    )  # fmt: skip
    if spec.basis_name is None:
        walk_seconds = 1e-9 * length * (_exp(space) * (length + 16) + size * size)
    elif is_minimum:
        near = _exp(min(words, ball - redundancy + digit))
        spread = 1.0 if spec.words is None else length / 4
        walk_seconds = 1e-9 * _exp(candidates) * (20 + 3 * near) * spread
    else:
        walk_seconds = 1e-9 * length * (8 * _exp(candidates) + 2 * size * size)

    method, seconds, memory = WALK, walk_seconds, 112 * length * size + (4 << 20)
    if space < _LARGEST_SPACE and sieve_seconds < seconds and sieve_bytes < memory_bytes * 0.8:
        method, seconds, memory = SIEVE, sieve_seconds, sieve_bytes + 64 * length * size
    seconds += length * _LEVEL_SECONDS
    if _exp(fewest) * length > MAX_ENTRIES:  # the Gilbert-Varshamov bound
        obstacle = f"a classic code may have {MAX_ENTRIES:,} entries, and this one would have more"
        return Estimate(method, seconds, int(memory), math.inf, obstacle)
    if of_twin:
        twin, entries = of_twin(length), min(size * length, MAX_ENTRIES)
        memory = twin.memory_bytes + 32 * entries
        return replace(twin, seconds=twin.seconds + 1e-8 * entries, memory_bytes=int(memory))
    # Without a bound on a weight, nothing cuts the walk short.
    unpruned = spec.basis_name is None or (steps is None and candidates == space)
    return Estimate(method, seconds, int(memory), _exp(space) * 1e-10 if unpruned else 0.0)
