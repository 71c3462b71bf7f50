"""Codes as the library hands them out: the plain values, with the convenient methods."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from lexengine import codes
from lexengine.base.arrays import Array
from lexengine.base.errors import SpecError, show
from lexengine.base.numerals import from_digits
from lexengine.base.values import read_integer
from lexengine.codes import coding, derived
from lexengine.codes.block import MOST_WIDE_ENTRIES, as_array
from lexengine.codes.coding.decoder import Decoder, decoder_of
from lexengine.codes.coding.messages import Messages, messages_of
from lexengine.codes.exports import export, fasta
from lexengine.codes.exports.paper import PAPER_PARTS, paper
from lexengine.codes.facts.minimum import evident_minimum
from lexengine.library import display
from lexengine.library.analyzing import with_parts
from lexengine.rings.weights import Weight
from lexengine.spec import Spec
from lexengine.spec.notation import Notation

MOST_EFFORT = 100


class BlockCode(codes.BlockCode):
    """A set of words, however it came about, and what can be done with it.

    >>> from lexengine import linear_code
    >>> code = linear_code("Z4", [[1, 1], [0, 2]], weight="lee")
    >>> code
    <MatrixCode over Z4: length 2, 2 rows, 8 words, lee distance 2>
    >>> code.ring.name, code.length, code.rank, code.free, code.module_type, [2, 0] in code
    ('Z4', 2, 2, False, '4^1 2^1', True)
    """

    def __repr__(self) -> str:
        return display.line(self)

    def _repr_html_(self) -> str:
        return display.html(self)

    @property
    def size(self) -> int:
        """The number of words.

        >>> from lexengine import lexicode
        >>> lexicode("F3", 4, 3).size
        9
        """
        return display.printable(super().size)

    @cached_property
    def evident_minimum(self) -> int | None:
        """`known_minimum_weight` in the weight's steps."""
        return evident_minimum(self, self.weight)

    @property
    def known_minimum_weight(self) -> Fraction | None:
        """The minimum weight in its own weight if that takes no analysis, and else None.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 1000, 4).known_minimum_weight
        Fraction(4, 1)
        """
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

    def _analysed(self, part: str, weight: object, progress: bool) -> Any:
        return with_parts(self, part, weight=weight, progress=progress)[part]

    def minimum_weight(self, weight: object = None, *, progress: bool = False) -> Fraction | None:
        """The least weight of a nonzero word, or if it is not linear of a difference of two words.

        >>> from lexengine import lexicode
        >>> lexicode("Z4", 8, 6, weight="lee").minimum_weight("euclidean")
        Fraction(8, 1)
        """
        found = self._analysed("minimum_weight", weight, progress)
        return None if found is None else Fraction(found)

    def weight_distribution(
        self, weight: object = None, *, progress: bool = False
    ) -> dict[int | Fraction, int]:
        """The number of words of each weight.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 24, 8).weight_distribution()
        {0: 1, 8: 759, 12: 2576, 16: 759, 24: 1}
        """
        found = self._analysed("weight_distribution", weight, progress)
        counts = {w: display.printable(from_digits(n)) for w, n in found.items()}
        return {int(w) if w.isdigit() else Fraction(w): n for w, n in counts.items()}

    def covering_radius(self, weight: object = None, *, progress: bool = False) -> Fraction | None:
        """The greatest distance from a vector to the nearest word.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 24, 8).covering_radius()
        Fraction(4, 1)
        """
        found = self._analysed("covering_radius", weight, progress)
        return None if found is None else Fraction(found)

    def same_words(self, other: BlockCode) -> bool:
        """Whether both are the same set of words over the same ring, whatever their rows.

        >>> from lexengine import lexicode, linear_code
        >>> lexicode("F2", 3, 2).same_words(linear_code("F2", ["110", "011"]))
        True
        """
        if not isinstance(other, codes.BlockCode):
            raise SpecError("other", f"must be a code, got {show(other)}")
        return derived.same_words(self, other)

    def dual(self) -> BlockCode:
        """The vectors that are orthogonal to every word. The ring must be commutative.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 7, 3).dual()
        <MatrixCode over F2: length 7, 3 rows, 8 words, distance 4>
        """
        return convenient(derived.dual(self))

    def puncture(self, positions: object) -> BlockCode:
        """All words, without the entries at one position or a list of them. The first is 0.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 24, 8).puncture(-1)
        <MatrixCode over F2: length 23, 12 rows, 4096 words, distance 7>
        """
        return convenient(derived.without_positions(self, positions, shorten=False))

    def shorten(self, positions: object) -> BlockCode:
        """The words that are 0 at the positions, without those entries.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 24, 8).shorten([0, 1])
        <MatrixCode over F2: length 22, 10 rows, 1024 words, distance 8>
        """
        return convenient(derived.without_positions(self, positions, shorten=True))

    def gray_image(self) -> BlockCode:
        """Over a chain ring, the code over its residue field in which Hamming distance is what
        homogeneous distance is here. On Z4 the entries 0, 1, 2, 3 become 00, 01, 11, 10.

        >>> from lexengine import lexicode
        >>> image = lexicode("Z4", 8, 6, weight="lee").gray_image()
        >>> image.length, image.size, int(image.minimum_weight()), image.linear
        (16, 256, 6, False)
        """
        return convenient(derived.gray_image(self))

    def to_spec(self) -> dict[str, Any]:
        """A spec that gives its rows or its words outright, under which a service keeps it.

        >>> from lexengine import linear_code
        >>> linear_code("F2", ["11"]).to_spec()
        {'ring': 'F2', 'length': 2, 'start': [[1, 1]], 'construction': 'span'}
        """
        return derived.spec_of(self)

    def export(
        self, format: str = "json", matrix: str = "generator", letters: str = "AGTC"
    ) -> Iterator[bytes]:
        """One of its matrices in another tool's format, in pieces: give it to `file.writelines`.

        The format "fasta" gives its words, with `letters` for the elements 0 to 3. The format
        "paper" is LaTeX with the parameters and the weight enumerator beside the matrix.

        >>> from lexengine import lexicode
        >>> b"".join(lexicode("F2", 3, 2).export("txt"))
        b'0 1 1\\n1 0 1\\n'
        """
        if format == "paper":
            return paper(self, matrix, lambda: with_parts(self, *PAPER_PARTS))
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
        One message alone gives one word.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 7, 3).encode([[1, 0, 0, 1]]).tolist()
        [[1, 0, 0, 1, 1, 0, 0]]
        >>> lexicode("F2", 7, 3).encode("1001").tolist()
        [1, 0, 0, 1, 1, 0, 0]
        """
        is_one = np.isscalar(messages) or (
            not self.lists_words and _is_one_vector(self, messages, len(self.rows))
        )
        words = coding.encode(self, [messages] if is_one else messages).astype(np.int64)
        return words[0] if is_one else words

    def decode(
        self, words: object, *, weight: object = None, radius: object = None, effort: int = 1
    ) -> coding.Decoding:
        """The nearest codeword to each word, within `radius` if one is given.

        One word alone counts as a list of one. A large code is searched only as far as the answer's
        `radius` says. More `effort` allows that many times the time and memory for tables, and so
        looks farther.

        >>> from lexengine import lexicode
        >>> found = lexicode("F2", 7, 3).decode(["1001101"])
        >>> found.messages.tolist(), found.distances, found.outcomes
        ([[1, 0, 0, 1]], [Fraction(1, 1)], ['unique'])
        """
        work = coding.INLINE_WORK * read_integer(effort, "effort", 1, MOST_EFFORT)
        words = [words] if _is_one_vector(self, words, self.length) else words
        return coding.decode(self, words, weight, radius, work)


def _is_one_vector(code: BlockCode, value: object, width: int) -> bool:
    """Whether it is a string or a list of elements, and not a list of such."""
    if isinstance(value, np.ndarray):
        value = value.tolist() if value.ndim == 1 else ()
    if not isinstance(value, list | tuple) or not value:
        return isinstance(value, str)
    if all(isinstance(x, str) for x in value):
        return len(value) == width > 1 and all(map(Notation(code.ring).is_element, value))
    return all(map(np.isscalar, value))


class MatrixCode(BlockCode, codes.MatrixCode):
    """The left span of any matrix."""


class Code(BlockCode, codes.Code):
    """The code of a `spec`.

    >>> from lexengine import lexicode
    >>> code = lexicode("F2", 7, 3)
    >>> code.levels, code.maximal, code.complete, code.to_json()["size"]
    ([3, 5, 6, 7], 'free', True, '16')
    """

    def size_at(self, length: int) -> int:
        """The size of the same spec's code at a shorter length.

        >>> from lexengine import lexicode
        >>> lexicode("F2", 24, 8).size_at(16)
        32
        """
        return display.printable(super().size_at(length))

    def cut(self, spec: Spec) -> Code:
        """What this code says of a spec that differs from its own in length alone.

        >>> from lexengine import lexicode
        >>> code = lexicode("F2", 8, 3)
        >>> code.cut(code.spec.with_length(5)).size
        4
        """
        return public(super().cut(spec))

    @classmethod
    def from_bytes(cls, spec: Spec, blob: bytes) -> Code:
        """The inverse of `to_bytes`.

        >>> from lexengine import lexicode
        >>> code = lexicode("F2", 7, 3)
        >>> Code.from_bytes(code.spec, code.to_bytes()).same_words(code)
        True
        """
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


def convenient(code: codes.BlockCode) -> BlockCode:
    """`public`, for a code that need have no spec."""
    if isinstance(code, codes.Code):
        return public(code)
    return MatrixCode(code.ring, code.rows, code.weight)
