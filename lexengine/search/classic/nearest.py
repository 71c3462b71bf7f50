"""Two questions for an index: which words are closest together, and which is nearest to a read."""

from __future__ import annotations

import math

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Flags, Integers, row_keys
from lexengine.base.control import Run
from lexengine.base.jit import lean
from lexengine.search.classic.index import Index, Search, Tables, find


@lean
def _pairs(tables: Tables, search: Search, first: int, last: int, pairs: Integers) -> int:
    """Count the later words near each of `first:last`, and write the pairs while there is room."""
    count = 0
    for word in range(first, last):
        for k in range(find(tables, search, tables.words[word], len(search.found))):
            if search.found[k, 0] > word:
                if count < len(pairs):
                    pairs[count, 0], pairs[count, 1] = word, search.found[k, 0]
                count += 1
    return count


def _repeated_pairs(words: Elements, most: int) -> tuple[int, list[list[int]]]:
    _, kinds, copies = np.unique(row_keys(words), return_inverse=True, return_counts=True)
    pairs: list[list[int]] = []
    for word in np.flatnonzero(copies[kinds] > 1)[: 2 * most].tolist():
        later = word + 1 + np.flatnonzero(kinds[word + 1 :] == kinds[word])
        pairs += [[word, other] for other in later[: most - len(pairs)].tolist()]
    return sum(math.comb(count, 2) for count in copies[copies > 1].tolist()), pairs


def closest_pairs(
    metric: str, letters: int, words: Elements, most: int, run: Run
) -> tuple[int | None, int, list[list[int]]]:
    """The least distance, the number of pairs that have it, and up to `most` of them. With
    `most` = 0 the count may stop short."""
    if len(words) < 2:
        return None, 0, []
    radius, (count, pairs) = 0, _repeated_pairs(words, most)
    while not count:
        radius += 1
        index = Index(metric, radius, letters, words.shape, run)
        index.add(words)
        search = index.new_search()
        for first in range(0, len(words), index.step):
            room, last = np.zeros((most - len(pairs), 2), np.int64), first + index.step
            found = _pairs(index.tables, search, first, min(last, len(words)), room)
            count, pairs = count + found, pairs + room[:found].tolist()
            run.check()
            if count and not most:
                break
    return radius, count, sorted(pairs)


@lean
def _nearest(
    tables: Tables, search: Search, reads: Elements, sizes: Integers, answers: Integers
) -> None:
    """For each read: the first of the nearest words, its distance, and how many are that near."""
    for i in range(len(reads)):
        best, least, count = -1, -1, 0
        for k in range(find(tables, search, reads[i, : sizes[i]], len(search.found))):
            word, gap = search.found[k, 0], search.found[k, 1]
            if best < 0 or gap < least:
                best, least, count = word, gap, 1
            elif gap == least:
                best, count = min(best, word), count + 1
        answers[i, 0], answers[i, 1], answers[i, 2] = best, least, count


class Finder:
    """Finds the nearest of the words within a radius, on all the run's threads."""

    def __init__(self, metric: str, radius: int, letters: int, words: Elements, run: Run) -> None:
        self._index, self._run = Index(metric, radius, letters, words.shape, run), run
        self._index.add(words)
        self._searches = [self._index.new_search() for _ in range(run.threads)]

    def nearest(self, reads: Elements, sizes: Integers) -> tuple[Integers, Integers, Flags]:
        """For each `reads[i, :sizes[i]]`: the word's number and distance, or -1; and any tie."""
        answers, threads = np.empty((len(reads), 3), np.int64), len(self._searches)
        step = min(self._index.step, -(-len(reads) // threads))

        def work(thread: int) -> None:
            for first in range(thread * step, len(reads), threads * step):
                part, search = slice(first, first + step), self._searches[thread]
                _nearest(self._index.tables, search, reads[part], sizes[part], answers[part])

        self._run.parallel(work, threads)
        return answers[:, 0], answers[:, 1], answers[:, 2] > 1


def warm_up() -> None:
    words, run = np.eye(2, dtype=ELEMENT), Run(threads=1)
    closest_pairs("hamming", 2, words, 1, run)
    Finder("hamming", 1, 2, words, run).nearest(words, np.array([2, 2]))
