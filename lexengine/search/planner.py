"""Predicts a spec's method, time and memory without searching, and without loading a kernel."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from lexengine.base import host
from lexengine.base.numerals import format_bytes, format_seconds
from lexengine.search import given, prices
from lexengine.search.binary import estimate as binary
from lexengine.search.cells import minimum_weight
from lexengine.search.classic import estimate as classic
from lexengine.search.classic.doubling import linear_twin
from lexengine.search.general.estimate import Model
from lexengine.search.interface import Estimate
from lexengine.spec import Spec

HORIZON_SECONDS = 30 * 86_400
"""Work that would take longer counts as work that cannot be finished."""

_MOST_SECONDS = 1e30
_MOST_BYTES = 2**53 - 1  # JSON readers round larger integers
_SMALL_SPACE_BITS, _SMALL_BALL_BITS = 32, 38


@dataclass(frozen=True)
class Plan:
    """A spec is "feasible" if the prediction fits the memory and the horizon, "infeasible" if not
    even the most hopeful one does, and "doubtful" in between. Only an infeasible one has
    `longest_length`, the longest that is feasible, or 0.

    >>> import lexengine
    >>> condition = {"weight": "hamming", "min": 40}
    >>> lexengine.plan({"ring": "F2", "length": 200, "property": condition}).verdict
    'infeasible'
    """

    method: str
    seconds: float
    memory_bytes: int
    verdict: Literal["feasible", "doubtful", "infeasible"]
    longest_length: int | None = None
    obstacle: str | None = None

    @property
    def refusal(self) -> str:
        """Why an infeasible spec is refused."""
        seconds = "at least" if self.seconds == _MOST_SECONDS else "about"
        memory = "at least " if self.memory_bytes == _MOST_BYTES else ""
        advice = (
            f"the longest length that would do is {self.longest_length:,}"
            if self.longest_length
            else "no shorter length would do"
        )
        need = (
            f"the {self.method} method would need {seconds} {format_seconds(self.seconds)} and "
            f"{memory}{format_bytes(self.memory_bytes)}"
        )
        return f"no method could finish: {self.obstacle or need}; {advice}"

    def to_json(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "seconds": float(f"{self.seconds:.3g}"),
            "memory_bytes": self.memory_bytes,
            "verdict": self.verdict,
            "longest_length": self.longest_length,
        }


def binary_distance(spec: Spec) -> int | None:
    """The Hamming distance d, if the spec asks for a classical binary lexicode."""
    plain = spec.order == (0, 1) and spec.nests and not spec.self_orthogonal
    bound = minimum_weight(spec.condition) if plain else None
    if bound is None or bound.weight.steps[1] == 0:
        return None
    return min(max(bound.low, 1), spec.length + 1)


def is_small(spec: Spec) -> bool:
    """Whether it is never infeasible, by a test that is far quicker than a plan. Where codes nest,
    the vectors below a minimum weight bound the work."""
    length, size = spec.length, spec.ring.size
    if length * math.log2(size) <= _SMALL_SPACE_BITS:
        return True
    bound = minimum_weight(spec.condition) if spec.nests and not spec.self_orthogonal else None
    if bound is None or not (lightest := int(bound.weight.steps[1:].min())):
        return False
    entries = max(0, bound.low - 1) // lightest
    if entries > min(length // 2, _SMALL_BALL_BITS):
        return False
    return bool(math.comb(length, entries) * (size - 1) ** entries < 1 << _SMALL_BALL_BITS)


def estimator(spec: Spec, memory_bytes: int, threads: int) -> Callable[[int], Estimate]:
    """The estimate as a function of the length."""
    if spec.is_given:
        return lambda length: given.estimate(spec)
    if spec.is_python:
        return partial(_literal_estimate, spec.ring.size)
    if spec.construction == "classic":
        twin = linear_twin(spec)
        of_twin = estimator(twin, memory_bytes, threads) if twin else None
        return lambda length: classic.estimate(spec, length, memory_bytes, of_twin)
    if (distance := binary_distance(spec)) is not None:
        return lambda length: binary.estimate(length, distance, memory_bytes, threads)
    return partial(Model(spec).estimate, memory_bytes=memory_bytes, threads=threads)


def _literal_estimate(ring_size: int, length: int) -> Estimate:
    vectors = ring_size ** min(length, 70)
    return Estimate("literal search", prices.LITERAL_VECTOR * vectors, 8 * length * vectors, 0.0)


def plan(
    spec: Spec,
    memory_bytes: int | None = None,
    threads: int | None = None,
    horizon: float = HORIZON_SECONDS,
) -> Plan:
    """What building the spec will take, with that much memory and that many threads."""
    budget = memory_bytes or host.default_budget()
    estimate_at = estimator(spec, budget, threads or host.cores())

    def fits(estimate: Estimate) -> bool:
        return estimate.seconds <= horizon and estimate.memory_bytes <= budget

    def too_long(length: int) -> bool:
        estimate = estimate_at(length)
        return bool(estimate.obstacle) or not fits(estimate)

    found = estimate_at(spec.length)
    prediction = partial(
        Plan, found.method, min(found.seconds, _MOST_SECONDS), min(found.memory_bytes, _MOST_BYTES)
    )
    if found.obstacle is None and (fits(found) or found.least_seconds <= horizon):
        return prediction("feasible" if fits(found) else "doubtful")
    longest = bisect.bisect(range(1, spec.length), False, key=too_long)
    return prediction("infeasible", longest, found.obstacle)
