"""Hunting in your own process."""

from __future__ import annotations

import time
from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from lexengine.analysis.lexicode import partial_lexicode
from lexengine.base.arrays import ELEMENT
from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded, SpecError
from lexengine.hunts.found import Found
from lexengine.hunts.parse import DEFAULT_SECONDS, parse_hunt
from lexengine.hunts.request import HuntRequest
from lexengine.hunts.slices import hunt_slice, warm_up
from lexengine.library import Code
from lexengine.library.running import read_threads
from lexengine.rings import ring_document

_LOADING_SHARE = 0.25


class Outcome(NamedTuple):
    """The `best` codes, the candidates `tried`, and whether nothing better can exist."""

    best: list[Found]
    tried: int
    optimal: bool


class HuntedCode(Code):
    """What `hunt` returns: a code that says `how` it was found, among how many candidates `tried`,
    what the `upper_bound` is, and whether it is proved `optimal`."""

    how: str
    tried: int
    optimal: bool
    _request: HuntRequest

    @property
    def upper_bound(self) -> dict[str, Any] | None:
        return self._request.upper_bound()


def run_hunt(
    request: HuntRequest,
    threads: int | None = None,
    on_found: Callable[[Found], None] | None = None,
    known: tuple[Found, ...] = (),
) -> Outcome:
    """The whole of any hunt, as one slice. Loading the kernels counts as part of its time, but
    compiling them, which happens once after an installation, does not."""
    founds, began, threads = list(known), time.monotonic(), read_threads(threads)

    def hear(found: Found) -> None:
        founds.append(found)
        if on_found:
            on_found(found)

    from numba.core.event import install_timer

    if not request.spec:
        warm_up()
    seconds = request.seconds - min(time.monotonic() - began, _LOADING_SHARE * request.seconds)
    tried = 0
    for turn in count():
        compiling = list[float]()
        with install_timer("numba:compile", compiling.append):
            run = Run(threads=threads, seconds=seconds)
            tried += hunt_slice(request, turn, run, list(founds), hear, first=not known)
        seconds = min(seconds, sum(compiling))
        if not seconds or request.is_done(request.best(founds)):
            break
    best = request.best(founds)
    return Outcome(best, tried, request.is_optimal(best))


def _hunted(request: HuntRequest, outcome: Outcome, found: Found) -> HuntedCode:
    code = object.__new__(HuntedCode)
    vars(code).update(vars(found.code()), how=found.how, tried=outcome.tried)
    vars(code).update(optimal=outcome.optimal, _request=request)
    if found.minimum_weight is not None:
        vars(code)["evident_minimum"] = request.steps(found.minimum_weight)
    return code


def hunt(
    ring: object,
    *,
    length: int | None = None,
    distance: object = None,
    size: int | str | None = None,
    weight: object = None,
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
    threads: int | None = None,
    free: bool = False,
    self_orthogonal: bool = False,
    on_found: Callable[[Found], None] | None = None,
) -> HuntedCode:
    """The best linear code that a search of so many `seconds` finds. Give two of `length`,
    `distance` and `size`, and the third is made as good as can be. See docs/hunts.md.

    `LimitExceeded` is raised if no code of the `size` was found.

    >>> code = hunt("F3", length=12, distance=6)
    >>> code.size, code.optimal
    (729, True)
    """
    asked = {"ring": ring, "weight": weight, "length": length, "distance": distance, "size": size}
    narrowed = {"free": free, "self_orthogonal": self_orthogonal}
    request = parse_hunt({**asked, **narrowed, "seconds": seconds, "seed": seed})
    if request.sought == "table":
        raise SpecError("/length", "a range of lengths gives many codes; call hunt_table for them")
    outcome = run_hunt(request, threads, on_found)
    if outcome.best:
        return _hunted(request, outcome, outcome.best[0])
    if outcome.optimal and request.size:
        by = request.most_words(*request.least[:2]).by
        raise SpecError("/size", f"no such code has so many words, by {by}; got {size}")
    if request.size:
        raise LimitExceeded("seconds", f"no code of that size was found in {seconds:g} s")
    zero = np.zeros((1, request.least.length), ELEMENT)
    found = Found.of_rows(
        request.ring, request.weight, zero, request.least.distance, "the zero word alone"
    )
    return _hunted(request, outcome, found)


def hunt_table(
    ring: object, lengths: tuple[int, int], *, threads: int | None = None, **fields: Any
) -> list[HuntedCode]:
    """The best codes found at each length from `lengths[0]` to `lengths[1]`, by length and then by
    distance. A distance is left out where a greater one has as many words. The `fields` are those
    of a hunt's request.

    >>> codes = hunt_table("F2", (7, 7))
    >>> [(int(code.known_minimum_weight), code.size) for code in codes]
    [(1, 128), (2, 64), (3, 16), (4, 8), (7, 2)]
    """
    request = parse_hunt(
        {**fields, "ring": ring, "length": dict(zip(("from", "to"), lengths, strict=True))}
    )
    outcome = run_hunt(request, threads)
    return [_hunted(request, outcome, found) for found in outcome.best]


def lexicode_spec(code: Code | Found) -> dict[str, Any] | None:
    """A spec, with a basis and an order, whose lexicode begins with this code: its first `rank`
    rows span it (Theorem 4.8). None if the code is not free.

    >>> from lexengine import build
    >>> code = hunt("F3", length=12, distance=6)
    >>> build(lexicode_spec(code)).size
    729
    """
    code = code.code() if isinstance(code, Found) else code
    if not code.linear or (partial := partial_lexicode(code)) is None:
        return None
    search = {} if code.ring.ideals.all_principal else {"search": "exhaustive"}
    return {
        "ring": ring_document(code.ring),
        "length": code.length,
        "property": code.spec.condition.document,
        "order": partial["order"],
        "basis": partial["basis"],
        **search,
    }
