"""A code as a set of words, however it came about: what it is, and what can be done with it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from lexengine import coding, matrices
from lexengine.arrays import Array, Elements, Integers
from lexengine.coding.decoder import Decoder
from lexengine.coding.messages import Messages
from lexengine.errors import SpecError
from lexengine.facts.minimum import evident_minimum
from lexengine.facts.module_type import summands, type_text
from lexengine.fields import read_integer
from lexengine.linear import fewest_generators
from lexengine.modules import Span
from lexengine.numerals import from_digits
from lexengine.properties import Property
from lexengine.rings import Ring
from lexengine.rows import Rows
from lexengine.systematic import Systematic
from lexengine.weights import Weight

MATRICES = ("generator", "parity_check", "dual", "echelon", "minimal_generators")
MOST_WIDE_ENTRIES = 1 << 24
MOST_EFFORT = 100
_FEW_ENTRIES = 1 << 10


def as_array(rows: Rows) -> Array:
    """A matrix as the library hands it out: int64, or uint16 above 2^24 entries."""
    dense = rows.dense()
    return dense.astype(np.int64) if dense.size <= MOST_WIDE_ENTRIES else dense


class BlockCode:
    """The left span of `rows`, or with `lists_words` the rows themselves."""

    rows: Rows

    @property
    def ring(self) -> Ring:
        raise NotImplementedError

    @property
    def weight(self) -> Weight:
        """The weight in which it is analysed and decoded, unless another is asked for."""
        raise NotImplementedError

    @property
    def length(self) -> int:
        return self.rows.length

    @property
    def lists_words(self) -> bool:
        return False

    @property
    def promises(self) -> list[Property]:
        """Properties that its construction gave to the differences of its words."""
        return []

    @property
    def promised_orthogonal(self) -> bool:
        return False

    @property
    def leads(self) -> Integers | None:
        """The column in which each row ends, if the rows are as a search leaves them on a
        coordinate basis. Only then can a code be too long to hold densely."""
        return None

    @property
    def linear(self) -> bool:
        return True

    @cached_property
    def linear_code(self) -> Span | None:
        return Span(self.ring, self.rows.dense())

    @cached_property
    def size(self) -> int:
        return self.systematic.size

    @cached_property
    def generators(self) -> Rows:
        """Rows that span it."""
        if not self.lists_words:
            return self.rows
        if self.linear_code is None:
            raise SpecError("", "the code is not linear: it has words, but no such matrix")
        return Rows.from_dense(fewest_generators(self.ring, self.linear_code.generators))

    @cached_property
    def systematic(self) -> Systematic:
        if self.leads is None:
            return Systematic.of_matrix(self.ring, self.generators.dense())
        return Systematic.of_lexicode(self.ring, self.rows, self.leads)

    @cached_property
    def _summands(self) -> Counter[int] | None:
        ring, count = self.ring, len(self.generators)
        if self.size == ring.size**count:
            return Counter({ring.size: count})
        if not ring.ideals.all_principal:
            return None
        if count * self.length <= _FEW_ENTRIES:
            return summands(ring, self.generators.dense(), self.size)
        form = self.systematic
        free = len(form.information)
        rest = summands(ring, form.relation_rows, self.size // ring.size**free)
        return rest + Counter({ring.size: free})

    @cached_property
    def rank(self) -> int | None:
        """The fewest generators. None for a code that is not linear."""
        if not self.linear:
            return None
        if self._summands is None:
            return len(self.systematic.information) + self.systematic.relations.rank
        return self._summands.total()

    @property
    def free(self) -> bool | None:
        return None if self.rank is None else bool(self.size == self.ring.size**self.rank)

    @property
    def module_type(self) -> str | None:
        """The sizes of its cyclic summands, such as "4^3 2^1". None for a code that is not linear,
        and for one that is not free over a ring that is not a principal ideal ring."""
        if self.free:
            return f"{self.ring.size}^{self.rank}"
        return type_text(self.ring, self._summands) if self.linear and self._summands else None

    @cached_property
    def evident_minimum(self) -> int | None:
        """`known_minimum_weight` in the weight's steps."""
        return evident_minimum(self, self.weight)

    @property
    def known_minimum_weight(self) -> Fraction | None:
        """The minimum weight in its own weight if that takes no analysis, and else None."""
        return None if self.evident_minimum is None else self.evident_minimum * self.weight.unit

    def matrix_rows(self, name: str) -> Rows:
        """One of the `MATRICES`, sparse."""
        if name == "generator":
            return self.generators if self.linear else self.rows
        if name == "echelon":
            return matrices.echelon_rows(self.systematic)
        if name == "minimal_generators":
            few = len(self.generators) == self.rank
            return self.generators if few else matrices.minimal_rows(self.systematic)
        if name == "parity_check" and not matrices.is_closed(self.systematic):
            raise SpecError(
                "",
                f"the code has no parity-check matrix: {self.ring} is not a Frobenius ring, and "
                'some other vectors pass every check; the matrix "dual" lists the checks',
            )
        return matrices.dual_rows(self.systematic)

    @property
    def generator_matrix(self) -> Array:
        """The rows that it was made from, on demand: int64, or uint16 above 2^24 entries."""
        return as_array(self.generators)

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
        from lexengine.analysis.library import one_part  # it imports this module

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
        from lexengine.exports import export, fasta  # it imports this module

        return fasta(self, letters) if format == "fasta" else export(self, format, matrix)

    @cached_property
    def messages(self) -> Messages:
        return Messages(self)

    def decoder(self, weight: Weight, work: float) -> Decoder:
        """The last one is kept, with its tables."""
        kept: Decoder | None = vars(self).get("_decoder")
        if kept is None or kept.work != work or kept.weight.document != weight.document:
            kept = vars(self)["_decoder"] = Decoder(self, weight, work)
        return kept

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


@dataclass(frozen=True, eq=False, repr=False)
class MatrixCode(BlockCode):
    """The left span of any matrix."""

    _ring: Ring
    rows: Rows
    _weight: Weight

    @classmethod
    def of(cls, ring: Ring, matrix: Elements, weight: Weight) -> MatrixCode:
        return cls(ring, Rows.from_dense(matrix), weight)

    def __repr__(self) -> str:
        return f"<MatrixCode over {self.ring}: length {self.length}, {len(self.rows)} rows>"

    @property
    def ring(self) -> Ring:
        return self._ring

    @property
    def weight(self) -> Weight:
        return self._weight
