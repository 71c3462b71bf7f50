"""Works through the parts of an analysis. One that is out of reach is skipped, with its reason."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from lexengine.analysis import covering, routes
from lexengine.analysis.costs import screening_bytes
from lexengine.analysis.few_words import FarthestVector
from lexengine.analysis.lexicode import partial_lexicode
from lexengine.analysis.listing import Listing, listed_weights
from lexengine.analysis.minimum import MinimumSearch
from lexengine.analysis.reach import OutOfReach, Reach
from lexengine.analysis.report import Report
from lexengine.analysis.request import Request
from lexengine.analysis.routes import Route, Routes
from lexengine.analysis.verdict import judge
from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded
from lexengine.codes.facts.minimum import floor_of
from lexengine.search import prices
from lexengine.spec.bounds import MAX_DENSE_LENGTH

_TRIAL = 1 / 8  # of what a sure route takes, for a search that may well be quicker


class Analyst:
    def __init__(self, request: Request, run: Run, report: Report) -> None:
        self.request, self.run, self.routes = request, run, Routes(request)
        self.code, self.steps = request.code, request.weight.steps
        self.reach, self.report = Reach(request, run), report
        self.minimum: int | None = None
        self.radius: int | None = None
        self._counted = False
        self._behind = self._share = 0.0

    def analyze(self) -> dict[str, Any]:
        work = {
            "minimum_weight": self._find_minimum,
            "weight_distribution": self._find_distribution,
            "covering_radius": self._find_radius,
            "property": self._test_property,
            "partial_lexicode": self._complete_basis,
        }
        parts, tracker = self.request.parts, self.run.tracker
        costs = [self._expected_seconds(part) for part in parts]
        tracker.levels, tracker.size = len(parts), self.code.size
        tracker.expected_seconds = lambda: sum(costs)
        self._learn_minimum(self.routes.evident)
        for level, (part, cost) in enumerate(zip(parts, costs, strict=True)):
            tracker.level, self._share = level, cost / sum(costs)
            try:
                work[part]()
            except (OutOfReach, LimitExceeded) as error:
                self.report.skip(part, error.reason, error.limit)
            self.report.end(part)
            self._behind += self._share
        tracker.level = len(parts)
        return self.report.final()

    def _expected_seconds(self, part: str) -> float:
        seconds = self.routes.to(part).seconds
        if part == "minimum_weight":  # it is searched for in any case
            return prices.ANALYSIS + min(seconds, self.reach.allowance)
        return prices.ANALYSIS + (seconds if seconds <= self.reach.allowance else 0.0)

    def _advance(self, done: float, start: float = 0.0, width: float = 1.0) -> None:
        """For a stage that is that stretch of the present part."""
        whole = self._behind + self._share * (start + width * done)
        self.run.report(level=self.run.tracker.level, done=whole)

    def _set_out(self, route: Route) -> None:
        if obstacle := self.reach.obstacle(route):
            raise obstacle
        self.run.memory.require(route.memory_bytes, route.method)
        self.run.tracker.method = route.method
        self._advance(0.0)

    def _learn_minimum(self, minimum: int | None) -> None:
        if self.minimum is None and minimum is not None:
            self.minimum = minimum
            self.report.minimum(minimum)

    def _find_minimum(self) -> None:
        if self.minimum is not None or self.code.size <= 1:
            return
        if not self.code.linear:
            self._set_out(self.routes.minimum)
            self._search_minimum(self._search(), math.inf)
            return
        ways = {self.routes.distribution: self._count_words, self.routes.cosets: self._fill_table}
        open_ways = [way for way in ways if not self.reach.obstacle(way)]
        route = min(open_ways, key=lambda way: way.seconds, default=self.routes.minimum)
        if obstacle := self.reach.obstacle(route):
            if not routes.can_search(self.code):
                raise obstacle
            search, seconds = self._search(), self.reach.seconds()
            self._search_minimum(search, min(seconds, self.reach.allowance - search.spent))
            if self.minimum is None:
                raise self.reach.short_of(seconds, obstacle)
        elif self._is_worth_a_search(route):
            self._search_minimum(search := self._search(), _TRIAL * route.seconds)
            if search.seconds_left() < route.seconds:
                self._search_minimum(search, route.seconds)
        if self.minimum is None:
            ways[route]()

    def _is_worth_a_search(self, sure: Route) -> bool:
        if sure.seconds <= routes.WORTH_A_SEARCH or not routes.can_search(self.code):
            return False
        return screening_bytes(sure.seconds) <= self.run.memory.limit

    def _search(self) -> MinimumSearch:
        code, run = self.code, self.run
        if code.linear:
            search = MinimumSearch.of_span(code.ring, code.generators.dense(), self.steps, run)
            run.tracker.method = routes.SETS
        else:
            search = MinimumSearch.of_words(code.ring, code.rows.dense(), self.steps, run)
        search.floor = floor_of(code, self.request.weight)
        if saved := self.report.saved.get(routes.SETS):
            search.resume(saved)
        self.report.enclose(search.enclosure)
        return search

    def _search_minimum(self, search: MinimumSearch, seconds: float) -> None:
        def show() -> None:
            self.report.enclose(search.enclosure)
            self.report.save(routes.SETS, search.saved)
            left = min(search.seconds_left(), max(0.0, most - search.spent))
            self._advance(search.spent / (search.spent + left + 1e-9))

        most, search.on_advance = search.spent + seconds, show
        search.advance(seconds)
        floor, ceiling, _ = search.enclosure
        self._learn_minimum(ceiling if floor == ceiling else None)

    def _find_distribution(self) -> None:
        if self.routes.distribution_digits > routes.MOST_DIGITS:
            raise OutOfReach(f"its counts would have more than {routes.MOST_DIGITS:,} digits")
        if not self._counted:
            self._count_words()

    def _count_words(self) -> None:
        code, transform = self.code, self.routes.transform
        self._set_out(self.routes.distribution)
        if code.lists_words:
            counts = listed_weights(code.rows, self.steps)
        elif transform and self.routes.distribution.method == routes.DUAL:
            rows, tags = code.matrix_rows("dual").dense(), transform.tags(code.length)
            listing = Listing(code.ring.opposite, rows, tags)
            dual = self._list(listing, partial(self._advance, width=0.9))
            counts = transform.apply(
                dual, code.length, partial(self._advance, start=0.9, width=0.1)
            )
        else:
            counts = self._list(
                Listing(code.ring, code.generators.dense(), self.steps), self._advance
            )
        self._counted = True
        self.report.distribution(counts)
        if code.linear:
            nonzero = (steps for steps, count in counts.items() if steps or count > 1)
            self._learn_minimum(min(nonzero, default=None))

    def _list(self, listing: Listing, advance: Callable[[float], None]) -> dict[int, int]:
        method = self.routes.distribution.method
        if saved := self.report.saved.get(method):
            listing.resume(saved)
        for done in listing.rounds(self.run):
            self.report.save(method, listing.saved)
            advance(done)
        return listing.counts

    def _find_radius(self) -> None:
        if self.radius is not None or not self.code.size:
            return
        table = self.routes.cosets
        obstacle = self.reach.obstacle(table)
        farthest = None
        if obstacle:
            farthest = FarthestVector.of(self.code, self.steps, self.run)
        elif table.seconds > routes.WORTH_A_SEARCH:
            with suppress(LimitExceeded):  # the table fits, even if this does not
                farthest = FarthestVector.of(self.code, self.steps, self.run)
        if farthest:
            self.run.tracker.method = routes.COUNTS
            seconds = self.reach.trial_seconds(farthest.most_seconds)
            farthest.narrow(seconds if obstacle else min(seconds, _TRIAL * table.seconds), self.run)
            if farthest.low == farthest.high:
                self._learn_radius(farthest.low)
                return
            if obstacle:
                between = self.report.between(farthest.low, farthest.high)
                raise OutOfReach(f"{between}; {obstacle.reason}", obstacle.limit)
        self._fill_table()

    def _learn_radius(self, radius: int) -> None:
        self.radius = radius
        self.report.radius(radius)

    def _fill_table(self) -> None:
        self._set_out(self.routes.cosets)
        arguments = (self.code, self.steps, self.run, self._advance)
        if self.code.linear:
            radius, minimum = covering.radius_and_minimum(*arguments)
            self._learn_minimum(minimum)
        else:
            radius = covering.listed_radius(*arguments)
        self._learn_radius(radius)

    def _test_property(self) -> None:
        for verdict in judge(self.routes, self.reach, self.minimum, self.radius):
            self.report.update(verdict)

    def _complete_basis(self) -> None:
        if self.code.free and self.code.length > MAX_DENSE_LENGTH:
            raise OutOfReach(f"a basis is given up to length {MAX_DENSE_LENGTH}")
        self.run.tracker.method = routes.BASIS
        if self.report.found.get("satisfies") is not False:
            self.report.update({"partial_lexicode": partial_lexicode(self.code)})
