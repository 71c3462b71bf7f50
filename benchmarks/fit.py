"""Fits the planner's constants, in lexengine/search/prices.py, to runs on this machine.

It minimizes the logarithms of the errors in time and in size. A miss of about five times counts
most, far misses less than in proportion, and each constant is held towards its present value.
"""

from __future__ import annotations

import argparse
import itertools
import json
import math
import re
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType

import numpy as np

from benchmarks import low_rates, rings
from benchmarks.drawn import BUDGET, Document, Trial, parsed, ramps, timed_run
from benchmarks.harness import ratio, table
from lexengine import analysis, get_ring, linear_code
from lexengine.base import host
from lexengine.base.arrays import Array
from lexengine.base.control import Run
from lexengine.library.warmup import warm_up
from lexengine.search import planner, prices
from lexengine.search.general.estimate import Model

SEED, THREADED_SEED = 1, 3  # `plans` has another
COUNT = 400
_STEP = 0.05
_USELESS = math.log(5)
_LONG = [
    *low_rates.REACH,
    *(spec for spec in rings.REACH.values() if isinstance(spec, dict)),
    *(rings.spec_of("F2", n, "hamming", d) for n, d in ((305, 7), (69, 11), (60, 13), (52, 17))),
]
_ANALYSES = [
    {"ring": ring, "length": length, "rank": rank, "part": part}
    for part, codes in {
        "weight_distribution": [("F2", 64, 28), ("F3", 40, 17), ("Z4", 60, 13), ("F4", 200, 188)],
        "covering_radius": [("F2", 60, 34), ("F3", 40, 25), ("Z4", 30, 18), ("F5", 50, 40)],
        "minimum_weight": [("F2", 116, 58), ("F3", 84, 28), ("F4", 72, 24), ("F16", 30, 22)],
    }.items()
    for ring, length, rank in codes
]
_FILE = Path(prices.__file__)
_NAMES = [name for name in vars(prices) if name.isupper() and not name.startswith("TILE")]


def _holds() -> Array:
    """The constants that steer the searches come first in the file, and are held hard. So are the
    powers and the threads' gain: short runs say little about them, and they decide long ones."""
    holds = np.where(np.arange(len(_NAMES)) < _NAMES.index("OVERLAP"), 6.0, 0.5)
    return np.where(["PRUNED" in name or name == "THREAD_GAIN" for name in _NAMES], 25.0, holds)


def _request(document: Document) -> analysis.Request:
    """About a random code."""
    ring, shape = get_ring(document["ring"]), (document["rank"], document["length"])
    code = linear_code(ring, np.random.default_rng(SEED).integers(ring.size, size=shape))
    return analysis.request_for(code, {"parts": [document["part"]]})


def _timed_analysis(document: Document) -> Trial:
    began = time.process_time()
    analysis.analyze(_request(document), Run(threads=1, memory_bytes=BUDGET))
    return Trial("analysis", document, time.process_time() - began, 0.0, document["part"])


def _misses(trial: Trial) -> Callable[[], list[float]]:
    if trial.kind == "analysis":
        request = _request(trial.document)
        return lambda: [math.log(analysis.estimate(request, BUDGET).seconds / trial.seconds), 0]
    spec = parsed(trial.document)
    estimate = planner.estimator(spec, BUDGET, trial.threads)
    is_general = spec.construction == "linear" and planner.binary_distance(spec) is None
    prospect = Model(spec).prospect(spec.length) if is_general else None

    def misses() -> list[float]:
        miss = math.log(estimate(spec.length).seconds / trial.seconds)
        if trial.log_size is None:  # cut short, so only too low a plan is known to be wrong
            return [min(miss, 0), 0]
        return [miss, (prospect.expected.words[-1] - trial.log_size) / 3 if prospect else 0]

    return misses


def _weighed(misses: Array) -> Array:
    """The roots of the loss. It rises by a step where a plan stops being of use."""
    step = 3 * misses**6 / (misses**6 + _USELESS**6)
    return np.asarray(np.sign(misses) * np.sqrt(np.arcsinh(misses / 2) ** 2 + step))


