"""A user's own code, in the four ways of giving one, and the rows that span it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lexengine.base import effort
from lexengine.base.arrays import ELEMENT, Elements
from lexengine.base.errors import SpecError, show
from lexengine.base.values import read_choice, read_integer, read_list, required
from lexengine.linalg import matrices
from lexengine.linalg.modules import Span
from lexengine.linalg.systematic import Systematic
from lexengine.rings import Ring, get_ring, ring_document
from lexengine.spec.bounds import WIDEST, Bounds
from lexengine.spec.elements import read_matrix, read_vector
from lexengine.spec.notation import Notation

ROLES = {
    "generator": "generator_matrix",
    "parity-check": "parity_check_matrix",
    "words": "codewords",
    "polynomial": "generator_polynomial",
}
"""What rows can be to a code, and the field of a request that holds them."""

CODE_FIELDS = ("ring", *ROLES.values(), "length")

MAX_ROWS = 4096
MAX_ENTRIES = 1 << 20
MAX_DENSE_ENTRIES = 1 << 24
"""A request may spell out `MAX_ENTRIES`. A file, or a derived matrix, may have this many."""

_PHRASES = {"words": "a list of words", "polynomial": "a generator polynomial"}
_GLANCE_ENTRIES = 1 << 14


def read_role(value: object) -> str:
    names = {role.replace("-", "_"): role for role in ROLES}
    return names[read_choice(value, "/as", names)]


@dataclass(frozen=True, eq=False)
class Reading:
    """What was read. For a polynomial, `matrix` is one row of coefficients, the constant first.
    `is_assumed`: nobody has said what the rows are."""

    ring: Ring
    role: str
    matrix: Elements
    length: int
    remarks: tuple[str, ...] = ()
    is_assumed: bool = False

    @property
    def summary(self) -> str:
        count, phrase = len(self.matrix), _PHRASES.get(self.role, f"a {self.role} matrix")
        what = f"{count:,} row{'s' * (count != 1)} of length {self.length:,}"
        if self.role == "polynomial":
            what = f"{self.polynomial_text} for length {self.length:,}"
        return f"{what} over {self.ring}, as {phrase}"

    @property
    def polynomial_text(self) -> str:
        ring, terms = self.ring, []
        letter = "X" if "[x" in str(ring) else "x"
        for i in np.flatnonzero(self.matrix[0])[::-1].tolist():
            c = int(self.matrix[0, i])
            label = ring.labels[c] if ring.name else str(c)
            factor = "" if i and c == ring.one else f"({label})" if i and "+" in label else label
            terms.append(factor + (f"{letter}^{i}" if i > 1 else letter * i))
        return " + ".join(terms if len(terms) < 12 else [*terms[:8], "...", terms[-1]]) or "0"

    @property
    def warnings(self) -> list[str]:
        if not self.is_assumed or not self._looks_like_words():
            return list(self.remarks)
        return [
            *self.remarks,
            "the rows look like a list of words, since some are combinations of the others; they "
            "are read as their span, which is larger. To keep only them, read the file as words",
        ]

    def _looks_like_words(self) -> bool:
        rows = self.matrix
        if len(rows) < 3 or len(np.unique(rows, axis=0)) < len(rows):
            return False
        if rows.size > _GLANCE_ENTRIES:
            return len(rows) > self.length or not rows.any(axis=1).all()
        size = Span(self.ring, rows).size
        if self.ring.is_field:
            return bool(len(rows) < size < self.ring.size ** len(rows))
        return size > len(rows) and size in (Span(self.ring, x).size for x in (rows[1:], rows[:-1]))

    @property
    def fields(self) -> dict[str, Any]:
        """As a request for an analysis gives it, normalized."""
        is_polynomial, rows = self.role == "polynomial", self.matrix.tolist()
        length = {"length": self.length} if is_polynomial or not rows else {}
        given = rows[0] if is_polynomial else rows
        return {"ring": ring_document(self.ring), ROLES[self.role]: given, **length}

    def check(self, pointer: str, bounds: Bounds = WIDEST) -> None:
        """Refuse what is too large to work with, or is no code."""
        count = len(self.matrix)
        if not self.length:
            raise SpecError("/length", "a polynomial does not show its code's length; give it")
        if self.length > bounds.length:
            raise SpecError(
                pointer, f"a row may have {bounds.length:,} entries, got {self.length:,}"
            )
        check_entries(pointer, count, self.length)
        if self.role == "words":
            _check_words(pointer, self.matrix)
        elif count > MAX_ROWS:
            raise SpecError(pointer, f"a matrix may have {MAX_ROWS:,} rows, got {count:,}")
        elif self.role == "polynomial":
            _count_shifts(self, pointer)

    def spanning_rows(self, pointer: str = "") -> Elements:
        """A generator matrix; for a list of words, those."""
        if self.role == "polynomial":
            count = _count_shifts(self, pointer)
            padded = np.zeros(self.length, ELEMENT)
            padded[: self.matrix.shape[1] * bool(count)] = self.matrix[
                0, : self.length * bool(count)
            ]
            return np.array([np.roll(padded, i) for i in range(count)], ELEMENT).reshape(
                -1, self.length
            )
        if self.role != "parity-check":
            return self.matrix
        # The checks multiply from the right, so they are a left code over the opposite ring.
        check_entries(pointer, self.length - len(self.matrix), self.length)
        checks = Systematic.of_matrix(self.ring.opposite, self.matrix, range(self.length)[::-1])
        rows = matrices.dual_rows(checks)
        check_entries(pointer, len(rows), self.length)
        return rows.dense()


def check_entries(pointer: str, count: int, length: int, most: int = MAX_DENSE_ENTRIES) -> None:
    if count * length > most:
        rule = f"a code's matrix may have {most:,} entries"
        raise SpecError(pointer, f"{rule}, but this code needs {show(count)} rows of {length:,}")


def _check_words(pointer: str, words: Elements) -> None:
    if not len(words):
        raise SpecError(pointer, "a list of words must have at least one, but is empty")
    seen: dict[bytes, int] = {}
    for i, word in enumerate(words, 1):
        if (first := seen.setdefault(word.tobytes(), i)) != i:
            raise SpecError(pointer, f"each word must come once, but word {i} repeats word {first}")


def _count_shifts(reading: Reading, pointer: str) -> int:
    """How many shifts of the polynomial g span its cyclic code.

    If g has a unit in front it must divide x^n - 1. Else it could mean the ideal that it generates,
    or the shortened code of a CRC.
    """
    ring, n, g = reading.ring, reading.length, np.trim_zeros(reading.matrix[0], "b")
    count = n + 1 - len(g) if len(g) and ring.is_unit[g[-1]] else n * bool(len(g))
    if len(g) > n + (count == 0):
        raise SpecError(pointer, f"the degree must be below the length, {n:,}; got {len(g) - 1:,}")
    check_entries(pointer, count, n)
    if not len(g) or not ring.is_unit[g[-1]]:
        return count
    rest = np.zeros(n + 1, ELEMENT)
    rest[0], rest[n] = ring.neg[ring.one], ring.one
    for i in reversed(range(count + 1)):
        effort.check()
        factor = ring.neg[ring.mul[rest[i + len(g) - 1], ring.inverse[g[-1]]]]
        rest[i : i + len(g)] = ring.add[rest[i : i + len(g)], ring.mul[factor, g]]
    if rest.any():
        rule = f"a generator polynomial must divide x^{n} - 1 over {ring}"
        raise SpecError(pointer, f"{rule}, but {reading.polynomial_text} does not")
    return count


def coefficients_of(notation: Notation, text: str, length: int | None) -> Elements:
    """A polynomial's, as a matrix of one row."""
    if length is None:
        raise SpecError("/length", "a polynomial does not show its code's length; give it")
    terms = notation.polynomial(text)
    if notation.indeterminate(text) is None and any(map(str.isalpha, text)):
        rule = f"a polynomial needs a letter that is no element of {notation.ring}, such as X"
        raise SpecError("", f"{rule}; got {show(text)}")
    if (degree := max(terms, default=0)) > length:
        raise SpecError("", f"the degree must be below the length, {length:,}; got {show(degree)}")
    row = np.zeros((1, degree + 1), ELEMENT)
    row[0, list(terms)] = list(terms.values())
    return row


