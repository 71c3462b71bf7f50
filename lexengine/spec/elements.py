"""Reads elements, vectors, matrices and orders, as numbers or as people write them."""

from __future__ import annotations

import re
import weakref
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from lexengine.base import effort
from lexengine.base.arrays import ELEMENT, Elements
from lexengine.base.errors import SpecError, show
from lexengine.base.values import plain, read_list, whole
from lexengine.rings import Ring
from lexengine.rings.orders import Order

DNA_LETTERS = "AGTC"
"""The elements 0 to 3. Over Z4 the units are G and C, and adding 2 gives the complement."""

_LONGEST_LABEL = 400
_DNA_DIGITS = str.maketrans(DNA_LETTERS + DNA_LETTERS.lower(), "0123" * 2)
_label_indexes: weakref.WeakKeyDictionary[Ring, dict[str, int]] = weakref.WeakKeyDictionary()


def split_outside_brackets(text: str, separators: str) -> list[str]:
    """`separators` is the inside of a regular expression's character class."""
    if "(" not in text and "[" not in text:
        return re.split(f"[{separators}]", text)
    parts, depth, began = [], 0, 0
    for mark in re.finditer(f"[][(){separators}]", text):
        depth += (mark[0] in "([") - (mark[0] in ")]")
        if depth == 0 and mark[0] not in "()[]":
            parts.append(text[began : mark.start()])
            began = mark.end()
    return [*parts, text[began:]]


def _loose(label: str) -> str:
    """What stays of a label when spaces, case and the order of a sum's terms are ignored."""
    text = re.sub(r"[\s*^]", "", plain(label)).casefold()
    return "~" + "+".join(sorted(split_outside_brackets(text, "+")))


def _label_index(ring: Ring) -> dict[str, int]:
    """Exact labels, and the loose forms that only one label has."""
    if ring not in _label_indexes:
        loose = [_loose(label) for label in ring.labels]
        counts = Counter(loose)
        index = {key: x for x, key in enumerate(loose) if counts[key] == 1}
        _label_indexes[ring] = index | {"=" + label: x for x, label in enumerate(ring.labels)}
    return _label_indexes[ring]


def read_element(ring: Ring, value: object, pointer: str) -> int:
    """An element number, a negative residue, or a label."""
    number = whole(value)
    if number is None and isinstance(value, str) and len(value) <= _LONGEST_LABEL:
        index = _label_index(ring)
        number = index.get("=" + value.strip(), whole(value.replace("−", "-")))
        if number is None and not any(c.isdigit() for c in value.strip()[:1] if not c.isascii()):
            number = index.get(_loose(value))
    if number is not None and number < 0:
        if not ring.is_residue_ring:
            raise SpecError(
                pointer, f"a negative number is a residue, on Z_m only; got {show(value)} on {ring}"
            )
        return number % ring.size
    if number is None or number >= ring.size:
        raise SpecError(
            pointer,
            f"must be an element of {ring}: a number from 0 to {ring.size - 1}, or a label such as "
            f"{show(ring.labels[-1])}; got {show(value)}",
        )
    return number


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


def read_vector(ring: Ring, value: object, pointer: str, length: int | None = None) -> list[int]:
    """A list of elements, or a string such as "0123", "AGTC" or "0, 1, u, u+1"."""
    effort.check()
    entries: Sequence[Any]
    if isinstance(value, str):
        if length is not None and len(value) > length * _LONGEST_LABEL:
            raise SpecError(pointer, f"must have {length:,} entries, got {show(value)}")
        value = list(split_row(ring, value, pointer, length))
    entries = read_list(value, pointer, exactly=length)
    if set(map(type, entries)) == {int} and min(entries) >= 0 and max(entries) < ring.size:
        return list(entries)
    return [read_element(ring, x, f"{pointer}/{j}") for j, x in enumerate(entries)]


def read_matrix(
    ring: Ring, value: object, pointer: str, length: int, most_rows: int | None = None
) -> Elements:
    """A list of vectors of one length."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iu" and value.shape[1:] == (length,):
        numbers = np.asarray(value)  # a subclass, such as galois's, has arithmetic of its own
        few = most_rows is None or len(numbers) <= most_rows
        if few and numbers.min(initial=0) >= 0 and numbers.max(initial=0) < ring.size:
            return numbers.astype(ELEMENT)
    rows = read_list(value, pointer, most=most_rows)
    vectors = [read_vector(ring, row, f"{pointer}/{i}", length) for i, row in enumerate(rows)]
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
