"""What has been learned of one file so far. Every family of formats reports to it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexengine.base import effort
from lexengine.base.arrays import ELEMENT, Array, Elements
from lexengine.base.errors import SpecError, show
from lexengine.rings import Ring, get_ring
from lexengine.spec.notation import Notation, split_outside_brackets

_FREE_ENTRIES = 1 << 20
_ENTRIES_PER_BYTE = 64
_MOST_RING_NAMES = 12


class Line(NamedTuple):
    number: int
    text: str


class Row(NamedTuple):
    line: int
    cells: list[str]


class Cell(NamedTuple):
    """An entry, and where it first stands. With `times`, it is that earlier cell times `text`."""

    text: str
    line: int
    place: str
    times: int | None = None


class Findings:
    """A file may name its ring or its generator after the matrix. So a matrix is first an array of
    places in `cells`, the distinct entries as text, and `elements` reads those at the end."""

    def __init__(self, ring: object, pointer: str, size: int, most_elements: int) -> None:
        self.ring = None if ring is None else get_ring(ring, "/ring", most_elements)
        self.spelled, self.pointer = ring, pointer
        self.length: int | None = None
        self.least_rows: tuple[int, int] | None = None  # a line, and the rows that it announces
        self.role: str | None = None
        self.is_derived = False  # the role comes from an operation, and not from a label
        self.titles: list[Line] = []
        self.comments: list[Line] = []
        self.hints: list[int] = []  # lines that hint at a parity-check matrix
        self.warnings: list[str] = []
        self.definitions: dict[str, str] = {}
        self.modulus: Line | None = None
        self.integers: bool | None = None  # None until the file shows what its numbers are
        self.reduces = False  # the file takes its numbers modulo the characteristic
        self.is_ring_claimed = False
        self.packed: Line | None = None  # a row of digits without separators
        self.cells: list[Cell] = []
        self._places: dict[str, int] = {}
        self._rings: dict[str, Ring | None] = {}
        self._same: dict[Ring, bool] = {}
        self._most_elements = most_elements
        self._room = self._most_entries = _FREE_ENTRIES + _ENTRIES_PER_BYTE * size

    def refuse(self, line: int, message: str) -> SpecError:
        return SpecError(self.pointer, f"line {line}: {message}" if line else message)

    def not_understood(self, line: int, text: str) -> SpecError:
        return self.refuse(line, f"{show(text)} is not understood, so it may change the code")

    def warn(self, line: int, message: str) -> None:
        if len(self.warnings) < 8:
            self.warnings.append(f"line {line}: {message}" if line else message)

    def spend(self, line: int, rows: int, columns: int) -> None:
        """Call it before making entries that the file does not spell out."""
        effort.check()
        self._room -= max(rows, 1) * max(columns, 1)
        if self._room < 0:
            rule = f"a file of this size may stand for {self._most_entries:,} entries"
            raise self.refuse(line, f"{rule}; {rows:,} rows of {columns:,} are too many")

    def ring_named(self, line: int, name: str) -> Ring | None:
        """None if there is no such ring, or it is larger than the one that we have."""
        if name not in self._rings:
            if len(self._rings) == _MOST_RING_NAMES:
                raise self.refuse(line, "the file names too many rings")
            try:
                most = self.ring.size if self.ring else self._most_elements
                self._rings[name] = get_ring(name, "", most)
            except SpecError:
                self._rings[name] = None
        return self._rings[name]

    def is_ours(self, other: Ring | None) -> bool:
        ring = self.ring
        if ring is None or other is None or ring is other:
            return other is not None
        if other not in self._same:
            pairs = (ring.add, other.add), (ring.mul, other.mul)
            self._same[other] = all(np.array_equal(*pair) for pair in pairs)
        return self._same[other]

    def claim_ring(self, line: int, name: str) -> None:
        """The file says that its matrix is over this ring."""
        named = self.ring_named(line, name)
        if not self.is_ours(named):
            rule = f"must be over {self.ring}" if self.ring else "must be over a ring that we have"
            shown = name if name.isprintable() and len(name) < 60 else show(name)
            raise self.refuse(line, f"the matrix {rule}, but is over {shown}")
        self.is_ring_claimed = True
        if self.ring is None:
            self.ring, self.spelled = named, name

    def count_in_integers(self) -> None:
        """The file is in a system where 2 is 1 + 1, whatever the ring."""
        self.integers = self.integers is not False

    def claim_length(self, line: int, length: int) -> None:
        if self.length not in (None, length):
            raise self.refuse(line, f"the length must be {self.length:,}, but is {length:,} here")
        self.length = length

    def claim_modulus(self, line: int, text: str) -> None:
        if self.modulus and self.modulus.text.replace(" ", "") != text.replace(" ", ""):
            raise self.refuse(line, f"the field has a modulus from line {self.modulus.number}")
        self.modulus = Line(line, text)

    def define(self, line: int, name: str, formula: str) -> None:
        if self.definitions.setdefault(name, formula) != formula:
            raise self.refuse(line, f"{show(name)} may have one meaning, but gets a second here")

    def notation(self) -> Notation:
        if self.ring is None:
            raise SpecError("/ring", "the file does not name its ring; give it, as with --ring")
        notation = Notation(self.ring, self.spelled, integers=bool(self.integers))
        notation.definitions.update(self.definitions)
        if self.modulus:
            line, text = self.modulus
            try:
                root = notation.set_modulus(text)
            except SpecError as error:
                raise self.refuse(line, error.message) from None
            note = f"the file's generator, a root of {show(text)}, is read as our "
            if root and not any(note in warning for warning in self.warnings):
                self.warn(line, note + self.ring.labels[root])
        return notation

    def split_row(self, line: int, text: str) -> list[str]:
        """The entries of a row that is one string. Sage prints a + 1 with spaces in it."""
        text = " ".join(text.split())
        if self.length == 1:
            return [text]
        if text.isascii() and text.isdigit():
            if len(text) > 1:
                self.packed = self.packed or Line(line, text)
            return list(text)
        if len(parts := split_outside_brackets(text, ",;")) > 1:
            return [part.strip() for part in parts]
        glued = re.sub(r" ([-+*]) ", r"\1", text) if re.search(r"[^\W\d]", text) else text
        return [part for part in split_outside_brackets(glued, " ") if part]

    def place(self, text: str, line: int, place: str = "") -> int:
        if text not in self._places:
            self._places[text] = len(self.cells)
            self.cells.append(Cell(text, line, place))
        return self._places[text]

    def matrix(
        self, rows: Sequence[Row], width: int | None = None, *, by_row: bool = False
    ) -> Array:
        """Rows of one length, as places in `cells`. `by_row`: a line may hold several."""
        width, found = width or (len(rows[0].cells) if rows else self.length or 0), list[int]()
        for i, (line, cells) in enumerate(rows):
            effort.check()
            place = f", row {i + 1}" if by_row else ""
            if not all(map(self._places.__contains__, cells)):
                for j, text in enumerate(cells):
                    self.place(text, line, f"{place}, entry {j + 1}")
            if len(cells) != width:
                if self.ring:
                    self._values()  # a slip in an entry is the likelier cause
                rule = f"each row must have {width:,} entries"
                raise self.refuse(0, f"{rule}; line {line}{place} has {len(cells):,}")
            found += map(self._places.__getitem__, cells)
        return np.array(found, np.int32).reshape(len(rows), width)

    def scaled(self, line: int, matrix: Array, factor: str) -> Array:
        self.spend(line, len(matrix), matrix.shape[1])
        used, inverse = np.unique(matrix, return_inverse=True)
        self.spend(line, len(used), _ENTRIES_PER_BYTE)
        self.cells += [Cell(factor, line, "", times) for times in used.tolist()]
        return np.asarray(inverse.reshape(matrix.shape) + len(self.cells) - len(used), np.int32)

    def elements(self, matrix: Array) -> Elements:
        return np.asarray(self._values()[matrix])

    def _values(self) -> Elements:
        notation, values = self.notation(), list[int]()
        ring = notation.ring
        if self.packed and ring.size > 10:
            raise self.refuse(
                self.packed.number,
                f"{show(self.packed.text)} can be read two ways, since {ring} has elements of two "
                "digits; put commas between the entries, or give the length if that is 1",
            )
        for text, line, place, times in self.cells:
            is_reduced = self.reduces and re.fullmatch("[1-9][0-9]{0,17}", text)
            try:
                x = int(text) % ring.size if is_reduced else notation.element(text)
            except SpecError as error:
                where = f"line {line}{place}" if line else place
                raise SpecError(self.pointer, f"{where}: {error.message}") from None
            values.append(x if times is None else int(ring.mul[x, values[times]]))
        for capital in notation.capitals:
            self.warn(0, f'"{capital}" is read as "{capital.lower()}"')
        return np.array(values, ELEMENT)
