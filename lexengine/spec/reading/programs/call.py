"""The arguments of one call in a program."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from lexengine.base.errors import SpecError, show
from lexengine.spec.arithmetic import tidy
from lexengine.spec.reading.findings import Findings
from lexengine.spec.reading.programs.shapes import Shapes
from lexengine.spec.reading.programs.values import Listing, Matrix, RingName, Value

T = TypeVar("T")

_HARMLESS = ("dtype", "sparse", "immutable", "copy", "repr", "compile", "impl", "verify", "d")


@dataclass
class Call:
    """A function takes the arguments that it knows, and `run` refuses any that are left.

    `rings` are those that the program has made so far.
    """

    found: Findings
    rings: list[RingName]
    line: int
    name: str
    arguments: list[Value]
    keywords: dict[str, Value] = field(default_factory=dict)
    is_magma: bool = False

    @property
    def shapes(self) -> Shapes:
        return Shapes(self.found)

    def refuse(self, message: str) -> SpecError:
        return self.found.refuse(self.line, f"{self.name} {message}")

    def run(self, function: Callable[[Call], Value]) -> Value:
        value = function(self)
        if unknown := [name for name in self.keywords if name not in _HARMLESS]:
            raise self.refuse(f"has the argument {show(unknown[0])}, which we cannot read")
        if self.arguments:
            raise self.refuse(
                f"has more arguments than we can read: {len(self.arguments)} are left"
            )
        return value

    def _first(self, fits: Callable[[Value], object], names: tuple[str, ...]) -> Value | None:
        """Take the keyword of one of these names, or else the first argument that fits."""
        for name in names:
            if name in self.keywords and fits(self.keywords[name]):
                return self.keywords.pop(name)
        at = next((at for at, value in enumerate(self.arguments) if fits(value)), None)
        return None if at is None else self.arguments.pop(at)

    def take(self, kind: type[T], *names: str) -> T | None:
        value = self._first(lambda value: isinstance(value, kind), names)
        return value if isinstance(value, kind) else None

    def number_of(self, value: Value | None) -> int | None:
        """A whole number, a power, or a name that was given one."""
        known = self.found.definitions
        text = tidy(known.get(value, value)[:40]) if isinstance(value, str) else ""
        parts = [known.get(part, part) for part in f"{text}^1".split("^")]
        if len(parts) > 3 or not all(re.fullmatch("[0-9]{1,9}", part) for part in parts):
            return None
        return min(int(int(parts[0]) ** min(int(parts[1]), 64)), 1 << 32)

    def integer(self, *names: str) -> int | None:
        return self.number_of(self._first(lambda value: self.number_of(value) is not None, names))

    def size(self, *names: str) -> int:
        if (number := self.integer(*names)) is None:
            raise self.refuse("needs a whole number that is written out in the file")
        return number

    def undefined_name(self, pattern: str) -> str | None:
        def fits(value: Value) -> object:
            is_free = isinstance(value, str) and value not in self.found.definitions
            return is_free and re.fullmatch(pattern, str(value))

        name = self._first(fits, ())
        return name if isinstance(name, str) else None

    def ring(self) -> bool:
        """Hold the ring among the arguments against ours. A name that the file never defines may
        stand for it. The answer is whether there was one, other than the integers."""
        if ring := self.take(RingName, "ring", "base_ring", "field", "base_field"):
            ring.claim(self.found, self.line)
            return True
        name = self.undefined_name(r"[FKRkZ]\w*|GF\w+")
        if name and re.fullmatch(r"(?:G?F|Z)_?\d+", name):
            self.found.claim_ring(self.line, name)
        return name not in (None, "ZZ")

    def algebraic_ring(self) -> None:
        """As `ring`, for a function that maps whole numbers into it."""
        if self.ring():
            self.found.count_in_integers()

    def listed(self, *names: str) -> Listing | Matrix | None:
        value = self._first(lambda value: isinstance(value, Listing | Matrix), names)
        return value if isinstance(value, Listing | Matrix) else None

    def data(self, *names: str) -> Listing | Matrix:
        if (value := self.listed(*names)) is None:
            wrong = self.arguments[0] if self.arguments else ""
            raise self.shapes.misplaced(self.line, wrong, f"the matrix of {self.name}")
        return value

    def matrix(self, *names: str) -> Matrix:
        return self.shapes.matrix(self.line, self.data(*names))

    def spread_shape(self) -> None:
        """NumPy takes a shape as one pair, or as two numbers."""
        if shape := self.take(Listing, "shape"):
            self.arguments += shape.items[:3]
