"""Runs an analysis. The kernels are loaded only then, since the API must never load them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from lexengine.analysis.report import Report, Unfinished
from lexengine.analysis.request import Request, parse_analysis
from lexengine.base.control import Run


def analyze(
    request: Request,
    run: Run | None = None,
    saved: Mapping[str, Any] | None = None,
    on_advance: Callable[[Unfinished], None] | None = None,
) -> dict[str, Any]:
    """The analysis, as the API gives it, under the controls of `run` or the request's limits.

    `Run.stop` raises `Stopped`. A time or memory limit only makes parts null, with their reasons.
    Each `Unfinished` stage goes to `on_advance`, or else is offered as the run's checkpoint, and
    another call can go on from its `saved`.
    """
    from lexengine.analysis.analyst import Analyst

    limits = request.limits
    run = run or Run(seconds=limits.seconds, memory_bytes=limits.memory_bytes)

    def offer(unfinished: Unfinished) -> None:
        run.checkpoint.offer(lambda: unfinished)

    return Analyst(request, run, Report(request, saved or {}, on_advance or offer)).analyze()


def warm_up() -> None:
    """Compile the kernels of each method, and those that count for each width of weight."""
    for heaviest in (2, 200, 20_000):
        rows = [[int(i == j) for j in range(10)] + [1, i % 4] for i in range(10)]
        data = {"ring": "Z4", "generator_matrix": rows, "weight": [0, 1, heaviest, 3]}
        analyze(parse_analysis(data))
    analyze(parse_analysis({"ring": "Z4", "generator_matrix": [[1] * 61], "weight": "lee"}))
    powers = [[pow(x, i, 101) for x in range(14)] for i in range(8)]
    analyze(
        parse_analysis({"ring": "F101", "generator_matrix": powers, "parts": ["minimum_weight"]})
    )
