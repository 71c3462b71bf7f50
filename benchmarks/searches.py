"""Measures one construction beside its plan, and sums up how good the plans were."""

from __future__ import annotations

import ctypes
import gc
import statistics
from contextlib import suppress
from typing import NamedTuple

import psutil

from benchmarks.harness import duration, peak_memory, ratio, table, timed
from lexengine import Plan, Spec
from lexengine.base.control import Run
from lexengine.base.numerals import format_bytes
from lexengine.codes import Code
from lexengine.search import planner
from lexengine.search.construct import construct

HEADER = ["Code", "Method", "Time", "Planned", "Process grew by", "Planned", "Process memory"]
ERRORS = ["Prediction", "Cases", "Median error", "Within 2×", "Within 5×", "Worst"]
BUDGET = 8 << 30

_NOISE = 8 << 20  # the size of a process does not tell smaller amounts apart


class Measured(NamedTuple):
    """`process_bytes` is the greatest resident size, of which the search added `grown_bytes`."""

    code: Code
    method: str
    plan: Plan
    seconds: float
    process_bytes: int
    grown_bytes: int

    @property
    def cells(self) -> list[object]:
        """The columns of `HEADER` after the first."""
        amounts = self.grown_bytes, self.plan.memory_bytes, self.process_bytes
        times = self.seconds, self.plan.seconds
        return [self.method, *map(duration, times), *map(format_bytes, amounts)]


_measured: list[Measured] = []


def _resident_at_rest() -> int:
    """Memory that earlier work has freed is given back first, or a search would reuse it unseen."""
    gc.collect()
    with suppress(AttributeError, OSError):  # only the GNU C library has it
        ctypes.CDLL(None).malloc_trim(0)
    return int(psutil.Process().memory_info().rss)


def measure(spec: Spec) -> Measured:
    def work() -> tuple[Code, str]:
        run = Run(memory_bytes=BUDGET)
        code = construct(spec, run)
        run.checkpoint.drop()  # or the run would keep the search's tables
        return code, run.tracker.method

    before = _resident_at_rest()
    ((code, method), seconds), peak = peak_memory(lambda: timed(work, most=1))
    seconds = timed(work)[1] if seconds < 1 else seconds  # repeats would blur the memory
    plan = planner.plan(spec, BUDGET)
    _measured.append(Measured(code, method, plan, seconds, peak, max(0, peak - before)))
    return _measured[-1]


def errors(name: str, pairs: list[tuple[float, float]]) -> list[object]:
    factors = sorted(max(planned / true, true / planned) for planned, true in pairs)
    within = (sum(factor <= bound for factor in factors) for bound in (2, 5))
    return [name, len(factors), ratio(statistics.median(factors)), *within, ratio(factors[-1])]


def report_plans() -> None:
    """For all that this process has measured. Memory below 8 MiB counts as 8 MiB."""
    if not _measured:
        return
    times = [(found.plan.seconds, found.seconds) for found in _measured]
    memory: list[tuple[float, float]] = [
        (max(found.plan.memory_bytes, _NOISE), max(found.grown_bytes, _NOISE))
        for found in _measured
    ]
    table("The planner", ERRORS, [errors("Time", times), errors("Memory", memory)])
