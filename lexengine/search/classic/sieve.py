"""The sieve: a kept word y rules out exactly the vectors y + e for which P[e] fails.

So list those e once, keep one bit for each vector of the space, and strike out y + e whenever a y
is kept. The next word is the next bit that is not struck out. A vector's index has the places of
its coefficients in the order as its digits, so that rising index is the order of Definition 3.7.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import kernel
from lexengine.base.llvm import borrowed
from lexengine.linalg.modules import inverse
from lexengine.rings.balls import Layer, next_layer, zero_layer
from lexengine.search.cells import minimum_weight
from lexengine.search.classic.kept import SLICE_FUEL, Kept, Space, is_word, keep
from lexengine.spec import Spec

_BLOCK_ENTRIES = 1 << 18
_LISTING_BYTES = 16 << 20
_LARGEST_CHUNK = 256


class Offenders(NamedTuple):
    """The e that fail P, with their digits taken a chunk at a time.

    Run k has the upper chunks `uppers[k]`, and the lowest chunks `lows[starts[k]:starts[k + 1]]`.
    `sums[x, e]` is a chunk of the index of a sum.
    """

    uppers: Elements
    starts: Integers
    lows: Elements
    sums: Elements


@kernel
def _strike(offenders: Offenders, marks: Array, index: int) -> None:
    uppers, starts, lows, sums = offenders
    size, chunks = len(sums), uppers.shape[1]
    own = np.empty(chunks, np.int64)
    for c in range(chunks):
        own[c] = index // size ** (c + 1) % size
    lowest = sums[index % size]
    for k in range(len(uppers)):
        base = 0
        for c in range(chunks - 1, -1, -1):
            base = (base + sums[np.uint64(own[c]), uppers[k, c]]) * size
        for low in lows[starts[k] : starts[k + 1]]:
            struck = np.uint64(base + lowest[low])
            marks[struck >> np.uint64(3)] |= np.uint8(1) << np.uint8(struck & np.uint64(7))


@kernel
def _strike_words(space: Space, offenders: Offenders, marks: Array, coefficients: Elements) -> None:
    places = np.empty(len(space.order), np.int64)
    for place in range(len(places)):
        places[space.order[place]] = place
    for row in coefficients:
        index = 0
        for j in range(len(row) - 1, -1, -1):
            index = index * len(places) + places[row[j]]
        _strike(offenders, marks, index)


@kernel
def _sift(
    space: Space, offenders: Offenders, marks: Array, words: Elements,
    count: int, indices: tuple[int, int], fuel: int,
) -> tuple[int, int]:  # fmt: skip
    """Keep words among the indices, while fuel and room last. Returns the new count and index."""
    index, stop = indices
    space, offenders, marks, words = borrowed((space, offenders, marks, words))
    coefficients, size = np.empty(words.shape[1], np.uint16), len(space.order)
    while index < stop and fuel > 0 and count < len(words):
        byte = marks[index >> 3]
        fuel -= 1
        if not byte >> (index & 7) & 1:
            rest = index
            for j in range(len(coefficients)):
                rest, place = divmod(rest, size)
                coefficients[j] = space.order[place]
            fuel -= 8 * len(coefficients)
            if is_word(space, coefficients, words[count]):
                _strike(offenders, marks, index)
                count = keep(space, words, count)
                if space.strands == 2:  # the basis is a named one
                    _strike_words(space, offenders, marks, words[count - 1 : count])
                fuel -= len(offenders.lows)
        index = (index | 7) + 1 if byte == 255 else index + 1
    return count, index


def _failures(spec: Spec, run: Run) -> Iterator[Elements]:
    """The vectors that lack the property, in blocks. Under a minimum weight they are a ball, and
    otherwise they are picked from all vectors."""
    bound, size, length = minimum_weight(spec.condition), spec.ring.size, spec.length
    steps, radius = (bound.weight.steps, bound.low - 1) if bound else (np.zeros(size, np.int64), 0)
    step = max(1, _BLOCK_ENTRIES // (size * length))
    waiting = [zero_layer()] if radius >= 0 else []
    while waiting:
        run.check()
        block = (layer := waiting.pop()).dense(length)
        yield block if bound else block[~spec.condition.holds(block)]
        layer = next_layer(layer, steps, length, radius)
        for first in range(0, len(layer.weights), step):
            waiting.append(Layer._make(part[first : first + step] for part in layer))


class Sieve:
    def __init__(self, kept: Kept, run: Run) -> None:
        self._kept, spec = kept, kept.spec
        self._places = np.argsort(spec.order)
        self._powers = spec.ring.size ** np.arange(spec.length)
        self._units = None if isinstance(spec.basis, str) else inverse(spec.ring, spec.basis)
        self._bytes = spec.ring.size**spec.length // 8 + 1 + _LISTING_BYTES
        self._offenders = self._list_offenders(run)
        self._marks = np.zeros(spec.ring.size**spec.length // 8 + 1, np.uint8)
        step = 1 + SLICE_FUEL // (1 + len(self._offenders.lows))
        for first in range(0, kept.count, step):
            block = self._coefficients(kept.words[first : min(first + step, kept.count)])
            _strike_words(kept.space, self._offenders, self._marks, block)
            run.check()

    def _coefficients(self, words: Elements) -> Elements:
        return words if self._units is None else self._kept.spec.ring.matmul(words, self._units)

    def _chunk_sums(self) -> Elements:
        """As many digits as keep the table small: places on the left, element numbers on top."""
        spec = self._kept.spec
        sums = digit = self._places.astype(ELEMENT)[spec.ring.add[list(spec.order)]]
        while len(sums) * len(digit) <= _LARGEST_CHUNK:
            grown = digit[:, None, :, None] * ELEMENT(len(sums)) + sums[:, None]
            sums = grown.reshape(len(digit) * len(sums), -1)
        return sums

    def _list_offenders(self, run: Run) -> Offenders:
        kept, found, sums = self._kept, [np.zeros(0, np.int64)], self._chunk_sums()
        self._bytes += sums.nbytes
        for block in _failures(kept.spec, run):
            self._bytes += 64 * len(block)
            run.memory.require(self._bytes + kept.held_bytes, "the sieve")
            found.append(
                self._coefficients(block[:, ::-1] if kept.mirrored else block) @ self._powers
            )
        uppers, lows = np.divmod(np.sort(np.concatenate(found)), len(sums))
        starts = np.flatnonzero(np.diff(uppers, prepend=-1, append=-1))
        places = [len(sums) ** c for c in range(64) if len(sums) ** (c + 1) <= self._powers[-1]]
        chunks = uppers[starts[:-1], None] // np.array(places, np.int64) % len(sums)
        return Offenders(chunks.astype(ELEMENT), starts, lows.astype(ELEMENT), sums)

    def search_level(self, run: Run) -> Iterator[float]:
        """Search the present level, giving the share of it that is done after each slice."""
        kept, spec = self._kept, self._kept.spec
        span = int(self._powers[kept.level - 1])
        above = int(self._places[0] * self._powers[kept.level :].sum())
        index = above + int(self._powers[: len(kept.floor)] @ np.array(kept.floor, np.int64))
        for done, place in enumerate(sorted(self._places[1:].tolist())):
            first = above + place * span
            index = max(index, first)
            while index < first + span:
                kept.make_room(run, self._bytes)
                kept.count, index = _sift(
                    kept.space, self._offenders, self._marks, kept.words,
                    kept.count, (index, first + span), SLICE_FUEL,
                )  # fmt: skip
                index = min(index, first + span)  # a byte that is skipped may reach further
                if index < first + span:
                    kept.mark((index // self._powers[: kept.level] % spec.ring.size).tolist())
                yield (done + (index - first) / span) / (spec.ring.size - 1)
