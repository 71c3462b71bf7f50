"""Runs the levels of a classic spec with the sieve or one of the walks."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded
from lexengine.codes.classic import ClassicCode, too_many_words
from lexengine.codes.code import Code
from lexengine.search.classic.estimate import POOL, SIEVE, SUPPORTS, WALK, estimate
from lexengine.search.classic.kept import Kept
from lexengine.search.classic.pools import first_words
from lexengine.search.classic.sieve import Sieve
from lexengine.search.classic.supports import Supports
from lexengine.search.classic.walk import Walk
from lexengine.spec import Spec, parse_spec
from lexengine.spec.classic import MAX_ENTRIES, constant_weight


def _open(kept: Kept, run: Run, method: str) -> Sieve | Supports | Walk:
    run.tracker.method = method
    if method == SUPPORTS:
        return Supports(kept)
    if method == SIEVE:
        with suppress(LimitExceeded):  # a time limit shows again in the walk
            return Sieve(kept, run)
    run.tracker.method = WALK
    return Walk(kept)


def _first_code(spec: Spec, run: Run) -> ClassicCode:
    """Level 0; or with a pool, the whole code."""
    run.tracker.method = POOL
    words, start = first_words(spec, run), spec.rules.start
    if words.size > MAX_ENTRIES:
        raise too_many_words(spec.length, 0)
    searched = 0 if spec.rules.pool is None else spec.length
    levels = np.full(len(words), searched)
    levels[: 0 if start is None else len(start)] = 0
    return ClassicCode.of(spec, words, levels, searched)


def build_classic(
    spec: Spec, run: Run, known: Code | None = None, method: str | None = None
) -> ClassicCode:
    """Go on from `known`. Tests name the `method`; otherwise the estimate chooses."""
    kept = Kept(spec, known or _first_code(spec, run))
    run.checkpoint.offer(kept.code)
    if kept.level <= spec.length:
        method = method or estimate(spec, spec.length, run.memory.limit).method
        _search(kept, _open(kept, run, method), run)
    run.tracker.level = spec.length
    return kept.code()


def _search(kept: Kept, search: Sieve | Supports | Walk, run: Run) -> None:
    spec, size = kept.spec, float(kept.spec.ring.size)
    while kept.level <= spec.length:
        below = size ** (kept.level - 1 - spec.length)  # the share of the space that is behind
        for share in search.search_level(run):
            # With `words` the candidates are not spread evenly over the space.
            done = None if spec.words else below * (1 + share * (size - 1))
            run.report(level=kept.level - 1, size=kept.size, done=done)
        kept.make_room(run, 0)
        kept.ends.append(kept.size)


def warm_up() -> None:
    spec = {"ring": "F2", "length": 3, "property": {"weight": "hamming", "min": 2}}
    spec |= {"construction": "classic", "words": constant_weight(2), "start": ["011"]}
    for method in (SIEVE, SUPPORTS, WALK):
        build_classic(parse_spec(spec), Run(), method=method)
