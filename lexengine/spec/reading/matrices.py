"""Matrix files: spaced text, CSV from a spreadsheet, JSON, and lists from GAP, Magma or Sage."""

from __future__ import annotations

import csv
import re
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements
from lexengine.base.errors import SpecError, show
from lexengine.base.values import whole
from lexengine.rings import Ring
from lexengine.spec.elements import read_element, split_outside_brackets, split_row
from lexengine.spec.reading.algebra import foreign_element, is_conway_field, other_ring
from lexengine.spec.reading.text import decode

# A row that begins with a spreadsheet's error, such as #N/A, is no comment.
_SKIPPED = re.compile(
    r"#(?![A-Z#][A-Z#/0]*[!?]?(?:[,;\t]| -?\d)).*|//.*|```\w*|(?i:sep)=.|[\s,;\"]*"
)
_SCIENTIFIC = re.compile(r"[-+]?[0-9](?:\.[0-9]{1,30})?[eE]\+?0?[0-3]")  # as NumPy saves text
# A list, alone or after a prompt, an assignment or the opening of a constructor.
_PROGRAM = re.compile(
    r"(?:\w*[>:] )?(?:\w+ ?:?= ?(?=[\[A-Za-z]|$))?(?:\[|$|[\w.]+\(.*(?:\[|[(,]$))"
)
_CLOSING = re.compile(r"[\s);]*(\*\s*(Z\(\d+\)\^0|One\(.*\)))?[\s);]*")
_SHAPE = re.compile(r"(?:[(,]\s*(\d{1,6})\s*)?,\s*(\d{1,6})\s*,\s*$")
_VECTOR = re.compile(r"(\([^()]*\)),?")
_WORD = re.compile(r"[^\W\d_]{3}")


class _Row(NamedTuple):
    place: str
    cells: list[str]


