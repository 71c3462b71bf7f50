"""Low rates over rings: beside the first release, and beyond its reach."""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from typing import Any
from unittest.mock import patch

import lexengine
from benchmarks import harness, release
from benchmarks.harness import agree, duration, peak_memory, ratio, table, timed, verdict
from benchmarks.rings import on_a_random_basis, spec_of
from lexengine import Spec, parse_spec
from lexengine.base.numerals import format_bytes
from lexengine.search.general import costs
from lexengine.search.general.warmup import warm_up

Lines = Iterator[list[object]]

GIB = 1 << 30

HARD = [
    spec_of("Z4", 20, "lee", 16),
    spec_of("F3", 28, "hamming", 15),
    spec_of("Z8", 16, "homogeneous", 10),
    spec_of("Z4", 29, "lee", 12),
    spec_of("F4", 28, "hamming", 10),
    spec_of("F5", 26, "hamming", 9),
    spec_of("F8", 22, "hamming", 8),
    spec_of("M2(F2)", 11, "rank", 8),
    spec_of("Z4", 23, "lee", 14, zero_satisfies=True),
    spec_of("Z9", 16, "homogeneous", 9, zero_satisfies=True),
]
REACH = [
    spec_of("Z4", 28, "lee", 16),
    spec_of("Z4", 36, "lee", 12),
    spec_of("F3", 36, "hamming", 15),
    spec_of("F4", 28, "hamming", 12),
    spec_of("M2(F2)", 14, "rank", 8),
]

_BUILD = """
import statistics, time
import lexengine

def measure(spec):
    times = []
    while sum(times) < 0.5:
        began = time.perf_counter()
        try:
            code = lexengine.build(spec)
        except lexengine.LimitExceeded:
            return None, time.perf_counter() - began
        times.append(time.perf_counter() - began)
    return code.generator_matrix.tolist(), statistics.median(times)

def main(specs):
    lexengine.lexicode("F3", 22, 12)  # this and the shorter codes load the kernels
    for spec in specs:
        lexengine.build(spec | {"length": spec["length"] * 2 // 3})
    return [measure(spec) for spec in specs]
"""


def _name(spec: dict[str, Any]) -> str:
    condition, zero = spec["property"], ", P[0]" * spec.get("zero_satisfies", False)
    return f"{spec['ring']}, n = {spec['length']}, {condition['weight']} {condition['min']}{zero}"


def _beside_the_release(specs: list[dict[str, Any]]) -> Lines:
    """Where the first release meets a limit, its time and the gain are only lower bounds."""
    limited = [spec | {"limits": {"seconds": 30, "memory_bytes": 4 * GIB}} for spec in specs]
    sides, gains = [release.call(_BUILD, limited, released=side) for side in (True, False)], []
    for spec, (old_rows, before), (rows, now) in zip(specs, *sides, strict=True):
        agree(rows is not None and old_rows in (rows, None), _name(spec))
        gains.append(before / now)
        over = "" if old_rows else "over "
        yield [_name(spec), over + duration(before), duration(now), over + ratio(gains[-1]), ""]
    summary = ("Median", statistics.median(gains), 100), ("Least", min(gains), 20)
    for name, gain, target in summary if specs is HARD else ():
        yield [name, "", "", ratio(gain), f"{ratio(target)}: {verdict(gain >= target)}"]


def _beyond(name: str, spec: Spec, most_seconds: int, most_bytes: int) -> list[object]:
    """No older search reaches these. So another window size and the analysis check them."""
    limited = spec.document | {"limits": {"memory_bytes": most_bytes}}
    (code, seconds), peak = peak_memory(lambda: timed(lambda: lexengine.build(limited)))
    inner, outer = costs.window_columns(spec.ring.size)
    with patch.object(costs, "window_columns", lambda size: (inner, outer - 1)):
        agree(lexengine.build(limited).to_bytes() == code.to_bytes(), f"{name}, by two windows")
    least = lexengine.linear_code(spec.ring, code.generator_matrix).minimum_weight(spec.weight)
    agree(least is not None and least >= spec.document["property"]["min"], f"{name}, analysed")
    met = verdict(seconds < most_seconds and peak < most_bytes)
    target = f"{most_seconds} s, {format_bytes(most_bytes)}: {met}"
    return [name, code.module_type, duration(seconds), format_bytes(peak), target]


def _reach(quick: bool) -> Lines:
    for spec in REACH[-1:] if quick else REACH:
        yield _beyond(_name(spec), parse_spec(spec), 60, 4 * GIB)
    spec = spec_of("Z4", 18 if quick else 24, "lee", 12)
    yield _beyond(f"{_name(spec)}, random basis", on_a_random_basis(spec), 5, 3 * GIB // 2)


def main(quick: bool) -> None:
    warm_up()
    lines = _beside_the_release([spec_of("Z4", 14, "lee", 12)] if quick else HARD)
    table(
        "Low rates beside the first release", ["Code", "0.1.0", "Now", "Speed-up", "Target"], lines
    )
    table("Beyond its reach", ["Code", "Type", "Time", "Process memory", "Target"], _reach(quick))


if __name__ == "__main__":
    harness.run(main)
