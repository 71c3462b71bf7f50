"""Decoding up to a radius, for a code with too many words and too many cosets for a table.

Errors are tried by the number t of their nonzero entries, meeting in the middle: the syndromes of
all errors with a entries are sorted once, and a word looks itself up less each error with t - a.
An error with more than t entries weighs at least t + 1 of the lightest element, so anything found
below that is the nearest, and so are all its ties.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers
from lexengine.codes.coding.nearest import Nearest
from lexengine.linalg.systematic import Systematic

_SORTING = 60  # for each pattern, in lookups
_CHUNK_ENTRIES = 1 << 21


class _Patterns(NamedTuple):
    """Errors with one number of entries, in the order of their syndromes' keys."""

    columns: Elements
    values: Elements
    syndromes: Elements
    keys: Array


def _ranges(starts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """The members of all the ranges, each with the number of its range."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (starts - np.cumsum(counts) + counts)[owners]


class PatternSearch:
    """Its tables are built as they are needed, and within `work`."""

    def __init__(self, form: Systematic, steps: Integers, work: float) -> None:
        self._form, self._steps, self._lightest = form, steps, int(steps[1:].min())
        self._each = len(form.checks) * (1 + len(form.relations.columns)) + _SORTING
        self._mixers = np.random.default_rng(0).integers(0, 1 << 64, len(form.checks), np.uint64)
        nothing, zero = np.zeros((1, 0), ELEMENT), np.zeros((1, len(form.checks)), ELEMENT)
        self._levels = {0: _Patterns(nothing, nothing, zero, self._keys(zero))}
        self._sorted = self._most_entries(work / 2)

    def radius_within(self, word_work: float) -> int:
        """How far it can look, in steps, with that much work for each word."""
        entries = self._sorted + min(self._sorted, self._most_entries(word_work))
        return (entries + 1) * self._lightest - 1

    def _work(self, entries: int) -> int:
        form = self._form
        return int(math.comb(form.length, entries) * (form.ring.size - 1) ** entries * self._each)

    def _split_work(self, entries: int, words: int, tabled: int) -> int:
        return self._work(tabled) + words * self._work(entries - tabled)

    def _most_entries(self, work: float) -> int:
        entries = total = 0
        while entries < self._form.length and (total := total + self._work(entries + 1)) <= work:
            entries += 1
        return entries

    def _keys(self, syndromes: Elements) -> Array:
        """Equal for congruent syndromes. Others rarely collide, and what they find is checked."""
        return np.asarray(self._form.relations.reduce(syndromes) @ self._mixers)

    def _level(self, entries: int) -> _Patterns:
        if entries not in self._levels:
            ring, shorter = self._form.ring, self._level(entries - 1)
            first = shorter.columns[:, -1].astype(np.int64) + 1 if entries > 1 else np.zeros(1, int)
            kinds = ring.size - 1
            owners, symbols = _ranges(first * kinds, (self._form.length - first) * kinds)
            column, value = (
                (symbols // kinds).astype(ELEMENT),
                (symbols % kinds + 1).astype(ELEMENT),
            )
            own = ring.mul[value[:, None], self._form.unit_syndromes[column]]
            syndromes = ring.add[shorter.syndromes[owners], own]
            keys = self._keys(syndromes)
            order = np.argsort(keys)
            columns = np.column_stack([shorter.columns[owners], column])
            values = np.column_stack([shorter.values[owners], value])
            self._levels[entries] = _Patterns(
                *(a[order] for a in (columns, values, syndromes, keys))
            )
        return self._levels[entries]

    def decode(self, words: Elements, radius: int, spend: Callable[[float], None]) -> Nearest:
        """Exact for each word that has a codeword within `radius`, which must be in reach."""
        found, syndromes = Nearest(*words.shape), self._form.syndromes(words)
        for entries in range(self._form.length + 1):
            pending = np.flatnonzero(np.minimum(found.steps, radius) >= entries * self._lightest)
            if not len(pending):
                break
            tabled = min(
                range((entries + 1) // 2, min(entries, self._sorted) + 1),
                key=partial(self._split_work, entries, len(pending)),
            )
            each = self._work(entries - tabled)
            spend(len(pending) * each)
            table, probes = self._level(tabled), self._level(entries - tabled)
            step = max(1, _CHUNK_ENTRIES // (each + words.shape[1]))
            for first in range(0, len(pending), step):
                self._match(found, pending[first : first + step], syndromes, table, probes, spend)
        return found

    def _match(
        self,
        found: Nearest,
        words: Integers,
        syndromes: Elements,
        table: _Patterns,
        probes: _Patterns,
        spend: Callable[[float], None],
    ) -> None:
        form, ring = self._form, self._form.ring
        rests = ring.add[syndromes[words, None], ring.neg[probes.syndromes]]
        rests = rests.reshape(len(words) * len(probes.keys), len(form.checks))
        keys = self._keys(rests)
        starts = np.searchsorted(table.keys, keys)
        counts = np.searchsorted(table.keys, keys, side="right") - starts
        spend(float(counts.sum()) * self._each)
        owners, listed = _ranges(starts, counts)
        word, probe = np.divmod(owners, len(probes.keys))
        real = form.relations.contains(ring.add[rests[owners], ring.neg[table.syndromes[listed]]])
        if probes.columns.shape[1]:  # an error splits in many ways: take the one in column order
            real &= probes.columns[probe, -1] < table.columns[listed, 0]
        word, probe, listed = word[real], probe[real], listed[real]
        columns = np.hstack([probes.columns[probe], table.columns[listed]])
        values = np.hstack([probes.values[probe], table.values[listed]])
        weights = self._steps[values].sum(axis=1)
        # Only the two best of a word can matter, and a long code's errors are large in full.
        pairs = values - columns.astype(np.int64) * ring.size  # these sort as the vectors do
        order = np.lexsort([*pairs.T[::-1], weights, word])
        order = order[np.arange(len(order)) < np.searchsorted(word[order], word[order]) + 2]
        errors = np.zeros((len(order), form.length), ELEMENT)
        np.put_along_axis(errors, columns[order], values[order], axis=1)
        found.offer(words[word[order]], errors, weights[order])