class _Reader:
    def __init__(self, ring: Ring, pointer: str, length: int | None) -> None:
        self.ring, self.pointer, self.length = ring, pointer, length
        self.is_foreign = False  # the text is in the language of an algebra system
        self.element = cache(self._element)

    def refuse(self, message: str) -> SpecError:
        return SpecError(self.pointer, message)

    def _element(self, cell: str) -> int | SpecError:
        ring = self.ring
        cell = "0" if cell == "." else re.sub(r"^([-+]?\d+)[.,]00?$", r"\1", cell)
        if _SCIENTIFIC.fullmatch(cell) and cell not in ring.labels:
            cell = str(Fraction(cell))
        number = whole(cell) or 0
        if self.is_foreign and is_conway_field(ring) and ring.characteristic <= number < ring.size:
            return self.refuse(
                f"{number} can be read two ways: as our element number, or as the integer that it "
                "is in GAP, Magma and Sage; write it with the generator, or send a plain list"
            )
        try:
            return read_element(ring, cell, self.pointer)
        except SpecError as error:
            found = foreign_element(ring, cell) if len(cell) < 400 else None
            return error if found is None else found

    def is_element(self, cell: str) -> bool:
        return isinstance(self.element(cell), int)

    def spaced(self, text: str) -> list[str]:
        """Sage prints a + 1 with spaces inside the entry."""
        glued = re.sub(r"\s+([-+*])\s+(?=\S)", r"\1", text) if re.search("[a-z]", text) else text
        return list(split_row(self.ring, glued, self.pointer, self.length))

    def table(self, lines: list[tuple[int, str]]) -> list[_Row]:
        """One row a line. The last line shows the separator, since a title might not."""
        last = re.sub(r'"[^"]*"', "", lines[-1][1])
        mark = next((m for m in ";\t,|" if len(split_outside_brackets(last, m)) > 1), None)
        rows = []
        for number, line in lines:
            if (vector := _VECTOR.fullmatch(line)) and not self.is_element(line):
                rows.append(_Row(f"line {number}", self.entries(vector[1])))
                continue
            if '"' in line:
                cells = next(csv.reader([line], delimiter=mark or " ", skipinitialspace=True))
            else:
                cells = split_outside_brackets(line, mark) if mark else [line]
            rows.append(_Row(f"line {number}", [cell.strip() for cell in cells]))
        # A spreadsheet pads its rows, and may have empty columns on the left.
        margin = min(next((j for j, c in enumerate(row.cells) if c), 0) for row in rows)
        for _, cells in rows:
            del cells[:margin]
            while len(cells) > 1 and not cells[-1]:
                cells.pop()
            if len(cells) == 1:
                cells[:] = self.spaced(cells[0])
        while len(rows) > 1 and self.is_title(rows[0].cells, len(rows[-1].cells)):
            del rows[0]
        return rows

    def is_title(self, cells: list[str], width: int) -> bool:
        """Prose, or names of columns. A row with a slip in it is neither."""
        unread = [cell for cell in cells if not self.is_element(cell)]
        if len(cells) != width:
            return any(_WORD.search(cell) for cell in unread)
        named = len(set(cells)) == len(cells) and all(re.search(r"[^\W\d]", c) for c in cells)
        return named and 2 * len(unread) > len(cells)

    def program(self, text: str) -> list[_Row]:
        """Bracketed lists, perhaps inside an assignment or a constructor."""
        first, last = text.find("["), text.rfind("]")
        if not 0 <= first < last or text.count("[") != text.count("]"):
            raise self.refuse("the square brackets must pair up, and do not; is the text cut off?")
        before, inner, after = text[:first], text[first : last + 1], text[last + 1 :]
        if not _CLOSING.fullmatch(after):
            raise self.refuse(f"nothing may follow the matrix, but {show(after.strip())} does")
        if other := other_ring(self.ring, before + after):
            raise self.refuse(f"the matrix must be over {self.ring}, but is over {other}")
        self.is_foreign = "(" in before + after
        self.element.cache_clear()
        items = [item for item in split_outside_brackets(inner, r",;\n") if item.strip()]
        if len(items) == 1:
            items = self.members(items[0][1:-1], before)
        return [
            _Row(f"row {number}", self.entries(item.strip()))
            for number, item in enumerate(items, 1)
        ]

    def members(self, inner: str, before: str) -> list[str]:
        """The rows inside one outer list."""
        items = [item.strip() for item in split_outside_brackets(inner, r",\n") if item.strip()]
        if all(item[0] in "[(\"'" for item in items):
            if items and all(item[0] == "(" and self.is_element(item) for item in items):
                raise self.refuse(f"{show(items[0])} can be a row or an element; use [] for rows")
            return items
        shape = _SHAPE.search(before)
        if shape is None:
            return [f"[{row}]" for row in split_outside_brackets(inner, ";")]
        width = int(shape[2])
        # Given one number, Magma takes it for the columns and Sage for the rows.
        if int(shape[1] or width) * width != len(items):
            raise self.refuse(
                f"a flat list needs its numbers of rows and columns, with product {len(items)}; "
                f"got {show(shape[0].strip('(, '))}"
            )
        return [f"[{','.join(items[k : k + width])}]" for k in range(0, len(items), width)]

    def entries(self, item: str) -> list[str]:
        if item[0] not in "[(\"'" or item[-1] not in "])\"'":
            raise self.refuse(f"a row must stand in brackets, got {show(item)}")
        cells = split_outside_brackets(item[1:-1].strip().removesuffix(","), ",")
        cells = [cell.strip().strip("\"'") for cell in cells]
        is_one_number = item[0] in "[(" and cells[0].isdigit()
        return cells if len(cells) > 1 or is_one_number else self.spaced(cells[0])

    def rows(self, text: str) -> list[_Row]:
        lines = enumerate(map(str.strip, text.replace("\\\r", "\\").splitlines()), 1)
        kept = [(number, line) for number, line in lines if not _SKIPPED.fullmatch(line)]
        begin = next((k for k, (_, line) in enumerate(kept) if self.opens_list(line)), None)
        if begin is None or not all(_WORD.search(line) for _, line in kept[:begin]):
            return self.table(kept) if kept else []
        # GAP breaks long lines with a backslash.
        return self.program("\n".join(line for _, line in kept[begin:]).replace("\\\n", ""))

    def opens_list(self, line: str) -> bool:
        first = split_outside_brackets(line, r",;\s")[0]
        return bool(_PROGRAM.match(line)) and not self.is_element(first)

    def matrix(self, rows: list[_Row]) -> Elements:
        if not rows:
            raise self.refuse("a matrix must have at least one row, but the file has none")
        width = self.length or len(rows[0].cells)
        matrix = np.zeros((len(rows), width), ELEMENT)
        if not width:
            raise self.refuse(f"a row must have entries; {rows[0].place} has none")
        for vector, (place, cells) in zip(matrix, rows, strict=True):
            for j, x in enumerate(map(self.element, cells)):
                if isinstance(x, SpecError):
                    raise self.refuse(f"{place}, entry {j + 1}: {x.message}")
                vector[j : j + 1] = x
            if len(cells) != width:
                raise self.refuse(f"each row must have {width:,} entries; {place} has {len(cells)}")
        return matrix


def read_matrix_file(
    ring: Ring, data: bytes, pointer: str = "", length: int | None = None
) -> Elements:
    """The matrix in a file. Its rows must have `length` entries, if that is given.

    >>> from lexengine.rings import get_ring
    >>> read_matrix_file(get_ring("Z4"), b"My code;;\\r\\n1;0;-1\\r\\n\\r\\n0;2;2\\r\\n").tolist()
    [[1, 0, 3], [0, 2, 2]]
    """
    reader = _Reader(ring, pointer, length)
    try:
        return reader.matrix(reader.rows(decode(data, "a matrix file", pointer)))
    except csv.Error as error:
        raise SpecError(pointer, f"a matrix file must be text: {error}") from None
