"""What a part of an analysis may take, and why a route is closed to it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from lexengine.analysis import routes
from lexengine.analysis.request import Request
from lexengine.analysis.routes import Route
from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded
from lexengine.base.numerals import format_bytes, format_seconds
from lexengine.search.planner import HORIZON_SECONDS

Limit = Literal["seconds", "memory_bytes"]

_BY_NAME = 'name it in "parts" to have it tried for longer'
_GLANCE_SECONDS = 5.0  # for a witness, where a proof is out of reach


class OutOfReach(Exception):
    """`limit` is the run's limit that stands in the way, if raising one would change the answer."""

    def __init__(self, reason: str, limit: Limit | None = None) -> None:
        super().__init__(reason)
        self.reason, self.limit = reason, limit


class Reach:
    def __init__(self, request: Request, run: Run) -> None:
        self.run, self.allowance = run, routes.allowance(request)
        self._is_named = request.named is not None

    def _seconds_left(self) -> float:
        """On one core, and generously, since estimates are rough."""
        clock = self.run.clock
        return (
            math.inf
            if clock.limit is None
            else 2 * self.run.threads * (clock.limit - clock.elapsed)
        )

    def seconds(self) -> float:
        """For a search that knows what its next step will take."""
        return min(self.allowance, self._seconds_left())

    def trial_seconds(self, at_worst: float) -> float:
        """For a search that may end at once, and whose worst case may have no end."""
        if at_worst <= self.allowance:
            return self.allowance
        return routes.DEFAULT_SECONDS if self._is_named else routes.TRIAL_SECONDS

    def obstacle(self, route: Route) -> OutOfReach | None:
        if route.seconds > HORIZON_SECONDS:
            years = "more than 1e30 s" if route.seconds > 1e30 else format_seconds(route.seconds)
            return OutOfReach(f"no method could finish: {route.method} would take {years}")
        takes = f"{route.method} would take about {format_seconds(route.seconds)}"
        if route.seconds > self.allowance:
            return OutOfReach(f"{takes}; {_BY_NAME}")
        if route.seconds > self._seconds_left():
            return OutOfReach(
                f"{takes}, past the time limit of {self.run.clock.limit:g} s", "seconds"
            )
        if route.memory_bytes > self.run.memory.limit:
            needs, limit = map(format_bytes, (route.memory_bytes, self.run.memory.limit))
            return OutOfReach(
                f"{route.method} needs {needs}, past the limit of {limit}", "memory_bytes"
            )
        return None

    def short_of(self, seconds: float, obstacle: OutOfReach) -> OutOfReach:
        """For a search that used up its `seconds`, where the sure route has that obstacle."""
        if seconds < self.allowance:
            reason = f"the search would pass the time limit of {self.run.clock.limit:g} s"
            return OutOfReach(reason, "seconds")
        return OutOfReach(
            "the search could not finish" if self._is_named else _BY_NAME, obstacle.limit
        )

    @contextmanager
    def deadline(self, route: Route) -> Iterator[None]:
        """For searches that cannot be predicted: one that was not asked for by name is timed."""
        clock, own = self.run.clock, self.run.clock.limit
        is_hopeless = route.seconds > 1000 * self.allowance and not self._is_named
        most = _GLANCE_SECONDS if is_hopeless else self.allowance
        clock.limit = min(math.inf if own is None else own, clock.elapsed + most)
        try:
            yield
        except LimitExceeded as error:
            if error.limit != "seconds" or clock.limit == own:
                raise
            raise OutOfReach(f"not settled in {format_seconds(most)}; {_BY_NAME}") from None
        finally:
            clock.limit = own
