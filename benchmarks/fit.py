"""Fits the planner's constants, in lexengine/search/prices.py, to runs on this machine.

It minimizes the logarithms of the errors in time and in size. Far misses count less than in
proportion, and each constant is held towards its present value.
"""

from __future__ import annotations

import argparse
import itertools
import json
import math
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from benchmarks.drawn import BUDGET, Trial, parsed, ramps
from benchmarks.harness import ratio, table
from lexengine.base.arrays import Array
from lexengine.library.warmup import warm_up
from lexengine.search import planner, prices
from lexengine.search.general.estimate import Model

SEED = 1
_FILE = Path(prices.__file__)
_NAMES = [name for name in vars(prices) if name.isupper() and not name.startswith("THREAD")]


def _holds() -> Array:
    """The constants that steer the searches are held hardest. They come first in the file."""
    return np.where(np.arange(len(_NAMES)) < _NAMES.index("OVERLAP"), 4.0, 0.6)


def _misses(trial: Trial) -> Callable[[], list[float]]:
    spec = parsed(trial.document)
    estimate = planner.estimator(spec, BUDGET, 1)
    is_general = spec.construction == "linear" and planner.binary_distance(spec) is None
    prospect = Model(spec).prospect(spec.length) if is_general else None

    def misses() -> list[float]:
        miss = math.log(estimate(spec.length).seconds / trial.seconds)
        if trial.log_size is None:  # cut short, so only too low a plan is known to be wrong
            return [min(miss, 0), 0]
        return [miss, (prospect.expected.words[-1] - trial.log_size) / 3 if prospect else 0]

    return misses


def fit(trials: list[Trial], rounds: int) -> dict[str, float]:
    before, judges = np.array([getattr(prices, name) for name in _NAMES]), [*map(_misses, trials)]

    def residuals(changes: Array) -> Array:
        vars(prices).update(zip(_NAMES, (before * np.exp(changes)).tolist(), strict=True))
        misses = np.array([judge() for judge in judges]).ravel()
        return np.append(3 * np.arcsinh(misses / 3), changes * _holds())

    def slopes(changes: Array) -> Array:
        """By long steps, since a plan jumps where another method takes over."""
        here = residuals(changes)
        return (
            np.array([residuals(changes + step) - here for step in np.eye(len(_NAMES)) / 20]).T * 20
        )

    changes = least_squares(residuals, 0 * before, slopes, max_nfev=rounds).x
    return {
        name: float(f"{x:.3g}") for name, x in zip(_NAMES, before * np.exp(changes), strict=True)
    }


def _runs(count: int, kept: Path | None) -> list[list[Trial]]:
    if kept and kept.exists():
        return [
            [Trial(*trial) for trial in json.loads(line)] for line in kept.read_text().splitlines()
        ]
    warm_up()
    runs = [*itertools.islice(ramps(SEED, 1), count)]
    if kept:
        kept.write_text("".join(f"{json.dumps(ramp)}\n" for ramp in runs))
    return runs


def main(quick: bool, write: bool = False, kept: Path | None = None) -> None:
    before = {name: getattr(prices, name) for name in _NAMES}
    runs = _runs(4 if quick else 400, kept)
    try:
        fitted = fit(
            [ramp[-1] for ramp in runs] + [r[-2] for r in runs if r[-1].log_size is None and r[1:]],
            1 if quick else 8,
        )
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
    parser.add_argument("--write", action="store_true", help="put the result into prices.py")
    parser.add_argument(
        "--runs", type=Path, help="a file that keeps the runs from one fit to the next"
    )
    options = parser.parse_args()
    main(options.quick, options.write, options.runs)
