"""Between the letters A, G, T, C and the elements 0 to 3."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements
from lexengine.base.errors import SpecError, show
from lexengine.spec.classic import MAX_ENTRIES, MAX_PACKED_LENGTH
from lexengine.spec.elements import DNA_LETTERS

UNKNOWN, FOREIGN = 4, 5
"""What stands for an N or another uncertain base, which matches nothing; and for any other byte."""

NUMBERS = np.full(256, FOREIGN, ELEMENT)
NUMBERS[list(b".NRYSWKMBDHVnryswkmbdhv")] = UNKNOWN
NUMBERS[list(DNA_LETTERS.encode())] = NUMBERS[list(DNA_LETTERS.lower().encode())] = range(4)

SEQUENCE = re.compile("[ACGTacgt]+")
_ALPHABET = np.frombuffer(DNA_LETTERS.encode(), np.uint8)


def spelled(words: Array) -> list[bytes]:
    letters = np.ascontiguousarray(_ALPHABET[words])
    return list(letters.view(f"S{words.shape[1]}").ravel().tolist())


def check_sequence(text: object, pointer: str, place: str = "") -> str:
    if not isinstance(text, str) or not SEQUENCE.fullmatch(text.strip()):
        rule = "a sequence has the letters A, C, G and T, and no others"
        raise SpecError(pointer, f"{place}{rule}; got {show(text)}")
    return text.strip()


def read_sequences(
    texts: Sequence[object], pointer: str, place_of: Callable[[int], str] | None = None
) -> Elements:
    """Sequences of one length, in any letter case. `place_of` says where one stands in a file."""

    def where(i: int) -> tuple[str, str]:
        return (pointer, f"{place_of(i)}: ") if place_of else (f"{pointer}/{i}", "")

    if not texts:
        raise SpecError(pointer, "must hold at least one sequence, but holds none")
    length = len(check_sequence(texts[0], *where(0)))
    if length > MAX_PACKED_LENGTH or length * len(texts) > MAX_ENTRIES:
        rule = f"a set may have {MAX_ENTRIES:,} letters, and a barcode {MAX_PACKED_LENGTH}"
        raise SpecError(pointer, f"{rule}; got {len(texts):,} of length {length:,}")
    clean = []
    for i, text in enumerate(texts):
        is_plain = isinstance(text, str) and SEQUENCE.fullmatch(text)
        clean.append(str(text) if is_plain else check_sequence(text, *where(i)))
        if len(clean[i]) != length:
            rule = f"all sequences must have one length, and {show(clean[0])} has {length} letters"
            raise SpecError(where(i)[0], f"{where(i)[1]}{rule}; got {show(text)}")
    return NUMBERS[np.frombuffer("".join(clean).encode(), np.uint8).reshape(-1, length)]
