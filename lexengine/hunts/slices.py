"""A slice of a hunt: some seconds of search that need nothing but the codes known so far."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

from lexengine.base.arrays import Elements
from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded
from lexengine.codes.facts.bounds import is_hamming
from lexengine.hunts.found import Found
from lexengine.hunts.parse import parse_hunt
from lexengine.hunts.request import Goal, HuntRequest
from lexengine.search import plan
from lexengine.spec import Spec

if TYPE_CHECKING:
    from lexengine.hunts.chase import Chase

_OPENING_SECONDS, _OPENING_SHARE = 0.2, 0.1  # at most, before a lexicode is tried
_TABLE_SHARE = 0.3  # of a table's time, for its lexicodes


def hunt_slice(
    request: HuntRequest,
    seed: int,
    run: Run,
    known: Sequence[Found] = (),
    on_found: Callable[[Found], None] = lambda found: None,
    first: bool = False,
) -> int:
    """Search until the run's time is up or nothing better can exist; returns the candidates tried.

    `on_found` hears of each code that beats those `known` and those before it. Slices with
    different seeds try different candidates. The `first` also builds the default lexicode.
    """
    if request.spec:
        return _slice_for_words(request, request.spec, seed, run, known, on_found)
    from lexengine.hunts.chase import Chase  # it loads numba

    chase = Chase(request, seed, run, on_found)
    with suppress(LimitExceeded):
        chase.start_from(known)
        if first and request.sought == "table":
            _open_table(request, chase)
        elif first:
            _open(request, chase, run.threads)
        chase.explore()
    chase.finish()
    return chase.tried


def _open_table(request: HuntRequest, chase: Chase) -> None:
    """The longest lexicode of a distance holds the shorter ones."""
    (length, least, _), steps = request.least, request.weight.steps
    most = (
        request.steps(request.most_distance)
        if request.most_distance
        else int(length * steps.mean())
    )
    distances = range(least, most + 1, max(1, int(steps.max()) // 8))
    kinds = (True,) if request.free or request.ring.is_field else (True, False)
    end = chase.seconds_left * (1 - _TABLE_SHARE)
    for done, distance in enumerate(distances):
        if (seconds := (chase.seconds_left - end) / (len(distances) - done)) > 0:
            for free in kinds:
                chase.try_lexicode(Goal(length, distance, 2), seconds / len(kinds), free)


def _open(request: HuntRequest, chase: Chase, threads: int) -> None:
    """The better the best is before a lexicode is tried, the sooner that falls behind."""
    chase.explore(min(_OPENING_SECONDS, _OPENING_SHARE * chase.seconds_left))
    if chase.is_over:
        return
    if is_hamming(request.weight) and not request.self_orthogonal:
        chase.try_bch(request.goal_after(chase.best), 2 * _OPENING_SHARE * chase.seconds_left)
    for spec in request.lexicodes(chase.best, threads):
        chase.explore(min(plan(spec, threads=threads).seconds, _OPENING_SHARE * chase.seconds_left))
    tried = None
    while not chase.is_over and chase.seconds_left > 0 and request.lexicodes(chase.best, threads):
        if tried and tried[:2] == request.goal_after(chase.best)[:2]:
            break
        chase.try_lexicode(tried := request.goal_after(chase.best), chase.seconds_left)
    goal = request.goal_after(chase.best)
    if not (tried or chase.is_over or request.rules_out(goal, quick=True)):
        chase.try_lexicode(goal, _OPENING_SHARE * chase.seconds_left)  # its first levels may do
    if tried and not (chase.is_over or request.free or request.ring.is_field):
        chase.try_lexicode(tried, _OPENING_SHARE * chase.seconds_left, free=False)


def _slice_for_words(
    request: HuntRequest,
    spec: Spec,
    seed: int,
    run: Run,
    known: Sequence[Found],
    on_found: Callable[[Found], None],
) -> int:
    from lexengine.search.classic.larger import larger_sets  # it loads numba
    from lexengine.search.classic.listing import listed

    def tell(words: Elements, how: str) -> None:
        on_found(Found.of(listed(spec, words), None, how))

    bound = request.set_bound(spec).size
    words = next((found.code().rows.dense() for found in request.best(known)), None)
    enough = min(request.size or bound, bound)
    return larger_sets(spec, request.seed + seed, run, words, tell, enough)


@cache
def warm_up() -> None:
    """Compile the kernels, or load them."""
    from lexengine.analysis.minimum import enclose_minimum
    from lexengine.hunts.orbits.explorer import Explorer
    from lexengine.hunts.orbits.factors import Factoring

    request = parse_hunt({"ring": "F2", "length": 7, "distance": 3})
    factoring = Factoring(request.ring)
    factoring.by_root(7, 1)
    explorer = Explorer(request, factoring, "")
    for method in (explorer.by_rows, explorer.by_columns):
        while not (lead := method(Goal(7, 3, 8), lambda: None)):
            pass
        enclose_minimum(request.ring, lead.draft.rows, request.weight.steps, Run(threads=1))
