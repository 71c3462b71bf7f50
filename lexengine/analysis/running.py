"""Runs an analysis. The kernels are loaded only then, since the API must never load them."""

from __future__ import annotations

from typing import Any

from lexengine.analysis.request import Request, parse_analysis
from lexengine.base.control import Run


def analyze(request: Request, run: Run | None = None) -> dict[str, Any]:
    """The analysis, as the API gives it, under the controls of `run` or the request's limits.

    `Run.stop` raises `Stopped`. A time or memory limit only makes parts null, with their reasons.
    """
    from lexengine.analysis.analyst import Analyst

    limits = request.limits
    run = run or Run(seconds=limits.seconds, memory_bytes=limits.memory_bytes)
    return Analyst(request, run).analyze()


def warm_up() -> None:
    """Compile the kernels for each width of weight."""
    for heaviest in (2, 200, 20_000):
        rows = [[int(i == j) for j in range(6)] + [1, i % 4] for i in range(6)]
        data = {"ring": "Z4", "generator_matrix": rows, "weight": [0, 1, heaviest, 3]}
        analyze(parse_analysis(data))
