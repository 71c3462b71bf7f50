"""Reads elements, vectors, matrices and orders, as numbers or as people write them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from lexengine.base import effort
from lexengine.base.arrays import ELEMENT, Elements
from lexengine.base.errors import SpecError, show
from lexengine.base.values import read_list, whole
from lexengine.rings import Ring
from lexengine.rings.orders import Order
from lexengine.spec.notation import LONGEST_ELEMENT, Notation, split_outside_brackets

DNA_LETTERS = "AGTC"
"""The elements 0 to 3. Over Z4 the units are G and C, and adding 2 gives the complement."""

_DNA_DIGITS = str.maketrans(DNA_LETTERS + DNA_LETTERS.lower(), "0123" * 2)


def read_element(ring: Ring, value: object, pointer: str, notation: Notation | None = None) -> int:
    """An element number, a negative residue, a label, or a formula such as "w^2"."""
    number = None if isinstance(value, str) else whole(value)
    if number is not None and (0 <= number < ring.size or (number < 0 and ring.is_residue_ring)):
        return number % ring.size
    notation = notation or Notation(ring)
    if not isinstance(value, str):
        raise SpecError(pointer, notation.refusal(value, is_negative=(number or 0) < 0))
    try:
        return notation.element(value)
    except SpecError as error:
        raise SpecError(pointer, error.message) from None


def split_row(ring: Ring, text: str, pointer: str, length: int | None) -> Sequence[str]:
    """The entries of a row written as one string."""
    text = text.strip()
    if length == 1:
        return [text]
    if ring.size == 4 and re.fullmatch("[AGTCagtc]+", text) and text not in ring.labels:
        return text.translate(_DNA_DIGITS)
    if text.isascii() and text.isdigit():
        if ring.size > 10 and len(text) > 1:
            raise SpecError(
                pointer,
                f"{show(text)} can be read two ways, since {ring} has elements of two digits; "
                "put commas between the entries",
            )
        return text
    parts = split_outside_brackets(text, ",;")
    return (
        parts if len(parts) > 1 else [part for part in split_outside_brackets(text, r"\s") if part]
    )


def read_vector(
    ring: Ring,
    value: object,
    pointer: str,
    length: int | None = None,
    notation: Notation | None = None,
) -> list[int]:
    """A list of elements, or a string such as "0123", "AGTC" or "0, 1, u, u+1"."""
    effort.check()
    entries: Sequence[Any]
    if isinstance(value, str):
        if length is not None and len(value) > length * LONGEST_ELEMENT:
            raise SpecError(pointer, f"must have {length:,} entries, got {show(value)}")
        value = list(split_row(ring, value, pointer, length))
    entries = read_list(value, pointer, exactly=length)
    if set(map(type, entries)) == {int} and min(entries) >= 0 and max(entries) < ring.size:
        return list(entries)
    notation = notation or Notation(ring)
    return [read_element(ring, x, f"{pointer}/{j}", notation) for j, x in enumerate(entries)]


def read_matrix(
    ring: Ring,
    value: object,
    pointer: str,
    length: int,
    most_rows: int | None = None,
    notation: Notation | None = None,
) -> Elements:
    """A list of vectors of one length."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iu" and value.shape[1:] == (length,):
        numbers = np.asarray(value)  # a subclass, such as galois's, has arithmetic of its own
        few = most_rows is None or len(numbers) <= most_rows
        if few and numbers.min(initial=0) >= 0 and numbers.max(initial=0) < ring.size:
            return numbers.astype(ELEMENT)
    rows, notation = read_list(value, pointer, most=most_rows), notation or Notation(ring)
    vectors = [read_vector(ring, x, f"{pointer}/{i}", length, notation) for i, x in enumerate(rows)]
    return np.array(vectors, ELEMENT).reshape(len(rows), length)


def read_order(ring: Ring, value: object, pointer: str = "/order") -> Order:
    """Every element once, as a vector or as "1<3<2<0"."""
    if isinstance(value, str) and "<" in value:
        value = value.split("<", ring.size)
    order = read_vector(ring, value, pointer, ring.size)
    if len(set(order)) < ring.size:
        twice, missing = Counter(order).most_common(1)[0][0], min({*range(ring.size)} - {*order})
        raise SpecError(
            pointer,
            f"must list every element once, but {twice} is repeated and {missing} is missing",
        )
    return tuple(order)
