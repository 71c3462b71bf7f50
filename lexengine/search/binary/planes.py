"""Distance 7 and up: bit planes that lag behind the code.

Plane t has a bit for each syndrome, set if it is a sum of t or fewer of the early columns. The
other columns are late. A syndrome is ruled out if, for some j late columns, their sum moves it into
plane d - 2 - j. So a block of 512 syndromes is covered by blocks of the planes, one for each sum of
late columns that has the block's high bits. Short sums meet the densest planes and go first, and a
block is dropped as soon as it is full, which leaves most sums unused.

Only planes 3 to d - 3 exist. Plane d - 2 would hold no syndrome that is still in question. In place
of the planes below 3, what survives is tested against a hash set of the sums of two columns.

No plane is as large as the range of syndromes, and none is written while that range is scanned.
"""

from __future__ import annotations

from math import comb
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.base.control import Run
from lexengine.base.jit import inlined, kernel
from lexengine.search.binary import costs, pairs
from lexengine.search.binary.columns import Columns, aligned
from lexengine.search.binary.simd import cover

U = np.uint64

_CHUNK = 256  # blocks that are covered together: they stay in the first cache
_SLICE_STEPS = 1 << 24
_WORTH_A_THREAD = 1 << 21  # syndromes


class Sums(NamedTuple):
    """What rules a syndrome out: the `planes`, of 2^`bits` syndromes each; the `late` columns, with
    the sums of j of them in `sums[ends[j - 1]:ends[j]]`; and the hash set of pairs, `slots`."""

    planes: Array
    bits: int
    late: Integers
    sums: Integers
    ends: Integers
    slots: Integers


@inlined
def _cover_chunk(
    target: Array, at: int, planes: Array, first: int, count: int, terms: Integers, live: Integers
) -> tuple[int, int]:
    """Cover `count` blocks from `first` on. They are kept in the target from block `at` on.

    Returns how many are not full, which `live` then lists in order, and the steps taken.
    """
    for i in range(count):
        live[U(i)] = first + i
    steps, last = 0, len(terms) - 1
    for k in range(0, len(terms), 4):
        four = terms[k], terms[min(k + 1, last)], terms[min(k + 2, last)], terms[min(k + 3, last)]
        kept = 0
        for i in range(count):
            block = live[U(i)]
            live[U(kept)] = block
            kept += cover(target, at + block - first, planes, block, four)
        steps += 4 * count
        count = kept
        if count == 0:
            break
    return count, steps


@kernel
def _spread(planes: Array, at: int, terms: Integers, start: int, stop: int) -> None:
    """Cover the blocks `start:stop` of the plane that begins at block `at`."""
    live = np.empty(_CHUNK, np.int64)
    for first in range(start, stop, _CHUNK):
        _cover_chunk(planes, at + first, planes, first, min(_CHUNK, stop - first), terms, live)


@kernel
def _mark_triples(planes: Array, columns: Integers, start: int, stop: int) -> None:
    """Put in plane 3 the sums whose last column is one of `columns[start:stop]`."""
    for c in range(start, stop):
        for b in range(c + 1):
            two = columns[c] ^ (columns[b] if b < c else 0)
            planes[U(two >> 6)] |= U(1) << U(two & 63)
            for a in range(b if b < c else 0):
                three = two ^ columns[a]
                planes[U(three >> 6)] |= U(1) << U(three & 63)


@kernel
def _list_sums(late: Integers, most: int, sums: Integers, ends: Integers) -> None:
    """The sums of j late columns go to `sums[ends[j - 1]:ends[j]]`, by their last column."""
    ends[0], ends[1] = 0, len(late)
    sums[: len(late)] = late
    for size in range(2, most + 1):
        at, shorter, before = ends[size - 1], ends[size - 2], 1
        for c in range(size - 1, len(late)):
            for i in range(before):  # comb(c, size - 1) sums end before column c
                sums[U(at + i)] = sums[U(shorter + i)] ^ late[c]
            at += before
            before = before * (c + 1) // (c + 2 - size)
        ends[size] = at


