"""Scripts for GAP, Magma and Sage that define the ring `R`, its `elements` and the matrix."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from lexengine.codes.exports.text import lines, numbers
from lexengine.linalg.rows import Rows
from lexengine.rings import Ring
from lexengine.spec.scripts import GAP, MAGMA, SAGE, System


def _script(system: System, ring: Ring, rows: Rows, name: str) -> Iterator[bytes]:
    opening, closing = ("", "") if system is MAGMA else ("[", "]")  # Magma takes one flat list
    yield system.opening(ring, name, len(rows), rows.length).encode()
    yield from lines(rows, numbers(ring.size), opening, ",", closing, between=",\n")
    yield f"\n{system.closing}\n".encode()


gap, magma, sage = (partial(_script, system) for system in (GAP, MAGMA, SAGE))
