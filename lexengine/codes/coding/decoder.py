"""Chooses among the three decoders. They agree, except that one looks only as far as a radius."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from lexengine.base.arrays import Elements
from lexengine.base.errors import SpecError
from lexengine.codes.block import BlockCode
from lexengine.codes.coding.nearest import Nearest, Spend, compare_with_all
from lexengine.codes.coding.patterns import PatternSearch
from lexengine.codes.coding.trellis import Trellis, table_work
from lexengine.rings.weights import Weight
from lexengine.spec.properties import UNREACHABLE


class Decoder:
    """No table takes more than `work` lookups to build, nor a word more than a quarter of that.

    `radius` is the distance in steps up to which it finds a codeword: `UNREACHABLE` for any. With
    an edit `metric` that is the distance, and each word is compared with all codewords.
    """

    def __init__(
        self, code: BlockCode, weight: Weight, work: float, metric: str | None = None
    ) -> None:
        self._code, self.weight, self.work, self.metric = code, weight, work, metric
        self._comparing = code.size * code.length * (code.length if metric else 1)
        has_cosets = code.linear and not metric
        self._tabling = table_work(code.systematic) if has_cosets else UNREACHABLE
        self._can_search = has_cosets and weight.steps[1:].all()
        self.radius = UNREACHABLE
        if self._tabling > work and self._comparing > work / 4:
            if metric:
                advice = "`lexicode barcodes assign` takes a set of any size"
                raise SpecError("", f"the code has too many words to compare with all; {advice}")
            if not self._can_search:
                raise SpecError(
                    "/weight",
                    "the code has too many words and too many cosets for a table; the search that "
                    "is left needs a linear code, and a weight under which only 0 weighs nothing",
                )
            self.radius = self._patterns.radius_within(work / 16)

    @cached_property
    def _trellis(self) -> Trellis:
        return Trellis(self._code.systematic, self.weight.steps)

    @cached_property
    def _patterns(self) -> PatternSearch:
        return PatternSearch(self._code.systematic, self.weight.steps, self.work)

    def word_work(self, radius: int) -> int:
        """What the farthest word takes, once the tables are there."""
        if self._tabling <= self.work:
            return 0
        return self._patterns.word_work(radius) if self.radius < UNREACHABLE else self._comparing

    def decode(self, words: Elements, radius: int, spend: Spend, among: int = 0) -> Nearest:
        """Exact for the words within `radius`. If they are a sample from `among` words, the method
        is the one for that many."""
        code, comparing = self._code, self._comparing * (among or len(words))
        if self._tabling <= self.work and (self._tabling < comparing or "_trellis" in vars(self)):
            return self._trellis.decode(words)
        if self.radius < UNREACHABLE:
            return self._patterns.decode(words, radius, spend)
        found, pending = Nearest(*words.shape), np.arange(len(words))
        if comparing > self.work / 2 and self._can_search:  # most words sent are near the code
            near = min(radius, self._patterns.radius_within(self._comparing / 4))
            found = self._patterns.decode(words, near, spend)
            pending = np.flatnonzero((found.steps > near) & (radius > near))
        if len(pending):
            spend(len(pending), self._comparing)
            span = None if code.lists_words else code.linear_code
            blocks = code.rows.blocks() if span is None else span.words()
            steps = self.metric or self.weight.steps
            found.adopt(pending, compare_with_all(code.ring, steps, words[pending], blocks))
        return found


def decoder_of(code: BlockCode, weight: Weight, work: float, metric: str | None = None) -> Decoder:
    """The last one is kept, with its tables."""
    kept: Decoder | None = code.kept.get("decoder")
    wanted = work, metric, weight.document
    if kept is None or (kept.work, kept.metric, kept.weight.document) != wanted:
        kept = code.kept["decoder"] = Decoder(code, weight, work, metric)
    return kept
