"""Matrices and words in the formats of other tools. See docs/codes.md."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from lexengine.base.values import read_choice
from lexengine.codes.block import MATRICES, BlockCode
from lexengine.codes.exports import algebra, plain
from lexengine.codes.exports.dna import fasta
from lexengine.linalg.rows import Rows
from lexengine.rings import Ring
from lexengine.spec.elements import DNA_LETTERS as DEFAULT_LETTERS

__all__ = ["DEFAULT_LETTERS", "FORMATS", "MATRICES", "Format", "export", "export_rows", "fasta"]

_TEXT = "text/plain"


class Format(NamedTuple):
    """`write(ring, rows, name)` yields the file; `name` is the matrix's, where a format has one."""

    media_type: str
    suffix: str
    write: Callable[[Ring, Rows, str], Iterator[bytes]]


FORMATS = {
    "json": Format("application/json", ".json", plain.json),
    "txt": Format(_TEXT, ".txt", plain.txt),
    "csv": Format("text/csv", ".csv", plain.csv),
    "npy": Format("application/octet-stream", ".npy", plain.npy),
    "mtx": Format(_TEXT, ".mtx", plain.mtx),
    "gap": Format(_TEXT, ".g", algebra.gap),
    "magma": Format(_TEXT, ".m", algebra.magma),
    "sage": Format(_TEXT, ".sage", algebra.sage),
    "latex": Format(_TEXT, ".tex", plain.latex),
}


def export_rows(ring: Ring, rows: Rows, format: str = "json", name: str = "G") -> Iterator[bytes]:
    """Any matrix, a bounded piece at a time."""
    return FORMATS[read_choice(format, "/format", FORMATS)].write(ring, rows, name)


def export(code: BlockCode, format: str = "json", matrix: str = "generator") -> Iterator[bytes]:
    """One of a code's `MATRICES`. A `SpecError` comes at once, before the first piece."""
    format = read_choice(format, "/format", FORMATS)
    matrix = read_choice(matrix, "/matrix", MATRICES)
    name = "H" if matrix in plain.CHECKS else "G"
    return export_rows(code.ring, code.matrix_rows(matrix), format, name)
