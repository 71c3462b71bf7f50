"""What an expression in a program can stand for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from lexengine.base.arrays import Array
from lexengine.spec.notation import FIELD_GENERATOR
from lexengine.spec.reading.findings import Findings
from lexengine.spec.reading.programs.syntax import Token


@dataclass(frozen=True, eq=False)
class Text:
    """A string in quotes."""

    text: str


@dataclass(frozen=True, eq=False)
class Listing:
    """A list in brackets. `parts` are its stretches between breaks, each with its line.

    `breaks` is ";" for semicolons, a line break for those, and "," for line breaks after commas.
    `is_spaced` says that items stand side by side without commas.
    """

    token: Token
    parts: list[tuple[int, list[Value]]]
    breaks: str
    is_spaced: bool
    has_name: bool = False

    @cached_property
    def items(self) -> list[Value]:
        return [item for _, part in self.parts for item in part]

    @cached_property
    def is_flat(self) -> bool:
        return all(isinstance(item, str) for item in self.items)


@dataclass(frozen=True, eq=False)
class Matrix:
    """`places` point into the file's cells. With a `role` it stands for a code."""

    places: Array
    role: str | None = None


@dataclass(frozen=True, eq=False)
class Cyclic:
    """The cyclic code of a polynomial; None while that is still to come."""

    polynomial: str | None


@dataclass(eq=False)
class RingName:
    """A ring that the program makes. An empty `name` leaves it open, as GF(q) does. `generator` is
    the formula for its generator, and a ring of polynomials has a `base`."""

    name: str
    line: int
    generator: str
    modulus: str | None = None
    base: RingName | None = None
    is_only_a_base: bool = False

    def claim(self, found: Findings, line: int) -> None:
        """The matrix is over this ring. A quotient that is a field may stand for ours."""
        ring = self.base or self
        if not ring.name:
            return
        ours, theirs = found.ring, found.ring_named(line, ring.name)
        is_alike = ours and theirs and theirs.is_field and ours.name == f"F{theirs.size}"
        if not (ring.modulus and is_alike):
            found.claim_ring(line, ring.name)
        if ring.modulus and (is_alike or ring.generator == FIELD_GENERATOR):
            found.claim_modulus(line, ring.modulus)


@dataclass(frozen=True, eq=False)
class Space:
    """The matrices of one shape."""

    rows: int
    columns: int


@dataclass(frozen=True, eq=False)
class Answer:
    """What a question gives, such as a code's minimum distance."""

    about: list[Value]


Value = str | Text | Listing | Matrix | Cyclic | RingName | Space | Answer
"""A `str` is a formula for an element or a number. It is read only when the ring is known."""
