"""How often a hunt reaches the best known code, and how soon it finds famous codes over Z4."""

from __future__ import annotations

import argparse
import json
import random
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks import harness
from lexengine import get_ring, hunt
from lexengine.hunts import Found, warm_up
from tests.support import gap

Case = dict[str, Any]

GUAVA_LENGTHS = {2: 64, 3: 36, 4: 28}

# A name, the length, the Lee distance, the logarithm of the size to base 2, and the seconds.
FAMOUS = (
    ("lifted Golay", 24, 12, 24, 10),
    ("Kerdock", 32, 28, 12, 10),
    ("Preparata", 32, 6, 52, 10),
    ("Goethals", 32, 8, 47, 10),
    ("quadratic residue", 18, 8, 18, 10),
    ("quadratic residue", 32, 14, 32, 10),
    ("Calderbank and McGuire", 32, 12, 37, 600),
)


class _Reached(Exception):
    """Ends a hunt that has come as far as it was meant to."""


def seconds_to_reach(size: int, **request: Any) -> float | None:
    """The hunt is not told the size; it is only watched. None if it ends with fewer words."""
    began = time.perf_counter()

    def watch(found: Found) -> None:
        if found.size >= size:
            raise _Reached

    try:
        hunt(**request, on_found=watch)
    except _Reached:
        return time.perf_counter() - began
    return None


def from_guava(lengths: dict[int, int]) -> list[Case]:
    """For each length and each distance from 3 on, the greatest dimension, if that is 3 or more."""
    cases = []
    for q, longest in lengths.items():
        known = f"BoundsMinimumDistance(n, k, GF({q})).lowerBound"
        (rows,) = gap.ask_gap(f"Say(List([1..{longest}], n -> List([1..n], k -> {known})));")
        for length, distances in enumerate(rows, 1):
            for d in range(3 + (q == 2), length, 1 + (q == 2)):
                if (dimension := sum(best >= d for best in distances)) >= 3:
                    case = {"length": length, "distance": d, "dimension": dimension}
                    cases.append({"ring": f"F{q}", **case})
    return cases


def against_table(cases: list[Case], seconds: float) -> Iterator[list[object]]:
    every: list[tuple[Case, float | None]] = []
    for ring in sorted({case["ring"] for case in cases}):
        results = []
        for case in (case for case in cases if case["ring"] == ring):
            pair = {name: case[name] for name in ("ring", "length", "distance")}
            size = get_ring(ring).size ** case["dimension"]
            results.append((case, seconds_to_reach(size, **pair, seconds=seconds)))
        every += results
        missed = ["[{length},{dimension},{distance}]".format(**c) for c, t in results if t is None]
        yield [ring, *_summary(results), " ".join(missed)]
    share = sum(taken is not None for _, taken in every) / len(every)
    yield ["all", *_summary(every), f"target 95%: {harness.verdict(share >= 0.95)}"]


def _summary(results: list[tuple[Case, float | None]]) -> list[object]:
    times = [taken for _, taken in results if taken is not None]
    median = harness.duration(statistics.median(times)) if times else ""
    return [len(results), f"{len(times) / len(results):.1%}", median]


def over_z4(quick: bool) -> Iterator[list[object]]:
    for name, length, distance, bits, seconds in FAMOUS[1:2] if quick else FAMOUS:
        request = {"ring": "Z4", "weight": "lee", "length": length, "distance": distance}
        taken = seconds_to_reach(2**bits, **request, seconds=seconds)
        shown = "" if taken is None else harness.duration(taken)
        verdict = harness.verdict(taken is not None)
        yield [f"({length}, 2^{bits}, {distance})", name, shown, f"{seconds} s: {verdict}"]


def main(quick: bool, table: Path | None = None, sample: int = 100, seed: int = 0) -> None:
    warm_up()
    if table:
        cases = json.loads(table.read_text())["cases"]
    else:
        cases = from_guava({2: 10} if quick else GUAVA_LENGTHS) if gap.PROGRAM else []
    if cases := random.Random(seed).sample(cases, min(len(cases), 2 if quick else sample)):
        title = f"Hunts of 10 s against {table.name if table else 'the tables of GUAVA'}"
        header = ["Field", "Pairs", "Reach the best known", "Median time to it", "Missed"]
        harness.table(title, header, against_table(cases, 10))
    else:
        print(f"\nThere is no table to compare with: give --table, or {gap.MISSING}.")
    header = ["Length, size, Lee distance", "Known as", "Found in", "Target"]
    harness.table("Hunts over Z4", header, over_z4(quick))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small cases, to see that it runs")
    parser.add_argument(
        "--table",
        type=Path,
        help='JSON whose "cases" each have ring, length, distance and dimension; else GUAVA\'s',
    )
    parser.add_argument("--sample", type=int, default=100, help="how many pairs to draw")
    parser.add_argument("--seed", type=int, default=0, help="of the sample")
    main(**vars(parser.parse_args()))
