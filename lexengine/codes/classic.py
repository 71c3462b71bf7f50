"""A classical lexicode: a list of words, which may or may not turn out linear."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from lexengine.base.arrays import Elements, Integers, row_keys
from lexengine.base.errors import LimitExceeded
from lexengine.codes.code import MAX_JSON_ENTRIES, Code
from lexengine.codes.facts import facts
from lexengine.linalg.modules import Span
from lexengine.linalg.rows import Rows
from lexengine.spec import Spec
from lexengine.spec.classic import MAX_ENTRIES, distances

_SAMPLES = (32, 1024)  # the first words, among which the least distance is looked for
_MOST_CELLS = 1 << 24  # of the Levenshtein tables that this takes


class TooManyWords(LimitExceeded):
    """No memory would help: the code has more than `MAX_ENTRIES`."""


def too_many_words(length: int, searched: int) -> TooManyWords:
    return TooManyWords(
        "memory_bytes",
        f"a classic code of length {length:,} may have {MAX_ENTRIES // length:,} words, and this "
        "one has more",
        f"; stopped after level {searched} of {length}",
    )


class ClassicCode(Code):
    """Here `rows` are the words themselves, in the order kept, and `gains` is empty."""

    @classmethod
    def of(cls, spec: Spec, words: Elements, levels: Integers, searched: int) -> ClassicCode:
        return cls(spec, Rows.from_dense(words), levels, levels[:0], searched)

    def __repr__(self) -> str:
        return f"<ClassicCode over {self.spec.ring}: length {self.length}, {self.size} words>"

    @cached_property
    def size(self) -> int:
        return len(self.rows)

    @cached_property
    def _additive_generators(self) -> Elements | None:
        """Grow a group inside the code until it is the code, or leaves it."""
        ring = self.spec.ring
        if not self.size or pow(ring.size, self.length, self.size):
            return None
        words = self.rows.dense()
        zero = np.asarray(~words.any(axis=1))
        if not zero.any():
            return None
        keys = row_keys(words)
        ranked = np.argsort(keys)
        keys, reached, generators = keys[ranked], zero, []
        while not reached.all():
            generators.append(int(reached.argmin()))
            coset = words[reached]
            while True:
                coset = ring.add[coset, words[generators[-1]]]
                places = np.searchsorted(keys, row_keys(coset)) % len(keys)
                if not np.array_equal(words[ranked[places]], coset):
                    return None
                if reached[ranked[places[0]]]:
                    break
                reached[ranked[places]] = True
        return words[generators]

    @property
    def additive(self) -> bool:
        """Whether the sum of two words is always a word."""
        return self._additive_generators is not None

    @cached_property
    def linear_code(self) -> Span | None:
        """The words as a left module, if they are one."""
        if self._additive_generators is None:
            return None
        span = Span(self.spec.ring, self._additive_generators)
        return span if span.size == self.size else None

    @property
    def linear(self) -> bool:
        return self.linear_code is not None

    @property
    def maximal(self) -> None:
        """The paper's theorems do not speak of this construction."""

    @property
    def edit_metric(self) -> str | None:
        return self.spec.rules.edit_metric

    @cached_property
    def minimum_distance(self) -> int | None:
        """The least edit distance between two words, where a glance at the first ones proves it."""
        metric, most = self.edit_metric, math.isqrt(2 * _MOST_CELLS) // self.length
        for sample in _SAMPLES if metric and self.size > 1 else ():
            words = self.rows.dense(0, min(sample, most))
            first, second = np.triu_indices(len(words), 1)
            least = int(distances(str(metric), words[first], words[second]).min())
            if least == self.spec.distance or len(words) == self.size:
                return least
        return None

    def to_json(self) -> dict[str, Any]:
        small = self.size * self.length <= MAX_JSON_ENTRIES
        return {
            "hash": self.hash,
            "spec": self.spec.document,
            "length": self.length,
            "size": str(self.size),
            "free": self.free,
            "rank": self.rank,
            "maximal": None,
            "additive": self.additive,
            "linear": self.linear,
            **facts(self),
            "metric": self.edit_metric,
            "minimum_distance": self.minimum_distance,
            "levels": None,
            "codewords": self.rows.dense().tolist() if small else None,
        }