def _read_polynomial(notation: Notation, value: object, pointer: str, length: int) -> Elements:
    """A formula, or coefficients from the constant on."""
    if isinstance(value, str) and notation.indeterminate(value):
        try:
            return coefficients_of(notation, value, length)
        except SpecError as error:
            raise SpecError(pointer, error.message) from None
    coefficients = read_vector(notation.ring, value, pointer, notation=notation)
    if isinstance(value, str) and len(coefficients) == 1 and not value.strip().isdigit():
        rule = f"a polynomial needs a letter that is no element of {notation.ring}, such as X"
        raise SpecError(pointer, f"{rule}; got {show(value)}")
    if not coefficients:
        raise SpecError(pointer, "must have at least one coefficient, got none")
    return np.array([coefficients], ELEMENT)


def _length_of(notation: Notation, rows: Any, pointer: str, most: int) -> int:
    if not rows:
        raise SpecError("/length", 'a matrix without rows does not show its length; give "length"')
    first, is_list = rows[0], isinstance(rows[0], list | tuple | np.ndarray)
    length = len(
        first if is_list else read_vector(notation.ring, first, f"{pointer}/0", notation=notation)
    )
    if not 1 <= length <= most:
        raise SpecError(f"{pointer}/0", f"must have from 1 to {most:,} entries, got {length:,}")
    return length


def read_fields(fields: Mapping[str, Any], bounds: Bounds = WIDEST) -> Reading:
    """The code of `ring` and one of the fields of `ROLES`. Some need `length` too."""
    spelled = required(fields, "", "ring")
    notation = Notation(get_ring(spelled, "/ring", bounds.ring_size), spelled)
    roles = [role for role, name in ROLES.items() if name in fields]
    if len(roles) != 1:
        names = [ROLES[role] for role in roles]
        rule = f"give one of {', '.join(ROLES.values())}; got {' and '.join(names) or 'none'}"
        raise SpecError(f"/{(names or ['generator_matrix'])[-1]}", rule)
    role, length = roles[0], None
    pointer, value = f"/{ROLES[role]}", fields[ROLES[role]]
    if "length" in fields or role == "polynomial":
        length = read_integer(required(fields, "", "length"), "/length", 1, bounds.length)
    if role == "polynomial" and length:
        matrix = _read_polynomial(notation, value, pointer, length)
    else:
        rows = read_list(value, pointer, most=None if role == "words" else MAX_ROWS)
        length = length or _length_of(notation, rows, pointer, bounds.length)
        if len(rows) * length > MAX_ENTRIES:
            rule = f"must have at most {MAX_ENTRIES:,} entries"
            raise SpecError(pointer, f"{rule}, got {len(rows):,} rows of {length:,}")
        matrix = read_matrix(notation.ring, rows, pointer, length, notation=notation)
    reading = Reading(notation.ring, role, matrix, length)
    reading.check(pointer, bounds)
    return reading
