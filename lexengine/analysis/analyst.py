"""Works through the parts of an analysis. One that is out of reach is skipped, with its reason."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from lexengine.analysis import covering, information_sets, listing, routes
from lexengine.analysis.lexicode import partial_lexicode
from lexengine.analysis.request import Request
from lexengine.analysis.routes import Route, Routes
from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded
from lexengine.base.numerals import format_bytes, format_seconds, rational_json, to_digits
from lexengine.codes.facts import duality_facts, weight_facts
from lexengine.codes.facts.gray import image_is_linear
from lexengine.codes.facts.minimum import floor_of
from lexengine.rings import ring_document
from lexengine.rings.orders import default_order
from lexengine.search.cells import minimum_weight
from lexengine.search.general.verify import admissible_vector, broken_word
from lexengine.search.planner import HORIZON_SECONDS
from lexengine.spec import Spec
from lexengine.spec.bounds import MAX_DENSE_LENGTH

_MOST_PRODUCTS = 1 << 28
_MOST_TERMS = 1 << 15
_WORTH_A_SEARCH = 0.05  # seconds
_GLANCE_SECONDS = 5.0  # for a witness, where a proof is out of reach
_BY_NAME = 'name it in "parts" to have it tried for longer'


class _OutOfReach(Exception):
    """`by_limit`: more time or memory would change the answer to the same request."""

    def __init__(self, reason: str, by_limit: bool = False) -> None:
        super().__init__(reason)
        self.by_limit = by_limit


class Analyst:
    def __init__(self, request: Request, run: Run) -> None:
        self.request, self.run, self.routes = request, run, Routes(request)
        self.code, self.steps = request.code, request.weight.steps
        self.minimum = self.routes.evident
        self.counts: dict[int, int] | None = None
        self.radius: int | None = None
        self.verdict: dict[str, Any] = dict.fromkeys(("satisfies", "is_maximal", "witness"))
        self.basis: dict[str, Any] | None = None
        self._behind = self._share = 0.0

    def analyze(self) -> dict[str, Any]:
        work = {
            "minimum_weight": self._find_minimum,
            "weight_distribution": self._find_distribution,
            "covering_radius": self._find_radius,
            "property": self._test_property,
            "partial_lexicode": self._complete_basis,
        }
        parts, run, skipped, limited = self.request.parts, self.run, {}, False
        costs = [self._expected_seconds(part) for part in parts]
        run.tracker.levels, run.tracker.size, run.tracker.expected_seconds = (
            len(parts),
            self.code.size,
            lambda: sum(costs),
        )
        for level, (part, cost) in enumerate(zip(parts, costs, strict=True)):
            run.tracker.level, self._share = level, cost / sum(costs)
            try:
                work[part]()
            except _OutOfReach as error:
                skipped[part], limited = str(error), limited or error.by_limit
            except LimitExceeded as error:
                skipped[part], limited = error.reason, True
            self._behind += self._share
        run.tracker.level = len(parts)
        if self.minimum is not None:
            skipped.pop("minimum_weight", None)
        return {**self._results(), "skipped": skipped, "limited": limited}

    def _expected_seconds(self, part: str) -> float:
        seconds = self.routes.to(part).seconds
        return 1e-3 + (seconds if seconds <= routes.allowance(self.request) else 0.0)

    def _results(self) -> dict[str, Any]:
        code, weight = self.code, self.request.weight
        by_weight = weight_facts(code, weight, self.minimum, _MOST_TERMS)
        if by_weight["gray_image"]:
            by_weight["gray_image"]["linear"] = image_is_linear(code, _MOST_PRODUCTS)
        distribution = None
        if self.counts is not None:
            distribution = {str(w * weight.unit): to_digits(n) for w, n in self.counts.items()}
        radius = None if self.radius is None else rational_json(self.radius * weight.unit)
        return {
            "ring": ring_document(code.ring),
            "length": code.length,
            "weight": weight.document,
            "size": to_digits(code.size),
            "rank": code.rank,
            "free": code.free,
            "module_type": code.module_type,
            **by_weight,
            "weight_distribution": distribution,
            "covering_radius": radius,
            **duality_facts(code, _MOST_PRODUCTS),
            "partial_lexicode": self.basis,
            **(self.verdict if self.request.condition else {}),
        }

    def _advance(self, start: float = 0.0, width: float = 1.0) -> Callable[[float], None]:
        """For a stage that is that stretch of the present part."""
        return lambda done: self.run.report(
            level=self.run.tracker.level, done=self._behind + self._share * (start + width * done)
        )

    def _seconds_left(self) -> float:
        """On one core, and generously, since estimates are rough."""
        run = self.run
        return (
            math.inf
            if run.clock.limit is None
            else 2 * run.threads * (run.clock.limit - run.clock.elapsed)
        )

    def _obstacle(self, route: Route) -> _OutOfReach | None:
        if route.seconds > HORIZON_SECONDS:
            years = "more than 1e30 s" if route.seconds > 1e30 else format_seconds(route.seconds)
            return _OutOfReach(f"no method could finish: {route.method} would take {years}")
        takes = f"{route.method} would take about {format_seconds(route.seconds)}"
        if route.seconds > routes.allowance(self.request):
            return _OutOfReach(f"{takes}; {_BY_NAME}")
        if route.seconds > self._seconds_left():
            return _OutOfReach(f"{takes}, past the time limit of {self.run.clock.limit:g} s", True)
        if route.memory_bytes > self.run.memory.limit:
            needs, limit = map(format_bytes, (route.memory_bytes, self.run.memory.limit))
            return _OutOfReach(f"{route.method} needs {needs}, past the limit of {limit}", True)
        return None

    def _set_out(self, route: Route) -> None:
        if obstacle := self._obstacle(route):
            raise obstacle
        self.run.memory.require(route.memory_bytes, route.method)
        self.run.tracker.method = route.method
        self._advance()(0.0)

    def _find_minimum(self) -> None:
        code, best = self.code, self.routes.minimum
        if self.minimum is not None or code.size <= 1:
            return
        if not code.linear:
            self._set_out(best)
            words = code.rows.dense()
            self.minimum = listing.least_distance(
                code.ring, words, self.steps, self.run, self._advance()
            )
            return
        ways = {self.routes.distribution: self._count_words, self.routes.cosets: self._find_radius}
        route = min((way for way in ways if not self._obstacle(way)), key=_seconds, default=best)
        obstacle, between = self._obstacle(route), ""
        if obstacle or route.seconds > _WORTH_A_SEARCH:
            most = min(routes.allowance(self.request), self._seconds_left())
            between = self._search_minimum(most if obstacle else route.seconds)
        if self.minimum is None and obstacle:
            limited = obstacle.by_limit or (bool(between) and most < routes.allowance(self.request))
            advice = _BY_NAME if self.request.named is None else "the search could not finish"
            raise _OutOfReach(f"{between}; {advice}" if between else str(obstacle), limited)
        if self.minimum is None:
            ways[route]()

    def _search_minimum(self, seconds: float) -> str:
        """Returns what is known, if the search was tried."""
        code, weight, run = self.code, self.request.weight, self.run
        if not information_sets.applies(code, self.steps):
            return ""
        if not run.memory.reserve(information_sets.WORKING_BYTES):
            return ""
        run.tracker.method = "information sets"
        floor, ceiling = information_sets.enclose_minimum(
            code, self.steps, floor_of(code, weight), seconds, run
        )
        self.minimum = ceiling if floor == ceiling else None
        return f"it is at least {floor * weight.unit} and at most {ceiling * weight.unit}"

    def _find_distribution(self) -> None:
        if self.routes.distribution_digits > routes.MOST_DIGITS:
            raise _OutOfReach(f"its counts would have more than {routes.MOST_DIGITS:,} digits")
        if self.counts is None:
            self._count_words()

    def _count_words(self) -> None:
        code, run, transform = self.code, self.run, self.routes.transform
        self._set_out(self.routes.distribution)
        if code.lists_words:
            self.counts = listing.listed_weights(code.rows, self.steps)
        elif transform and self.routes.distribution.method == routes.DUAL:
            rows, tags = code.matrix_rows("dual").dense(), transform.tags(code.length)
            dual = listing.span_weights(code.ring.opposite, rows, tags, run, self._advance(0, 0.9))
            self.counts = transform.apply(dual, code.length, self._advance(0.9, 0.1))
        else:
            rows = code.generators.dense()
            self.counts = listing.span_weights(code.ring, rows, self.steps, run, self._advance())
        if code.linear:
            nonzero = (steps for steps, count in self.counts.items() if steps or count > 1)
            self.minimum = min(nonzero, default=None)

    def _find_radius(self) -> None:
        if self.radius is not None or not self.code.size:
            return
        self._set_out(self.routes.cosets)
        arguments = (self.code, self.steps, self.run, self._advance())
        if self.code.linear:
            self.radius, self.minimum = covering.radius_and_minimum(*arguments)
        else:
            self.radius = covering.listed_radius(*arguments)

    def _complete_basis(self) -> None:
        if self.code.free and self.code.length > MAX_DENSE_LENGTH:
            raise _OutOfReach(f"a basis is given up to length {MAX_DENSE_LENGTH}")
        self.run.tracker.method = routes.BASIS
        if self.verdict["satisfies"] is not False:
            self.basis = partial_lexicode(self.code)

    def _test_property(self) -> None:
        code, condition, verdict = self.code, self.request.condition, self.verdict
        assert condition is not None
        if not code.linear:
            raise _OutOfReach("Theorem 4.8 speaks of linear codes, and this one is not")
        self._glance_at_property()
        if verdict["is_maximal"] is not None:
            return
        if code.length > MAX_DENSE_LENGTH:
            raise _OutOfReach(f"a witness is searched for up to length {MAX_DENSE_LENGTH}")
        spec = Spec(
            code.ring, code.length, condition, default_order(code.ring), "reverse",
            self.request.zero_satisfies, start=code.generators.dense(),
        )  # fmt: skip
        self.run.tracker.method = routes.THEOREM
        with self._deadline():
            if verdict["satisfies"] is None and (word := broken_word(spec, self.run)):
                verdict.update(satisfies=False, is_maximal=False, witness=word)
                return
            verdict["satisfies"] = True
            vector = admissible_vector(spec, self.run)
            verdict.update(is_maximal=vector is None, witness=vector)

    def _glance_at_property(self) -> None:
        """What the construction, the rows and the other parts already show."""
        condition, verdict = self.request.condition, self.verdict
        assert condition is not None
        if routes.settles_itself(self.request):
            verdict.update(satisfies=True, is_maximal=True)
            return
        for block in self.code.generators.blocks():
            if len(broken := block[block.any(axis=1) & ~condition.holds(block)]):
                verdict.update(satisfies=False, is_maximal=False, witness=broken[0].tolist())
                return
            self.run.check()
        bound = minimum_weight(condition)
        if bound is None or (bound.weight.steps != self.steps).any() or self.minimum is None:
            return
        if self.minimum >= bound.low:
            verdict["satisfies"] = True
            if self.radius is not None and self.radius < bound.low:
                verdict["is_maximal"] = True

    @contextmanager
    def _deadline(self) -> Iterator[None]:
        """These searches cannot be predicted, so one that was not asked for by name is timed."""
        run, own, most = self.run, self.run.clock.limit, routes.allowance(self.request)
        if self.routes.theorem.seconds > 1000 * most and self.request.named is None:
            most = _GLANCE_SECONDS
        run.clock.limit = min(own or math.inf, run.clock.elapsed + most)
        try:
            yield
        except LimitExceeded as error:
            if error.limit != "seconds" or run.clock.limit == own:
                raise
            raise _OutOfReach(f"not settled in {format_seconds(most)}; {_BY_NAME}") from None
        finally:
            run.clock.limit = own


def _seconds(route: Route) -> float:
    return route.seconds
