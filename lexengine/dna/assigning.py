"""Finds the barcode that each read begins with."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lexengine.base.arrays import Elements, Flags, Integers
from lexengine.base.errors import SpecError, show
from lexengine.base.values import read_integer
from lexengine.dna.checking import metric_for
from lexengine.dna.letters import FOREIGN, NUMBERS, UNKNOWN
from lexengine.dna.sets import NamedSet, SetSource, read_set
from lexengine.dna.streams import LONGEST_READ, Reads, Source, read_stream
from lexengine.library.running import run_for
from lexengine.spec import Limits
from lexengine.spec.classic import MAX_PACKED_LENGTH

_BLOCK = 1 << 15


@dataclass(frozen=True, eq=False)
class Assignment:
    """A block of reads. Read i is `distances[i]` from barcode number `barcodes[i]`, and with a tie
    from a later one too. Both are -1 where no barcode is within `errors`.

    >>> (block,) = assign_reads(["AAAA", "CCCC"], ["AAAC", "AACC", "GGGG"], errors=2)
    >>> block.outcomes, block.distances.tolist()
    (['unique', 'tie', 'failed'], [1, 2, -1])
    """

    reads: Reads
    barcodes: Integers
    distances: Integers
    ties: Flags
    errors: int

    @property
    def failed(self) -> Flags:
        return self.barcodes < 0

    @property
    def outcomes(self) -> list[str]:
        """For each read: "unique", "tie" or "failed"."""
        return list(np.where(self.failed, "failed", np.where(self.ties, "tie", "unique")).tolist())

    @property
    def names(self) -> list[str]:
        """The first word of each read's title; in plain text, the read itself."""
        return [name.decode(errors="replace") for name in self.reads.names()]


def _listed(texts: Iterable[object]) -> Iterator[Reads]:
    rest = iter(texts)
    while block := list(islice(rest, _BLOCK)):
        for text in block:
            if not isinstance(text, str):
                raise SpecError("/reads", f"a read must be a string, got {show(text)}")
        yield Reads.of([str(text).strip().encode(errors="replace") for text in block])


def _windows(reads: Reads, offset: int, width: int, done: int) -> tuple[Elements, Integers]:
    """`width` letters of each read, filled up with unknown ones; and how many it really has."""
    starts, ends = reads.bases.T
    starts = np.minimum(starts + offset, ends)
    sizes = np.minimum(ends - starts, width)
    windows = sliding_window_view(np.frombuffer(reads.data + bytes(width), np.uint8), width)
    letters = NUMBERS.take(windows[starts])
    if sizes.min() < width:
        letters[np.arange(width) >= sizes[:, None]] = UNKNOWN
    if letters.max() == FOREIGN:
        bad = int(letters.max(axis=1).argmax())
        got = show(reads.data[slice(*reads.bases[bad])].decode(errors="replace"))
        rule = "a read has the letters A, C, G and T, and N where one is unknown"
        raise SpecError("/reads", f"read {done + bad + 1:,}: {rule}; got {got}")
    return letters, sizes


def assign_reads(
    barcodes: SetSource | NamedSet,
    reads: Source | Iterable[str],
    *,
    metric: str | None = None,
    errors: int | None = None,
    offset: int = 0,
    threads: int | None = None,
) -> Iterator[Assignment]:
    """The nearest barcode to each read, a block at a time. `reads` is a file or a list.

    The barcode begins `offset` letters into the read, and may have that many `errors`: by default
    as many as the set corrects. An N matches nothing.

    >>> reads = ["ACGTACGGA", "TTNACAGGA", "GGGGGGGGA"]
    >>> (block,) = assign_reads(["ACGTAC", "TTGACA"], reads)
    >>> block.barcodes.tolist()
    [0, 1, -1]
    """
    from lexengine.search.classic.nearest import Finder, closest_pairs

    metric, words = metric_for(barcodes, metric), read_set(barcodes).words
    length, run = words.shape[1], run_for(Limits(), threads, None)
    offset = read_integer(offset, "/offset", 0, LONGEST_READ // 2)
    if errors is None:
        errors = max(0, (closest_pairs(metric, 4, words, 0, run)[0] or 0) - 1) // 2
    radius = read_integer(errors, "/errors", 0, length)
    longest = min(length + radius, MAX_PACKED_LENGTH)
    finder, is_file = Finder(metric, radius, 4, words, run), isinstance(reads, str | os.PathLike)
    is_file = is_file or hasattr(reads, "read")
    blocks = read_stream(reads, "/reads") if is_file else _listed(reads)  # type: ignore[arg-type]

    def assigned() -> Iterator[Assignment]:
        done = 0
        for block in blocks:
            if not len(block.bases):
                continue
            letters, sizes = _windows(block, offset, longest + 1, done)
            # Only Levenshtein's distance takes a read whole, if that could be the barcode alone.
            sizes[(sizes > longest) | (metric != "levenshtein")] = length
            done += len(sizes)
            yield Assignment(block, *finder.nearest(letters, sizes), radius)

    return assigned()
