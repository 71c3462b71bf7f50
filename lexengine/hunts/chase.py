"""A stretch of a hunt for linear codes: threads explore, and their finds are proved and told."""

from __future__ import annotations

import math
import threading
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate

import numpy as np

from lexengine.analysis.minimum import MinimumSearch
from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded
from lexengine.codes import Code
from lexengine.hunts.bch import bch_code
from lexengine.hunts.drafts import Draft
from lexengine.hunts.found import Found
from lexengine.hunts.orbits.explorer import Explorer, Lead
from lexengine.hunts.orbits.factors import Factoring
from lexengine.hunts.orbits.prospects import has_parity
from lexengine.hunts.parts import Finish, Part, Rival
from lexengine.hunts.request import Goal, HuntRequest
from lexengine.hunts.standings import Standings, parameters
from lexengine.search import construct

_GLANCE_SECONDS = 0.05  # of a proof, after which its cost can be told
_PROOF_WORDS = 3e8  # a second, at the least
_ENTRY_SECONDS = 0.004  # to finish one entry of a table
_GOAL_SECONDS = 0.1  # a table's goals are listed at most so often
_TABLE_PROOF_SHARE = 0.05  # of the time that is left, for one proof
_MOST_REPEATED = 8
_LONGEST_ORIGIN = 120  # characters
_PATIENCE, _TABLE_PATIENCE = 2, 8  # rounds on a goal, before the linear programme is asked

_factoring = lru_cache(maxsize=4)(Factoring)


