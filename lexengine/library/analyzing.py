"""Analysing a code in your own process."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lexengine import analysis
from lexengine.base.errors import LimitExceeded
from lexengine.base.progress import Progress
from lexengine.codes.block import BlockCode
from lexengine.library.running import run_for


def analyze(
    code: BlockCode,
    *,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    **fields: Any,
) -> dict[str, Any]:
    """The analysis that the API gives. The `fields` are those of its request: `weight`,
    `property`, `zero_satisfies`, `parts` and `limits`.

    >>> from lexengine import linear_code
    >>> found = analyze(linear_code("F2", ["111000"]), property={"weight": "hamming", "min": 3})
    >>> found["covering_radius"], found["satisfies"], found["is_maximal"], found["witness"]
    (4, True, False, [0, 0, 0, 1, 1, 1])
    """
    request = analysis.request_for(code, fields)
    return analysis.analyze(request, run_for(request.limits, threads, on_progress))


def one_part(code: BlockCode, part: str, weight: object) -> Any:
    """That member of the analysis, or `LimitExceeded` with the reason why it is out of reach."""
    found = analyze(code, weight=weight, parts=[part])
    if reason := found["skipped"].get(part):
        raise LimitExceeded("memory_bytes" if found["limited"] else "seconds", reason)
    return found[part]
