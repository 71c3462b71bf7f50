"""Keeps the decoding of one request within its work, and refuses with advice that holds.

A word near the code takes little work and a far one much. So any number of words is tried, but the
number that a refusal names is one that is accepted even if all of them are far.
"""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import Elements
from lexengine.base.errors import SpecError
from lexengine.codes.coding.decoder import Decoder

_SAMPLE = 64
_TELLING = 16  # words of the sample; what fewer need says little about the rest
_SLACK = 4


class Budget:
    """For `count` words, of which at most `readable` can be read and written in the time."""

    def __init__(self, decoder: Decoder, radius: int, count: int, readable: int) -> None:
        self._decoder, self._radius, self._count = decoder, radius, count
        self._always = max(1, min(readable, int(decoder.work / max(1, decoder.word_work(radius)))))
        self._is_readable = count <= readable
        # Candidates come on top of the words' own work, and their number cannot be foreseen.
        self._left = decoder.work * (_SLACK if count <= self._always else 1)
        if not self._is_readable:
            raise self._refusal()

    def spend(self, words: int, each: float) -> None:
        self._left -= words * each
        if self._left < 0:
            raise self._refusal()

    def rehearse(self, words: Elements) -> None:
        """Refuse at once if a sample shows that all the words would take twice too long."""
        if self._count <= max(self._always, 4 * _SAMPLE):
            return
        left, foreseen = self._left, 0.0

        def foresee(some: int, each: float) -> None:
            nonlocal foreseen
            self.spend(some, each)
            foreseen += some * each * self._count / _SAMPLE if some >= _TELLING else 0
            if foreseen > 2 * left:
                raise self._refusal()

        sample = np.random.default_rng(0).choice(words, _SAMPLE, replace=False)
        self._decoder.decode(sample, self._radius, foresee, among=self._count)
        self._left = left

    def _refusal(self) -> SpecError:
        ways = []
        if self._count > self._always:
            ways.append(f"send {self._always:,} or fewer at a time, ")
        if self._is_readable:
            ways.append('give a smaller "radius", ')
        return SpecError(
            "/words",
            f"decoding these {self._count:,} words takes more than one request may; "
            f"{''.join(ways)}or use `lexicode decode`",
        )
