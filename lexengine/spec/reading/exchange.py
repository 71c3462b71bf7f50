"""Formats with a fixed layout: NumPy's npy, Matrix Market, MacKay's alist, and DNA words."""

from __future__ import annotations

import re

import numpy as np

from lexengine.base import effort
from lexengine.base.arrays import Array
from lexengine.base.errors import SpecError, show
from lexengine.spec.reading import titles
from lexengine.spec.reading.findings import Findings, Line, Row

NPY = b"\x93NUMPY"
MATRIX_MARKET = re.compile(r"(?im)^ *+%++ ?matrixmarket matrix")

_BARCODE_HEADER = "name,sequence"
_NPY_HEADER = re.compile(
    rb"\{'descr': '([<>|](?:[iu][1248]|f[248]|b1))', 'fortran_order': (True|False), "
    rb"'shape': \((?:(\d{1,9}), )?(\d{1,9}),?\), \} *\n"
)
_BANNER = re.compile(
    r"%+ ?matrixmarket matrix (coordinate|array) (integer|unsigned-integer|real|pattern) "
    r"(general|symmetric|skew-symmetric)"
)


def read_npy(found: Findings, data: bytes) -> Array:
    header = _NPY_HEADER.match(data, 10 if data[6:7] == b"\1" else 12)
    if header is None:
        raise found.refuse(0, "an npy file must hold numbers, in one or two dimensions")
    kind, shape = np.dtype(header[1].decode()), (int(header[3] or 1), int(header[4]))
    if len(data) - header.end() != shape[0] * shape[1] * kind.itemsize:
        raise found.refuse(
            0, f"the npy file must hold {shape[0]} by {shape[1]} numbers; is it cut off?"
        )
    found.spend(0, *shape)
    order = "F" if header[2] == b"True" else "C"
    numbers = np.frombuffer(data, kind, offset=header.end()).reshape(shape, order=order)  # type: ignore[call-overload]
    values, first, inverse = np.unique(numbers, return_index=True, return_inverse=True)
    places = [
        found.place(str(x), 0, f"row {at // shape[1] + 1}, entry {at % shape[1] + 1}")
        for x, at in zip(values.tolist(), first.tolist(), strict=True)
    ]
    return np.array(places, np.int32)[inverse].reshape(shape)


def _numbers(found: Findings, line: Line, count: int, what: str) -> list[int]:
    if (
        not re.fullmatch(rf"(?:[0-9]{{1,9}}+\s*+){{{count}}}", line.text)
        or len(line.text.split()) != count
    ):
        raise found.refuse(line.number, f"the line must give {what}; got {show(line.text)}")
    return [int(x) for x in line.text.split()]


def read_matrix_market(found: Findings, text: str) -> Array:
    first, *others = (
        Line(k, line.strip()) for k, line in enumerate(text.split("\n"), 1) if line.strip()
    )
    if not (banner := _BANNER.fullmatch(" ".join(first.text.lower().split()))):
        raise found.refuse(first.number, f"we cannot read this kind of file: {show(first.text)}")
    for line in others:
        if line.text[0] == "%":
            titles.read_comment(found, Line(line.number, line.text[1:]))
    head, *lines = [line for line in others if line.text[0] != "%"] or [Line(first.number, "")]
    is_sparse, is_mirrored, skew = (
        banner[1] == "coordinate",
        banner[3] != "general",
        "skew" in banner[3],
    )
    rows, columns, *count = _numbers(found, head, 2 + is_sparse, "the matrix's size")
    found.spend(head.number, rows, columns)
    if is_mirrored and rows != columns:
        raise found.refuse(head.number, "a symmetric matrix must be square")
    expected = (
        count[0] if count else rows * (rows + 1 - 2 * skew) // 2 if is_mirrored else rows * columns
    )
    if len(lines) != expected:
        rule = f"{expected:,} entries are announced, but {len(lines):,} follow"
        raise found.refuse(head.number, f"{rule}; is the file cut off?")
    matrix = np.full((rows, columns), -1, np.int32)
    dense = ((i, j) for j in range(columns) for i in range((j + skew) * is_mirrored, rows))
    for number, line_text in lines:
        effort.check()
        if is_sparse:
            *spot, value = line_text.split() + ["1"] * (banner[2] == "pattern")
            i, j = (
                x - 1
                for x in _numbers(
                    found, Line(number, " ".join(spot)), 2, "a row, a column and a value"
                )
            )
        else:
            (i, j), value = next(dense), line_text
        if not (0 <= i < rows and 0 <= j < columns) or matrix[i, j] >= 0:
            raise found.refuse(
                number, f"each entry must lie in the matrix, and come once; got {show(line_text)}"
            )
        if is_mirrored:
            matrix[j, i] = found.place(("-" * skew + value).removeprefix("--"), number)
        matrix[i, j] = found.place(value, number)
    matrix[matrix < 0] = found.place("0", head.number)
    return matrix


