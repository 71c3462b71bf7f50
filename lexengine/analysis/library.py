"""Analysing a code in your own process."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lexengine import analysis
from lexengine.analysis.request import read_matrix_code
from lexengine.block import BlockCode, MatrixCode
from lexengine.control import Progress, Run
from lexengine.errors import LimitExceeded
from lexengine.fields import read_integer
from lexengine.library import MAX_THREADS


def linear_code(
    ring: object, rows: object, *, weight: object = "hamming", length: int | None = None
) -> MatrixCode:
    """The left span of any rows, with all the methods of a built code. No rows need a `length`.

    >>> code = linear_code("Z4", ["1111", "0202", "0022", "2222"], weight="lee")
    >>> code.size, code.module_type, code.minimum_weight()
    (16, '4^1 2^2', Fraction(4, 1))
    """
    fields = {"ring": ring, "generator_matrix": rows} | (
        {} if length is None else {"length": length}
    )
    return read_matrix_code(fields, weight)


def analyze(
    code: BlockCode,
    *,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    **fields: Any,
) -> dict[str, Any]:
    """The analysis that the API gives. The `fields` are those of its request: `weight`,
    `property`, `zero_satisfies`, `parts` and `limits`.

    >>> found = analyze(linear_code("F2", ["111000"]), property={"weight": "hamming", "min": 3})
    >>> found["covering_radius"], found["satisfies"], found["is_maximal"], found["witness"]
    (4, True, False, [0, 0, 0, 1, 1, 1])
    """
    request = analysis.request_for(code, fields)
    run = Run(
        threads=None if threads is None else read_integer(threads, "threads", 1, MAX_THREADS),
        seconds=request.limits.seconds,
        memory_bytes=request.limits.memory_bytes,
        on_progress=on_progress,
    )
    return analysis.analyze(request, run)


def one_part(code: BlockCode, part: str, weight: object) -> Any:
    """That member of the analysis, or `LimitExceeded` with the reason why it is out of reach."""
    found = analyze(code, weight=weight, parts=[part])
    if reason := found["skipped"].get(part):
        raise LimitExceeded("memory_bytes" if found["limited"] else "seconds", reason)
    return found[part]
