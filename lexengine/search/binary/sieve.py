"""Distance 5: a sieve of the syndromes by sums of two columns, with no table of syndromes.

Call a column new if it has the top bit of the present redundancy, and old if not. A syndrome with
that bit is ruled out by one new column and at most two old ones, or by three new ones. The sums of
old columns are sorted into buckets by their high bits. So in a window of syndromes that share high
bits, each new column strikes out one bucket, moved by its own low bits.

While many syndromes of a window are left, they are struck out in a map that fits the cache. The
last few are looked for in the buckets, 32 entries at a time, and the window ends with the last.
Three new columns rarely matter: only what survives is tested against a hash set of their pairs.

What is ruled out stays ruled out. So threads sieve windows ahead with the columns known so far, and
one thread then takes the survivors in order, against the columns that have come since.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.base.control import Run
from lexengine.base.jit import inlined, kernel
from lexengine.base.llvm import borrowed, prefetch
from lexengine.search.binary import costs, pairs
from lexengine.search.binary.columns import Columns, aligned
from lexengine.search.binary.simd import matches

U = np.uint64

_LINE = 32  # entries; a bucket is whole cache lines, filled up with copies of its first entry
_FEW = 24  # survivors that are cheaper to look for than to strike out
_AHEAD = 3  # buckets that are loaded ahead of use
_SLICE_PAIRS = 1 << 22
_SLICE_SYNDROMES = 1 << 24
_WORTH_A_THREAD = 1 << 17  # syndromes


class Buckets(NamedTuple):
    """The low `bits` of the sums of two old columns; bucket b, of those with the high bits b, is
    `entries[starts[b]:starts[b + 1]]`."""

    starts: Integers
    entries: Array
    bits: int


@kernel
def _count(old: Integers, start: int, stop: int, bits: int, counts: Integers) -> None:
    for j in range(start, stop):
        for i in range(j):
            counts[U((old[U(i)] ^ old[j]) >> bits)] += 1


@kernel
def _fill(old: Integers, start: int, stop: int, bits: int, ends: Integers, entries: Array) -> None:
    mask = (1 << bits) - 1
    for j in range(start, stop):
        for i in range(j):
            pair = old[U(i)] ^ old[j]
            at = ends[U(pair >> bits)]
            entries[U(at)] = pair & mask
            ends[U(pair >> bits)] = at + 1


@kernel
def _pad(starts: Integers, ends: Integers, entries: Array) -> None:
    for bucket in range(len(ends)):
        for at in range(ends[bucket], starts[bucket + 1]):
            entries[at] = entries[starts[bucket]]


@inlined
def _load_ahead(buckets: Buckets, new: Integers, j: int, base: int) -> None:
    starts, entries, bits = buckets
    if j + 4 * _AHEAD < len(new):
        prefetch(starts, (new[U(j + 4 * _AHEAD)] ^ base) >> bits)
    if j + _AHEAD < len(new):
        bucket = (new[U(j + _AHEAD)] ^ base) >> bits
        first = starts[U(bucket)]
        for at in range(first, min(starts[U(bucket + 1)], first + 24 * _LINE), _LINE):
            prefetch(entries, at)


@kernel
def _strike(buckets: Buckets, new: Integers, base: int, struck: Array, j: int, enough: int) -> int:
    """Strike out in the window's map by the columns from j on, until `enough` marks are made.
    Returns the next column."""
    buckets, new = borrowed((buckets, new))
    starts, entries, bits = buckets
    mask = (1 << bits) - 1
    while j < len(new) and enough > 0:
        _load_ahead(buckets, new, j, base)
        bucket, low = (new[U(j)] ^ base) >> bits, U(new[U(j)] & mask)
        first, last = starts[U(bucket)], starts[U(bucket + 1)]
        for at in range(first, last, _LINE):
            for i in range(_LINE):
                struck[U(entries[U(at + i)]) ^ low] = 1
        enough -= last - first
        j += 1
    return j


@kernel
def _look_for(buckets: Buckets, new: Integers, left: Integers, count: int) -> int:
    """Of the first `count` syndromes, which share a window, keep those that no column rules out."""
    buckets, new = borrowed((buckets, new))
    starts, entries, bits = buckets
    mask = (1 << bits) - 1
    base = left[0]
    for j in range(len(new)):
        _load_ahead(buckets, new, j, base)
        column = new[U(j)]
        bucket = (column ^ base) >> bits
        first, last = starts[U(bucket)], starts[U(bucket + 1)]
        kept = 0
        for i in range(count):
            syndrome, found = left[U(i)], 0
            for at in range(first, last, _LINE):
                found |= matches(entries, at, (syndrome ^ column) & mask)
            left[U(kept)] = syndrome
            kept += found == 0
        count = kept
        if count == 0:
            break
    return count


@inlined
def _unstruck(struck: Array, base: int, size: int, left: Integers) -> int:
    words, count = struck.view(np.uint64), 0
    for line in range(0, size, 64):
        full = U(0x0101010101010101)
        for i in range(8):
            full &= words[U((line >> 3) + i)]
        if full != U(0x0101010101010101):
            for low in range(line, min(line + 64, size)):
                left[U(count)] = base + low
                count += struck[U(low)] == 0
    return count


@inlined
def _keep_unstruck(struck: Array, mask: int, left: Integers, count: int) -> int:
    kept = 0
    for i in range(count):
        left[U(kept)] = left[U(i)]
        kept += struck[U(left[U(i)] & mask)] == 0
    return kept


@kernel
def _sieve(
    buckets: Buckets, new: Integers, start: int, stop: int, out: Integers
) -> tuple[int, int]:
    """List the survivors of the windows from `start` on, while a window's worth of room is left.
    Returns where it stopped, and how many they are."""
    size, found = 1 << buckets.bits, 0
    struck = np.empty(max(size, 64), np.uint8)
    while start < stop and found + size < len(out):
        struck[:] = 0
        # Each window's worth of marks leaves 1/e of the survivors.
        marks = int(size * np.log(max(size / _FEW, 2)))
        j = _strike(buckets, new, start, struck, 0, marks)
        left = out[found:]
        count = _unstruck(struck, start, size, left)
        while count > 2 * _FEW and j < len(new):
            j = _strike(buckets, new, start, struck, j, size // 2)
            count = _keep_unstruck(struck, size - 1, left, count)
        if count:
            found += _look_for(buckets, new[j:], left, count)
        start += size
    return start, found


@inlined
def _is_three_new(syndrome: int, new: Integers, slots: Integers) -> bool:
    for j in range(len(new)):
        if j + 16 < len(new):
            prefetch(slots, np.int64(pairs.home(slots, syndrome ^ new[j + 16])))
        if pairs.holds(slots, syndrome ^ new[j]):
            return True
    return False


@kernel
def _settle(
    buckets: Buckets, new: Integers, sieved: int, known: int, slots: Integers, left: Integers
) -> int:
    """Extend `new[:known]`, while it has room, by those that are free among the survivors of
    `new[:sieved]`. Returns how many columns are then known."""
    struck, mask = np.empty(1 << buckets.bits, np.uint8), (1 << buckets.bits) - 1
    while len(left) and known < len(new):
        count = np.searchsorted(left, left[0] | mask, side="right")
        own, left, applied = left[:count], left[count:], sieved
        while len(own) and known < len(new):
            if applied < known:
                since, applied = new[applied:known], known
                if len(own) > _FEW:
                    struck[:] = 0
                    _strike(buckets, since, own[0], struck, 0, 1 << 62)
                    own = own[: _keep_unstruck(struck, mask, own, len(own))]
                else:
                    own = own[: _look_for(buckets, since, own, len(own))]
                continue
            if not _is_three_new(own[0], new[:known], slots):
                new[known] = own[0]
                pairs.add_sums(slots, new, known, known + 1)
                known += 1
            own = own[1:]
    return known


class Sieve:
    """Finds the columns of one redundancy after another. `window_bits` is for tests and tuning."""

    name = costs.SIEVE

    def __init__(self, columns: Columns, window_bits: int = costs.WINDOW_BITS) -> None:
        self._columns, self._window_bits = columns, window_bits
        self._starts = self._slots = np.zeros(0, np.int64)
        self._entries = np.zeros(0, np.uint16)
        self._outs: list[Integers] = []
        self._bits = self._old = self._room = self._cursor = self._stop = 0

    def _bytes(self, room: int, threads: int) -> int:
        buckets = self._stop >> self._bits + 1
        own = costs.sieve_bytes(self._old, room, buckets, self._bits, threads)
        return self._columns.held_bytes + own

    def open(self, run: Run, start: int, stop: int) -> None:
        """Prepare to scan `start:stop`."""
        columns, top = self._columns, stop.bit_length() - 2
        self._starts = self._slots = np.zeros(0, np.int64)
        self._entries, self._outs = np.zeros(0, np.uint16), []
        self._bits, self._old, self._room = min(top, self._window_bits), columns.below(top), 0
        self._cursor, self._stop = start >> self._bits << self._bits, stop
        run.memory.require(self._bytes(self._next_room(), run.threads), f"the {self.name}")
        # With 0 as a column, pairs include the single ones. The empty sum is bucket 0's first.
        old = np.concatenate([[0], columns.values[: self._old]])
        ends = np.zeros(1 << top - self._bits, np.int64)
        ends[0] = 1
        step = max(1, _SLICE_PAIRS // len(old))
        slices = [(first, min(first + step, len(old))) for first in range(0, len(old), step)]
        for first, last in slices:
            _count(old, first, last, self._bits, ends)
            run.check()
        self._starts = np.zeros(len(ends) + 1, np.int64)
        ends += _LINE - 1
        ends &= -_LINE
        ends.cumsum(out=self._starts[1:])
        self._entries = aligned(self._starts[-1], np.uint16)
        ends[:] = self._starts[:-1]
        ends[0] = 1
        for first, last in slices:
            _fill(old, first, last, self._bits, ends, self._entries)
            run.check()
        _pad(self._starts, ends, self._entries)

    def _next_room(self) -> int:
        columns = self._columns
        room = costs.sieve_room(self._old, columns.count - self._old)
        return min(room, len(columns.values) - self._old)

    def _rehash(self, run: Run) -> None:
        self._room = self._next_room()
        run.memory.require(self._bytes(self._room, run.threads), f"the {self.name}")
        self._slots = np.zeros(0, np.int64)  # the two tables are never held together
        self._slots = np.zeros(costs.sieve_slots(self._room), np.int64)
        new = self._columns.values[self._old : self._columns.count]
        step = max(1, _SLICE_PAIRS // 4 // len(new))
        for first in range(0, len(new), step):
            pairs.add_sums(self._slots, new, first, min(first + step, len(new)))
            run.check()

    def scan(self, run: Run) -> int:
        """One slice, which may append many columns. Returns how far the range is settled."""
        columns, bits, start, stop = self._columns, self._bits, self._cursor, self._stop
        if columns.count - self._old >= self._room:
            self._rehash(run)
        # Columns come fastest at the start of a range, where working far ahead would be in vain.
        span = min((start - stop // 2) // (4 * run.threads), (stop - start) // run.threads)
        span = max(1, min(span, _SLICE_SYNDROMES) >> bits) << bits
        parts = run.threads if span >= _WORTH_A_THREAD else 1
        if parts > len(self._outs):
            if not run.memory.reserve(self._bytes(self._room, parts)):
                parts = len(self._outs) or 1
            self._outs += [np.empty(2 << bits, np.int64) for _ in range(parts - len(self._outs))]
        buckets, sieved = Buckets(self._starts, self._entries, bits), columns.count - self._old
        new = columns.values[self._old : self._old + self._room]

        def work(part: int) -> tuple[int, int]:
            first = start + part * span
            return _sieve(buckets, new[:sieved], first, min(first + span, stop), self._outs[part])

        for part, (reached, count) in enumerate(run.parallel(work, parts)):
            known, left = columns.count - self._old, self._outs[part][:count]
            known = _settle(buckets, new, sieved, known, self._slots, left)
            columns.count = self._old + known
            self._cursor = reached if known < len(new) else columns.last >> bits << bits
            if self._cursor < start + (part + 1) * span:
                break
        return int(self._cursor)
