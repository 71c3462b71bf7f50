"""Building a code in your own process."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from lexengine.base.errors import Interrupted, LimitExceeded, SpecError, show
from lexengine.base.progress import Progress
from lexengine.codes.derived import code_of_reading
from lexengine.library.code import BlockCode, Code, convenient, public
from lexengine.library.making import make_code
from lexengine.library.running import keeping_partial, read_threads, run_for, with_bar
from lexengine.search import planner
from lexengine.spec import Limits, Spec, parse_spec
from lexengine.spec.reading import ROLES, read_code_file, read_fields, read_role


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
    progress: bool = False,
    insist: bool = False,
) -> Code:
    """The lexicode of a spec (Algorithm 4.1 of Antrobus and Gluesing-Luerssen).

    A bad spec raises `SpecError`. Past one of the spec's `limits` comes `LimitExceeded`, whose
    `partial` is the code reached. That, or the code of another length, can be given as `resume`.
    The `KeyboardInterrupt` of Ctrl-C has a `partial` too, and `progress` shows a bar.

    A spec that no method could finish raises `LimitExceeded` at once, unless it has `limits` or
    you `insist`.

    >>> code = build({"ring": "Z4", "length": 8, "property": {"weight": "lee", "min": 6}})
    >>> code.size, code.rank, code.generator_matrix[0].tolist()
    (256, 4, [0, 0, 0, 1, 1, 1, 1, 2])
    """
    checked = parse_spec(spec)
    if not (insist or resume or planner.is_small(checked)) and checked.limits == Limits():
        predicted = plan(checked, threads=threads)
        if predicted.verdict == "infeasible":
            advice = 'With limits={"seconds": 60} or insist=True it is tried anyway'
            raise LimitExceeded("seconds", f"{predicted.refusal}. {advice}")
    with with_bar(progress, on_progress) as tell:
        run = run_for(checked.limits, threads, tell)
        try:
            with keeping_partial(run, public):
                return public(make_code(checked, run, resume))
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
    progress: bool = False,
    insist: bool = False,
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
    return build(spec, threads=threads, on_progress=on_progress, progress=progress, insist=insist)


def linear_code(
    ring: object,
    rows: object,
    *,
    weight: object = "hamming",
    length: int | None = None,
    role: str = "generator",
) -> BlockCode:
    """The left span of any rows, with all the methods of a built code. No rows need a `length`.

    With the `role` "parity-check" the rows are checks. With "polynomial" they are the generator
    polynomial of a cyclic code, which needs a `length` too.

    >>> code = linear_code("Z4", ["1111", "0202", "0022", "2222"], weight="lee")
    >>> code.size, code.module_type, code.minimum_weight()
    (16, '4^1 2^2', Fraction(4, 1))
    >>> linear_code("F2", "x^3 + x + 1", role="polynomial", length=7)
    <MatrixCode over F2: length 7, 4 rows, 16 words, distance 3>
    """
    fields = {"ring": ring, ROLES[read_role(role)]: rows}
    reading = read_fields(fields | ({} if length is None else {"length": length}))
    return convenient(code_of_reading(reading, weight))


def read_code(
    file: os.PathLike[str] | bytes | str,
    ring: object = None,
    *,
    role: str | None = None,
    length: int | None = None,
    weight: object = "hamming",
) -> BlockCode:
    """The code in a file, which is given as a `Path`, as its bytes or as its text.

    The `role` of its rows is "generator", "parity-check", "words" or "polynomial". The file may say
    that, and its `ring`. What is doubtful but can be read gives a `UserWarning`.

    >>> read_code("C := Dual(LinearCode<GF(2), 5 | [1,1,1,1,1]>);")
    <MatrixCode over F2: length 5, 4 rows, 16 words, distance 2>
    """
    if isinstance(file, str) and re.fullmatch(r"[\w./\\~:-]{1,255}\.[a-z]{1,5}", file):
        raise SpecError("file", f"must be the text itself; for a name, give Path({show(file)})")
    data = Path(file).read_bytes() if isinstance(file, os.PathLike) else file
    reading = read_code_file(data, ring, role=role, length=length)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return convenient(code_of_reading(reading, weight))