def _names_read(judge: Callable[[], object]) -> set[str]:
    """The constants that a plan depends on. Only for those need it be made again."""
    names: set[str] = set()

    class Watched(ModuleType):
        def __getattribute__(self, name: str) -> object:
            names.add(name)
            return super().__getattribute__(name)

    prices.__class__ = Watched
    try:
        judge()
    finally:
        prices.__class__ = ModuleType
    return names


def fit(trials: list[Trial], rounds: int) -> dict[str, float]:
    """Gauss and Newton's method, with long steps for the slopes, since a plan jumps where another
    search takes over."""
    before, judges = np.array([getattr(prices, name) for name in _NAMES]), [*map(_misses, trials)]
    reads, changes = [*map(_names_read, judges)], np.zeros(len(_NAMES))
    readers = [[k for k, names in enumerate(reads) if name in names] for name in _NAMES]

    def misses(changes: Array, which: Iterable[int] = range(len(judges))) -> Array:
        vars(prices).update(zip(_NAMES, (before * np.exp(changes)).tolist(), strict=True))
        return _weighed(np.array([judges[k]() for k in which]).reshape(-1, 2))

    def loss(changes: Array) -> float:
        return float((misses(changes) ** 2).sum() + ((changes * _holds()) ** 2).sum())

    for _ in range(rounds):
        here, slopes = misses(changes), np.zeros((len(judges), 2, len(_NAMES)))
        for j, (which, step) in enumerate(zip(readers, np.eye(len(_NAMES)) * _STEP, strict=True)):
            slopes[which, :, j] = (misses(changes + step, which) - here[which]) / _STEP
        system = np.vstack(
            [slopes.reshape(-1, len(_NAMES)), np.diag(_holds()), np.eye(len(_NAMES))]
        )
        wanted = -np.concatenate([here.ravel(), changes * _holds(), 0 * changes])
        move = np.linalg.lstsq(system, wanted)[0]
        changes = min((changes + move * share for share in (0, 0.25, 0.5, 1)), key=loss)
    return {
        name: float(f"{x:.3g}") for name, x in zip(_NAMES, before * np.exp(changes), strict=True)
    }


def _runs(count: int, kept: Path | None) -> list[list[Trial]]:
    if kept and kept.exists():
        return [
            [Trial(*trial) for trial in json.loads(line)] for line in kept.read_text().splitlines()
        ]
    warm_up()
    runs = [*itertools.islice(ramps(SEED, 1), count // 2)]
    runs += itertools.islice(ramps(THREADED_SEED, host.cores()), count // 2)
    runs += [[timed_run("long", document, 1, 60)] for document in _LONG[: count // 10]]
    runs += [[_timed_analysis(document)] for document in _ANALYSES[: count // 4]]
    if kept:
        kept.write_text("".join(f"{json.dumps(ramp)}\n" for ramp in runs))
    return runs


def main(count: int, write: bool = False, kept: Path | None = None) -> None:
    before = {name: getattr(prices, name) for name in _NAMES}
    runs = _runs(count, kept)
    trials = [ramp[-1] for ramp in runs]
    trials += [ramp[-2] for ramp in runs if ramp[-1].log_size is None and ramp[:-1]]
    trials += [ramp[len(ramp) // 2] for ramp in runs[::3]]  # or fixed costs would seem larger
    trials += 2 * [trial for trial in trials if trial.kind == "long"]  # few, and they matter most
    try:
        fitted = fit(trials, 3 if count >= COUNT else 1)
    finally:
        vars(prices).update(before)
    lines = (
        [name, before[name], x, ratio(x / before[name])]
        for name, x in fitted.items()
        if x != before[name]
    )
    table("Constants that the fit moves", ["Name", "Now", "Fitted", "Factor"], lines)
    if write:
        assignment = re.compile(rf"^({'|'.join(_NAMES)}) = \S+", re.MULTILINE)
        _FILE.write_text(assignment.sub(lambda m: f"{m[1]} = {fitted[m[1]]}", _FILE.read_text()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few runs, to see that it works")
    parser.add_argument("--count", type=int, default=COUNT, help="how many random specs to run")
    parser.add_argument("--write", action="store_true", help="put the result into prices.py")
    parser.add_argument(
        "--runs", type=Path, help="a file that keeps the runs from one fit to the next"
    )
    options = parser.parse_args()
    main(4 if options.quick else options.count, options.write, options.runs)
