"""Runs the levels of a classic spec with the sieve or the walk."""

from __future__ import annotations

from contextlib import suppress

from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded
from lexengine.codes.classic import ClassicCode
from lexengine.codes.code import Code
from lexengine.search.classic.estimate import SIEVE, WALK, estimate
from lexengine.search.classic.kept import Kept
from lexengine.search.classic.sieve import Sieve
from lexengine.search.classic.walk import Walk
from lexengine.spec import Spec, parse_spec


def _open(kept: Kept, run: Run, method: str) -> Sieve | Walk:
    run.tracker.method = SIEVE
    if method == SIEVE:
        with suppress(LimitExceeded):  # a time limit shows again in the walk
            return Sieve(kept, run)
    run.tracker.method = WALK
    return Walk(kept)


def build_classic(
    spec: Spec, run: Run, known: Code | None = None, method: str | None = None
) -> ClassicCode:
    """Go on from `known`. Tests name the `method`; otherwise the estimate chooses."""
    kept = Kept(spec, known)
    run.checkpoint.offer(kept.code)
    search = _open(kept, run, method or estimate(spec, spec.length, run.memory.limit).method)
    size = float(spec.ring.size)
    while kept.level <= spec.length:
        below = size ** (kept.level - 1 - spec.length)  # the share of the space that is behind
        for share in search.search_level(run):
            # With `words` the candidates are not spread evenly over the space.
            done = None if spec.words else below * (1 + share * (size - 1))
            run.report(level=kept.level - 1, size=kept.count, done=done)
        kept.make_room(run, 0)
        kept.ends.append(kept.count)
    run.tracker.level = spec.length
    return kept.code()


def warm_up() -> None:
    spec = {"ring": "Z3", "length": 2, "property": {"isotropic": True}, "construction": "classic"}
    for method in (SIEVE, WALK):
        build_classic(parse_spec(spec), Run(), method=method)
