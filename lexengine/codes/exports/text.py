"""Turns blocks of numbers into text by table lookup, with no Python work for each entry."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from lexengine.base.arrays import Array
from lexengine.linalg.rows import Rows


def tokens(texts: Iterable[str]) -> Array:
    """The texts at one width, padded with zero bytes."""
    return np.array([text.encode() for text in texts])


def joined(*columns: Array) -> bytes:
    """Arrays of tokens with the same number of rows, side by side, without their padding."""
    padded = np.hstack([part.view(np.uint8).reshape(len(part), -1) for part in columns])
    return padded.tobytes().replace(b"\0", b"")


def lines(
    rows: Rows, names: Sequence[str], opening: str, comma: str, closing: str, between: str = ""
) -> Iterator[bytes]:
    """Each row as its elements' `names` with `comma` between, in `opening` and `closing`."""
    inner = tokens(name + comma for name in names)
    last = tokens(name + closing for name in names)
    skipped = len(between)
    for block in rows.blocks():
        starts = tokens([between + opening]).repeat(len(block))
        yield joined(starts, inner.take(block[:, :-1]), last.take(block[:, -1]))[skipped:]
        skipped = 0


def numbers(count: int) -> list[str]:
    return list(map(str, range(count)))
