"""Codes as the library hands them out: the plain values, with the convenient methods."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from lexengine import codes
from lexengine.base.arrays import Array
from lexengine.base.errors import SpecError
from lexengine.base.numerals import from_digits
from lexengine.base.values import read_integer
from lexengine.codes import coding
from lexengine.codes.block import MOST_WIDE_ENTRIES, as_array
from lexengine.codes.coding.decoder import Decoder, decoder_of
from lexengine.codes.coding.messages import Messages, messages_of
from lexengine.codes.exports import export, fasta
from lexengine.codes.facts.minimum import evident_minimum
from lexengine.library.analyzing import one_part
from lexengine.rings.weights import Weight
from lexengine.spec import Spec

MOST_EFFORT = 100


class BlockCode(codes.BlockCode):
    """A set of words, however it came about, and what can be done with it."""

    @cached_property
    def evident_minimum(self) -> int | None:
        """`known_minimum_weight` in the weight's steps."""
        return evident_minimum(self, self.weight)

    @property
    def known_minimum_weight(self) -> Fraction | None:
        """The minimum weight in its own weight if that takes no analysis, and else None."""
        return None if self.evident_minimum is None else self.evident_minimum * self.weight.unit

    @property
    def parity_check_matrix(self) -> Array:
        """The fewest rows h such that the words are the c with sum of c_j h_j = 0 for each.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 4, 2).parity_check_matrix.tolist()
        [[1, 1, 1, 1]]
        """
        return as_array(self.matrix_rows("parity_check"))

    @property
    def echelon_form(self) -> Array:
        """The reduced echelon form, which two codes share exactly when they are equal.

        >>> from lexengine import linear_code
        >>> linear_code("Z4", [[2, 1], [2, 3]]).echelon_form.tolist()
        [[2, 1], [0, 2]]
        """
        return as_array(self.matrix_rows("echelon"))

    @property
    def minimal_generators(self) -> Array:
        """A generator matrix with only `rank` rows.

        >>> from lexengine import linear_code
        >>> len(linear_code("Z6", [[2, 0], [0, 3]]).minimal_generators)
        1
        """
        return as_array(self.matrix_rows("minimal_generators"))

    def _analysed(self, part: str, weight: object) -> Any:
        return one_part(self, part, weight)

    def minimum_weight(self, weight: object = None) -> Fraction | None:
        """The least weight of a nonzero word, or if it is not linear of a difference of two words.

        >>> from lexengine import lexicode
        >>> lexicode("Z4", 8, 6, weight="lee").minimum_weight("euclidean")
        Fraction(8, 1)
        """
        found = self._analysed("minimum_weight", weight)
        return None if found is None else Fraction(found)

    def weight_distribution(self, weight: object = None) -> dict[int | Fraction, int]:
        """The number of words of each weight.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 24, 8).weight_distribution()
        {0: 1, 8: 759, 12: 2576, 16: 759, 24: 1}
        """
        found = self._analysed("weight_distribution", weight)
        return {int(w) if w.isdigit() else Fraction(w): from_digits(n) for w, n in found.items()}

    def covering_radius(self, weight: object = None) -> Fraction | None:
        """The greatest distance from a vector to the nearest word.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 24, 8).covering_radius()
        Fraction(4, 1)
        """
        found = self._analysed("covering_radius", weight)
        return None if found is None else Fraction(found)

    def export(
        self, format: str = "json", matrix: str = "generator", letters: str = "AGTC"
    ) -> Iterator[bytes]:
        """One of its matrices in another tool's format, in pieces: give it to `file.writelines`.

        The format "fasta" gives its words, with `letters` for the elements 0 to 3.

        >>> from lexengine import lexicode
        >>> b"".join(lexicode("F2", 3, 2).export("txt"))
        b'0 1 1\\n1 0 1\\n'
        """
        return fasta(self, letters) if format == "fasta" else export(self, format, matrix)

    @property
    def messages(self) -> Messages:
        return messages_of(self)

    def decoder(self, weight: Weight, work: float) -> Decoder:
        return decoder_of(self, weight, work)

    def words(self, start: int = 0, count: int | None = None) -> Array:
        """Its words by index, from `start` on: `count` of them, or all.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 3, 2).words().tolist()
        [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
        """
        if count is None and self.size * self.length > MOST_WIDE_ENTRIES:
            raise SpecError("count", "the code has too many words to list at once; give a count")
        return coding.codewords(self, start, self.size if count is None else count).astype(np.int64)

    def __contains__(self, vector: object) -> bool:
        word = coding.read_words(self, [vector], "vector", self.length)
        if self.lists_words:
            return any((block == word).all(axis=1).any() for block in self.rows.blocks())
        return bool(self.systematic.contains(word)[0])

    def encode(self, messages: object) -> Array:
        """Each message times the generator matrix. A classic code's message is a word's index.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 7, 3).encode([[1, 0, 0, 1]]).tolist()
        [[1, 0, 0, 1, 1, 0, 0]]
        """
        return coding.encode(self, messages).astype(np.int64)

    def decode(
        self, words: object, *, weight: object = None, radius: object = None, effort: int = 1
    ) -> coding.Decoding:
        """The nearest codeword to each word, within `radius` if one is given.

        A large code is searched only as far as the answer's `radius` says. More `effort` allows
        that many times the time and memory for tables, and so looks farther.

        >>> from lexengine import lexicode
        >>> found = lexicode("F2", 7, 3).decode(["1001101"])
        >>> found.messages.tolist(), found.distances, found.outcomes
        ([[1, 0, 0, 1]], [Fraction(1, 1)], ['unique'])
        """
        work = coding.INLINE_WORK * read_integer(effort, "effort", 1, MOST_EFFORT)
        return coding.decode(self, words, weight, radius, work)


class MatrixCode(BlockCode, codes.MatrixCode):
    """The left span of any matrix."""


class Code(BlockCode, codes.Code):
    """The code of a `spec`."""

    def cut(self, spec: Spec) -> Code:
        return public(super().cut(spec))

    @classmethod
    def from_bytes(cls, spec: Spec, blob: bytes) -> Code:
        """The inverse of `to_bytes`."""
        return public(codes.from_bytes(spec, blob))


class ClassicCode(Code, codes.ClassicCode):
    """A list of words, which may or may not turn out linear."""


def public(code: codes.Code) -> Code:
    """The same code, with the convenient methods."""
    if isinstance(code, Code):
        return code
    made = object.__new__(ClassicCode if isinstance(code, codes.ClassicCode) else Code)
    vars(made).update(vars(code))
    return made
