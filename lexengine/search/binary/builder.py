"""Builds the classical binary lexicode, by the search that suits its distance."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import Protocol

import numpy as np

from lexengine.base.arrays import ELEMENT
from lexengine.base.control import Run
from lexengine.linalg.rows import Rows
from lexengine.search.binary import costs, lowrate, lowrate_cost
from lexengine.search.binary.columns import Columns
from lexengine.search.binary.planes import Planes
from lexengine.search.binary.sieve import Sieve
from lexengine.search.interface import Selection

_MEASURABLE = 1 << 24  # below this syndrome, work is over before anyone asks how far it is


class Scanner(Protocol):
    """Appends to its `Columns` the free syndromes of one redundancy after another."""

    name: str

    def open(self, run: Run, start: int, stop: int) -> None:
        """Prepare to scan `start:stop`."""

    def scan(self, run: Run) -> int:
        """One slice. Returns the syndrome below which the range is settled."""


class BinaryBuilder:
    """A `Builder` for F2, a named basis and Hamming weight at least `distance`.

    Tests pass `scanner` to force a search.
    """

    def __init__(
        self,
        length: int,
        distance: int,
        known: Selection | None = None,
        scanner: Callable[[Columns], Scanner] | None = None,
    ) -> None:
        self._length = length
        self._scanner = scanner or (Sieve if distance < costs.PLANES_DISTANCE else Planes)
        self._search: Columns | lowrate.LowRate
        if scanner or distance < costs.LOW_RATE_DISTANCE:
            self._search = Columns(distance, length, known)
        elif known is None:
            self._search = lowrate.LowRate(distance)
        else:
            self._search = lowrate.LowRate(
                distance, _integers(known.rows), known.searched, known.bookmarks
            )

    def selection(self) -> Selection:
        search = self._search
        if isinstance(search, Columns):
            return search.selection()
        rows, searched = search.state
        levels = np.array([row.bit_length() for row in rows], np.int64)
        return Selection(_sparse(rows, self._length), levels, searched, None, search.bookmarks)

    def complete(self, run: Run) -> None:
        search = self._search
        if isinstance(search, Columns):
            self._fill(run, search)
            return

        def report() -> None:
            run.report(level=search.state[1], size=1 << len(search.state[0]))

        run.tracker.method = lowrate_cost.METHOD
        report()
        search.advance(run, self._length, on_level=report)

    def _fill(self, run: Run, columns: Columns) -> None:
        if columns.distance <= 3 or columns.complete:
            run.tracker.method = costs.CLOSED
            self._report(run, columns)
            run.memory.require(
                costs.code_bytes(self._length, self._length.bit_length()), "the code"
            )
            if not columns.complete:
                columns.write_closed_form()
            self._report(run, columns)
            return
        scanner = self._scanner(columns)
        run.tracker.method = scanner.name
        self._report(run, columns)
        while not columns.complete:
            start, stop = columns.first_open, 1 << columns.last.bit_length()
            if start < stop:
                scanner.open(run, start, stop)
                while (start := scanner.scan(run)) < stop and not columns.complete:
                    columns.bookmark = [columns.count, start]
                    self._report(run, columns)
            if not columns.complete:
                columns.append(stop)
            self._report(run, columns)

    @staticmethod
    def _report(run: Run, columns: Columns) -> None:
        done = None
        if columns.last >= _MEASURABLE:
            reach = partial(costs.last_syndrome, columns.distance)
            done = reach(columns.count) / reach(len(columns.values))
        run.report(level=columns.count + columns.parity, size=1 << columns.dimension, done=done)


def _integers(rows: Rows) -> list[int]:
    """Each row as an integer whose bit j is its entry j."""
    packed = (np.packbits(block, axis=1, bitorder="little") for block in rows.blocks())
    return [int.from_bytes(row.tobytes(), "little") for block in packed for row in block]


def _sparse(rows: Sequence[int], length: int) -> Rows:
    """The inverse of `_integers`."""
    starts = np.array([0, *accumulate(row.bit_count() for row in rows)], np.int64)
    columns = np.empty(starts[-1], ELEMENT)
    for i, row in enumerate(rows):
        octets = np.frombuffer(row.to_bytes((length + 7) // 8, "little"), np.uint8)
        columns[starts[i] : starts[i + 1]] = np.unpackbits(octets, bitorder="little").nonzero()[0]
    return Rows(length, starts, columns, np.ones(len(columns), ELEMENT))


def warm_up() -> None:
    """Compile and cache every binary search's kernels."""
    for distance in (5, 7):
        BinaryBuilder(40, distance).complete(Run(threads=1))
    lowrate.warm_up()
