"""A code as a set of words, however it came about: its size, its type and its matrices.

These are plain values. The library's classes add the convenient methods.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lexengine.base.arrays import Array, Elements, Integers
from lexengine.base.errors import SpecError
from lexengine.linalg import matrices
from lexengine.linalg.linear import fewest_generators
from lexengine.linalg.module_type import summands, type_text
from lexengine.linalg.modules import Span
from lexengine.linalg.rows import Rows
from lexengine.linalg.systematic import Systematic
from lexengine.rings import Ring
from lexengine.rings.weights import Weight
from lexengine.spec.properties import Property

MATRICES = ("generator", "parity_check", "dual", "echelon", "minimal_generators")
MOST_WIDE_ENTRIES = 1 << 24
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
    def edit_metric(self) -> str | None:
        """The edit distance that its words keep, if they were chosen by one."""
        return None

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
    def kept(self) -> dict[str, Any]:
        """What others have worked out for this code and will want again, such as a decoder."""
        return {}

    @property
    def generator_matrix(self) -> Array:
        """The rows that it was made from, on demand: int64, or uint16 above 2^24 entries."""
        return as_array(self.generators)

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
