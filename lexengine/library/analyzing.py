"""Analysing a code in your own process."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lexengine import analysis
from lexengine.base.errors import LimitExceeded
from lexengine.base.progress import Progress
from lexengine.codes.block import BlockCode
from lexengine.library.running import keeping_partial, run_for, with_bar


def analyze(
    code: BlockCode,
    *,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    progress: bool = False,
    **fields: Any,
) -> dict[str, Any]:
    """The analysis that the API gives. The `fields` are those of its request: `weight`,
    `property`, `zero_satisfies`, `parts` and `limits`. `progress` shows a bar.

    >>> from lexengine import linear_code
    >>> found = analyze(linear_code("F2", ["111000"]), property={"weight": "hamming", "min": 3})
    >>> found["covering_radius"], found["satisfies"], found["is_maximal"], found["witness"]
    (4, True, False, [0, 0, 0, 1, 1, 1])
    """
    request = analysis.request_for(code, fields)
    with with_bar(progress, on_progress) as tell:
        run = run_for(request.limits, threads, tell)
        with keeping_partial(run, lambda unfinished: unfinished.analysis):
            found = analysis.analyze(request, run)
    if request.in_own_weight and found["minimum_weight"] is not None:
        code.kept["minimum_weight"] = found["minimum_weight"]
    return found


def with_parts(code: BlockCode, *parts: str, **options: Any) -> dict[str, Any]:
    """An analysis that has those, or `LimitExceeded` with the reason why one is out of reach."""
    found = analyze(code, parts=parts, **options)
    for reason in found["skipped"].values():
        error = LimitExceeded(found.get("limit") or "seconds", reason)
        error.partial = found
        raise error
    return found
