"""A built code, its JSON, and the form in which it is stored."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lexengine.arrays import Array, Integers
from lexengine.numerals import to_digits
from lexengine.packing import pack, unpack
from lexengine.rows import Rows
from lexengine.spec import Spec
from lexengine.systematic import Systematic

MAX_JSON_ENTRIES = 100_000
_MAX_WIDE_ENTRIES = 1 << 24


def product_of(gains: Integers) -> int:
    """The product of many small factors, by powers."""
    if len(gains) < 64:
        return math.prod(gains.tolist())
    factors, counts = np.unique(gains, return_counts=True)
    return math.prod(map(pow, factors.tolist(), counts.tolist()))


@dataclass(frozen=True, eq=False, repr=False)
class Code:
    """The code of `spec`, as far as level `searched`.

    Row i was selected in level `row_levels[i]`, or is a start row if that is 0. It made the code
    `gains[i]` times larger.
    """

    spec: Spec
    rows: Rows
    row_levels: Integers
    gains: Integers
    searched: int

    def __repr__(self) -> str:
        return f"<Code over {self.spec.ring}: length {self.length}, {len(self.rows)} rows>"

    @property
    def hash(self) -> str:
        return self.spec.hash

    @property
    def length(self) -> int:
        return self.spec.length

    @property
    def complete(self) -> bool:
        return self.searched == self.length

    @property
    def levels(self) -> list[int | None]:
        return [level or None for level in self.row_levels.tolist()]

    @cached_property
    def size(self) -> int:
        return product_of(self.gains)

    @cached_property
    def rank(self) -> int:
        """The fewest generators."""
        if (self.gains == self.spec.ring.size).all():
            return len(self.rows)
        return self.systematic.rank

    @property
    def free(self) -> bool:
        return bool(self.size == self.spec.ring.size**self.rank)

    @property
    def maximal(self) -> str | None:
        """Theorems 4.5 and 4.7: "all" or "free", the codes among which it is maximal; or None."""
        if self.spec.search == "first" or not self.complete:
            return None
        return "all" if self.spec.zero_satisfies else "free"

    @cached_property
    def systematic(self) -> Systematic:
        spec = self.spec
        if spec.basis_name is None or spec.start is not None:
            return Systematic.of_matrix(spec.ring, self.rows.dense())
        leads = (
            self.length - self.row_levels if spec.basis_name == "reverse" else self.row_levels - 1
        )
        return Systematic.of_lexicode(spec.ring, self.rows, leads)

    @property
    def generator_matrix(self) -> Array:
        """The selected vectors, made on demand: int64, or uint16 above 2^24 entries."""
        dense = self.rows.dense()
        return dense.astype(np.int64) if dense.size <= _MAX_WIDE_ENTRIES else dense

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
        return Code(spec, rows, self.row_levels[:count], self.gains[:count], searched)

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
            "levels": self.levels,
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
        return pack({"searched": self.searched, "fill": rows.fill}, arrays)

    @classmethod
    def from_bytes(cls, spec: Spec, blob: bytes) -> Code:
        numbers, arrays = unpack(blob)
        runs = arrays["runs"].astype(np.int64).reshape(-1, 2) if "runs" in arrays else None
        starts = np.concatenate([[0], np.cumsum(arrays["counts"], dtype=np.int64)])
        columns, values = (arrays[name].astype(np.uint16) for name in ("columns", "values"))
        rows = Rows(spec.length, starts, columns, values, numbers["fill"], runs)
        levels = np.cumsum(arrays["levels"], dtype=np.int64)
        return cls(spec, rows, levels, arrays["gains"].astype(np.int64), numbers["searched"])
