"""Properties of vectors (Example 2.10 and Proposition 2.13), evaluated as they are defined."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import rfc8785

from lexengine.base import effort
from lexengine.base.arrays import Array, Elements, Flags, Integers
from lexengine.base.errors import SpecError
from lexengine.base.numerals import rational_json
from lexengine.linalg.modules import Span
from lexengine.rings import Ring
from lexengine.rings.weights import Weight

UNREACHABLE = 1 << 60
"""More steps than any vector weighs."""


class Property(ABC):
    """A boolean function on R^n."""

    @abstractmethod
    def holds(self, words: Array) -> Flags:
        """Its value on each row."""

    @property
    @abstractmethod
    def document(self) -> dict[str, Any]:
        """Its normalized JSON."""

    def atoms(self) -> Iterator[Property]:
        """The tests at the leaves of its `all`, `any` and `not`."""
        yield self

    def conjuncts(self) -> Iterator[Property]:
        """Properties that must all hold for it to hold."""
        yield self


@dataclass(frozen=True, eq=False)
class WeightCondition(Property):
    weight: Weight
    least: Fraction | None = None
    most: Fraction | None = None
    among: frozenset[Fraction] | None = None
    multiple_of: Fraction | None = None

    # The same conditions on the weight's integer steps.

    @cached_property
    def low(self) -> int:
        return min(math.ceil((self.least or 0) / self.weight.unit), UNREACHABLE)

    @cached_property
    def high(self) -> int:
        if self.most is None:
            return UNREACHABLE
        return min(math.floor(self.most / self.weight.unit), UNREACHABLE)

    @cached_property
    def modulus(self) -> int:
        if self.multiple_of is None:
            return 1
        return min((self.multiple_of / self.weight.unit).numerator, UNREACHABLE)

    @cached_property
    def allowed(self) -> Integers | None:
        if self.among is None:
            return None
        steps = [value / self.weight.unit for value in sorted(self.among)]
        return np.array([int(s) for s in steps if s.denominator == 1 and s < UNREACHABLE], np.int64)

    @property
    def is_minimum(self) -> bool:
        """Whether it is a lower bound and nothing more."""
        return self.high == UNREACHABLE and self.modulus == 1 and self.allowed is None

    def accepts(self, steps: Integers) -> Flags:
        effort.check()
        verdict = (steps >= self.low) & (steps <= self.high) & (steps % self.modulus == 0)
        if self.allowed is not None:
            verdict &= np.isin(steps, self.allowed)
        return np.asarray(verdict)

    def holds(self, words: Array) -> Flags:
        return self.accepts(self.weight.steps[words].sum(axis=-1))

    @property
    def document(self) -> dict[str, Any]:
        numbers = {"min": self.least, "max": self.most, "multiple_of": self.multiple_of}
        document = {name: rational_json(x) for name, x in numbers.items() if x is not None}
        among = {} if self.among is None else {"in": [*map(rational_json, sorted(self.among))]}
        return {"weight": self.weight.document, **document, **among}


@dataclass(frozen=True, eq=False)
class Isotropic(Property):
    ring: Ring

    def holds(self, words: Array) -> Flags:
        return np.asarray(self.ring.dot(words, words) == 0)

    @property
    def document(self) -> dict[str, Any]:
        return {"isotropic": True}


@dataclass(frozen=True, eq=False)
class SumInIdeal(Property):
    ring: Ring
    generator: int

    @cached_property
    def ideal(self) -> Flags:
        return self.ring.ideals.principal(self.generator)

    def holds(self, words: Array) -> Flags:
        return self.ideal[self.ring.total(words)]

    @property
    def document(self) -> dict[str, Any]:
        return {"sum_in_ideal": self.generator}


@dataclass(frozen=True, eq=False)
class InSpan(Property):
    ring: Ring
    rows: Elements

    @cached_property
    def span(self) -> Span:
        return Span(self.ring, self.rows)

    def holds(self, words: Array) -> Flags:
        return self.span.contains(words)

    @property
    def document(self) -> dict[str, Any]:
        return {"in_span": self.rows.tolist()}


@dataclass(frozen=True, eq=False)
class _Combination(Property):
    members: tuple[Property, ...]

    def atoms(self) -> Iterator[Property]:
        return (atom for member in self.members for atom in member.atoms())

    def _documents(self) -> list[dict[str, Any]]:
        """The distinct members, in the order of their canonical JSON."""
        distinct = {}
        for document in (member.document for member in self.members):
            effort.check()
            distinct[rfc8785.dumps(document)] = document
        return [distinct[text] for text in sorted(distinct)]


class AllOf(_Combination):
    def holds(self, words: Array) -> Flags:
        verdict = np.ones(len(words), bool)
        for member in self.members:
            verdict &= member.holds(words)
        return verdict

    def conjuncts(self) -> Iterator[Property]:
        return (part for member in self.members for part in member.conjuncts())

    @property
    def document(self) -> dict[str, Any]:
        return {"all": self._documents()}


class AnyOf(_Combination):
    def holds(self, words: Array) -> Flags:
        return np.asarray(np.any([member.holds(words) for member in self.members], axis=0))

    @property
    def document(self) -> dict[str, Any]:
        return {"any": self._documents()}


@dataclass(frozen=True, eq=False)
class Not(Property):
    member: Property

    def holds(self, words: Array) -> Flags:
        return ~self.member.holds(words)

    def atoms(self) -> Iterator[Property]:
        return self.member.atoms()

    @property
    def document(self) -> dict[str, Any]:
        return {"not": self.member.document}


@dataclass(frozen=True, eq=False)
class Predicate(Property):
    """A Python function of a vector, which it gets as a tuple of element numbers."""

    function: Callable[[tuple[int, ...]], object]

    def holds(self, words: Array) -> Flags:
        return np.array([bool(self.function(tuple(word))) for word in words.tolist()], bool)

    @property
    def document(self) -> dict[str, Any]:
        raise SpecError("/property", "a Python function has no JSON form, and so no hash")
