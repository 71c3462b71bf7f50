"""The formats that hold element numbers, and LaTeX, which shows the elements' labels."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator

import numpy as np

from lexengine.base.arrays import Array, Elements
from lexengine.codes.block import MOST_WIDE_ENTRIES
from lexengine.codes.exports.text import joined, lines, numbers, tokens
from lexengine.linalg.rows import Rows
from lexengine.rings import Ring

CHECKS = ("parity_check", "dual")
"""The matrices that are named H."""

_SPARSE_ENTRIES = 1 << 18  # in one piece


def json(ring: Ring, rows: Rows, name: str) -> Iterator[bytes]:
    yield b"["
    yield from lines(rows, numbers(ring.size), "[", ",", "]", between=",")
    yield b"]"


def txt(ring: Ring, rows: Rows, name: str) -> Iterator[bytes]:
    return lines(rows, numbers(ring.size), "", " ", "\n")


def csv(ring: Ring, rows: Rows, name: str) -> Iterator[bytes]:
    return lines(rows, numbers(ring.size), "", ",", "\r\n")


def npy(ring: Ring, rows: Rows, name: str) -> Iterator[bytes]:
    """Narrow integers overflow in a product, so they are used only where size matters more."""
    shape = (len(rows), rows.length)
    narrow = "|u1" if ring.size <= 256 else "<u2"
    dtype = "<i8" if shape[0] * shape[1] <= MOST_WIDE_ENTRIES else narrow
    header = io.BytesIO()
    description = {"descr": dtype, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, description)
    yield header.getvalue()
    for block in rows.blocks():
        yield block.astype(dtype).tobytes()


def _entries(rows: Rows) -> Iterator[tuple[Array, Array, Elements]]:
    """The row, column and value of each entry that is not 0, in reading order."""
    column: Array
    if rows.fill:
        first = 0
        for block in rows.blocks():
            row, column = np.nonzero(block)
            yield first + row, column, block[row, column]
            first += len(block)
        return
    step = max(1, _SPARSE_ENTRIES // int(np.diff(rows.starts).max(initial=1)))
    for first in range(0, len(rows), step):
        starts = rows.starts[first : first + step + 1]
        row = first + np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        column, value = rows.columns[starts[0] : starts[-1]], rows.values[starts[0] : starts[-1]]
        order = np.lexsort((column, row))
        order = order[value[order] != 0]
        yield row[order], column[order], value[order]


def _count_entries(rows: Rows) -> int:
    count = int(np.count_nonzero(rows.values))
    if rows.runs is not None and rows.fill:
        runs = np.repeat(rows.runs, np.diff(rows.starts), axis=0)
        exceptions = (runs[:, 0] <= rows.columns) & (rows.columns < runs[:, 1])
        count += int(np.diff(rows.runs).sum()) - int(exceptions.sum())
    return count


def mtx(ring: Ring, rows: Rows, name: str) -> Iterator[bytes]:
    yield (
        "%%MatrixMarket matrix coordinate integer general\n"
        f"% The values are element numbers of {ring}.\n"
        f"{len(rows)} {rows.length} {_count_entries(rows)}\n"
    ).encode()
    columns = tokens(f"{j + 1} " for j in range(rows.length))
    values = tokens(f"{x}\n" for x in range(ring.size))
    for row, column, value in _entries(rows):
        if len(row):
            labels = tokens(f"{i + 1} " for i in range(row[0], row[-1] + 1))
            yield joined(labels[row - row[0]], columns[column], values[value])


def _latex_label(label: str) -> str:
    """After a line break LaTeX would read a "[" as the start of an argument, so it is braced."""
    label = re.sub(r"\^(\d+)", r"^{\1}", label)
    return f"{{{label}}}" if label.startswith("[") else label


def latex_array(ring: Ring, rows: Rows) -> Iterator[bytes]:
    """An `array`, because amsmath's matrices stop at ten columns."""
    labels = map(_latex_label, ring.labels) if ring.name else numbers(ring.size)
    yield f"\\left(\\begin{{array}}{{*{{{rows.length}}}{{c}}}}\n".encode()
    yield from lines(rows, list(labels), "", " & ", "", between=" \\\\\n")
    yield b"\n" * bool(len(rows)) + b"\\end{array}\\right)\n"


def latex(ring: Ring, rows: Rows, name: str) -> Iterator[bytes]:
    yield f"% Over {ring}.\n".encode()
    yield from latex_array(ring, rows)
