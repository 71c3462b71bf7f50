"""A checked spec, its normalized document and its hash."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import rfc8785

from lexengine.base.arrays import ELEMENT, Elements
from lexengine.base.values import read_integer
from lexengine.linalg.modules import identity
from lexengine.rings import Ring, ring_document
from lexengine.rings.orders import Order, default_order, disrespect
from lexengine.rings.weights import Weight, get_weight
from lexengine.spec.classic import NO_RULES, Rules, hamming_distance
from lexengine.spec.properties import AllOf, InSpan, Predicate, Property, WeightCondition

MAX_LENGTH = 65_536
GIVEN = ("span", "words")
CONSTRUCTIONS = ("linear", "classic", *GIVEN)

ANYTHING = AllOf(())
"""The property of a spec that states none."""


@dataclass(frozen=True)
class Limits:
    """What one job may spend. No part of the hash."""

    seconds: float | None = None
    memory_bytes: int | None = None


def hash_document(document: Any) -> str:
    """SHA-256, in hex, of the RFC 8785 JSON."""
    return hashlib.sha256(rfc8785.dumps(document)).hexdigest()


def holds_at_zero(condition: Property, length: int) -> bool:
    if isinstance(condition, WeightCondition) and condition.low > 0:
        return False
    return bool(condition.holds(np.zeros((1, length), ELEMENT))[0])


def one_search_suffices(ring: Ring, order: Order) -> bool:
    """Theorem 4.4: over a principal ideal ring, in a respectful order, a level has one vector."""
    respectful = order is default_order(ring) or disrespect(ring, order) is None
    return respectful and ring.ideals.all_principal


@dataclass(frozen=True, eq=False)
class Spec:
    """What to build. `parse_spec` makes one, with every default filled in.

    `search` is None where the two searches give the same code. `basis` is a name, or the rows.
    A code that is given, not searched for, is the span of `start` or the list of `codewords`.

    >>> import lexengine
    >>> spec = lexengine.lexicode("Z4", 8, 6, weight="lee").spec
    >>> spec.length, spec.order, spec.hash[:8]
    (8, (0, 1, 2, 3), 'efe65162')
    """

    ring: Ring
    length: int
    condition: Property
    order: Order
    basis: Literal["reverse", "standard"] | Elements
    zero_satisfies: bool
    search: str | None = None
    self_orthogonal: bool = False
    start: Elements | None = None
    construction: str = "linear"
    words: Property | None = None
    limits: Limits = Limits()
    rules: Rules = NO_RULES
    codewords: Elements | None = None
    named_weight: Weight | None = None

    @property
    def is_given(self) -> bool:
        return self.construction in GIVEN

    @property
    def lists_words(self) -> bool:
        """Whether its code is a list of words, which need not be linear."""
        return self.construction in ("classic", "words")

    @property
    def basis_name(self) -> str | None:
        return self.basis if isinstance(self.basis, str) else None

    @property
    def basis_rows(self) -> Elements:
        if not isinstance(self.basis, str):
            return self.basis
        return identity(self.ring, self.length)[:: -1 if self.basis == "reverse" else 1].copy()

    @property
    def exhaustive(self) -> bool:
        """Whether the search has to go on through a level after it has selected a vector."""
        return self.search == "exhaustive" or self.start is not None

    @property
    def is_python(self) -> bool:
        """Whether a property is a Python function, which no kernel can run."""
        roots = [self.condition, *([self.words] if self.words else [])]
        return any(isinstance(atom, Predicate) for root in roots for atom in root.atoms())

    @property
    def distance(self) -> int | None:
        """The least distance in `rules.metric`, if that is all that the property asks."""
        return hamming_distance(self.condition)

    @cached_property
    def weight(self) -> Weight:
        """The weight in which its code is analysed and decoded."""
        return self.named_weight or self._implied_weight

    @cached_property
    def _implied_weight(self) -> Weight:
        """The one weight that the property speaks of; otherwise the Hamming weight."""
        found = {
            str(atom.weight.document): atom.weight
            for atom in self.condition.atoms()
            if isinstance(atom, WeightCondition)
        }
        return get_weight(self.ring, found.popitem()[1] if len(found) == 1 else "hamming")

    @cached_property
    def document(self) -> dict[str, Any]:
        """The normalized spec: canonical spellings, and no field that has its default."""
        own_zero = self.is_given or holds_at_zero(self.condition, self.length)
        basis = self.basis if isinstance(self.basis, str) else self.basis.tolist()
        fields = {
            "ring": ring_document(self.ring),
            "length": self.length,
            "property": None if self.condition is ANYTHING else self.condition.document,
            "order": None if self.order == default_order(self.ring) else list(self.order),
            "basis": None
            if basis == "reverse" or (basis == "standard" and self.length == 1)
            else basis,
            "zero_satisfies": None if self.zero_satisfies == own_zero else self.zero_satisfies,
            "search": self.search,
            "self_orthogonal": self.self_orthogonal or None,
            "start": None if self.start is None else self.start.tolist(),
            "construction": None if self.construction == "linear" else self.construction,
            "words": self.words and self.words.document,
            "codewords": None if self.codewords is None else self.codewords.tolist(),
            "weight": None
            if self.weight.document == self._implied_weight.document
            else self.weight.document,
            **self.rules.document,
        }
        return {name: value for name, value in fields.items() if value is not None}

    @cached_property
    def hash(self) -> str:
        return hash_document(self.document)

    @cached_property
    def nests(self) -> bool:
        """Whether its code holds the code of every shorter length, as its first levels."""
        return (
            self.construction == "linear"
            and self.basis_name is not None
            and self.start is None
            and not any(isinstance(atom, InSpan | Predicate) for atom in self.condition.atoms())
        )

    @cached_property
    def family(self) -> str | None:
        """A hash shared by the specs that differ in length only, if their codes nest."""
        return hash_document({**self.document, "length": None}) if self.nests else None

    def with_length(self, length: int) -> Spec:
        """The spec of the same family with another length."""
        if not self.nests:
            raise ValueError("only a spec whose codes nest can change its length")
        return replace(self, length=read_integer(length, "/length", 1, MAX_LENGTH))
