"""Finds a file's family of formats, and gathers what its reader has found."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from lexengine.base.arrays import Array, Elements
from lexengine.base.errors import SpecError, show
from lexengine.base.values import known_fields, read_integer
from lexengine.rings import MAX_RING_SIZE
from lexengine.spec.bounds import WIDEST, Bounds
from lexengine.spec.elements import DNA_LETTERS
from lexengine.spec.notation import GAP_GENERATOR, GAP_RESIDUE
from lexengine.spec.reading import exchange, latex, source, titles
from lexengine.spec.reading.findings import Findings, Line
from lexengine.spec.reading.given import (
    CODE_FIELDS,
    Reading,
    coefficients_of,
    read_fields,
    read_role,
)
from lexengine.spec.reading.programs import Program
from lexengine.spec.reading.tables import read_table
from lexengine.spec.reading.text import decode, read_json
from lexengine.spec.scripts import GAP, MAGMA, SAGE

_LINE_BREAK = re.compile(r"\r\n?|[\v\f\x1c-\x1e\x85\u2028\u2029]")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\ufeff\x1a"))
_DRAWN = str.maketrans("⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠", " " * 12)
_NO_ROW = "a matrix must have at least one row, but the file has none"
_OUR_MATRIX = re.compile(r"([GH]) :?= (?:List\(\[|[Mm]atrix\(R, (\d{1,9}), (\d{1,9}), .*)")


def _without_our_frame(found: Findings, lines: list[Line]) -> list[Line]:
    """Our scripts map element numbers through a list. If all around the numbers is just what we
    write for this ring, they can be taken as they are."""
    texts = [text for _, text in lines]
    heads = (_OUR_MATRIX.fullmatch(text) for text in texts)
    at, head = next(((at, head) for at, head in enumerate(heads) if head), (0, None))
    if head is None or not any(text.startswith("elements ") for text in texts[:at]):
        return lines
    ring, shape = found.notation().ring, (int(head[2] or 0), int(head[3] or 0))
    for system in (GAP, MAGMA, SAGE):
        opening, closing = system.opening(ring, head[1], *shape), system.closing
        frame = [x.strip() for x in opening.splitlines() if not x.startswith(system.comment)]
        begin = at + 1 - len(frame)
        if begin >= 0 and texts[begin : at + 1] == frame and closing in texts[at:]:
            end = texts.index(closing, at)
            call = f"{head[1]} = ElementNumbers({'{}, {}, '.format(*shape) * bool(head[2])}["
            found.role = "parity-check" if head[1] == "H" else None
            inner = [Line(lines[at].number, call), *lines[at + 1 : end], Line(lines[end][0], "]);")]
            return lines[:begin] + inner + lines[end + 1 :]
    rule = f"the script must define its elements as our export over {ring} does, but is changed"
    raise found.refuse(lines[at].number, rule)


def _claim_gaps_ring(found: Findings, lines: list[Line]) -> None:
    """GAP writes each element in the least field that holds it, so the greatest one counts. Only a
    factor, as in `G * Z(2)`, is held against a ring that was given."""
    has_factor = any(cell.times is not None for cell in found.cells)
    if found.is_ring_claimed or (found.ring and not has_factor):
        return
    named = []
    for number, text in lines:
        sizes = {int(p) ** int(d or 1) for p, d in GAP_GENERATOR.findall(text)}
        named += [(size, f"GF({size})", number) for size in sizes]
        named += [(int(m), f"Zmod({m})", number) for _, m in GAP_RESIDUE.findall(text)[:1]]
    if named:
        _, name, number = max(named, key=lambda ring: ring[0])
        found.claim_ring(number, name)


def _as_formula(found: Findings, lines: list[Line]) -> Line | None:
    """The lines as one polynomial, unless they are a row of coefficients."""
    label = source.LABEL.match(lines[0].text)
    text = " ".join(text for _, text in lines)[label.end() if label else 0 :]
    is_row = re.search(r"\w[ ,;\t]++\w", text) or not re.search(r"[^\W\d]|\$", text)
    if is_row and found.notation().indeterminate(text) is None:
        return None
    for (_, before), (number, after) in pairwise(lines):
        if before[-1] not in "+-*" and after[0] not in "+-*":
            raise found.refuse(number, "a second polynomial stands here; give only one")
    return Line(lines[0].number, re.sub(r"^\$(?!\.)|\$?[.,;]?$", "", text))


def _read_lines(found: Findings, lines: list[Line], role: str | None) -> Array | Line:
    """A matrix, or the formula of a polynomial."""
    lines = source.without_prompts(found, _without_our_frame(found, lines))
    statements, table = source.sort_lines(found, lines)
    titles.read_length(found)
    program = Program(found, statements)
    formula = program.polynomial() if program.is_cyclic or role == "polynomial" else None
    matrix = None if formula else program.matrix()
    _claim_gaps_ring(found, statements + table)
    titles.read_field(found, program.defines_ring)
    if program.is_cyclic:
        found.role, found.is_derived = "polynomial", True
    if not table:
        return formula or (matrix.places if matrix else found.matrix([]))
    number, text = table[0]
    if matrix or formula:
        rule = f"{show(text)} stands beside what line {statements[-1].number} gives"
        raise found.refuse(number, f"{rule}; give only one matrix")
    found.titles += statements  # an assignment may be a row with a label
    if role == "polynomial":
        return _as_formula(found, table) or read_table(found, table)
    is_sum = len(table) == 1 and re.search(r"[xX]\^.*\+|\+ ?[xX]\^", text[:200])
    return table[0] if is_sum and found.notation().indeterminate(text) else read_table(found, table)


def _read_text(found: Findings, text: str, role: str | None, letters: str) -> Array | Line:
    text = _LINE_BREAK.sub("\n", text).translate(_INVISIBLE | _DRAWN)
    if exchange.MATRIX_MARKET.search(text):
        matrix = exchange.read_matrix_market(found, text)
    elif latex.is_latex(text):
        matrix = latex.read_latex(found, text)
    else:
        lines = source.read_lines(found, text)
        if exchange.is_alist(lines, role == "parity-check"):
            return exchange.read_alist(found, lines)
        if lines and exchange.is_dna(lines, letters):
            return exchange.read_dna(found, lines, letters)
        return _read_lines(found, lines, role)
    titles.read_field(found, is_defined=False)
    return matrix


def _read(found: Findings, data: bytes, told: str | None, letters: str) -> Reading:
    if data.startswith(exchange.NPY):
        value: Array | Line = exchange.read_npy(found, data)
    else:
        value = _read_text(found, decode(data, "a matrix file", found.pointer), told, letters)
    titles.read_role(found, is_told=told is not None)
    role = told or found.role
    if found.role == "parity-check" != role:
        found.warn(0, f"the file gives a parity-check matrix, but is read as told: {role}")
    matrix = (
        _polynomial(found, value, role) if isinstance(value, Line) else _matrix(found, value, role)
    )
    length = found.length or (0 if role == "polynomial" else matrix.shape[1])
    ring = found.notation().ring
    return Reading(ring, role or "generator", matrix, length, tuple(found.warnings), role is None)


def _polynomial(found: Findings, line: Line, role: str | None) -> Elements:
    if role != "polynomial":
        raise found.refuse(
            line.number, "this is no matrix; if it is a generator polynomial, say so"
        )
    notation = found.notation()
    try:
        return coefficients_of(notation, line.text, found.length)
    except SpecError as error:
        raise (error if error.pointer else found.refuse(line.number, error.message)) from None


def _matrix(found: Findings, places: Array, role: str | None) -> Elements:
    count, width = places.shape
    if not count and found.titles and found.role is None:
        number, text = found.titles[-1]
        raise found.refuse(number, f"{show(text)} is taken for a title; {_NO_ROW}")
    if not width:
        raise found.refuse(0, f"{_NO_ROW}; for the zero code, give its length")
    matrix, line = found.elements(places), found.cells[0].line if found.cells else 0
    titles.check_no_row_is_lost(found, width)
    if not count and found.definitions:
        raise found.refuse(0, _NO_ROW)
    if role == "polynomial" and count != 1:
        raise found.refuse(line, f"a polynomial's coefficients must be one row; got {count:,}")
    if role != "polynomial" and found.length not in (None, width):
        raise found.refuse(line, f"each row must have {found.length:,} entries; got {width:,}")
    if found.least_rows and count < found.least_rows[1] and role in (None, "generator"):
        line, least = found.least_rows
        raise found.refuse(line, f"{least:,} rows are announced, but {count:,} follow")
    return matrix


def read_code_file(
    data: bytes | str,
    ring: object = None,
    *,
    role: str | None = None,
    length: int | None = None,
    letters: str = DNA_LETTERS,
    pointer: str = "",
    bounds: Bounds = WIDEST,
) -> Reading:
    """The code in a file. What is not given of its `ring`, `role` and `length`, the file may say.

    >>> read_code_file("C := Dual(LinearCode<GF(3), 4 | [1,1,1,0], [0,1,2,1]>);").summary
    '2 rows of length 4 over F3, as a parity-check matrix'
    """
    data, role = _bytes(data, pointer), None if role is None else read_role(role)
    found = Findings(ring, pointer, len(data), bounds.ring_size)
    if length is not None:
        found.length = read_integer(length, "/length", 1, bounds.length)
    if re.match(rb'(?:\xef\xbb\xbf)?\s*+\{\s*+"\w+"\s*+:', data):
        return _read_object(found, data, role, bounds)
    reading = _read(found, data, role, exchange.read_letters(letters))
    reading.check(pointer, bounds)
    return reading


def _read_object(found: Findings, data: bytes, role: str | None, bounds: Bounds) -> Reading:
    """A code as a request for an analysis gives it, or as we do."""
    fields = read_json(data, "the file")
    if isinstance(spec := fields.get("spec"), dict):
        fields = {name: fields.get(name) for name in CODE_FIELDS} | {"ring": spec.get("ring")}
    given = {"ring": found.spelled, "length": found.length} | known_fields(fields, "", CODE_FIELDS)
    reading = read_fields({name: x for name, x in given.items() if x is not None}, bounds)
    if not found.is_ours(reading.ring) or found.length not in (None, reading.length):
        rule = f"the code must be over {found.ring}, of the length that is given"
        raise found.refuse(0, f"{rule}; got {reading.summary}")
    if role and (role == "polynomial") != (reading.role == "polynomial"):
        raise found.refuse(0, f"the file holds {reading.summary}")
    return replace(reading, role=role or reading.role)


def _bytes(data: object, pointer: str) -> bytes:
    if isinstance(data, str):
        return data.encode(errors="backslashreplace")
    if not isinstance(data, bytes | bytearray | memoryview):
        raise SpecError(pointer, f"must be a file's bytes or its text, got {show(data)}")
    return bytes(data)


def read_matrix_file(
    ring: object, data: bytes | str, pointer: str = "", length: int | None = None
) -> Elements:
    """The matrix in a file. Its rows must have `length` entries, if that is given. If the file
    makes a code of it, as with `Dual(...)`, the answer is a generator matrix of that code.

    >>> read_matrix_file("Z4", b"My code;;\\r\\n1;0;-1\\r\\n\\r\\n0;2;2\\r\\n").tolist()
    [[1, 0, 3], [0, 2, 2]]
    """
    return read_rows_file(ring, data, pointer, length).matrix


def read_rows_file(
    ring: object,
    data: bytes | str,
    pointer: str = "",
    length: int | None = None,
    letters: str = DNA_LETTERS,
) -> Reading:
    """`read_matrix_file`, with what there is to say about it."""
    data = _bytes(data, pointer)
    found = Findings(ring, pointer, len(data), MAX_RING_SIZE)
    found.length = length
    reading = replace(_read(found, data, None, exchange.read_letters(letters)), is_assumed=False)
    if found.is_derived:
        reading.check(pointer)
        return replace(reading, role="generator", matrix=reading.spanning_rows(pointer))
    if not len(reading.matrix) and not re.search(rb"[0-9]", data):
        raise found.refuse(0, _NO_ROW)
    return reading
