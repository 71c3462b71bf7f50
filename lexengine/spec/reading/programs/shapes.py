"""How lists become matrices, and matrices other matrices."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from lexengine.base.errors import SpecError, show
from lexengine.spec.notation import Notation
from lexengine.spec.reading.findings import Findings, Row
from lexengine.spec.reading.programs.syntax import written
from lexengine.spec.reading.programs.values import Cyclic, Listing, Matrix, RingName, Text, Value

_KINDS = {Matrix: "a matrix", Listing: "a list", RingName: "a ring", Cyclic: "a code"}


def _is_identity(value: Value) -> bool:
    return isinstance(value, str) and re.fullmatch(r"I_?(?:\d*|k)", value) is not None


def _is_block(value: Value, around: Listing) -> bool:
    """Whether an item of a list is a matrix of its own, and not one row that may be wrapped."""
    if isinstance(value, Listing):
        has_lines = value.breaks == "\n" and (value.has_name or around.breaks == ";")
        return value.breaks == ";" or has_lines or (value.has_name and not value.is_flat)
    return len(value.places) != 1 if isinstance(value, Matrix) else _is_identity(value)


class Shapes:
    def __init__(self, found: Findings) -> None:
        self.found = found

    def misplaced(self, line: int, value: Value, wanted: str) -> SpecError:
        text = value.text if isinstance(value, Text) else value
        got = show(text) if isinstance(text, str) else _KINDS.get(type(value), "something else")
        return self.found.refuse(line, f"{wanted} must be written out in the file; got {got}")

    def cell(self, line: int, value: Value) -> str:
        if isinstance(value, str | Text):
            return value if isinstance(value, str) else value.text
        if isinstance(value, Listing) and not value.has_name:  # the label of a product or a matrix
            return written([value.token])
        raise self.misplaced(line, value, "an element")

    def cells(self, listing: Listing) -> list[str]:
        line = listing.token.line
        cells = [x if isinstance(x, str) else self.cell(line, x) for x in listing.items]
        self.found.spend(line, 1, sum(map(len, cells)) if listing.has_name else 1)
        return cells

    def is_label(self, value: Value) -> bool:
        """Whether a list in brackets is one element."""
        ring = self.found.ring
        if not isinstance(value, Listing) or value.has_name or not ring:
            return False
        return ring.labels[0][0] == value.token.text and Notation(ring).is_element(
            self.cell(0, value)
        )

    def matrix(self, line: int, value: Value, *, may_guess: bool = False) -> Matrix:
        if isinstance(value, Matrix):
            return value
        if not isinstance(value, Listing):
            raise self.misplaced(line, value, "a matrix")
        found, items = self.found, value.items
        found.spend(line, 1, len(items))
        if value.is_flat:
            return Matrix(found.matrix(self._rows_of_entries(value, may_guess), by_row=True))
        is_wide = any(len(part) > 1 for _, part in value.parts)
        if (is_wide and value.breaks == ";") or any(_is_block(x, value) for x in items):
            is_nested = any(isinstance(x, Listing) and x.has_name and not x.is_flat for x in items)
            if value.token.text != "[" or (is_nested and is_wide and not value.is_spaced):
                raise found.refuse(line, "this is a list of matrices; give only one")
            return self.joined(line, [self._band(*part) for part in value.parts], 0)
        if is_wide and value.is_spaced:
            raise found.refuse(line, "lists side by side can be rows or blocks; add commas or ;")
        if all(isinstance(x, Listing) and x.token.text == "(" for x in items) and self.is_label(
            items[0]
        ):
            rule = "can be a row or an element; use [] for rows"
            raise found.refuse(line, f"{show(self.cell(line, items[0]))} {rule}")
        return self.stacked([(number, x) for number, part in value.parts for x in part])

    def _band(self, line: int, items: list[Value]) -> Matrix:
        if all(isinstance(x, str) and not _is_identity(x) for x in items):
            return Matrix(self.found.matrix([Row(line, [*map(str, items)])]))
        return self.joined(line, items, 1)

    def _rows_of_entries(self, listing: Listing, may_guess: bool) -> list[Row]:
        """The lines in one bracket are rows in MATLAB. Elsewhere they only wrap one row."""
        found = self.found
        rows = [Row(line, [*map(str, part)]) for line, part in listing.parts if part]
        if len(rows) < 2 or listing.breaks == ";":
            return rows
        line, widths = rows[0].line, {len(row.cells) for row in rows}
        whole = [Row(line, self.cells(listing))]
        if found.length == len(listing.items):
            return whole
        if listing.breaks == "\n" or widths == {found.length}:
            return rows
        if widths == {1}:
            return whole
        if len(widths) > 1:
            found.warn(line, "the lines in this bracket differ in length, and make one row")
            return whole
        if not may_guess:
            rule = "these lines can be rows, or one long row; give each row its own brackets"
            raise found.refuse(line, rule)
        found.warn(line, "each line in this bracket is taken for a row")
        return rows

    def stacked(self, items: Sequence[tuple[int, Value]]) -> Matrix:
        """Each item is a row, however its lines are wrapped."""
        found, blocks = self.found, list[Value]()
        for is_matrix, group in groupby(items, lambda item: isinstance(item[1], Matrix)):
            if is_matrix:
                blocks += [value for _, value in group]
            else:
                blocks.append(Matrix(found.matrix([self._row(*x) for x in group], by_row=True)))
        return self.joined(items[0][0], blocks, 0)

    def _row(self, line: int, value: Value) -> Row:
        if isinstance(value, Text):
            self.found.spend(line, 1, len(value.text))
            return Row(line, self.found.split_row(line, value.text))
        if not isinstance(value, Listing) or value.breaks == ";":
            raise self.misplaced(line, value, "a row in brackets")
        line, cells = value.token.line, self.cells(value)
        is_packed = len(cells) == 1 and re.fullmatch("0[0-9]+|[0-9]{5,}", cells[0])
        return Row(line, self.found.split_row(line, cells[0]) if is_packed else cells)

    def joined(self, line: int, values: Sequence[Value], axis: int) -> Matrix:
        """Blocks below one another, or with `axis` 1 side by side. `I` is an identity that fits."""
        blocks = [x if _is_identity(x) else self.matrix(line, x) for x in values]
        if any(isinstance(block, Matrix) and block.role for block in blocks):
            raise self.found.refuse(line, "only matrices can be joined, but here stands a code")
        sizes = {block.places.shape[1 - axis] for block in blocks if isinstance(block, Matrix)}
        if len(sizes) != 1:
            rule = f"what is joined here must have one number of {'rows' if axis else 'entries'}"
            raise self.found.refuse(line, f"{rule}; got {sorted(sizes)[:8]}")
        size, arrays = sizes.pop(), []
        for block in blocks:
            if isinstance(block, str) and block.lstrip("I_") not in ("", "k", str(size)):
                raise self.found.refuse(line, f"{show(block)} does not fit a block of size {size}")
            matrix = block if isinstance(block, Matrix) else self.identity(line, size)
            self.found.spend(line, *matrix.places.shape)
            arrays.append(matrix.places)
        return Matrix(np.concatenate(arrays, axis))

    def filled(self, line: int, rows: int, columns: int, text: str) -> Matrix:
        self.found.spend(line, rows, columns)
        return Matrix(np.full((rows, columns), self.found.place(text, line), np.int32))

    def identity(self, line: int, size: int) -> Matrix:
        matrix = self.filled(line, size, size, "0")
        np.fill_diagonal(matrix.places, self.found.place("True", line))
        return matrix

    def shaped(self, line: int, value: Value, rows: int | None, columns: int | None) -> Matrix:
        """A flat list is cut into rows. A matrix must have the shape already."""
        found = self.found
        if isinstance(value, Listing) and value.is_flat:
            cells = self.cells(value)
            width = len(cells) // (rows or 1) if columns is None else columns
            count = len(cells) // (width or 1) if rows is None else rows
            if count * width != len(cells):
                rule = "a flat list needs its numbers of rows and columns, with product"
                raise found.refuse(line, f"{rule} {len(cells):,}; got {count:,} and {width:,}")
            cut = [Row(line, cells[k : k + width]) for k in range(0, len(cells), width or 1)]
            return Matrix(found.matrix(cut, width, by_row=True))
        matrix = self.matrix(line, value)
        count, width = matrix.places.shape
        if rows not in (None, count) or columns not in (None, width):
            rule = f"the matrix must have the shape {rows or count:,} by {columns or width:,}"
            raise found.refuse(line, f"{rule}; got {count:,} by {width:,}")
        return matrix

    def transposed(self, line: int, value: Value) -> Matrix:
        matrix = self.matrix(line, value)
        if matrix.role:
            raise self.found.refuse(line, "only a matrix can be transposed, but here stands a code")
        return Matrix(matrix.places.T)

    def scaled(self, line: int, value: Value, factor: str) -> Matrix:
        matrix = self.matrix(line, value)
        self.found.count_in_integers()
        return replace(matrix, places=self.found.scaled(line, matrix.places, factor))
