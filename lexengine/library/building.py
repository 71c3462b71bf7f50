"""Building a code in your own process."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from lexengine.analysis.request import read_matrix_code
from lexengine.base.errors import Interrupted, SpecError
from lexengine.base.progress import Progress
from lexengine.library.code import Code, MatrixCode, public
from lexengine.library.running import read_threads, run_for
from lexengine.search import planner
from lexengine.search.construct import construct
from lexengine.spec import Spec, parse_spec


def plan(spec: Mapping[str, Any] | Spec, *, threads: int | None = None) -> planner.Plan:
    """The method, time and memory that `build` is expected to take. Nothing is searched.

    >>> plan({"ring": "Z4", "length": 8, "property": {"weight": "lee", "min": 6}}).verdict
    'feasible'
    """
    checked = parse_spec(spec)
    return planner.plan(checked, checked.limits.memory_bytes, read_threads(threads))


def build(
    spec: Mapping[str, Any] | Spec,
    *,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    resume: Code | None = None,
) -> Code:
    """The lexicode of a spec (Algorithm 4.1 of Antrobus and Gluesing-Luerssen).

    A bad spec raises `SpecError`. Past one of the spec's `limits` comes `LimitExceeded`, whose
    `partial` is the code reached. That, or the code of another length, can be given as `resume`.

    >>> code = build({"ring": "Z4", "length": 8, "property": {"weight": "lee", "min": 6}})
    >>> code.size, code.rank, code.generator_matrix[0].tolist()
    (256, 4, [0, 0, 0, 1, 1, 1, 1, 2])
    """
    checked = parse_spec(spec)
    try:
        return public(construct(checked, run_for(checked.limits, threads, on_progress), resume))
    except Interrupted as error:
        error.partial = error.partial and public(error.partial)
        raise


def lexicode(
    ring: object,
    length: int,
    distance: object = None,
    *,
    weight: object = None,
    property: Mapping[str, Any] | Callable[[tuple[int, ...]], object] | None = None,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    **fields: Any,
) -> Code:
    """`build` from plain arguments: a minimum `distance` in a `weight`, a `property`, or both.

    The property may be your own function of a tuple of element numbers; it then runs in the
    interpreter. Other keywords are the spec's fields.

    >>> lexicode("F2", 24, 8).size
    4096
    >>> lexicode("Z4", 4, property=lambda x: x == x[::-1]).generator_matrix.tolist()
    [[0, 1, 1, 0], [1, 0, 0, 1]]
    """
    parts: list[object] = [] if property is None else [property]
    if distance is not None:
        parts.insert(0, {"weight": "hamming" if weight is None else weight, "min": distance})
    elif weight is not None:
        raise SpecError("distance", "a weight needs a distance, got None")
    if not parts:
        raise SpecError("distance", "give a distance, a property or both; got neither")
    condition = parts[0] if len(parts) == 1 else {"all": parts}
    spec = {"ring": ring, "length": length, "property": condition, **fields}
    return build(spec, threads=threads, on_progress=on_progress)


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
    code = read_matrix_code(fields, weight)
    return MatrixCode(code.ring, code.rows, code.weight)
