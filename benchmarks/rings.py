"""Codes over other rings and with other properties: their reach, their growth, and small specs."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import lexengine
from benchmarks import harness
from benchmarks.harness import agree, duration, ratio, table, timed, verdict
from benchmarks.searches import BUDGET, HEADER, measure
from lexengine import Spec, parse_spec
from lexengine.library.warmup import warm_up
from lexengine.search.reference import literal_search

Lines = Iterator[list[object]]


def spec_of(ring: str, length: int, weight: str, least: int, **more: Any) -> dict[str, Any]:
    condition = {"weight": weight, "min": least} | more.pop("also", {})
    return {"ring": ring, "length": length, "property": condition, **more}


def on_a_random_basis(spec: dict[str, Any]) -> Spec:
    [member] = lexengine.expand_batch({"spec": spec, "vary": {"/basis": {"random": 1, "seed": 1}}})
    return parse_spec(member)


OCTACODE = spec_of("Z4", 8, "lee", 6)
REACH: dict[str, dict[str, Any] | Spec] = {
    "F4, n = 100, Hamming 5": spec_of("F4", 100, "hamming", 5),
    "F2[u]/(u^2), n = 64, Lee 6": spec_of("F2[u]/(u^2)", 64, "lee", 6),
    "GR(4,2), n = 40, Hamming 4": spec_of("GR(4,2)", 40, "hamming", 4),
    "M2(F2), n = 20, rank sum 4": spec_of("M2(F2)", 20, "rank", 4),
    "Z10, n = 20, homogeneous 4, P[0]": spec_of("Z10", 20, "homogeneous", 4, zero_satisfies=True),
    "Z4, n = 24, Lee 8, random basis": on_a_random_basis(spec_of("Z4", 24, "lee", 8)),
    "F2, n = 40, Hamming 8, random basis": on_a_random_basis(spec_of("F2", 40, "hamming", 8)),
    "F2, n = 48, self-orthogonal, weights 8, 12, ...": spec_of(
        "F2", 48, "hamming", 8, also={"multiple_of": 4}, self_orthogonal=True
    ),
    "Z4, n = 24, Euclidean 16, 24, ..., P[0]": spec_of(
        "Z4", 24, "euclidean", 16, also={"multiple_of": 8}, zero_satisfies=True
    ),
    "Z9, n = 16, isotropic": {"ring": "Z9", "length": 16, "property": {"isotropic": True}},
    "F256, n = 12, Hamming 4": spec_of("F256", 12, "hamming", 4),
}
GROWTH = {
    ("Z4", "lee", 6): (32, 64, 128, 256),
    ("Z4", "lee", 8): (24, 32, 48),
    ("F3", "hamming", 6): (25, 50, 100, 200),
    ("F5", "hamming", 5): (20, 40, 80),
    ("Z4", "lee", 16): (16, 18, 20),
}


def _reach(quick: bool) -> Lines:
    for name, spec in list(REACH.items())[: 2 if quick else None]:
        found = measure(parse_spec(spec))
        met = found.seconds < 60 and found.process_bytes < BUDGET
        yield [name, *found.cells, found.code.module_type, verdict(met)]


def _growth(quick: bool) -> Lines:
    for (ring, weight, least), lengths in GROWTH.items():
        for length in lengths[: 1 if quick else None]:
            found = measure(parse_spec(spec_of(ring, length, weight, least)))
            yield [f"{ring}, n = {length}, {weight.title()} {least}", *found.cells]


def _small() -> Lines:
    """From the spec as a dictionary to the code."""
    code, seconds = timed(partial(lexengine.build, OCTACODE), most=2000)
    selected, literal = timed(partial(literal_search, parse_spec(OCTACODE)))
    agree(code.generator_matrix.tolist() == [row for row, _ in selected], "the octacode")
    gain = ratio(literal / seconds)
    yield [duration(seconds), "1 ms", verdict(seconds < 1e-3), duration(literal), gain]


def main(quick: bool) -> None:
    warm_up()
    table("The octacode", ["Time", "Target", "Verdict", "The literal search", "Ratio"], _small())
    table("Reach (target: a minute and 8 GiB)", [*HEADER, "Type", "Verdict"], _reach(quick))
    table("Growth with length", HEADER, _growth(quick))


if __name__ == "__main__":
    harness.run(main)
