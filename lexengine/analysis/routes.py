"""The ways to each part of an analysis, and what they cost on one core. No kernel is loaded."""

from __future__ import annotations

import bisect
import math
import sys
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from lexengine.analysis import costs
from lexengine.analysis.costs import MOST_BINS, WORKING_BYTES, keeping_units, times
from lexengine.analysis.macwilliams import Transform
from lexengine.analysis.request import Request
from lexengine.base import host
from lexengine.base.arrays import Array, Integers
from lexengine.codes.block import BlockCode, MatrixCode
from lexengine.codes.code import Code
from lexengine.codes.facts.minimum import evident_minimum, floor_of
from lexengine.rings import Ring
from lexengine.rings.balls import log_ball
from lexengine.search import prices
from lexengine.search.planner import HORIZON_SECONDS
from lexengine.spec.bounds import MAX_DENSE_LENGTH

WORDS, DUAL, PAIRS = "listing the words", "listing the dual's words", "comparing all pairs"
COSETS, THEOREM, BASIS = "a coset table", "Theorem 4.8", "completing the basis"
SETS, COUNTS = "information sets", "counting entries by kind of column"

DEFAULT_SECONDS = 60.0
"""What a part may take if it was not asked for by name."""

MOST_DIGITS = 10_000_000
"""In a whole weight distribution."""

TRIAL_SECONDS = 1.0
"""What a search of unknown length gets, if its part was not asked for by name."""

WORTH_A_SEARCH = 0.02
"""A sure route that takes fewer seconds is taken at once."""

_MOST_QUICK_ELIMINATION = 1 << 24
_MOST_SEARCH_ELIMINATION = 1 << 28
_MOST_FEW_WORDS, _MOST_FEW_ENTRIES = 1 << 10, 1 << 22


class Route(NamedTuple):
    method: str
    seconds: float
    memory_bytes: int


class Cost(NamedTuple):
    seconds: float
    memory_bytes: int


def _listing(method: str, ring: Ring, size: int, length: int, steps: Integers) -> Route:
    each = costs.seconds_per_word(length, steps) / len(keeping_units(ring, steps))
    seconds = times(size, each * prices.LISTING_FACTOR) + prices.LISTING_COLUMN * length
    return Route(method, seconds, costs.listing_bytes(size, length, steps))


def can_search(code: BlockCode) -> bool:
    """Whether a linear code is small enough to be put in systematic form again and again."""
    return len(code.generators) ** 2 * code.length <= _MOST_SEARCH_ELIMINATION


def has_few_words(code: BlockCode) -> bool:
    return code.size <= _MOST_FEW_WORDS and len(code.rows) * code.length <= _MOST_FEW_ENTRIES


def used_checks(code: BlockCode) -> Array:
    """The check columns in which some word is not 0. Each of the others adds the same to the
    distance of the farthest vector, and needs no room in a table."""
    form = code.systematic
    return np.asarray(form.tails.any(axis=0) | form.relation_rows.any(axis=0))


