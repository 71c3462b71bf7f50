"""Words over four letters as FASTA."""

from __future__ import annotations

import re

import numpy as np

from lexengine.arrays import Array
from lexengine.errors import SpecError, show
from lexengine.numerals import to_digits
from lexengine.rings import Ring

DEFAULT_LETTERS = "AGTC"
"""Over Z4 the units are G and C, and adding 2 gives the complementary base."""

_LINE = 80


def fasta(ring: Ring, words: Array, first_index: int = 0, letters: str = DEFAULT_LETTERS) -> bytes:
    """A record for each word, named by its index. `letters` stand for the elements 0 to 3.

    >>> from lexengine.rings import get_ring
    >>> fasta(get_ring("Z4"), np.array([[0, 1, 2, 3]]), first_index=7)
    b'>7\\nAGTC\\n'
    """
    if ring.size != 4:
        raise SpecError("/format", f"fasta needs a ring of 4 elements; {ring} has {ring.size:,}")
    spelled = isinstance(letters, str) and re.fullmatch("[A-Za-z]{4}", letters)
    if not spelled or len(set(letters.upper())) < 4:
        raise SpecError(
            "/letters", f'must be four different letters, such as "AGTC"; got {show(letters)}'
        )
    records = []
    for index, word in enumerate(np.frombuffer(letters.encode(), np.uint8)[words], first_index):
        bases = word.tobytes()
        records.append(b">" + to_digits(index).encode())
        records += [bases[start : start + _LINE] for start in range(0, len(bases), _LINE)]
    return b"\n".join([*records, b""])
