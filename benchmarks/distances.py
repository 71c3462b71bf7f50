"""Minimum distances from bare matrices, beside GUAVA's C program and the first release."""

from __future__ import annotations

import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import lexengine
from benchmarks import harness, release
from benchmarks.harness import agree, duration, ratio, timed, verdict
from lexengine.base.arrays import Array

_GUAVA = next(Path("/usr/lib/gap/pkg/guava/bin").glob("*/minimum-weight"), None)

# Rates from low to high, at lengths where the other side takes from 1 to 60 s.
_BESIDE_GUAVA = [
    ("F2", 500, 26), ("F2", 150, 38), ("F2", 120, 40), ("F2", 116, 58), ("F2", 110, 70),
    ("F3", 200, 18), ("F3", 84, 28), ("F3", 64, 42),
]  # fmt: skip
_BESIDE_RELEASE = [
    ("F4", 72, 24, "hamming"), ("F4", 68, 34, "hamming"), ("F5", 63, 21, "hamming"),
    ("F5", 56, 28, "hamming"), ("Z4", 72, 24, "lee"), ("Z4", 64, 32, "lee"),
]  # fmt: skip

_IN_THE_RELEASE = """
import time, lexengine

def main(ring, rows, weight):
    lexengine.linear_code(ring, [row[:30] for row in rows[:15]], weight=weight).minimum_weight()
    began = time.perf_counter()
    found = lexengine.linear_code(ring, rows, weight=weight).minimum_weight()
    return int(found), time.perf_counter() - began
"""


def _random_rows(ring: str, length: int, rank: int) -> Array:
    return np.random.default_rng(0).integers(lexengine.get_ring(ring).size, size=(rank, length))


def _ours(ring: str, rows: Array, weight: str = "hamming") -> tuple[int, float]:
    """Each run starts from the matrix. The first, which may load kernels, does not count."""

    def work() -> int:
        return int(lexengine.linear_code(ring, rows, weight=weight).minimum_weight() or 0)

    work()
    return timed(work)


def _by_guava(ring: str, rows: Array) -> tuple[int, float]:
    with tempfile.NamedTemporaryFile("w") as file:
        header = f"{len(rows)} {rows.shape[1]} {lexengine.get_ring(ring).size}"
        np.savetxt(file.name, rows, "%d", header=header, comments="")
        began = time.perf_counter()
        output = subprocess.check_output([str(_GUAVA), file.name], text=True)
    return int(re.findall(r"Minimum weight: (\d+)", output)[-1]), time.perf_counter() - began


def _compared(
    cases: list[tuple[str, int, int, str]], is_guava: bool, least: int
) -> Iterator[list[object]]:
    gains = []
    for ring, length, rank, weight in cases:
        rows, name = _random_rows(ring, length, rank), f"{ring} [{length},{rank}], {weight}"
        distance, seconds = _ours(ring, rows, weight)
        theirs = (
            _by_guava(ring, rows)
            if is_guava
            else release.call(_IN_THE_RELEASE, ring, rows.tolist(), weight, released=True)
        )
        agree(theirs[0] == distance, name)
        gains.append(gain := theirs[1] / seconds)
        times = duration(theirs[1]), duration(seconds)
        yield [name, distance, *times, ratio(gain), ratio(least), verdict(gain >= least)]
    median = statistics.median(gains)
    yield ["Median", "", "", "", ratio(median), ratio(10), verdict(median >= 10)]


def _quadratic_residue(length: int) -> Array:
    residues = np.zeros(length, int)
    residues[np.arange(1, length) ** 2 % length] = 1
    return np.array([np.roll(residues, shift) for shift in range(length)])


def _powers(field: str, count: int) -> Array:
    """Row i holds the i-th powers of 1, a, a^2, ..., for an a that generates the field's units."""
    ring = lexengine.get_ring(field)
    for a in range(2, ring.size):
        cycle = [ring.one]
        while (power := int(ring.mul[cycle[-1], a])) != ring.one:
            cycle.append(power)
        if len(cycle) == ring.size - 1:
            break
    return np.asarray(np.array(cycle)[np.outer(range(count), range(len(cycle))) % len(cycle)])


def _bch(degree: int, designed: int) -> Array:
    """The binary words with the zeros a, a^2, ... An element's bits are its coordinates."""
    zeros = _powers(f"F{2**degree}", designed)[1:]
    checks = np.vstack([zeros >> bit & 1 for bit in range(degree)])
    return lexengine.linear_code("F2", checks).parity_check_matrix


def _named(quick: bool) -> Iterator[list[object]]:
    """Each is also run with its columns shuffled, so that it is not seen to be cyclic."""
    cases = [
        ("Quadratic residue", "F2", _quadratic_residue(23 if quick else 103), 7 if quick else 19),
        ("BCH", "F2", _bch(5, 7) if quick else _bch(7, 11), 7 if quick else 11),
        (
            "Reed-Solomon",
            *(("F16", _powers("F16", 7)) if quick else ("F32", _powers("F32", 23))),
            9,
        ),
    ]
    for name, ring, rows, published in cases:
        shuffled = rows[:, np.random.default_rng(0).permutation(rows.shape[1])]
        (distance, seconds), (again, longer) = _ours(ring, rows), _ours(ring, shuffled)
        agree(distance == again == published, name)
        shape = f"[{rows.shape[1]},{lexengine.linear_code(ring, rows).rank}]"
        times = duration(seconds), duration(longer)
        yield [f"{name} {shape}", distance, *times, "60 s", verdict(max(seconds, longer) <= 60)]


def main(quick: bool) -> None:
    beside_guava = [("F2", 60, 30), ("F3", 40, 20)] if quick else _BESIDE_GUAVA
    rest = ["Lexicode", "Ratio", "Target", "Verdict"]
    if _GUAVA:
        lines = _compared([(*case, "hamming") for case in beside_guava], True, 3)
        harness.table("Random codes, beside GUAVA", ["Code", "Distance", "GUAVA", *rest], lines)
    else:
        print("\nGUAVA's program minimum-weight is not installed.")
    lines = _compared([("F4", 30, 15, "hamming")] if quick else _BESIDE_RELEASE, False, 10)
    harness.table("Random codes, beside the release", ["Code", "Distance", "Release", *rest], lines)
    header = ["Code", "Distance", "Time", "Shuffled", "Target", "Verdict"]
    harness.table("Classical codes", header, _named(quick))


if __name__ == "__main__":
    harness.run(main)
