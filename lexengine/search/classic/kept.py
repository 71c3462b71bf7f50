"""The words kept so far, and what both compiled searches need to know of the spec."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import inlined
from lexengine.codes.classic import MAX_ENTRIES, ClassicCode, too_many_words
from lexengine.codes.code import Code
from lexengine.search.echelon import Arithmetic, add_multiple
from lexengine.search.predicate import Program, compile_property, holds
from lexengine.spec import Spec

_FIRST_ENTRIES = 1 << 16
_BYTES_AN_ENTRY = 32  # to hold it, and to turn it into a `ClassicCode`


class Space(NamedTuple):
    """`basis` has no rows if it is a named one. `words` counts only if `has_words`."""

    order: Integers
    basis: Elements
    words: Program
    has_words: bool


@inlined
def is_word(ring: Arithmetic, space: Space, coefficients: Elements, vector: Elements) -> bool:
    """Write out the vector with these coefficients, and test it against `words`."""
    for j in range(len(vector)):
        vector[j] = 0 if len(space.basis) else coefficients[j]
    for j in range(len(space.basis)):
        add_multiple(ring, vector, coefficients[j], space.basis[j], len(vector))
    return not space.has_words or holds(ring, space.words, vector)


class Kept:
    """`words[:count]`, held last entry first on the reverse basis, as its coefficients are.

    `ends[i]` is how many words levels 0 to i have.
    """

    def __init__(self, spec: Spec, known: Code | None) -> None:
        self.spec = spec
        self.mirrored = spec.basis_name == "reverse"
        zero = np.zeros((1, spec.length), ELEMENT)
        if known is None:
            self.words = zero if spec.words is None else zero[spec.words.holds(zero)]
            self.ends = [len(self.words)]
        else:
            self.words = np.ascontiguousarray(self._turned(known.rows.dense()))
            levels = np.arange(known.searched + 1)
            self.ends = np.searchsorted(known.row_levels, levels, side="right").tolist()
        self.count = len(self.words)
        self.space = Space(
            np.array(spec.order),
            zero[:0] if isinstance(spec.basis, str) else spec.basis,
            compile_property(spec.ring, spec.words or spec.condition, self.mirrored),
            spec.words is not None,
        )

    def _turned(self, words: Elements) -> Elements:
        return words[:, ::-1] if self.mirrored else words

    @property
    def level(self) -> int:
        """The level that is being searched."""
        return len(self.ends)

    @property
    def held_bytes(self) -> int:
        return _BYTES_AN_ENTRY * self.words.size

    def make_room(self, run: Run, other_bytes: int) -> None:
        """For one more word. The search itself holds `other_bytes`."""
        length = self.spec.length
        most = MAX_ENTRIES // length
        if self.count > most:
            raise too_many_words(length, self.level - 1)
        if self.count == len(self.words):
            capacity = min(most + 1, max(2 * self.count + 1, _FIRST_ENTRIES // length))
            run.memory.require(
                other_bytes + _BYTES_AN_ENTRY * capacity * length, "the list of words"
            )
            self.words = np.pad(self.words, ((0, capacity - self.count), (0, 0)))

    def code(self) -> ClassicCode:
        """The finished levels. Any thread may ask."""
        ends = self.ends[:]
        levels = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
        return ClassicCode.of(
            self.spec, self._turned(self.words[: ends[-1]]), levels, len(ends) - 1
        )
