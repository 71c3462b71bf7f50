"""The candidates of a classic spec as a graph, in which words that are too near are neighbours.

Maps that keep distances, such as a permutation of the letters, gather the words into orbits. A
search for a union of orbits has a smaller graph, and often finds more words.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.rings.weights import get_weight
from lexengine.search.classic.annealing import Graph, Tree
from lexengine.search.classic.builder import build_classic
from lexengine.search.classic.literal import are_words
from lexengine.search.general.demands import weight_range
from lexengine.spec import Spec
from lexengine.spec.classic import METRICS
from lexengine.spec.properties import WeightCondition

_START_WEIGHT = 8  # more than any move may lose, so that start words stay


class Symmetry(NamedTuple):
    """Takes the word w to the one with the entries `letters[w[places[j]]]`."""

    letters: Elements
    places: Integers


def random_group(spec: Spec, random: np.random.Generator) -> list[Symmetry]:
    """One or two generators. They keep the distance, and the weight that `words` bounds."""
    size, length, metric = spec.ring.size, spec.length, spec.rules.metric
    steps = weight_range(spec.words)[0] if spec.words else None
    cycle = int(random.integers(2, length + 2)) if metric == "hamming" else length + 1
    group = []
    for second in range(random.integers(1, 3)):
        letters, places = random.permutation(size).astype(ELEMENT), np.arange(length)
        if steps is not None:
            heavy, mirrored = steps[letters], steps.max() - steps
            both_ends = spec.words and _is_centred(spec) and (heavy == mirrored).all()
            if not both_ends:  # shuffle only letters of one weight
                letters[np.argsort(steps, kind="stable")] = np.lexsort((letters, steps))
        if metric == "levenshtein" and random.random() < 0.25:
            places = places[::-1]
        if cycle <= length and (size == 2 or second or random.random() < 0.5):
            units = [unit for unit in range(1, cycle) if math.gcd(unit, cycle) == 1]
            moved = places[: length - length % cycle]
            moved += (moved * random.choice(units) if second else moved + 1) % cycle - moved % cycle
        group.append(Symmetry(letters, places))
    return group


def _is_centred(spec: Spec) -> bool:
    """Whether a word may trade its light letters for heavy ones."""
    steps, low, high = weight_range(spec.words or spec.condition)
    return steps is not None and low + high == spec.length * int(steps.max())


def _all_words(spec: Spec, run: Run) -> Elements:
    """The start words, and then every vector that may be a word: the code of distance 1."""
    rules = spec.rules
    if rules.pool is None:
        apart = WeightCondition(get_weight(spec.ring, "hamming"), Fraction(1))
        alone = replace(rules, metric="hamming", reverse_complements=False, start=None)
        words = build_classic(replace(spec, condition=apart, rules=alone), run).rows.dense()
        run.checkpoint.drop()
    else:
        words = rules.pool[are_words(spec, rules.pool)]
    return words if rules.start is None else np.vstack([rules.start, words])


def _tree(spec: Spec, strands: Elements) -> Tree:
    """Its leaves are numbered by word."""
    order = np.lexsort(strands.T)
    rows = strands[order, ::-1]
    is_new = np.ones(rows.shape, bool)
    is_new[1:] = np.logical_or.accumulate(rows[1:] != rows[:-1], axis=1)
    row, depths = np.nonzero(is_new)
    firsts = np.concatenate([[0], np.cumsum(is_new.sum(axis=1))])
    skips = np.zeros(len(row), np.int32)
    for depth in range(spec.length):
        nodes = np.flatnonzero(depths == depth)
        skips[nodes] = firsts[np.append(row[nodes[1:]], len(rows))]
    words = order[row] // (1 + spec.rules.reverse_complements)
    leaves = np.where(depths == spec.length - 1, words, -1).astype(np.int32)
    metric, radius = METRICS.index(spec.rules.metric), (spec.distance or 1) - 1
    return Tree(metric, radius, rows[is_new], depths.astype(np.uint8), skips, leaves)


class Candidates:
    """The `words`, in the spec's order. Where both strands count, only the first of a pair."""

    def __init__(self, spec: Spec, run: Run) -> None:
        self.spec, words = spec, _all_words(spec, run)
        self._keys, firsts = np.unique(self._keys_of(words), return_index=True)
        self.words = words[np.sort(firsts)]
        self._numbers = np.argsort(np.argsort(firsts))
        self._tree = _tree(spec, spec.rules.strands(self.words))

    def _keys_of(self, words: Elements) -> Integers:
        """A hash. Should two words share one, the search loses a candidate and no more."""
        factors = np.random.PCG64(0).random_raw(self.spec.length).view(np.int64)
        keys = np.einsum("ij,j->i", self.spec.rules.strands(words), factors)
        return np.asarray(keys.reshape(-1, 1 + self.spec.rules.reverse_complements).min(axis=1))

    def numbers(self, words: Elements) -> Integers:
        """The place of each among the candidates, or -1."""
        keys = self._keys_of(words)
        order = np.argsort(keys)  # sorted keys are looked up many times faster
        places = np.empty(len(keys), np.int64)
        places[order] = np.searchsorted(self._keys, keys[order]) % len(self._keys)
        return np.where(self._keys[places] == keys, self._numbers[places], -1)

    def orbits(self, group: list[Symmetry]) -> Integers:
        """For each word the number of its orbit, or -1 if that leaves the candidates."""
        images = [self.numbers(letters[self.words[:, places]]) for letters, places in group]
        least, settled = np.append(np.arange(len(self.words)), -1), False
        while not settled:
            before = least.copy()
            for image in images:
                least[:-1] = np.minimum(least[:-1], least[image])
                least = least[least]
            settled = np.array_equal(least, before)
        ranks = np.append(np.cumsum(least == np.arange(len(least)))[:-1] - 1, -1)
        return np.asarray(ranks[least[:-1]])

    def graph(self, orbits: Integers, entries: int) -> Graph:
        """With room for that many `entries` in the lists of neighbours."""
        spec, inside = self.spec, np.flatnonzero(orbits >= 0)
        weights = np.bincount(orbits[inside]).astype(np.int32)
        weights[: 0 if spec.rules.start is None else len(spec.rules.start)] = _START_WEIGHT
        members = np.zeros(count := len(weights), np.int64)
        members[orbits[inside]] = inside
        strands = spec.rules.strands(self.words[members])
        vertices = np.append(orbits, -1).astype(np.int32)[self._tree.vertices]
        return Graph(
            self._tree._replace(vertices=vertices),
            strands.reshape(count, 1 + spec.rules.reverse_complements, spec.length),
            weights,
            np.full(count, -1),
            np.zeros(count, np.int32),
            np.empty(max(count, min(entries, count * count)), np.int32),
            np.zeros(1, np.int64),
            np.zeros(spec.ring.size, np.int64),
            np.zeros(count, bool),
        )
