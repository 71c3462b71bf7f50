"""Finds the listed words that are near a given one, without comparing it with them all.

Cut the places into r + k parts. Then r errors leave k parts whole, so a word within r is found in
one of the tables that file the words by k parts each. Insertions and deletions also move the
parts, so under them k is 1 and each part is looked up at several shifts. With k = 0 there is one
table, and all words are compared.
"""

from __future__ import annotations

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Flags, Integers
from lexengine.base.control import Run
from lexengine.base.jit import lean
from lexengine.base.llvm import prefetch
from lexengine.search.classic.edits import HAMMING, SEQLEV, distance_to, mark
from lexengine.spec.classic import METRICS

_MOST_TABLES = 16
_PROBE_COST = 2.0  # in comparisons
_SLICE_WORK = 4_000_000  # comparisons


class Tables(NamedTuple):
    """Table t files a word under a hash with the `factors[t]`, which are 0 outside its parts. A
    slot's latest word is in `heads`, the one before it in `links`, and -1 ends the chain. A search
    looks in each table, at each shift, that a row of `probes` names."""

    metric: int
    radius: int
    words: Elements
    factors: Integers
    probes: Integers
    heads: Array
    links: Array


class Search(NamedTuple):
    """One thread's scratch. Rows of `chains` hold a word's number and a table, and those of
    `found` a word's number and its distance."""

    matches: Integers
    chains: Integers
    is_found: Flags
    found: Integers


@lean
def _slot(factors: Integers, word: Elements, shift: int, slots: int) -> int:
    key = np.int64(0)
    for j in range(max(0, -shift), min(len(factors), len(word) - shift)):
        key += factors[j] * word[j + shift]
    return int(key >> 32 & (slots - 1))


@lean
def _file(tables: Tables, first: int, last: int) -> None:
    _, _, words, factors, _, heads, links = tables
    for table in range(len(heads)):
        for word in range(first, last):
            slot = _slot(factors[table], words[word], 0, heads.shape[1])
            links[word, table], heads[table, slot] = heads[table, slot], word


@lean
def _follow(tables: Tables, chains: Integers, waiting: int, word: int, table: int) -> int:
    """Note a chain's next word, if it has one. Returns the number of chains that go on."""
    chains[waiting, 0], chains[waiting, 1] = word, table
    prefetch(tables.words, word * tables.words.shape[1])
    prefetch(tables.links, word * tables.links.shape[1] + table)
    return waiting + (1 if word >= 0 else 0)


@lean
def find(tables: Tables, search: Search, word: Elements, most: int) -> int:
    """Write the words within the radius to `search.found`, up to `most` of them. Returns their
    number. `word` may have the letter after the last, which matches nothing."""
    metric, radius, words, factors, probes, heads, links = tables
    matches, chains, is_found, found = search
    mark(matches, word)
    for p in range(len(probes)):
        table, shift = probes[p, 0], probes[p, 1]
        chains[p, 0] = _slot(factors[table], word, shift, heads.shape[1])
        prefetch(heads, table * heads.shape[1] + chains[p, 0])
    count = waiting = 0
    for p in range(len(probes)):
        waiting = _follow(tables, chains, waiting, heads[probes[p, 0], chains[p, 0]], probes[p, 0])
    while waiting and count < most:  # a step along each chain in turn, so that their loads overlap
        walked, waiting = waiting, 0
        for p in range(walked):
            other, table = chains[p, 0], chains[p, 1]
            waiting = _follow(tables, chains, waiting, links[other, table], table)
            gap = distance_to(metric, matches, len(word), words[other], radius)
            if gap <= radius and not is_found[other] and count < most:
                is_found[other], found[count, 0], found[count, 1] = True, other, gap
                count += 1
    for k in range(count):
        is_found[found[k, 0]] = False
    return count


@lean
def _admit(tables: Tables, search: Search, strands: Elements, count: int, taken: Flags) -> int:
    """Take each candidate `strands[i]` that is far from all words, while there is room."""
    for i in range(len(strands)):
        taken[i] = count + strands.shape[1] <= len(tables.words)
        for strand in range(strands.shape[1]):
            taken[i] = taken[i] and not find(tables, search, strands[i, strand], 1)
        if taken[i]:
            for strand in range(strands.shape[1]):
                for j in range(strands.shape[2]):
                    tables.words[count + strand, j] = strands[i, strand, j]
            _file(tables, count, count + strands.shape[1])
            count += strands.shape[1]
    return count


def _layout(
    metric: int, radius: int, letters: int, length: int, size: int
) -> tuple[float, Flags, Integers]:
    """The comparisons that a search takes, the places of each table, and the probes."""
    places = length - radius if metric == SEQLEV else length  # the end may be pushed out
    layouts = [(float(size), np.zeros((1, length), bool), np.zeros((1, 2), np.int64))]
    for whole in range(1, min(places - radius, _MOST_TABLES if metric == HAMMING else 1) + 1):
        if whole > 1 and math.comb(radius + whole, whole) > _MOST_TABLES:
            break
        part_of = np.arange(length) * (radius + whole) // places
        choices = combinations(range(radius + whole), whole)
        keyed = np.array([np.isin(part_of, parts) for parts in choices])
        # Some whole part, the p-th, has at most p errors before it.
        reaches = [0 if metric == HAMMING else table for table in range(len(keyed))]
        probes = np.array([(t, s) for t, far in enumerate(reaches) for s in range(-far, far + 1)])
        chains = size * float(letters) ** -keyed.sum(axis=1)
        layouts.append((float((_PROBE_COST + chains[probes[:, 0]]).sum()), keyed, probes))
    return min(layouts, key=lambda layout: layout[0])


class Index:
    """Up to `capacity` words over that many `letters`, to be searched within `radius`."""

    def __init__(
        self, metric: str, radius: int, letters: int, shape: tuple[int, int], run: Run
    ) -> None:
        capacity, length = shape
        kind = METRICS.index(metric)
        cost, keyed, probes = _layout(kind, radius, letters, length, capacity)
        slots = 2 << capacity.bit_length()
        each = 2 * length + 4 * len(keyed) + 17 * run.threads
        run.memory.require(capacity * each + 4 * len(keyed) * slots, "the index of the words")
        factors = np.random.PCG64(0).random_raw(length).view(np.int64) * keyed
        self.tables = Tables(
            kind, radius, np.zeros(shape, ELEMENT), factors, probes,
            np.full((len(keyed), slots), -1, np.int32), np.zeros((capacity, len(keyed)), np.int32),
        )  # fmt: skip
        self.count, self._letters = 0, letters
        self.step = max(1, int(_SLICE_WORK / (cost + 8)))
        """As many searches as make a slice of work."""
        self._search = self.new_search()

    def new_search(self) -> Search:
        capacity = len(self.tables.words)
        return Search(
            np.zeros(self._letters + 1, np.int64),
            np.zeros((len(self.tables.probes), 2), np.int64),
            np.zeros(capacity, bool),
            np.zeros((capacity, 2), np.int64),
        )

    def add(self, words: Elements) -> None:
        first, self.count = self.count, self.count + len(words)
        self.tables.words[first : self.count] = words
        _file(self.tables, first, self.count)

    def admit(self, strands: Elements, run: Run) -> Flags:
        """Add, in turn, each candidate whose `strands[i]` are farther than the radius from all
        words so far. Returns which were added."""
        taken = np.zeros(len(strands), bool)
        for first in range(0, len(strands), self.step):
            part = slice(first, first + self.step)
            block = np.ascontiguousarray(strands[part])
            self.count = _admit(self.tables, self._search, block, self.count, taken[part])
            run.check()
        return taken
