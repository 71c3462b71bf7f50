"""Decoding up to a radius, for a code with too many words and too many cosets for a table.

Errors are tried by the number t of their nonzero entries, meeting in the middle: the syndromes of
all errors with a entries are sorted once, and a word looks itself up less each error with t - a.
An error with more than t entries weighs at least t + 1 of the lightest element, so anything found
below that is the nearest, and so are all its ties.
"""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers, ranges
from lexengine.codes.coding.nearest import Nearest, Spend
from lexengine.linalg.systematic import Systematic
from lexengine.rings.balls import Layer, next_layer, zero_layer

_SORTING = 60  # for each pattern, in lookups
_CHUNK_ENTRIES = 1 << 21


class _Patterns(NamedTuple):
    """Errors with one number of entries, in the order of their syndromes' keys."""

    errors: Layer
    syndromes: Elements
    keys: Array


class PatternSearch:
    """Its tables are built as they are needed, and within `work`."""

    def __init__(self, form: Systematic, steps: Integers, work: float) -> None:
        self._form, self._steps, self._lightest = form, steps, int(steps[1:].min())
        self._each = len(form.checks) * (1 + len(form.relations.columns)) + _SORTING
        self._mixers = np.random.default_rng(0).integers(0, 1 << 64, len(form.checks), np.uint64)
        zero = np.zeros((1, len(form.checks)), ELEMENT)
        self._levels = {0: _Patterns(zero_layer(), zero, self._keys(zero))}
        self._sorted = self._most_entries(work / 2)

    def radius_within(self, word_work: float) -> int:
        """How far it can look, in steps, with that much work for each word."""
        entries = self._sorted + min(self._sorted, self._most_entries(word_work))
        return (entries + 1) * self._lightest - 1

    def _work(self, entries: int) -> int:
        form = self._form
        return int(math.comb(form.length, entries) * (form.ring.size - 1) ** entries * self._each)

    def _split_work(self, entries: int, words: int, tabled: int) -> int:
        sorting = 0 if tabled in self._levels else self._work(tabled)
        return sorting + words * self._work(entries - tabled)

    def _probing(self, entries: int) -> int:
        """What a word is charged. A smaller table is used only where that is less work in all."""
        return self._work(max(0, entries - self._sorted))

    def word_work(self, radius: int) -> int:
        """What a word is charged if no codeword is within `radius`."""
        return sum(map(self._probing, range(min(radius // self._lightest, self._form.length) + 1)))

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
            longer = next_layer(shorter.errors, self._steps, self._form.length)
            units = self._form.unit_syndromes[longer.columns[:, -1]]
            own = ring.mul[longer.values[:, -1:], units]
            syndromes = ring.add[shorter.syndromes[longer.parents], own]
            keys = self._keys(syndromes)
            order = np.argsort(keys)
            errors = Layer._make(part[order] for part in longer)
            self._levels[entries] = _Patterns(errors, syndromes[order], keys[order])
        return self._levels[entries]

    def decode(self, words: Elements, radius: int, spend: Spend) -> Nearest:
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
            spend(len(pending), self._probing(entries))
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
        spend: Spend,
    ) -> None:
        form, ring = self._form, self._form.ring
        rests = ring.add[syndromes[words, None], ring.neg[probes.syndromes]]
        rests = rests.reshape(len(words) * len(probes.keys), len(form.checks))
        keys = self._keys(rests)
        starts = np.searchsorted(table.keys, keys)
        counts = np.searchsorted(table.keys, keys, side="right") - starts
        spend(1, float(counts.sum()) * self._each)
        owners, listed = ranges(starts, counts)
        word, probe = np.divmod(owners, len(probes.keys))
        real = form.relations.contains(ring.add[rests[owners], ring.neg[table.syndromes[listed]]])
        heads, tails = probes.errors, table.errors
        if heads.columns.shape[1]:  # an error splits in many ways: take the one in column order
            real &= heads.columns[probe, -1] < tails.columns[listed, 0]
        word, probe, listed = word[real], probe[real], listed[real]
        columns = np.hstack([heads.columns[probe], tails.columns[listed]])
        values = np.hstack([heads.values[probe], tails.values[listed]])
        weights = self._steps[values].sum(axis=1)
        # Only the two best of a word can matter, and a long code's errors are large in full.
        pairs = values - columns.astype(np.int64) * ring.size  # these sort as the vectors do
        order = np.lexsort([*pairs.T[::-1], weights, word])
        order = order[np.arange(len(order)) < np.searchsorted(word[order], word[order]) + 2]
        errors = np.zeros((len(order), form.length), ELEMENT)
        np.put_along_axis(errors, columns[order], values[order], axis=1)
        found.offer(words[word[order]], errors, weights[order])
