"""A slice of a hunt: some seconds of search that need nothing but the codes known so far."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from lexengine.base.arrays import Elements
from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded
from lexengine.hunts.found import Found
from lexengine.hunts.parse import parse_hunt
from lexengine.hunts.request import HuntRequest
from lexengine.spec import Spec

if TYPE_CHECKING:
    from lexengine.hunts.chase import Chase

_OPENING_SHARE = 0.03  # of the time, so that there is an answer before a slow lexicode is tried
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
        if first:
            _open(request, chase, run.threads)
        chase.explore()
    chase.tell()
    return chase.tried


def _open(request: HuntRequest, chase: Chase, threads: int) -> None:
    if request.sought == "table":
        length, least, _ = request.least
        step = max(1, int(request.weight.steps.max()) // 8)
        most = length * int(request.weight.steps.mean() * 100) // 100
        distances = range(
            least,
            1 + (request.steps(request.most_distance) if request.most_distance else most),
            step,
        )
        end = chase.seconds_left * (1 - _TABLE_SHARE)
        for done, distance in enumerate(distances):
            if (seconds := (chase.seconds_left - end) / math.sqrt(len(distances) - done) / 2) > 0:
                chase.try_lexicode(request.lexicode(length, distance), distance, seconds)
        return
    chase.explore(min(0.3, _OPENING_SHARE * chase.seconds_left))
    tried = set[str]()
    while not chase.is_over and (specs := request.lexicodes(chase.best, threads)):
        if specs[0].hash in tried or chase.seconds_left <= 0:
            break
        tried.add(specs[0].hash)
        goal = request.beyond(request.parameters(chase.best[0]) if chase.best else None)
        chase.try_lexicode(specs[0], goal.distance, chase.seconds_left)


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


def warm_up() -> None:
    """Compile the kernels, or load them."""
    request = parse_hunt({"ring": "Z4", "weight": "lee", "length": 8, "distance": 6})
    from lexengine.hunts.chase import Chase

    Chase(request, 0, Run(threads=1, seconds=1e6), lambda found: None).explore()
