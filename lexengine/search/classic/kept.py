"""The words kept so far, and what the compiled searches need to know of the spec."""

from __future__ import annotations

import base64
import zlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import inlined, kernel, lean
from lexengine.codes.classic import ClassicCode, too_many_words
from lexengine.codes.code import Code
from lexengine.search.cells import minimum_weight
from lexengine.search.echelon import Arithmetic, add_multiple, arithmetic
from lexengine.search.general.demands import weight_range
from lexengine.search.predicate import Program, compile_property, holds
from lexengine.spec import Spec
from lexengine.spec.classic import MAX_ENTRIES
from lexengine.spec.properties import UNREACHABLE, Property

SLICE_FUEL = 20_000_000
"""A kernel returns after about this many simple steps."""

_FIRST_ENTRIES = 1 << 16
_BYTES_AN_ENTRY = 12  # to hold it, and to turn it into a `ClassicCode`
_BOOKMARK = "classic"


class Range(NamedTuple):
    """A weight must end from `low` to `high`. From `safe` on, nothing more can go wrong."""

    steps: Integers
    heaviest: int
    low: int
    high: int
    safe: int


def range_of(spec: Spec, condition: Property | None) -> Range:
    """What a property says of the coefficients chosen so far."""
    if condition is not None and spec.basis_name is not None:
        steps, low, high = weight_range(condition)
        if steps is not None:
            safe = low if minimum_weight(condition) else UNREACHABLE
            return Range(steps, int(steps.max()), low, high, safe)
    return Range(np.zeros(spec.ring.size, np.int64), 0, 0, UNREACHABLE, UNREACHABLE)


class Spelling(NamedTuple):
    """The `Rules` on a word's own letters. Row k of `motifs` has `sizes[k]` entries."""

    max_run: int
    motifs: Elements
    sizes: Integers
    complement: Elements
    self_complementary: bool


class Space(NamedTuple):
    """`basis` has no rows if it is a named one. `words` counts only if `has_words`, and `weights`
    is its range. Each word takes up `strands` rows: the second is its reverse complement."""

    ring: Arithmetic
    order: Integers
    basis: Elements
    words: Program
    has_words: bool
    weights: Range
    spelling: Spelling
    strands: int


def space_of(spec: Spec, mirrored: bool) -> Space:
    """If `mirrored`, each vector is held last entry first."""
    rules = spec.rules
    sizes = np.array([len(motif) for motif in rules.avoid], np.int64)
    motifs = np.zeros((len(sizes), sizes.max(initial=0)), ELEMENT)
    for row, motif in zip(motifs, rules.avoid, strict=True):
        row[: len(motif)] = motif[::-1] if mirrored else motif
    complement = np.array(rules.complement or (), ELEMENT)
    return Space(
        arithmetic(spec.ring),
        np.array(spec.order),
        np.zeros((0, spec.length), ELEMENT) if isinstance(spec.basis, str) else spec.basis,
        compile_property(spec.ring, spec.words or spec.condition, mirrored),
        spec.words is not None,
        range_of(spec, spec.words),
        Spelling(rules.max_run or spec.length, motifs, sizes, complement, rules.self_complementary),
        1 + rules.reverse_complements,
    )


@lean
def may_weigh(weights: Range, weight: int, left: int) -> bool:
    """Whether `left` more entries can bring the weight into the range."""
    return weights.low - left * weights.heaviest <= weight <= weights.high


@lean
def may_begin(spelling: Spelling, vector: Elements, j: int) -> bool:
    """Whether no long run and no motif begins at entry j."""
    left, same = len(vector) - j, 1
    if left > spelling.max_run:
        while same <= spelling.max_run and vector[j + same] == vector[j]:
            same += 1
    verdict = same <= spelling.max_run
    for k in range(len(spelling.sizes)):
        same, size = 0, spelling.sizes[k]
        while same < size <= left and vector[j + same] == spelling.motifs[k, same]:
            same += 1
        verdict &= same < size
    return verdict


