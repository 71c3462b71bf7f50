"""Words over four letters as FASTA."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lexengine.base.arrays import Array
from lexengine.base.errors import SpecError
from lexengine.base.numerals import to_digits
from lexengine.codes import coding
from lexengine.codes.block import BlockCode
from lexengine.spec.elements import DNA_LETTERS
from lexengine.spec.reading.exchange import read_letters

MOST_LETTERS = 1 << 27
_PIECE_LETTERS = 1 << 18
_LINE = 80


def fasta(
    code: BlockCode, letters: str = DNA_LETTERS, first: int = 0, count: int | None = None
) -> Iterator[bytes]:
    """A record for each word, named by its index: `count` from `first` on, or all.

    `letters` stand for the elements 0 to 3. A `SpecError` comes at once, before the first piece.
    """
    ring = code.ring
    if ring.size != 4:
        raise SpecError("/format", f"fasta needs a ring of 4 elements; {ring} has {ring.size:,}")
    letters = read_letters(letters)
    end = code.size if count is None else min(code.size, first + count)
    if (end - first) * code.length > MOST_LETTERS:
        rule = f"one file may hold {MOST_LETTERS // code.length:,} words of this length"
        raise SpecError("/limit", f"{rule}, and the code has more; ask for a part of it")
    alphabet, step = np.frombuffer(letters.encode(), np.uint8), _PIECE_LETTERS // code.length
    return (
        _records(alphabet[coding.codewords(code, start, min(step, end - start))], start)
        for start in range(first, end, step)
    )


def _records(words: Array, first: int) -> bytes:
    lines = []
    for index, word in enumerate(words, first):
        bases = word.tobytes()
        lines.append(b">" + to_digits(index).encode())
        lines += [bases[start : start + _LINE] for start in range(0, len(bases), _LINE)]
    return b"\n".join([*lines, b""])
