"""The headline searches beside the first release. The two sides take turns, in new processes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from benchmarks import harness, release
from benchmarks.harness import duration, ratio

_BUILD = """
import hashlib, statistics, time
import lexengine

def measure(spec, budget):
    times = []
    while len(times) < 2 or sum(times[1:]) < budget:  # the first run loads the kernels
        began = time.perf_counter()
        code = lexengine.build(spec)
        times.append(time.perf_counter() - began)
    rows = hashlib.sha256(code.rows.dense().tobytes()).hexdigest()
    return rows, statistics.median(times[1:])

def main(specs, budget):
    return [measure(spec, budget) for spec in specs]
"""


def _spec(ring: str, length: int, least: int, weight: str = "hamming", **more: Any) -> Any:
    return {"ring": ring, "length": length, "property": {"weight": weight, "min": least}, **more}


CASES = {
    "The octacode": _spec("Z4", 8, 6, "lee"),
    "Binary [44,19,12]": _spec("F2", 44, 12),
    "Binary [20,8,8]": _spec("F2", 20, 8),
    "Binary [2149,2122,5]": _spec("F2", 2149, 5),
    "Binary [305,275,7]": _spec("F2", 305, 7),
    "Binary [55,19,16]": _spec("F2", 55, 16),
    "Binary [69,6,33]": _spec("F2", 69, 33),
    "Z4, n = 128, Lee 6": _spec("Z4", 128, 6, "lee"),
    "Z4, n = 48, Lee 8": _spec("Z4", 48, 8, "lee"),
    "F3, n = 100, Hamming 6": _spec("F3", 100, 6),
    "F4, n = 100, Hamming 5": _spec("F4", 100, 5),
    "M2(F2), n = 20, rank sum 4": _spec("M2(F2)", 20, 4, "rank"),
    "Classic, F3, n = 12, d = 4": _spec("F3", 12, 4, construction="classic"),
}


def _rows(names: list[str], budget: float, rounds: int) -> Iterator[list[str]]:
    specs = [CASES[name] for name in names]
    runs = [release.call(_BUILD, specs, budget, released=side) for side in (True, False) * rounds]
    for name, results in zip(names, zip(*runs, strict=True), strict=True):
        harness.agree(len({rows for rows, _ in results}) == 1, name)
        before, now = (min(seconds for _, seconds in results[side::2]) for side in (0, 1))
        yield [name, duration(before), duration(now), ratio(before / now)]


def main(quick: bool) -> None:
    rows = _rows([*CASES][2:3], 0.01, 1) if quick else _rows([*CASES], 0.3, 2)
    harness.table("Beside the first release", ["Code", "0.1.0", "Now", "Speed-up"], rows)


if __name__ == "__main__":
    harness.run(main)
