"""The best proved codes of each length so far, and the goals that would improve on them."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator

from lexengine.hunts.drafts import Draft
from lexengine.hunts.orbits.prospects import has_parity
from lexengine.hunts.request import Goal, HuntRequest


def parameters(draft: Draft) -> Goal:
    return Goal(draft.length, draft.floor, draft.size)


class Standings:
    """A length's *front* is its codes that no other beats in both size and distance."""

    def __init__(self, request: HuntRequest) -> None:
        self._request, self._heaviest = request, int(request.weight.steps.max())
        self._by_parity = (
            has_parity(request.ring, request.weight.steps) and not request.self_orthogonal
        )
        self._fronts: dict[int, list[Draft]] = defaultdict(list)

    def offer(self, draft: Draft) -> None:
        """Enter a code, and whatever is gained by shortening, puncturing and extending it."""
        waiting = deque([draft])
        while waiting:
            if self._enter(draft := waiting.popleft()):
                waiting.extend(self._neighbours(draft))

    def _enter(self, draft: Draft) -> bool:
        request, front = self._request, self._fronts[draft.length]
        floor, size, least = draft.floor, draft.size, request.least
        if size < least.size or floor < max(1, least.distance - self._by_parity):
            return False
        if any(d.floor >= floor and d.size >= size for d in front) or (
            request.free and not draft.is_free
        ):
            return False
        front[:] = [d for d in front if d.floor > floor or d.size > size]
        front.append(draft)
        return True

    def _neighbours(self, draft: Draft) -> Iterator[Draft]:
        request = self._request
        if draft.length > request.lengths.start:
            if len(draft.tails):
                yield draft.shortened()
            if draft.tails.shape[1] and not request.self_orthogonal:
                yield draft.punctured(self._heaviest)
        is_long_enough = request.sought == "length" and draft.floor >= request.least.distance
        if draft.length < request.lengths[-1] and not is_long_enough:
            yield draft.extended(self._by_parity and draft.floor % 2 == 1)

    def answers(self) -> list[Draft]:
        fronts = self._fronts.values()
        return self._request.best_of((parameters(d), d) for front in fronts for d in front)

    def goals(self) -> list[Goal]:
        """Each is the least that would improve an answer."""
        request, answers = self._request, [parameters(draft) for draft in self.answers()]
        if request.sought != "table":
            return [request.beyond(answers[0] if answers else None)]
        goals, reached = [], dict.fromkeys(request.lengths, request.least.distance)
        for length, distance, size in answers:
            goals.append(Goal(length, reached[length], size + 1))
            reached[length] = distance + 1
        most = request.steps(request.most_distance) if request.most_distance else None
        return goals + [Goal(n, d, 2) for n, d in reached.items() if most is None or d <= most]
