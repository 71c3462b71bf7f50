"""Measures one construction beside its plan, and sums up how good the plans were."""

from __future__ import annotations

import statistics
from typing import NamedTuple

from benchmarks.harness import duration, peak_memory, ratio, table, timed
from lexengine import Plan, Spec
from lexengine.base.control import Run
from lexengine.base.numerals import format_bytes
from lexengine.codes import Code
from lexengine.search import planner
from lexengine.search.construct import construct

HEADER = ["Code", "Method", "Time", "Planned", "Search memory", "Planned", "Process memory"]
BUDGET = 8 << 30


class Measured(NamedTuple):
    code: Code
    run: Run
    plan: Plan
    seconds: float
    process_bytes: int

    @property
    def cells(self) -> list[object]:
        """The columns of `HEADER` after the first."""
        amounts = self.run.memory.peak, self.plan.memory_bytes, self.process_bytes
        times = self.seconds, self.plan.seconds
        return [self.run.tracker.method, *map(duration, times), *map(format_bytes, amounts)]


_measured: list[Measured] = []


def measure(spec: Spec) -> Measured:
    def work() -> tuple[Code, Run]:
        run = Run(memory_bytes=BUDGET)
        code = construct(spec, run)
        run.checkpoint.drop()  # or the run would keep the search's tables
        return code, run

    ((code, run), seconds), peak = peak_memory(lambda: timed(work))
    _measured.append(Measured(code, run, planner.plan(spec, BUDGET), seconds, peak))
    return _measured[-1]


def _errors(name: str, pairs: list[tuple[float, float]]) -> list[object]:
    factors = sorted(max(planned / true, true / planned) for planned, true in pairs)
    within = (sum(factor <= bound for factor in factors) for bound in (2, 10))
    return [name, len(factors), ratio(statistics.median(factors)), *within, ratio(factors[-1])]


def report_plans() -> None:
    """For all that this process has measured. Memory below 1 MiB counts as 1 MiB."""
    if not _measured:
        return
    times = [(found.plan.seconds, found.seconds) for found in _measured]
    memory: list[tuple[float, float]] = [
        (max(found.plan.memory_bytes, 1 << 20), max(found.run.memory.peak, 1 << 20))
        for found in _measured
    ]
    header = ["Prediction", "Cases", "Median error", "Within 2×", "Within 10×", "Worst"]
    table("The planner", header, [_errors("Time", times), _errors("Memory", memory)])
