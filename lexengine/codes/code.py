"""A built code, its JSON, and the form in which it is stored."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.base.errors import SpecError
from lexengine.base.numerals import to_digits
from lexengine.base.values import read_integer
from lexengine.codes.block import BlockCode
from lexengine.codes.facts import facts
from lexengine.codes.packing import pack
from lexengine.linalg.rows import Rows
from lexengine.rings import Ring
from lexengine.rings.weights import Weight
from lexengine.spec import Spec
from lexengine.spec.properties import Property

MAX_JSON_ENTRIES = 100_000


def product_of(gains: Integers) -> int:
    """The product of many small factors, by powers."""
    if len(gains) < 64:
        return math.prod(gains.tolist())
    factors, counts = np.unique(gains, return_counts=True)
    return math.prod(map(pow, factors.tolist(), counts.tolist()))


@dataclass(frozen=True, eq=False, repr=False)
class Code(BlockCode):
    """The code of `spec`, as far as level `searched`.

    Row i was selected in level `row_levels[i]`, or is a start row if that is 0. It made the code
    `gains[i]` times larger. An unfinished code has `bookmarks`: by the name of a search, how far
    that has come within the next level.
    """

    spec: Spec
    rows: Rows
    row_levels: Integers
    gains: Integers
    searched: int
    bookmarks: Mapping[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Code over {self.spec.ring}: length {self.length}, {len(self.rows)} rows>"

    @property
    def hash(self) -> str:
        return self.spec.hash

    @property
    def ring(self) -> Ring:
        return self.spec.ring

    @property
    def weight(self) -> Weight:
        return self.spec.weight

    @property
    def complete(self) -> bool:
        return self.searched == self.length

    @property
    def levels(self) -> list[int | None]:
        return [level or None for level in self.row_levels.tolist()]

    @cached_property
    def size(self) -> int:
        return product_of(self.gains)

    def size_at(self, length: int) -> int:
        """The size of the same spec's code at a shorter length.

        >>> from lexengine import lexicode
        >>> [lexicode("F2", 8, 3).size_at(n) for n in range(1, 9)]
        [1, 1, 2, 2, 4, 8, 16, 16]
        """
        if not self.spec.nests:
            raise SpecError("length", "this code does not hold the codes of shorter lengths")
        length = read_integer(length, "length", 1, self.searched)
        return product_of(self.gains[self.row_levels <= length])

    def _sizes(self) -> list[str] | None:
        if (
            not self.spec.nests
            or self.length * (1 + self.size.bit_length() // 6) > MAX_JSON_ENTRIES
        ):
            return None
        factors = [1] * self.searched
        for level, gain in zip(self.row_levels.tolist(), self.gains.tolist(), strict=True):
            factors[level - 1] *= gain
        return [to_digits(size) for size in accumulate(factors, mul)]

    @property
    def maximal(self) -> str | None:
        """Theorems 4.5 and 4.7: "all" or "free", the codes among which it is maximal; or None.

        That no free summand can be added says nothing of larger free codes in which it has none.
        """
        if self.spec.is_given or self.spec.search == "first" or not self.complete:
            return None
        if self.spec.zero_satisfies:
            return "all"
        return "free" if self.ring.ideals.free_codes_split else None

    @property
    def lists_words(self) -> bool:
        return self.spec.lists_words

    @property
    def promises(self) -> list[Property]:
        return list(self.spec.condition.conjuncts())

    @property
    def promised_orthogonal(self) -> bool:
        return self.spec.self_orthogonal

    @cached_property
    def leads(self) -> Integers | None:
        spec = self.spec
        searched = spec.start is None and not self.lists_words and not spec.is_python
        if spec.basis_name is None or not searched or self.rows.fill != spec.order[0]:
            return None
        reverse = spec.basis_name == "reverse"
        return self.length - self.row_levels if reverse else self.row_levels - 1

    def cut(self, spec: Spec) -> Code:
        """What this code says of `spec`, another length of its family.

        For a shorter length that is the whole code; for a longer one, a checkpoint to go on from.
        """
        if not self._shares_family(spec):
            raise ValueError("a code can be cut only to a spec that differs from its own in length")
        count = int(np.searchsorted(self.row_levels, spec.length, side="right"))
        rows = self.rows.mirrored() if self.spec.basis_name == "reverse" else self.rows
        rows = rows.head(count, spec.length)
        rows = rows.mirrored() if spec.basis_name == "reverse" else rows
        searched = min(self.searched, spec.length)
        marks = self.bookmarks if searched < spec.length else {}
        return Code(spec, rows, self.row_levels[:count], self.gains[:count], searched, marks)

    def _shares_family(self, other: Spec) -> bool:
        own = self.spec
        # At length 1 the two named bases are one, so the family can depend on the length.
        return own.nests and (
            other.family == own.family or other.family == own.with_length(other.length).family
        )

    def to_json(self) -> dict[str, Any]:
        """The code as the API gives it."""
        small = len(self.rows) * self.length <= MAX_JSON_ENTRIES
        return {
            "hash": self.hash,
            "spec": self.spec.document,
            "length": self.length,
            "size": to_digits(self.size),
            "free": self.free,
            "rank": self.rank,
            "maximal": self.maximal,
            **facts(self),
            "levels": self.levels,
            "gains": self.gains.tolist(),
            "sizes": self._sizes(),
            "generator_matrix": self.rows.dense().tolist() if small else None,
        }

    def to_bytes(self) -> bytes:
        """The stored form, for codes and checkpoints alike. The spec is stored beside it."""
        rows = self.rows
        arrays = {
            "counts": np.diff(rows.starts),
            "columns": rows.columns,
            "values": rows.values,
            "levels": np.diff(self.row_levels, prepend=0),
            "gains": self.gains,
        }
        if rows.runs is not None:
            arrays["runs"] = rows.runs.ravel()
        if self.bookmarks:
            arrays["bookmarks"] = np.frombuffer(json.dumps(self.bookmarks).encode(), np.uint8)
        return pack({"searched": self.searched, "fill": rows.fill}, arrays)
