"""Random specs of all kinds that take a moment to build, for fitting and checking the planner.

The planner has no say in the choice. A kind of spec and a time are drawn, and the length is raised
until a run takes that long.
"""

from __future__ import annotations

import math
import random
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from benchmarks.rings import on_a_random_basis, spec_of
from lexengine import LimitExceeded, Spec, parse_spec
from lexengine.base.control import Run
from lexengine.base.errors import Stopped
from lexengine.search.construct import construct

Document = dict[str, Any]

BUDGET = 1 << 30
MOST_SECONDS = 2.5
_AIMS = 0.004, 0.4

_WEIGHTS = {
    "F3": "hamming", "F4": "hamming", "F5": "hamming", "F7": "hamming", "F8": "hamming",
    "F9": "hamming", "F16": "hamming", "Z4": "lee lee hamming euclidean", "F2[u]/(u^2)": "lee",
    "Z8": "homogeneous lee hamming", "Z9": "homogeneous hamming", "Z6": "homogeneous hamming",
    "Z5": "lee", "GR(4,2)": "hamming homogeneous", "M2(F2)": "rank", "F3[u]/(u^2)": "homogeneous",
}  # fmt: skip
_SMALL = ["F2", "F2", "F3", "F4", "Z4", "Z4", "F5", "Z8"]
_LARGE = ["F32", "F64", "F256", "Z64", "Z100", "Z256", "Z1024", "F101"]


def _weighing(draw: random.Random, rings: list[str], least: int, most: int) -> Document:
    ring = draw.choice(rings)
    weight = draw.choice(_WEIGHTS.get(ring, "hamming").split())
    return spec_of(ring, 0, weight, draw.randint(least, most), zero_satisfies=draw.random() < 0.35)


def _multiples(draw: random.Random) -> Document:
    document, step = _weighing(draw, _SMALL, 1, 3), draw.choice([2, 3, 4, 4])
    document["property"] |= {"multiple_of": step, "min": step * document["property"]["min"]}
    return document


KINDS: dict[str, tuple[int, Callable[[random.Random], Document]]] = {
    "high rate": (4, lambda draw: _weighing(draw, [*_WEIGHTS], 3, 6)),
    "low rate": (5, lambda draw: _weighing(draw, [*_WEIGHTS, "Z4", "F3"], 7, 16)),
    "binary": (2, lambda draw: _weighing(draw, ["F2"], 5, 24)),
    "rows": (3, lambda draw: _weighing(draw, _SMALL, 3, 10) | {"basis": "random"}),
    "multiple_of": (3, _multiples),
    "self-orthogonal": (1, lambda draw: _weighing(draw, _SMALL, 1, 8) | {"self_orthogonal": True}),
    "large ring": (1, lambda draw: _weighing(draw, _LARGE, 2, 5)),
    "classic": (1, lambda draw: _weighing(draw, _SMALL[2:], 2, 6) | {"construction": "classic"}),
}


class Trial(NamedTuple):
    """One run. If it was cut short, `log_size` is None and `seconds` only a lower bound."""

    kind: str
    document: Document
    seconds: float
    log_size: float | None
    method: str
    threads: int = 1


def parsed(document: Document) -> Spec:
    if document.get("basis") == "random":
        return on_a_random_basis(document | {"basis": "standard"})
    return parse_spec(document)


def timed_run(kind: str, document: Document, threads: int, most: float = MOST_SECONDS) -> Trial:
    """One thread is timed by the processor's clock, which other work disturbs less."""
    clock = time.process_time if threads == 1 else time.perf_counter
    spec, run = parsed(document), Run(threads=threads, memory_bytes=BUDGET)
    began, check = clock(), run.check

    def check_the_clock() -> None:
        if clock() - began > most:
            run.stop()
        check()

    run.check = check_the_clock  # type: ignore[method-assign]
    try:
        log_size = math.log(construct(spec, run).size)
    except (LimitExceeded, Stopped):
        log_size = None
    return Trial(kind, document, clock() - began, log_size, run.tracker.method, threads)


def ramps(seed: int, threads: int) -> Iterator[list[Trial]]:
    """For one spec after another, its runs at rising lengths. Only the last takes long."""
    draw = random.Random(seed)
    while True:
        [kind] = draw.choices([*KINDS], [share for share, _ in KINDS.values()])
        document, aim = KINDS[kind][1](draw), math.exp(draw.uniform(*map(math.log, _AIMS)))
        if kind == "classic":
            del document["zero_satisfies"]
        length, trials = 2, []
        timed_run(kind, document | {"length": 2}, threads)  # the ring works out its ideals once
        while length < (200 if kind == "rows" else 20_000):
            trials.append(trial := timed_run(kind, document | {"length": length}, threads))
            if trial.seconds >= aim or trial.log_size is None:
                break
            length += 1 + length // (6 if trial.seconds < aim / 8 else 16)
        yield trials
