"""The bytes that the sweeps read and write in a second, beside a plain read of as much memory.

The tables are far larger than the caches.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks import harness
from benchmarks.harness import timed
from benchmarks.rings import on_a_random_basis, spec_of
from lexengine.base import host
from lexengine.base.arrays import Array
from lexengine.base.control import Run
from lexengine.library.warmup import warm_up
from lexengine.search.binary.columns import aligned
from lexengine.search.binary.planes import spread
from lexengine.search.cells import cells_for
from lexengine.search.general.cosets import Cosets
from lexengine.search.general.demands import scalars_for
from lexengine.search.general.table import Table

_TERMS = 16


def _read(parts: list[Array], part: int) -> None:
    parts[part].max()


def _plain_read(run: Run, bits: int) -> float:
    words = np.ones(1 << bits - 2, np.uint64)
    read = partial(_read, np.array_split(words, run.threads))
    return words.nbytes / timed(partial(run.parallel, read, run.threads))[1]


def _coset_table(run: Run, bits: int) -> float:
    """One more coordinate over Z4: each cell is the best of four, and is written once."""
    spec = on_a_random_basis(spec_of("Z4", bits // 2, "lee", 8))
    cells = cells_for(spec)
    assert cells is not None
    table = Table(Cosets(spec), cells, scalars_for(spec))
    table.cover(3, run)  # by now both copies of the table are in memory
    _, seconds = timed(lambda: table.cover(table.covered + 1, run), most=spec.length - 3)
    return 5 * table.size / seconds


def _bit_planes(run: Run, bits: int) -> float:
    """One more plane: each block is read, takes in a block for each term, and is written."""
    planes = aligned(2 << bits - 3, np.uint64)
    planes[:] = 1  # no block ever fills, so the sweep reads every term
    terms, blocks = np.random.default_rng(1).integers(0, 8 << bits, _TERMS), 1 << bits - 6
    _, seconds = timed(partial(spread, run, planes, blocks, blocks, terms))
    return (_TERMS + 2) * planes.nbytes / 2 / seconds


def _lines(bits: int) -> Iterator[list[object]]:
    for threads in sorted({1, host.cores()}):
        run = Run(threads=threads)
        plain = _plain_read(run, bits)
        speeds = (sweep(run, bits) for sweep in (_coset_table, _bit_planes))
        shares = (f"{speed / 1e9:.1f} GB/s, {speed / plain:.0%}" for speed in speeds)
        yield [threads, f"{plain / 1e9:.1f} GB/s", *shares]


def main(quick: bool) -> None:
    warm_up()
    header = ["Threads", "A plain read", "The coset table", "The bit planes"]
    harness.table("Sweeps and the memory's bandwidth", header, _lines(22 if quick else 28))


if __name__ == "__main__":
    harness.run(main)