@dataclass(frozen=True, eq=False)
class Routes:
    request: Request

    @cached_property
    def transform(self) -> Transform | None:
        return Transform.of(self.request.code.ring, self.request.weight)

    @cached_property
    def evident(self) -> int | None:
        return evident_minimum(self.request.code, self.request.weight)

    @cached_property
    def distribution(self) -> Route:
        code, steps = self.request.code, self.request.weight.steps
        if code.lists_words:
            return Route(WORDS, prices.LISTED_ENTRY * code.size * code.length, WORKING_BYTES)
        direct = _listing(WORDS, code.ring, code.size, code.length, steps)
        dual = self._by_dual() if direct.seconds > 0.005 else None
        return dual if dual and dual.seconds < direct.seconds else direct

    @property
    def distribution_digits(self) -> int:
        code, steps = self.request.code, self.request.weight.steps
        return min(code.length * int(steps.max()), code.size) * code.size.bit_length() * 3 // 10

    def _by_dual(self) -> Route | None:
        code, transform = self.request.code, self.transform
        if transform is None:
            return None
        ring, length, kinds = code.ring, code.length, len(transform.polynomials) - 1
        if length * (length + 1) ** (kinds - 1) >= MOST_BINS:
            return None
        size, degree = ring.size**length // code.size, len(transform.polynomials[0]) - 1
        listing = _listing(DUAL, ring.opposite, size, length, transform.tags(length))
        tags = min(size, min(length + 1, 8 * math.isqrt(length)) ** kinds)
        terms, bits = length * degree, length * math.log2(ring.size)
        each = prices.TRANSFORM_TERM + prices.TRANSFORM_BIT * bits
        seconds = tags * terms * (2 + (kinds + 1) * degree) * each
        return Route(DUAL, listing.seconds + seconds, listing.memory_bytes + int(terms * bits / 2))

    @cached_property
    def cosets(self) -> Route:
        code, steps = self.request.code, self.request.weight.steps
        ring, checks, unused = code.ring, code.length, 0
        if code.linear:
            used = used_checks(code)
            checks, unused = int(used.sum()), int((~used).sum())
        cells = ring.size ** (code.length - unused) // (code.size if code.linear else 1)
        heaviest = (checks + 1) * int(steps.max())
        if heaviest >= 1 << 31:
            return Route(COSETS, math.inf, 0)
        each, cell_bytes = (prices.SWEEP_BYTE, 1) if heaviest < 255 else (prices.SWEEP_WIDE, 4)
        seconds = (code.length - unused) * (
            times(cells, each * prices.COVERING_FACTOR * ring.size) + prices.LEVEL
        )
        return Route(COSETS, seconds, 2 * cells * cell_bytes + 4 * code.length * checks)

    @cached_property
    def minimum(self) -> Route:
        """The cheapest route with a known end. A search by information sets often ends sooner."""
        code, steps = self.request.code, self.request.weight.steps
        if self.evident is not None or code.size <= 1:
            return Route(WORDS, 0.0, 0)
        if not code.linear:
            symbols = costs.symbols_in(code.length, len(steps))
            seconds = costs.screening_seconds(code.size**2, symbols)
            return Route(
                PAIRS,
                seconds,
                costs.screening_bytes(seconds) + 6 * code.size * code.length,
            )
        return min(self.distribution, self.cosets, key=lambda route: route.seconds)

    @cached_property
    def likely_minimum(self) -> Route:
        """With information sets, if the code is as good as a random one or as it promises."""
        code, steps, sure = self.request.code, self.request.weight.steps, self.minimum
        if sure.seconds <= WORTH_A_SEARCH or not (code.linear and can_search(code)):
            return sure

        def log_words(length: int, radius: int) -> float:
            return float(log_ball(steps, np.array([length]), radius)[0]) - math.log(symmetries)

        length, symmetries = code.length, len(keeping_units(code.ring, steps))
        digit, log_size = math.log(code.ring.size), math.log(code.size)
        radii = range(min(length * int(steps.max()), sys.maxsize))
        weight = bisect.bisect(radii, length * digit - log_size, key=partial(log_words, length))
        weight, rank = max(weight, floor_of(code, self.request.weight)), round(log_size / digit)
        sets, places = length / max(rank, 1), costs.symbols_in(length - rank, code.ring.size)
        words = int(math.exp(min(log_words(rank, math.ceil(weight / sets) - 1), 600)))
        each = costs.level_seconds(words, places) + costs.elimination_seconds(rank, length)
        likely = Route(SETS, prices.SETS_FACTOR * sets * each, sure.memory_bytes)  # may fall back
        return min(sure, likely, key=lambda route: route.seconds)

    @cached_property
    def theorem(self) -> Route:
        """A rough guess: the searches may meet a witness at once, or have to go through it all."""
        code = self.request.code
        if settles_itself(self.request) or not code.linear or code.length > MAX_DENSE_LENGTH:
            return Route(THEOREM, 0.0, 0)
        cosets = code.ring.size**code.length // code.size
        seconds = code.length * (
            times(cosets, prices.THEOREM_COSET * code.ring.size) + prices.ANALYSIS
        )
        return Route(THEOREM, seconds, min(16 * cosets, 1 << 30) + WORKING_BYTES)

    def to(self, part: str) -> Route:
        if part == "partial_lexicode":
            length = min(self.request.code.length, MAX_DENSE_LENGTH)
            return Route(BASIS, prices.BASIS_ENTRY * length**3, 32 * length**2)
        if part == "minimum_weight":
            return self.likely_minimum
        if part == "weight_distribution":
            return self.distribution
        return self.cosets if part == "covering_radius" else self.theorem


def settles_itself(request: Request) -> bool:
    """Whether it asks about the very property under which the code was built to be maximal."""
    code, condition = request.code, request.condition
    if not isinstance(code, Code) or condition is None or code.maximal is None:
        return False
    spec = code.spec
    if spec.is_python or spec.self_orthogonal or spec.zero_satisfies != request.zero_satisfies:
        return False
    return condition.document == spec.condition.document


def allowance(request: Request) -> float:
    """The most seconds that one part may be expected to take."""
    return DEFAULT_SECONDS if request.named is None else HORIZON_SECONDS


def estimate(request: Request, memory_bytes: int | None = None) -> Cost:
    """The cost of the parts that are within reach. It is quick whatever the request."""
    code, most = request.code, allowance(request)
    budget = request.limits.memory_bytes or memory_bytes or host.default_budget()
    elimination = len(code.rows) * min(len(code.rows), code.length) * code.length
    if isinstance(code, MatrixCode) and elimination > _MOST_QUICK_ELIMINATION:
        return Cost(
            elimination * prices.PIVOT_ENTRY + DEFAULT_SECONDS, min(budget, 4 * WORKING_BYTES)
        )
    routes, seconds, memory = Routes(request), prices.ANALYSIS, 0
    for part in request.parts:
        route = routes.to(part)
        if route.seconds <= most and route.memory_bytes <= budget:
            seconds, memory = seconds + route.seconds, max(memory, route.memory_bytes)
        elif part in ("minimum_weight", "property"):  # these are tried all the same
            seconds += min(route.seconds, DEFAULT_SECONDS)
        elif part == "covering_radius" and has_few_words(code):
            seconds += TRIAL_SECONDS
    return Cost(min(seconds, request.limits.seconds or math.inf), memory)
