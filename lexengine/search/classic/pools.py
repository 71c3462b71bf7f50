"""The greedy rule on candidates that are listed: start words, a pool, or words drawn at random."""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Flags
from lexengine.base.control import Run
from lexengine.search.classic.index import Index
from lexengine.search.classic.literal import are_words, is_apart, too_near
from lexengine.spec import Spec
from lexengine.spec.classic import MAX_PACKED_LENGTH


class Chosen:
    """Up to `capacity` words that keep the spec's distance from one another."""

    def __init__(self, spec: Spec, capacity: int, run: Run) -> None:
        self._spec, self._run, self._capacity = spec, run, capacity
        self._strands = 1 + spec.rules.reverse_complements
        self._words = np.zeros((0, spec.length), ELEMENT)
        self._index = None
        if spec.distance and spec.length <= MAX_PACKED_LENGTH:
            shape = capacity * self._strands, spec.length
            self._index = Index(spec.rules.metric, spec.distance - 1, spec.ring.size, shape, run)

    @property
    def words(self) -> Elements:
        index = self._index
        return index.tables.words[: index.count : self._strands] if index else self._words

    def offer(self, candidates: Elements) -> Flags:
        """Take, in turn, each that is apart from all words so far. Returns which were taken."""
        spec, taken = self._spec, np.zeros(len(candidates), bool)
        if self._index:
            strands = spec.rules.strands(candidates).reshape(-1, self._strands, spec.length)
            return self._index.admit(strands, self._run)
        for i, x in enumerate(candidates):
            self._run.check()
            if len(self._words) < self._capacity and is_apart(spec, x, self._words):
                self._words, taken[i] = np.vstack([self._words, x]), True
        return taken


def start_of(spec: Spec, more: int, run: Run) -> Chosen:
    """The start words, checked, with room for that many more."""
    start = spec.rules.start
    chosen = Chosen(spec, more + (0 if start is None else len(start)), run)
    if start is not None and not (taken := chosen.offer(start)).all():
        raise too_near(int(taken.argmin()))
    return chosen


def first_words(spec: Spec, run: Run) -> Elements:
    """The start words, and what is kept of the pool; or without a pool, of the zero word."""
    pool = spec.rules.pool
    candidates = np.zeros((1, spec.length), ELEMENT) if pool is None else pool
    candidates = candidates[are_words(spec, candidates)]
    if pool is None and spec.rules.start is None:
        return candidates
    chosen = start_of(spec, len(candidates), run)
    chosen.offer(candidates)
    return chosen.words
