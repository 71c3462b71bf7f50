"""Reads a user's set of barcodes: a list, FASTA, or a column of a sample sheet."""

from __future__ import annotations

import csv
import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lexengine.base.arrays import Elements
from lexengine.base.errors import SpecError, show
from lexengine.codes import BlockCode, coding
from lexengine.dna.letters import SEQUENCE, read_sequences, spelled
from lexengine.dna.streams import Source, pieces
from lexengine.spec import decode
from lexengine.spec.classic import MAX_ENTRIES, MAX_PACKED_LENGTH

_MOST_BYTES = 8 * MAX_ENTRIES
_SECTION = re.compile(r"\[(.*)\]")
_NAME_TITLES = ("sampleid", "samplename", "sample", "name", "id")

Row = tuple[int, list[str]]
"""A line's number, and its cells."""

SetSource = Source | BlockCode | Iterable[str]


class NamedSet(NamedTuple):
    """A barcode with no name of its own is named by its number, from 0, as in a FASTA export."""

    words: Elements
    names: Sequence[str] | None = None

    def name(self, number: int) -> str:
        return (self.names[number] if self.names else "") or str(number)

    @property
    def sequences(self) -> list[str]:
        return [text.decode() for text in spelled(self.words)]


def _fasta(lines: list[tuple[int, str]], pointer: str) -> NamedSet:
    starts, names = [], []
    parts: list[list[str]] = []
    for number, line in lines:
        if line[0] == ">":
            starts.append(number)
            names.append("".join(line[1:].split()[:1]))
            parts.append([])
        else:
            parts[-1].append(line)
    texts = [*map("".join, parts)]
    return NamedSet(read_sequences(texts, pointer, lambda i: f"line {starts[i]:,}"), names)


def _rows(lines: list[tuple[int, str]], pointer: str) -> list[Row]:
    """The rows with content; of an Illumina sample sheet, those of its first section of data."""
    sample = [line for _, line in lines[:200]]
    mark = max("\t,;", key=lambda mark: sum(mark in line for line in sample))
    if any(mark in line for line in sample):
        try:
            reader = csv.reader((line + "\n" for _, line in lines), delimiter=mark, strict=True)
            cells = [(lines[reader.line_num - 1][0], row) for row in reader]
        except csv.Error as error:
            raise SpecError(pointer, f"line {lines[reader.line_num - 1][0]:,}: {error}") from None
        rows = [(number, [cell.strip() for cell in row]) for number, row in cells]
    else:
        rows = [(number, line.replace('"', " ").split()) for number, line in lines]
    rows = [(number, row) for number, row in rows if any(row)]
    sections = [i for i, (_, row) in enumerate(rows) if _SECTION.fullmatch(row[0])]
    for start, end in zip(sections, [*sections[1:], len(rows)], strict=False):
        if rows[start][1][0].lower().endswith("data]"):
            return rows[start + 1 : end]
    return rows


def _cell(row: Row, column: int) -> str:
    return "".join(row[1][column : column + 1])


def _fold(title: str) -> str:
    return re.sub(r"[\W_]", "", title).casefold()


def _is_meant_as_dna(cell: str) -> bool:
    """So that a mistyped first barcode is refused, and not taken for a title."""
    return 3 * sum(letter in "ACGTUN" for letter in cell.upper()) > 2 * len(cell)


def _first_barcode(rows: list[Row], column: int) -> int:
    cells = [_cell(row, column) for row in rows[:100]]
    titles = {"tag", "tags"} if len(cells[-1]) > 4 else set()  # they only look like sequences
    meant = (
        i for i, cell in enumerate(cells) if _is_meant_as_dna(cell) and _fold(cell) not in titles
    )
    return next(meant, min(1, len(rows) - 1))


def _only_column(rows: list[Row], pointer: str) -> int:
    cells = (pair for _, row in rows[:1000] for pair in enumerate(row))
    votes = Counter(j for j, cell in cells if len(cell) > 1 and SEQUENCE.fullmatch(cell))
    columns = sorted(j for j, count in votes.items() if 2 * count > max(votes.values()))
    if len(columns) > 1:
        header = rows[: _first_barcode(rows, columns[0])][-1:]
        titles = ", ".join(show(_cell(header[0], j) if header else j + 1) for j in columns[:8])
        raise SpecError(pointer, f"several columns hold sequences: {titles}; name the column")
    return columns[0] if columns else 0