def is_alist(lines: list[Line], is_checks: bool) -> bool:
    """By its head: the two sizes, the two greatest weights, and a weight for each column and row.
    Only two columns and two rows would make that a table."""
    head = [text.split() for _, text in lines[:4]]
    if len(head) < 4 or not all(re.fullmatch("[0-9]{1,6}", x) for line in head for x in line):
        return False
    sizes = [len(line) for line in head]
    return (
        sizes[:2] == [2, 2]
        and head[0] == [*map(str, sizes[2:])]
        and (is_checks or sizes != [2] * 4)
    )


def read_alist(found: Findings, lines: list[Line]) -> Array:
    """Each column lists its rows, and then each row its columns. Zeros are padding."""
    _, greatest, *weights = ([int(x) for x in text.split()] for _, text in lines[:4])
    found.spend(lines[0].number, len(weights[1]), len(weights[0]))
    if greatest[0] < max(weights[0]) or greatest[1] < max(weights[1]):
        raise found.refuse(lines[1].number, "an alist must give its greatest weights here")
    listed = [(number, [x for x in text.split() if x != "0"]) for number, text in lines[4:]]
    listed = [(number, places) for number, places in reversed(listed) if places]
    halves = np.zeros((2, len(weights[1]), len(weights[0])), bool)
    for half, own in ((halves[0].T, weights[0]), (halves[1], weights[1])):
        for vector, weight in zip(half, own, strict=True):
            effort.check()
            number, places = listed.pop() if listed and weight else (lines[-1].number, [])
            ones = {int(x) - 1 for x in places if re.fullmatch("[1-9][0-9]{0,5}", x)}
            if not weight == len(ones) == len(places) or max(ones, default=0) >= len(vector):
                rule = f"the alist must list {weight} places from 1 to {len(vector)} here"
                raise found.refuse(number, f"{rule}; got {show(' '.join(places))}")
            vector[list(ones)] = True
    if listed or not np.array_equal(*halves):
        line = listed[-1][0] if listed else lines[0].number
        raise found.refuse(line, "the alist's rows must list the same entries as its columns")
    found.role = "parity-check"
    if found.ring is None:
        found.claim_ring(0, "F2")
    if len(weights[1]) > len(weights[0]):
        found.warn(lines[0].number, "there are more checks than columns; are the two exchanged?")
    zero, one = (found.place(x, lines[0].number) for x in ("0", "True"))
    return np.where(halves[0], one, zero)


def read_letters(letters: object) -> str:
    """The four letters that stand for the elements 0 to 3."""
    spelled = isinstance(letters, str) and re.fullmatch("[A-Za-z]{4}", letters)
    if not spelled or len(set(str(letters).upper())) < 4:
        rule = 'must be four different letters, such as "AGTC"'
        raise SpecError("/letters", f"{rule}; got {show(letters)}")
    return str(letters)


def is_dna(lines: list[Line], letters: str) -> bool:
    """FASTA, one word a line, or the table of a set of barcodes."""
    if lines[0].text == _BARCODE_HEADER:
        return True
    if lines[0].text[0] == ">":
        return len(lines) > 1 and lines[1].text.isalpha()
    is_word = re.compile(f"(?i)[{letters}]{{2,}}").fullmatch
    return all(is_word(text) for _, text in lines)


def read_dna(found: Findings, lines: list[Line], letters: str) -> Array:
    rows, digits = list[Row](), {letter: str(x) for x, letter in enumerate(letters.upper())}
    if lines[0].text == _BARCODE_HEADER:
        lines = [
            Line(number, text.rpartition(",")[2] or ",") for number, text in lines[1:]
        ] or lines
    for number, text in lines:
        if text[0] == ">" or lines[0].text[0] != ">":
            rows.append(Row(number, []))
        if text[0] != ">":
            if others := set(text.upper()) - digits.keys():
                rule = f"the letters must be {letters}; got {show(min(others))}"
                raise found.refuse(number, rule)
            rows[-1].cells.extend(map(digits.__getitem__, text.upper()))
    if found.ring is None:
        found.claim_ring(0, "Z4")
    if found.ring and found.ring.size != 4:
        raise found.refuse(
            lines[0].number, f"four letters need a ring of 4 elements, not {found.ring}"
        )
    found.role = "words"
    found.warn(0, f"the letters {letters} are read as the elements 0 to 3")
    return found.matrix(rows)
