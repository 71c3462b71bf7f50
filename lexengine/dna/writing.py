"""Sets and assignments as files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import count

import numpy as np

from lexengine.dna.assigning import Assignment
from lexengine.dna.letters import spelled
from lexengine.dna.sets import NamedSet

_RECORDS = {"txt": "{1}\n", "fasta": ">{0}\n{1}\n", "csv": "{0},{1}\n"}
_BLOCK = 1 << 15
_CONTROLS = bytes.maketrans(bytes([*range(9), *range(11, 32), 127]), b"?" * 31)
_FORMULA_MARKS = tuple(b'-=+@"')


def set_lines(sequences: Sequence[str], format: str) -> Iterator[bytes]:
    """One to a line; or as FASTA or a table, named by their numbers."""
    if format == "csv":
        yield b"name,sequence\n"
    for first in range(0, len(sequences), _BLOCK):
        block = sequences[first : first + _BLOCK]
        yield "".join(map(_RECORDS[format].format, count(first), block)).encode()


def _as_text(name: bytes) -> bytes:
    return b"'" + name if name and name[0] in _FORMULA_MARKS else name


def assignment_lines(barcodes: NamedSet, blocks: Iterable[Assignment]) -> Iterator[bytes]:
    """A table with tabs, and a row for each read. No name in it can steer a terminal, or be run by
    a spreadsheet."""
    sequences, span = spelled(barcodes.words), 2 * barcodes.words.shape[1] + 2

    @cache
    def cells(kind: int) -> bytes:
        """The end of a row, and the next one up to the read's name."""
        if kind < 0:
            return b"\nfailed\t\t\t\t"
        number, (distance, is_tie) = kind // span, divmod(kind % span, 2)
        name = _as_text(b" ".join(barcodes.name(number).encode().split()))
        outcome = b"tie" if is_tie else b"unique"
        return b"\n%s\t%d\t%s\t%s\t" % (outcome, distance, sequences[number], name)

    yield b"outcome\tdistance\tbarcode\tname\tread\n"
    for block in blocks:
        kinds = np.where(block.failed, -1, block.barcodes * span + 2 * block.distances + block.ties)
        names, parts = block.reads.names(), [b""] * (2 * len(kinds))
        if np.isin(np.array(names, "S1").view(np.uint8), _FORMULA_MARKS).any():
            names = [*map(_as_text, names)]
        parts[::2], parts[1::2] = map(cells, kinds.tolist()), names
        yield b"".join(parts)[1:].translate(_CONTROLS) + b"\n"
