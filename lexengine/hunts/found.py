"""A code whose minimum weight is proved, and how it was found."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from lexengine.base.arrays import Elements
from lexengine.base.numerals import rational_json, to_digits
from lexengine.codes import Code, given_code
from lexengine.library import Code as PublicCode
from lexengine.library import public
from lexengine.rings import Ring
from lexengine.rings.weights import Weight
from lexengine.spec import Spec, parse_spec


@dataclass(frozen=True, eq=False)
class Found:
    """`minimum_weight` is None for a single word, and for a set of words that was sought under a
    classic spec, which is known to have that spec's property."""

    _code: Code
    minimum_weight: Fraction | None
    how: str

    @classmethod
    def of(cls, code: Code, minimum_weight: Fraction | int | str | None, how: str) -> Found:
        """Any code whose minimum weight, in its own weight, is known."""
        return cls(code, None if minimum_weight is None else Fraction(minimum_weight), how)

    @classmethod
    def of_rows(cls, ring: Ring, weight: Weight, rows: Elements, steps: int, how: str) -> Found:
        """The span of rows that are proved to have a minimum weight of so many `steps`."""
        minimum = steps * weight.unit
        spec = parse_spec(
            {
                "construction": "span",
                "ring": ring,
                "length": rows.shape[1],
                "start": rows,
                "property": {"weight": weight.document, "min": minimum},
            }
        )
        code = given_code(spec)
        return cls(code, minimum if code.size > 1 else None, how)

    @property
    def spec(self) -> Spec:
        return self._code.spec

    @property
    def length(self) -> int:
        return self._code.length

    @property
    def size(self) -> int:
        return self._code.size

    def code(self) -> PublicCode:
        return public(self._code)

    def to_json(self) -> dict[str, Any]:
        minimum = self.minimum_weight
        return {
            "hash": self.spec.hash,
            "spec": self.spec.document,
            "length": self.length,
            "size": to_digits(self.size),
            "minimum_weight": None if minimum is None else rational_json(minimum),
            "how": self.how,
        }