@inlined
def _list_terms(sums: Integers, ends: Integers, bits: int, window: int, terms: Integers) -> int:
    """The sums that have the window's high bits, each as a place in its plane."""
    count, most = 0, len(ends) - 1
    for size in range(1, most + 1):
        plane = (most - size ^ window) << bits
        for i in range(ends[size - 1], ends[size]):
            terms[U(count)] = sums[U(i)] ^ plane
            count += sums[U(i)] >> bits == window
    return count


@kernel
def _needs_many(
    syndrome: int, late: Integers, longest: Integers, size: int, slots: Integers
) -> bool:
    """Whether d - 4 late columns and two others add up to it. `longest` are the sums of d - 5."""
    before = 1
    for c in range(size, len(late)):
        rest = syndrome ^ late[c]
        for i in range(before):
            if pairs.holds(slots, rest ^ longest[U(i)]):
                return True
        before = before * (c + 1) // (c + 1 - size)
    return False


@kernel
def _first_free(known: Sums, start: int, stop: int) -> tuple[int, bool]:
    """The first syndrome of `start:stop` that is not known to be ruled out after one slice of
    work, and whether it is free."""
    planes, bits, late, sums, ends, slots = known
    size = len(ends) - 1
    longest = sums[ends[size - 1] : ends[size]]
    terms, live = np.empty(ends[size] + 1, np.int64), np.empty(_CHUNK, np.int64)
    raw = np.empty(8 * _CHUNK + 8, np.uint64)
    covered = raw[(64 - np.int64(raw.ctypes.data) % 64) // 8 :]
    window, count, chunk, steps = -1, 0, 1, 0
    while start < stop and steps < _SLICE_STEPS:
        if start >> bits != window:
            window = start >> bits
            count = _list_terms(sums, ends, bits, window, terms)
            steps += len(terms)
        base, block = window << bits, start >> 9
        blocks = min(chunk, (min(stop + 511, base + (1 << bits)) >> 9) - block)
        covered[: 8 * blocks] = 0
        first = block - (base >> 9)
        left, taken = _cover_chunk(covered, 0, planes, first, blocks, terms[:count], live)
        steps += taken
        for i in range(8 * left):
            word = 8 * (live[i >> 3] - first) + (i & 7)
            for bit in range(64 if ~covered[word] else 0):
                syndrome = (block << 9) + 64 * word + bit
                if covered[word] >> U(bit) & U(1) or not start <= syndrome < stop:
                    continue
                if steps >= _SLICE_STEPS and syndrome > start:
                    return syndrome, False
                if not _needs_many(syndrome, late, longest, size, slots):
                    return syndrome, True
                steps += len(longest) * len(late) // size
        # Free syndromes come in bursts, so the chunks after one begin small.
        start, chunk = block + blocks << 9, min(2 * chunk, _CHUNK)
    return min(start, stop), False


def spread(run: Run, planes: Array, at: int, blocks: int, terms: Integers) -> None:
    """Cover the plane that begins at block `at` by the terms, in slices and on all threads."""
    parts = run.threads if blocks * len(terms) >= _WORTH_A_THREAD >> 4 else 1
    step = min(-(-blocks // parts), _SLICE_STEPS // len(terms))
    for base in range(0, blocks, step * parts):

        def work(part: int, base: int = base) -> None:
            first = base + part * step
            _spread(planes, at, terms, first, min(first + step, blocks))

        run.parallel(work, parts)
        run.check()


class Planes:
    """Finds the columns of one redundancy after another. `lag` is for tests and tuning."""

    name = costs.PLANES

    def __init__(self, columns: Columns, lag: int | None = None) -> None:
        self._columns = columns
        self._lag = lag
        self._count = columns.distance - 5
        self._planes = aligned(8 * self._count, np.uint64)
        self._planes[::8] = 1
        self._rank = self._early = 0  # the planes hold the `_early` columns below 2^_rank
        self._slots = self._sums = np.zeros(0, np.int64)
        self._ends = np.zeros(self._count + 1, np.int64)
        self._room = self._hashed = 0
        self._ranges: list[tuple[int, int]] = []
        self._start = self._frontier = self._stop = 0

    @property
    def _bits(self) -> int:
        return max(9, self._rank)

    def _late(self, rank: int) -> int:
        return self._columns.count - self._columns.below(rank)

    def _bytes(self, rank: int, threads: int) -> int:
        columns = self._columns
        own = costs.planes_bytes(columns.distance, rank, columns.count, self._late(rank), threads)
        return columns.held_bytes + own

    def open(self, run: Run, start: int, stop: int) -> None:
        """Prepare to scan `start:stop`."""
        distance, redundancy = self._columns.distance, stop.bit_length() - 1
        lag = self._lag or costs.best_lag(distance, redundancy)
        for rank in costs.ranks(distance, redundancy, lag, self._late):
            need = self._bytes(max(rank, self._rank), run.threads)
            if run.memory.reserve(need):
                break
        else:
            run.memory.require(need, f"the {self.name} search")
        while self._rank < rank:
            self._grow(run)
        self._ranges, self._start, self._frontier, self._stop = [], stop // 2, start, stop

    def _grow(self, run: Run) -> None:
        """Take in the columns that have the next bit. A sum that uses them is one of them plus a
        shorter sum, so each plane is covered from the finished one below it."""
        columns, start = self._columns, self._early
        self._rank += 1
        self._early = columns.below(self._rank)
        blocks = 1 << self._bits - 9
        if self._rank > 9:
            old = self._planes.reshape(self._count, -1)
            self._planes = aligned(8 * self._count * blocks, np.uint64)
            for place in range(0, 4 * blocks, _SLICE_STEPS):
                part = slice(place, min(place + _SLICE_STEPS, 4 * blocks))
                self._planes.reshape(self._count, -1)[:, part] = old[:, part]
                run.check()
            del old
        planes, new = self._planes, columns.values[start : self._early]
        step = max(1, _SLICE_STEPS // 4 // self._early**2)
        for first in range(start, self._early, step):
            _mark_triples(planes, columns.values, first, min(first + step, self._early))
            run.check()
        for plane in range(1, self._count):
            spread(run, planes, plane * blocks, blocks, new | plane - 1 << self._bits)

    def _refresh(self, run: Run) -> None:
        """Bring the hash set and the sums of late columns up to date."""
        columns, count = self._columns, self._columns.count
        late = columns.values[self._early : count]
        size = sum(comb(len(late), j) for j in range(1, self._count + 1))
        if count > self._room or size > len(self._sums):
            run.memory.require(self._bytes(self._rank, run.threads), f"the {self.name} search")
        if count > self._room:
            self._room, self._hashed = costs.planes_room(count), 0
            self._slots = np.zeros(costs.planes_slots(count), np.int64)
        if size > len(self._sums):
            self._sums = np.empty(size, np.int64)
        pairs.add_sums(self._slots, columns.values, self._hashed, count)
        self._hashed = count
        _list_sums(late, self._count, self._sums, self._ends)

    def scan(self, run: Run) -> int:
        """One slice, which appends at most one column. Returns how far the range is settled.

        What is ruled out stays ruled out, so threads may work ahead on ranges of their own. A free
        syndrome counts only once every range before it is used up.
        """
        columns, ranges = self._columns, self._ranges
        if self._hashed < columns.count:
            self._refresh(run)
        span = min((self._frontier - self._start) // (8 * run.threads), _SLICE_STEPS * 8)
        parts = run.threads if span >= _WORTH_A_THREAD else 1
        span = span if parts > 1 else 16 * _WORTH_A_THREAD
        while len(ranges) < parts and self._frontier < self._stop:
            ranges.append((self._frontier, min(self._frontier + span, self._stop)))
            self._frontier = ranges[-1][1]
        late = columns.values[self._early : columns.count]
        known = Sums(self._planes, self._bits, late, self._sums, self._ends, self._slots)
        results = run.parallel(lambda i: _first_free(known, *ranges[i]), min(parts, len(ranges)))
        is_first = True
        for i, (reached, free) in enumerate(results):
            taken = is_first and free
            if taken:
                columns.append(reached)
            ranges[i] = reached + taken, ranges[i][1]
            is_first = is_first and reached == ranges[i][1]
        ranges[:] = [(start, stop) for start, stop in ranges if start < stop]
        return int(ranges[0][0]) if ranges else self._frontier