@inlined
def is_word(space: Space, coefficients: Elements, vector: Elements) -> bool:
    """Write out the vector with these coefficients, and test it by itself."""
    length, spelling = len(vector), space.spelling
    for j in range(length):
        vector[j] = 0 if len(space.basis) else coefficients[j]
    for j in range(len(space.basis)):
        add_multiple(space.ring, vector, coefficients[j], space.basis[j], length)
    verdict, differs = True, spelling.self_complementary
    for j in range(length):
        verdict = verdict and may_begin(spelling, vector, j)
        differs = differs or vector[j] != spelling.complement[vector[length - 1 - j]]
    return verdict and differs and (not space.has_words or holds(space.ring, space.words, vector))


@kernel
def keep(space: Space, words: Elements, count: int) -> int:
    """Keep `words[count]`, with its other strand if there is one. Returns the new count."""
    if space.strands == 2:
        for j in range(words.shape[1]):
            words[count + 1, j] = space.spelling.complement[words[count, words.shape[1] - 1 - j]]
    return count + space.strands


class Kept:
    """The strands `words[:count]`, held last entry first on the reverse basis, as their
    coefficients are. `ends[i]` is how many words levels 0 to i have.

    A floor is a candidate's places in the order, lowest first; its first one that is not 0 may
    overflow. The bookmark is [floor, words]: those that the level keeps below the floor.
    """

    def __init__(self, spec: Spec, known: Code) -> None:
        self.spec = spec
        self.mirrored = spec.basis_name == "reverse"
        self.space = space_of(spec, self.mirrored)
        floor, text = known.bookmarks.get(_BOOKMARK) or ([], _as_text(np.zeros(0, ELEMENT)))
        words = np.vstack([known.rows.dense(), _from_text(text).reshape(-1, spec.length)])
        self.words = np.ascontiguousarray(self._turned(spec.rules.strands(words)))
        self.count = len(self.words)
        levels = np.arange(known.searched + 1)
        self.ends: list[int] = np.searchsorted(known.row_levels, levels, side="right").tolist()
        self.mark(floor)

    def _turned(self, words: Elements) -> Elements:
        return words[:, ::-1] if self.mirrored else words

    @property
    def size(self) -> int:
        return self.count // self.space.strands

    @property
    def level(self) -> int:
        """The level that is being searched."""
        return len(self.ends)

    @property
    def floor(self) -> list[int]:
        """Where the present level goes on. Empty at its start."""
        level, _, floor = self._mark
        return floor if level == self.level else []

    def mark(self, floor: list[int]) -> None:
        """Note that each candidate below the floor is kept or ruled out, and no other is kept."""
        self._mark = self.level, self.size, floor

    @property
    def held_bytes(self) -> int:
        return _BYTES_AN_ENTRY * self.words.size

    def make_room(self, run: Run, other_bytes: int) -> None:
        """For one more word. The search itself holds `other_bytes`."""
        length = self.spec.length
        most = MAX_ENTRIES // length
        if self.size > most:
            raise too_many_words(length, self.level - 1)
        if self.count == len(self.words):
            words = min(most + 1, max(2 * self.size + 1, _FIRST_ENTRIES // length))
            rows = words * self.space.strands
            run.memory.require(other_bytes + _BYTES_AN_ENTRY * rows * length, "the list of words")
            self.words = np.pad(self.words, ((0, rows - self.count), (0, 0)))

    def code(self) -> ClassicCode:
        """The finished levels, with a bookmark. Any thread may ask."""
        (level, size, floor), ends = self._mark, self.ends[:]
        levels = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
        words = self._turned(self.words[:: self.space.strands])
        code = ClassicCode.of(self.spec, words[: ends[-1]], levels, len(ends) - 1)
        if level != len(ends) or not floor:
            return code
        return replace(code, bookmarks={_BOOKMARK: [floor, _as_text(words[ends[-1] : size])]})


def _as_text(words: Elements) -> str:
    return base64.b64encode(zlib.compress(words.astype("<u2").tobytes(), 1)).decode()


def _from_text(text: str) -> Elements:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), "<u2").astype(ELEMENT)
