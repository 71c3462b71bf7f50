"""Weight distributions by going through the words.

The words that end in one column with one entry x are a coset of those that end earlier. A unit u
that keeps the weight maps that coset onto the one for ux, so one x of each orbit is enough.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, islice
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from lexengine.analysis import costs
from lexengine.analysis.information_sets import multiples_of_pivots
from lexengine.analysis.packed import FORMAT, Tile, in_rounds, packing_for, tiles
from lexengine.analysis.tally import count_sums
from lexengine.base.arrays import Elements, Integers
from lexengine.base.control import Run
from lexengine.linalg.modules import Span
from lexengine.linalg.rows import Rows
from lexengine.rings import Ring

_FEW_WORDS = 1 << 16  # so many are counted in one piece, multiples and all
_BYTES_PER_WEIGHT = 400


class _Piece(NamedTuple):
    """A tile of the sums of these lists, which stands for so many `times` as many words."""

    lists: list[Elements]
    tile: Tile
    times: int


class Listing:
    """Counts the words of each weight, in steps, in the left span of the rows."""

    def __init__(self, ring: Ring, rows: Elements, steps: Integers) -> None:
        self._span, self._packing = Span(ring, rows[:, rows.any(axis=0)]), packing_for(ring, steps)
        self._counts, self._done = Counter[int](), 0

    @property
    def counts(self) -> dict[int, int]:
        """Lightest first."""
        return dict(sorted(self._counts.items()))

    @property
    def saved(self) -> dict[str, Any]:
        """JSON from which another listing of the same rows can `resume`."""
        return {"format": FORMAT, "pieces": self._done, "counts": list(self._counts.items())}

    def resume(self, saved: dict[str, Any]) -> None:
        if saved["format"] == FORMAT:
            self._counts, self._done = Counter(dict(saved["counts"])), saved["pieces"]

    def rounds(self, run: Run) -> Iterator[float]:
        """Does the work, and yields now and then what share of it is done."""
        if not self._span.pivots:
            self._counts[0] = 1
            return
        alphabet, found = self._packing.alphabet, list[dict[int, int]]()
        heaviest = self._span.length * int(self._packing.steps.max())

        def work(piece: _Piece) -> bool:
            left, right = (side.sums(alphabet, piece.lists) for side in piece.tile)
            counts = count_sums(alphabet, left, right, heaviest)
            found.append({weight: count * piece.times for weight, count in counts.items()})
            return False

        for done in in_rounds(run, islice(self._pieces(), self._done, None), work):
            while found:
                self._counts.update(found.pop())
            self._done += len(done)
            held = costs.WORKING_BYTES + _BYTES_PER_WEIGHT * len(self._counts)
            if heaviest >= costs.MOST_BINS:
                run.memory.require(held, "counting weights")
            yield self._counts.total() / self._span.size

    def _pieces(self) -> Iterator[_Piece]:
        span, packing = self._span, self._packing
        lists = [packing.pack(multiples) for multiples in multiples_of_pivots(span)]
        seconds = costs.seconds_per_word(span.length, packing.steps)
        for count, leaders, times in self._cosets([len(multiples) for multiples in lists]):
            terms = [*lists[:count], packing.pack(leaders)]
            for tile in tiles([len(term) for term in terms], terms[0].shape[1], seconds):
                yield _Piece(terms, tile, times)

    def _cosets(self, primes: list[int]) -> Iterator[tuple[int, Elements, int]]:
        """The span in parts (t, V, k): each of V plus the sums of the first t pivots, standing for
        k such cosets."""
        span, ring = self._span, self._span.ring
        columns = sorted(column for column, _ in span.pivots)
        few = sum(size <= _FEW_WORDS for size in accumulate(primes, mul))
        first = columns.index(columns[few]) if few < len(columns) else few
        yield first, np.zeros((1, span.length), np.uint16), 1
        orbits = ring.mul[costs.keeping_units(ring, self._packing.steps)].min(axis=0)
        for column in sorted(set(columns[first:])):
            leaders = span.leaders(column)[1:]
            _, chosen, sizes = np.unique(orbits[leaders[:, column]], True, return_counts=True)
            for size in sorted(set(sizes.tolist())):
                yield columns.index(column), leaders[chosen[sizes == size]], size


def listed_weights(words: Rows, steps: Integers) -> dict[int, int]:
    found: Counter[int] = Counter()
    for block in words.blocks():
        found.update(steps[block].sum(axis=1).tolist())
    return dict(sorted(found.items()))