def _named_column(rows: list[Row], name: str) -> tuple[int, int]:
    """The column of that title or number, and the row of its first barcode."""
    if name.isascii() and name.isdigit() and 0 < int(name[:9]) <= max(len(row) for _, row in rows):
        return int(name) - 1, _first_barcode(rows, int(name) - 1)
    for i, (_, row) in enumerate(rows[:100]):
        if _fold(name) in (titles := [*map(_fold, row)]):
            return titles.index(_fold(name)), i + 1
    titles = max((row for _, row in rows[:100]), key=len)
    known = ", ".join(map(show, titles[:20]))
    raise SpecError("/column", f"must be a column's number or one of {known}; got {show(name)}")


def _table(rows: list[Row], column: str | None, pointer: str) -> NamedSet:
    if not rows:
        return NamedSet(read_sequences([], pointer))
    if column is None:
        found = [(only := _only_column(rows, pointer), _first_barcode(rows, only))]
    else:
        found = [_named_column(rows, name.strip()) for name in str(column).split("+")]
    columns, first = [j for j, _ in found], found[0][1]
    titles, rows = [*map(_fold, rows[first - 1][1])] if first else [], rows[first:]
    texts = ["".join(_cell(row, j) for j in columns) for row in rows]
    words = read_sequences(texts, pointer, lambda i: f"line {rows[i][0]:,}")
    others = [j for j in range(len(rows[0][1])) if j not in columns]
    if len(rows[0][1]) == 1 and (wide := next((row for row in rows if any(row[1][1:])), None)):
        rule = "the lines before it hold one sequence each, and so must this one"
        raise SpecError(pointer, f"line {wide[0]:,}: {rule}; got {show(wide[1])}")
    named = [titles.index(title) for title in _NAME_TITLES if title in titles] + others
    return NamedSet(words, [_cell(row, named[0]) for row in rows] if named else None)


def _read_file(source: Source, column: str | None, pointer: str) -> NamedSet:
    data = bytearray()
    for piece in pieces(source, pointer):
        data += piece
        if len(data) > _MOST_BYTES:
            raise SpecError(pointer, f"a set's file may have {_MOST_BYTES:,} bytes, and has more")
    numbered = enumerate(re.split("\r\n|[\r\n]", decode(bytes(data), "the set", pointer)), 1)
    lines = [(i, line) for i, line in numbered if line.strip() and line.lstrip()[0] != "#"]
    if not lines or lines[0][1].lstrip()[0] != ">":
        return _table(_rows(lines, pointer), column, pointer)
    if column is not None:
        raise SpecError("/column", f"a FASTA file has no columns; got {show(column)}")
    return _fasta([(i, line.strip()) for i, line in lines], pointer)


def read_set(
    source: SetSource | NamedSet, column: str | None = None, pointer: str = "/barcodes"
) -> NamedSet:
    """A file, a code over four elements, or a list of sequences.

    `column` is a title or a number from 1. "index+index2" joins two columns.

    >>> import io
    >>> found = read_set(io.BytesIO(b"well;tag 1\\nA1;acgt\\nA2;TTGA\\n"))
    >>> found.names, found.sequences
    (['A1', 'A2'], ['ACGT', 'TTGA'])
    """
    if isinstance(source, NamedSet):
        return source
    if isinstance(source, BlockCode):
        length, size = source.length, source.size
        if (
            source.ring.size != 4
            or length > MAX_PACKED_LENGTH
            or not 0 < size * length <= MAX_ENTRIES
        ):
            rule = f"must have 4 letters, a length of at most {MAX_PACKED_LENGTH}, and 1 to "
            raise SpecError(pointer, f"{rule}{MAX_ENTRIES // length:,} words; got {source!r}")
        return NamedSet(coding.codewords(source, 0, size))
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        return _read_file(source, column, pointer)  # type: ignore[arg-type]
    if not isinstance(source, Iterable):
        raise SpecError(pointer, f"must be a file, a code or a list; got {show(source)}")
    return NamedSet(read_sequences(list(source), pointer))