class Chase:
    """`on_found` hears of each better answer, from one thread at a time. `best` has the answers
    that were known or told."""

    def __init__(
        self, request: HuntRequest, seed: int, run: Run, on_found: Callable[[Found], None]
    ) -> None:
        self.is_over = False
        self._request, self._run, self._on_found = request, run, on_found
        self._standings, self._lock = Standings(request), threading.RLock()
        self._told: dict[Goal, Found] = {}
        self._goals: list[Goal] = []
        self._sums: list[float] = []
        self._listed_at, self._reserve = -math.inf, 0.0
        self._rounds, self._ruled_out = Counter[Goal](), set[Goal]()
        factoring = _factoring(request.ring)
        self._explorers = [
            Explorer(request, factoring, f"{request.seed} {seed} {i}") for i in range(run.threads)
        ]

    @property
    def tried(self) -> int:
        return sum(explorer.tried for explorer in self._explorers)

    @property
    def best(self) -> list[Found]:
        return self._request.best_of(self._told.items())

    @property
    def _seconds(self) -> float:
        return self._request.seconds if self._run.clock.limit is None else self._run.clock.limit

    @property
    def seconds_left(self) -> float:
        """For searching. The rest is kept for finishing what has been found."""
        limit = self._seconds
        kept = min(0.5 * limit, self._reserve + min(0.02 * limit, 0.05))
        return limit - kept - self._run.clock.elapsed

    @property
    def _proof_seconds(self) -> float:
        return self.seconds_left * (_TABLE_PROOF_SHARE if self._request.sought == "table" else 1)

    def start_from(self, known: Sequence[Found]) -> None:
        """Enter those codes, and the ones that repeat a single entry."""
        request = self._request
        self._told = {request.parameters(found): found for found in request.best(known)}
        for found in filter(request.is_related, known):
            self._run.check()
            origin = (
                found.how if len(found.how) < _LONGEST_ORIGIN else f"the code {found.spec.hash}"
            )
            draft = Draft.of_rows(request.ring, found.code().generators.dense(), origin)
            self._offer(draft._replace(floor=request.parameters(found).distance))
        ring, steps = request.ring, request.weight.steps
        for x in ring.ideals.gamma[:_MOST_REPEATED]:
            lightest = int(steps[ring.mul[:, x]][ring.mul[:, x] != 0].min())
            draft = Draft.of_rows(ring, np.full((1, request.lengths[-1]), x), "a repeated entry")
            self._offer(draft._replace(floor=lightest * draft.length))

    def try_lexicode(self, goal: Goal, seconds: float, free: bool = True) -> None:
        """Enter it, or as much as is built in that time, and the shorter ones that it holds."""
        spec = self._request.lexicode(goal.length, goal.distance, free)
        try:
            code = construct(spec, Rival(self._run, seconds, goal.size))
        except LimitExceeded as error:
            if not isinstance(error.partial, Code):
                return
            code = error.partial
        origin = "the default lexicode" if free else "a lexicode that need not be free"
        rows = code.rows.dense()
        widths = np.logical_or.accumulate(rows != 0).sum(axis=1)
        # Between the rows that add a check column, shortening gives each from the next.
        for count in np.flatnonzero(np.diff(widths, append=widths[-1:] + 2) > 1)[::-1] + 1:
            if count == len(rows) or widths[count - 1] >= self._request.lengths.start:
                head = rows[:count, rows[:count].any(axis=0)][:, ::-1]
                draft = Draft.of_rows(spec.ring, head, origin)
                self._offer(draft._replace(floor=goal.distance))
        if len(rows) and (copies := goal.length // int(widths[-1])) > 1:
            blocks = np.kron(np.eye(copies, dtype=rows.dtype), rows[:, rows.any(axis=0)])
            draft = Draft.of_rows(spec.ring, blocks, f"{copies} copies of {origin}")
            self._offer(draft._replace(floor=goal.distance))

    def try_bch(self, goal: Goal, seconds: float) -> None:
        """Its floor is known, so it needs only a word of that weight."""
        request, run = self._request, Part(self._run, seconds, self._run.threads)
        goals = [goal]
        if has_parity(request.ring, request.weight.steps) and goal.length > 2:
            goals.append(goal._replace(length=goal.length - 1, distance=goal.distance - 1))
        factoring, steps = _factoring(request.ring), request.weight.steps
        drafts = [draft for g in goals if (draft := bch_code(request, factoring, g))]
        for draft in drafts:
            spare = 0 if request.sought == "length" else draft.floor
            if len(draft.tails) > spare:  # in case that no such word turns up
                self._offer(draft.shortened(spare).beside_repetition())
        for draft in drafts:
            with suppress(LimitExceeded):
                search = MinimumSearch.of_span(draft.ring, draft.rows, steps, run)
                search.floor = draft.floor
                search.advance(seconds / len(drafts))
                floor, ceiling, word = search.enclosure
                if floor == ceiling:
                    self._offer(draft.showing(word)._replace(floor=floor))

    def explore(self, seconds: float = math.inf) -> None:
        """On all threads, for so long or until the time for searching is up."""
        until = self._run.clock.elapsed + seconds

        def work(thread: int) -> None:
            explorer = self._explorers[thread]
            try:
                while self._run.clock.elapsed < until and (goal := self._next_goal(explorer)):
                    if lead := explorer.pursue(goal, self._check):
                        with suppress(LimitExceeded):  # a proof that takes too long is given up
                            self._prove(lead, goal)
            except LimitExceeded:
                pass
            except BaseException:
                self.is_over = True
                raise

        self._run.parallel(work, len(self._explorers))

    def _check(self) -> None:
        self._run.check()
        if self.is_over or self.seconds_left <= 0:
            raise LimitExceeded("seconds", "the time for searching is up")

    def _next_goal(self, explorer: Explorer) -> Goal | None:
        self._check()
        request = self._request
        with self._lock:
            if self._run.clock.elapsed > self._listed_at + _GOAL_SECONDS:
                self._list_goals(explorer)
            if not self._goals or not explorer.is_able:
                self.is_over = not self._goals
                return None
            goal = explorer.random.choices(self._goals, cum_weights=self._sums)[0]
            self._rounds[goal] += 1
            patience = _TABLE_PATIENCE if request.sought == "table" else _PATIENCE
            if self._rounds[goal] == patience and request.is_in_vain(goal):
                self._ruled_out.add(goal)
                self._listed_at = -math.inf
        return self._leap(goal, explorer)

    def _list_goals(self, explorer: Explorer) -> None:
        """A table's time goes to the goals that look easy and have had little of it. A gain
        at a great length passes to the shorter ones."""
        request, goals = self._request, self._standings.goals()
        goals = [goal for goal in goals if goal not in self._ruled_out]
        self._goals = [goal for goal in goals if not request.rules_out(goal, quick=True)]
        lights = [explorer.prospects.light_words(goal) for goal in self._goals]
        self._sums = list(
            accumulate(
                1e-9 + goal.length / (0.05 + light / goal.length) / (1 + self._rounds[goal]) ** 2
                for goal, light in zip(self._goals, lights, strict=True)
            )
        )
        if request.sought == "table":
            self._reserve = _ENTRY_SECONDS * len(self._untold())
        self._listed_at = self._run.clock.elapsed

    def _leap(self, goal: Goal, explorer: Explorer) -> Goal:
        """Go further at once, up to where random codes succeed and can still be proved."""
        request, prospects = self._request, explorer.prospects
        heaviest = int(request.weight.steps.max())

        def further(gain: int) -> Goal:
            if request.sought == "length":
                return goal._replace(length=goal.length - gain)
            if request.sought == "distance":
                return goal._replace(distance=goal.distance + gain * heaviest)
            return goal._replace(size=goal.size * request.ring.size**gain)

        def is_hard(gain: int) -> bool:
            slow = prospects.proof_words(further(gain)) > _PROOF_WORDS * self._proof_seconds
            return slow or prospects.light_words(further(gain)) > 1

        if goal.length < 2 or is_hard(1):
            return goal
        most = bisect_left(range(goal.length), True, key=is_hard) - 1
        # Each round without a gain makes the leap shorter.
        return further(round(most * explorer.random.random() ** (self._rounds[goal] - 1)))

    def _prove(self, lead: Lead, goal: Goal) -> None:
        draft, request = lead.draft, self._request
        longest = request.lengths[-1] if request.sought == "table" else goal.length
        spare = min(len(draft.tails), draft.length - lead.punctures - longest)
        draft, run = draft.shortened(max(0, spare)), Part(self._run, self._proof_seconds, 1)
        if draft.size > 1 and (proved := self._weighed(draft, lead.distance, run)):
            self._offer(proved)

    def _weighed(self, draft: Draft, distance: int, run: Run) -> Draft | None:
        """With its minimum weight as its floor; None if that is under `distance` or too slow."""
        rows, steps = draft.rows, self._request.weight.steps
        if draft.floor and steps[rows].sum(axis=1).min() == draft.floor:
            return draft
        search = MinimumSearch.of_span(draft.ring, rows, steps, run)
        search.floor = draft.floor
        search.advance(_GLANCE_SECONDS, distance)
        if search.enclosure.ceiling >= distance and search.seconds_left() <= (run.clock.limit or 0):
            search.advance(math.inf, distance)
        floor, ceiling, word = search.enclosure
        return draft.showing(word)._replace(floor=floor) if distance <= floor == ceiling else None

    def _offer(self, draft: Draft) -> None:
        if self._request.self_orthogonal and not draft.is_self_orthogonal:
            return
        with self._lock:
            self._standings.offer(draft)
            if self._request.sought != "table":
                self._listed_at = -math.inf
                self._tell(Part(self._run, max(_GLANCE_SECONDS, self.seconds_left), 1))

    def _untold(self) -> list[Draft]:
        return [d for d in self._standings.answers() if parameters(d) not in self._told]

    def finish(self) -> None:
        """Tell what is left to tell, in the time that was kept for it."""
        least = min(self._seconds / 2, _ENTRY_SECONDS * len(self._untold())) + _GLANCE_SECONDS
        self._tell(Finish(self._run, max(least, self._seconds - self._run.clock.elapsed), 1))

    def _tell(self, run: Run) -> None:
        """An answer that was derived from another has only a floor until it is weighed here."""
        request, failed = self._request, set[Goal]()
        with self._lock, suppress(LimitExceeded):
            while new := [draft for draft in self._untold() if parameters(draft) not in failed]:
                for draft in new:
                    run.check()
                    if (exact := self._weighed(draft, draft.floor, run)) is None:
                        failed.add(parameters(draft))
                    elif exact.floor > draft.floor:
                        self._standings.offer(exact)
                    else:
                        ring, weight, rows = request.ring, request.weight, exact.rows
                        found = Found.of_rows(ring, weight, rows, exact.floor, exact.how)
                        self._told[parameters(exact)] = found
                        self._on_found(found)
