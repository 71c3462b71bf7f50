"""Rings given by their tables. The axioms are checked, and a failure comes with a witness."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NoReturn

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements
from lexengine.base.errors import SpecError, show
from lexengine.base.values import is_numeral, known_fields, read_integer, read_list, required
from lexengine.rings.ring import RECENT_RINGS, Ring

MAX_TABLE_SIZE = 256
_MAX_LABEL_LENGTH = 64


def _read_table(value: object, pointer: str, size: int) -> bytes:
    table = bytearray()
    for i, row in enumerate(read_list(value, pointer, exactly=size)):
        entries = read_list(row, f"{pointer}/{i}", exactly=size)
        if not all(type(x) is int and 0 <= x < size for x in entries):
            entries = [
                read_integer(x, f"{pointer}/{i}/{j}", 0, size - 1) for j, x in enumerate(entries)
            ]
        table.extend(entries)
    return bytes(table)


def _read_labels(value: object, pointer: str, size: int) -> tuple[str, ...]:
    labels: list[str] = []
    for x, label in enumerate(read_list(value, pointer, exactly=size)):
        if not isinstance(label, str) or not 0 < len(label.strip()) <= _MAX_LABEL_LENGTH:
            rule = f"must be a string of 1 to {_MAX_LABEL_LENGTH} characters"
        elif label.strip() in labels:
            rule = "must differ from the other labels"
        elif is_numeral(label) and int(label) != x:
            rule = f"would be read as an element number, but it labels element {x}"
        else:
            labels.append(label.strip())
            continue
        raise SpecError(f"{pointer}/{x}", f"a label {rule}; got {show(label)}")
    return tuple(labels)


def _additive_generators(add: Elements) -> list[int]:
    generators: list[int] = []
    reached = np.zeros(1, ELEMENT)
    while len(reached) < len(add):
        generators.append(int(np.setdiff1d(np.arange(len(add)), reached)[0]))
        reached, before = np.append(reached, generators[-1]), 0
        while len(reached) > before:
            before, reached = len(reached), np.union1d(reached, add[np.ix_(reached, reached)])
    return generators


def _check_axioms(add: Elements, mul: Elements) -> None:
    """A law that holds for additive generators c holds for their sums, so only those are tried."""
    x = np.arange(len(add))
    a, b = x[:, None], x[None, :]

    def fail(table: str, message: str) -> NoReturn:
        raise SpecError(f"/{table}", f"the tables are not a ring with identity: {message}")

    def demand(table: str, law: str, left: Array, right: Array, c: int | None = None) -> None:
        if len(wrong := np.argwhere(left != right)):
            values = [*wrong[0], *([] if c is None else [c])]
            at = ", ".join(f"{name} = {value}" for name, value in zip("abc", values, strict=False))
            fail(table, f"{law} fails for {at}")

    demand("add", "0 + a = a (element 0 must be the zero)", add[0], x)
    demand("add", "a + b = b + a", add, add.T)
    if len(repeats := np.flatnonzero((np.sort(add) != x).any(axis=1))):
        fail("add", f"row {repeats[0]} must hold every element once")
    generators = _additive_generators(add)
    for c in generators:
        demand("add", "(a + c) + b = a + (c + b)", add[add[a, c], b], add[a, add[c, b]], c)
    for c in generators:
        demand("mul", "a(b + c) = ab + ac", mul[a, add[b, c]], add[mul, mul[a, c]], c)
        demand("mul", "(a + c)b = ab + cb", mul[add[a, c], b], add[mul, mul[c, b]], c)
    for c in generators:
        demand("mul", "(ab)c = a(bc)", mul[mul, c], mul[a, mul[b, c]], c)
    if not ((mul == x).all(axis=1) & (x == mul.T).all(axis=1)).any():
        fail("mul", "no element e has ea = ae = a for every a")


def _checked_ring(add: bytes, mul: bytes, labels: tuple[str, ...]) -> Ring:
    shape = (len(labels), len(labels))
    sums, products = (np.frombuffer(t, np.uint8).astype(ELEMENT).reshape(shape) for t in (add, mul))
    _check_axioms(sums, products)
    return Ring(None, sums, products, labels.__getitem__)


def ring_from_tables(value: Mapping[str, object], pointer: str, most: int) -> Ring:
    """The ring `{"add": table, "mul": table, "labels": [...]}`."""
    fields = known_fields(value, pointer, ("add", "mul", "labels"))
    size = len(read_list(required(fields, pointer, "add"), f"{pointer}/add"))
    if not 2 <= size <= (most := min(most, MAX_TABLE_SIZE)):
        raise SpecError(
            f"{pointer}/add", f"a ring given by tables has 2 to {most} elements, got {size:,}"
        )
    add = _read_table(fields["add"], f"{pointer}/add", size)
    mul = _read_table(required(fields, pointer, "mul"), f"{pointer}/mul", size)
    labels = _read_labels(fields.get("labels", [*map(str, range(size))]), f"{pointer}/labels", size)
    try:
        return RECENT_RINGS.get((add, mul, labels), lambda: _checked_ring(add, mul, labels))
    except SpecError as error:
        raise SpecError(pointer + error.pointer, error.message) from None
