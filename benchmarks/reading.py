"""How the time to read a file grows with its size, in each family of formats."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import lexengine
from benchmarks import harness
from lexengine.base import format_bytes


def _rows(small: int) -> Iterator[tuple[str, ...]]:
    for name in ("txt", "csv", "json", "npy", "mtx", "gap", "magma", "latex"):
        times = []
        for count in (small, 8 * small):
            rows = np.random.default_rng(1).integers(4, size=(count, 512))
            data = b"".join(lexengine.linear_code("F4", rows).export(name))
            read, seconds = harness.timed(partial(lexengine.read_matrix_file, "F4", data), most=3)
            harness.agree(np.array_equal(read, rows), name)
            times.append(seconds)
        growth = harness.ratio(times[1] / times[0])
        yield name, format_bytes(len(data)), harness.duration(times[1]), growth


def main(quick: bool) -> None:
    small = 2 if quick else 64
    header = ("Format", "File", "Time", "Against an eighth of the rows")
    harness.table(f"Reading {8 * small} rows of length 512 over F4", header, _rows(small))


if __name__ == "__main__":
    harness.run(main)
