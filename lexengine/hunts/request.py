"""What a hunt asks for, and which of two codes answers it better."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

from lexengine.base.numerals import rational_json, to_digits
from lexengine.codes.facts.bounds import is_hamming
from lexengine.codes.facts.duality import self_orthogonal
from lexengine.hunts.ceilings import Bound, johnson, most_words
from lexengine.hunts.found import Found
from lexengine.rings import Ring, ring_document
from lexengine.rings.weights import Weight, get_weight
from lexengine.search import plan
from lexengine.spec import Spec, WeightCondition, parse_spec

T = TypeVar("T")

_QUICK_BITS = 64
_MOST_PRODUCTS = 1 << 40
_PLANNER_SLACK = 2
"""A lexicode is tried if it is planned to take up to so many times the time that there is."""


class Goal(NamedTuple):
    """At least `size` words of that length, none lighter than `distance` steps."""

    length: int
    distance: int
    size: int


@dataclass(frozen=True, eq=False)
class HuntRequest:
    """`parse_hunt` makes one. A table has distances from `distance` to `most_distance`. A hunt for
    a larger set of words has their classic `spec`, and may stop at `size`."""

    ring: Ring
    weight: Weight
    sought: Literal["size", "distance", "length", "table"]
    lengths: range
    distance: Fraction | None
    size: int | None
    seconds: float
    seed: int
    most_distance: Fraction | None = None
    free: bool = False
    self_orthogonal: bool = False
    spec: Spec | None = None

    @cached_property
    def document(self) -> dict[str, Any]:
        """The normalized request."""
        length: object = None if self.sought == "length" else self.lengths.start
        distance: object = self.distance and rational_json(self.distance)
        if self.sought == "table":
            length = {"from": self.lengths.start, "to": self.lengths[-1]}
            if self.most_distance:
                distance = {"from": distance, "to": rational_json(self.most_distance)}
        asked = {
            "ring": ring_document(self.ring),
            "weight": self.weight.document,
            "length": length,
            "distance": distance,
            "free": self.free,
            "self_orthogonal": self.self_orthogonal,
        }
        asked = {"spec": self.spec.document} if self.spec else asked
        asked["size"] = self.size and to_digits(self.size)
        given = {name: value for name, value in asked.items() if value}
        return {**given, "seconds": self.seconds, "seed": self.seed}

    def steps(self, distance: Fraction) -> int:
        return math.ceil(distance / self.weight.unit)

    @cached_property
    def least(self) -> Goal:
        """The poorest code that is an answer."""
        return Goal(self.lengths[-1], self.steps(self.distance or self.weight.unit), self.size or 2)

    def best_of(self, scored: Iterable[tuple[Goal, T]]) -> list[T]:
        """Of things with those parameters, the ones that answer and that no other beats. Of two
        that tie, the earlier."""
        _, distance, size = self.least
        answers = [
            (goal, thing)
            for goal, thing in scored
            if goal.length in self.lengths and goal.distance >= distance and goal.size >= size
        ]
        if self.sought == "distance":
            answers.sort(key=lambda pair: (-pair[0].distance, -pair[0].size))
        else:
            answers.sort(key=lambda pair: (pair[0].length, -pair[0].size, -pair[0].distance))
        if self.sought != "table":
            return [thing for _, thing in answers[:1]]
        most = self.steps(self.most_distance) if self.most_distance else math.inf
        kept, reached = [], dict[int, float]()
        for goal, thing in answers:
            if min(goal.distance, most) > reached.get(goal.length, 0):
                reached[goal.length] = min(goal.distance, most)
                kept.append(thing)
        return kept

    def parameters(self, found: Found) -> Goal:
        return Goal(found.length, self.steps(found.minimum_weight or Fraction(0)), found.size)

    def is_related(self, found: Found) -> bool:
        """Whether it is a linear code over this ring, with a minimum in this weight."""
        code = found.code()
        return (
            found.minimum_weight is not None
            and ring_document(code.ring) == ring_document(self.ring)
            and code.weight.values == self.weight.values
            and code.linear
        )

    def best(self, founds: Iterable[Found]) -> list[Found]:
        """Those that answer the request and that no other beats: one at most, but for a table.
        Of two that tie, the earlier. Sets of words are taken to follow the request's `spec`."""
        if self.spec:
            return sorted(founds, key=lambda found: -found.size)[:1]
        return self.best_of((self.parameters(f), f) for f in founds if self._admits(f))

    def _admits(self, found: Found) -> bool:
        code = found.code()
        if not self.is_related(found) or (self.free and not code.free):
            return False
        return not self.self_orthogonal or bool(self_orthogonal(code, _MOST_PRODUCTS))

    def beyond(self, best: Goal | None) -> Goal:
        """The least that would beat it, where one code is sought."""
        if best is None:
            return self.least
        if self.sought == "distance":
            return self.least._replace(distance=best.distance + 1)
        if self.sought == "length":
            return self.least._replace(length=best.length - 1)
        return self.least._replace(size=best.size + 1)

    def goal_after(self, best: Sequence[Found]) -> Goal:
        return self.beyond(self.parameters(best[0]) if best else None)

    def most_words(self, length: int, distance: int, quick: bool = False) -> Bound:
        """Of a code of the kind that is sought, for a distance in steps."""
        size, by = most_words(self.ring, self.weight, length, distance, True, quick)
        if self.self_orthogonal and self.ring.ideals.all_principal:
            halved = math.isqrt(self.ring.size**length)
            size, by = min((size, by), (halved, "the size of its dual"), key=lambda pair: pair[0])
        if self.free or self.ring.is_field:
            rank = max(0, int(math.log(size, self.ring.size)) - 1)
            while self.ring.size ** (rank + 1) <= size:
                rank += 1
            size = self.ring.size**rank
        return Bound(size, by)

    def rules_out(self, goal: Goal, quick: bool = False) -> bool:
        return (
            goal.length < 1 or self.most_words(goal.length, goal.distance, quick).size < goal.size
        )

    def is_in_vain(self, goal: Goal) -> bool:
        """As `rules_out`, but with no slow programme for a goal far under the other bounds."""
        is_slow = goal.length * math.log2(self.ring.size) > _QUICK_BITS
        far = goal.size * max(256, self.ring.size**3)
        return self.rules_out(goal, is_slow and not self.rules_out(goal._replace(size=far), True))

    def set_bound(self, spec: Spec) -> Bound:
        """An edit distance is at most the Hamming distance, so the same bounds hold."""
        distance, words = spec.distance or 1, spec.words
        bound = most_words(
            self.ring, get_weight(self.ring, "hamming"), spec.length, distance, False
        )
        if (
            isinstance(words, WeightCondition)
            and is_hamming(words.weight)
            and spec.rules.start is None
        ):
            weights = [] if words.allowed is None else words.allowed.tolist()
            if len(weights) == 1:
                return min(bound, johnson(self.ring.size, spec.length, distance, weights[0]))
        return bound

    def upper_bound(self) -> dict[str, Any] | None:
        """The best value that no proof here rules out. None for a table."""
        least, (length, distance, _) = self.least, self.least
        if self.sought == "table":
            return None
        if self.sought == "size":
            size, by = self.set_bound(self.spec) if self.spec else self.most_words(length, distance)
            return {"sought": "size", "value": to_digits(size), "by": by}

        def goal(gain: int) -> Goal:
            if self.sought == "length":
                return least._replace(length=length - gain)
            return least._replace(distance=distance + gain)

        gains = range(length * int(self.weight.steps.max()) + 1)
        out = bisect_left(gains, True, key=lambda gain: self.rules_out(goal(gain), True))
        stride = 1  # the programme takes time, and its answer is near
        while stride <= out and self.rules_out(goal(out - stride)):
            out, stride = out - stride, 2 * stride
        out = bisect_left(
            gains, True, max(0, out - stride + 1), out, key=lambda g: self.rules_out(goal(g))
        )
        by = self.most_words(*goal(out)[:2]).by if goal(out).length else "the least length"
        last = goal(out - 1)
        value = last.length if self.sought == "length" else last.distance * self.weight.unit
        return {"sought": self.sought, "value": str(value), "by": by}

    def is_optimal(self, best: Sequence[Found]) -> bool:
        """Whether it is proved that no code answers better. A table is never called so."""
        if self.spec:
            return bool(best) and best[0].size >= self.set_bound(self.spec).size
        if self.sought == "table":
            return False
        return self.is_in_vain(self.goal_after(best))

    def is_done(self, best: Sequence[Found]) -> bool:
        """Whether there is no need to go on."""
        enough = self.spec and self.size and best and best[0].size >= self.size
        return bool(enough) or self.is_optimal(best)

    def lexicode(self, length: int, distance: int, free: bool = True) -> Spec:
        """For a distance in steps. The default one is `free`."""
        return parse_spec(
            {
                "ring": self.ring,
                "length": length,
                "property": {"weight": self.weight.document, "min": distance * self.weight.unit},
                "zero_satisfies": not free,
                "search": "exhaustive",
                "self_orthogonal": self.self_orthogonal,
            }
        )

    def lexicodes(self, best: Sequence[Found] = (), threads: int | None = 1) -> list[Spec]:
        """The default lexicode that might beat `best`, if it may fit in the hunt's time. Where a
        distance or a length is sought, which one that is depends on the best so far."""
        if self.spec or self.sought == "table" or (self.sought != "size" and not best):
            return []
        goal = self.goal_after(best)
        if self.rules_out(goal, quick=True):
            return []
        spec = self.lexicode(goal.length, goal.distance)
        planned = plan(spec, threads=threads)
        fits = planned.verdict != "infeasible" and planned.seconds <= _PLANNER_SLACK * self.seconds
        return [spec] * fits
