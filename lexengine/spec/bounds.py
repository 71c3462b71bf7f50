"""The limits on a spec's size, which keep checking one quick."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lexengine.base.arrays import Elements, row_keys
from lexengine.base.errors import SpecError, show
from lexengine.rings import MAX_RING_SIZE, Ring
from lexengine.spec.classic import MAX_ENTRIES
from lexengine.spec.elements import read_matrix
from lexengine.spec.model import MAX_LENGTH

MAX_DENSE_LENGTH = 512
"""The longest length for which a spec may hold rows: `basis`, `start` or `in_span`."""

MAX_ROWS = 1024
MAX_PROPERTY_PARTS = 256
MAX_LISTED_WEIGHTS = MAX_LENGTH + 1


@dataclass(frozen=True)
class Bounds:
    """The limits that a server may lower. `depth` is how deep properties nest."""

    ring_size: int = MAX_RING_SIZE
    length: int = MAX_LENGTH
    depth: int = 16


WIDEST = Bounds()


def check_dense_length(pointer: str, length: int) -> None:
    if length > MAX_DENSE_LENGTH:
        raise SpecError(
            pointer,
            f"rows can be given up to length {MAX_DENSE_LENGTH}, but the length is {length:,}",
        )


def read_rows(ring: Ring, value: object, pointer: str, length: int) -> Elements:
    """The generators of a submodule."""
    check_dense_length(pointer, length)
    return read_matrix(ring, value, pointer, length, MAX_ROWS)


def read_codewords(ring: Ring, value: object, pointer: str, length: int) -> Elements:
    """A set of words, in the order given."""
    words = read_matrix(ring, value, pointer, length, MAX_ENTRIES // length)
    if not len(words):
        raise SpecError(pointer, "must list at least one word, got []")
    _, firsts, kinds = np.unique(row_keys(words), return_index=True, return_inverse=True)
    for repeat in np.flatnonzero(firsts[kinds] != np.arange(len(words)))[:1]:
        raise SpecError(
            f"{pointer}/{repeat}",
            f"must differ from every other word, but {show(words[repeat].tolist())} is word "
            f"{firsts[kinds[repeat]]} too",
        )
    return words
