"""What our scripts for GAP, Magma and Sage have around a matrix of element numbers.

Those systems number a field's elements differently, or not at all. So a script defines the ring `R`
and a list of its `elements`, and maps our numbers through that list. The exports write this frame,
and the reader knows a script by it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.rings import Ring
from lexengine.spec.presentations import coordinates, quotient

_NUMBERS_ONLY = "The entries are element numbers, not ring elements: do no arithmetic with them."


def _list(digits: Integers) -> str:
    return str(digits.tolist()).replace(" ", "").replace("],", "],\n")


def _regular_matrices(ring: Ring) -> tuple[Integers, Integers] | None:
    """If the ring is free over Z_m: the digits of each element, and for each basis element the
    matrix by which it multiplies from the right. Those matrices multiply as the elements do."""
    basis, orders, digits = coordinates(ring)
    if min(orders) < ring.characteristic:
        return None
    return digits, digits[ring.mul[np.ix_(basis, basis)].T]


def _gap_ring(ring: Ring) -> str:
    size = ring.size
    if ring.is_residue_ring:
        return f"R := ZmodnZ({size});\nelements := List([0..{size - 1}], x -> x * One(R));"
    if ring.is_field and (field := quotient(ring)):
        return (
            f"R := GF({size});\nelements := List({_list(field.digits)},\n"
            f"  c -> Sum([1..Length(c)], i -> c[i] * Z({size})^(i - 1)));"
        )
    basis, orders, digits = coordinates(ring)
    table = [
        [[(np.flatnonzero(d) + 1).tolist(), d[d != 0].tolist()] for d in digits[ring.mul[x, basis]]]
        for x in basis
    ]
    return (
        f"R := RingByStructureConstants({orders}, {[*table, 0, 0]});\n"
        f"elements := List({_list(digits)},\n"
        "  c -> Sum([1..Length(c)], i -> c[i] * GeneratorsOfRing(R)[i]));"
    )


def _magma_ring(ring: Ring) -> str:
    m = ring.characteristic
    base = f"GF({m})" if ring.is_field else f"Integers({m})"
    if ring.is_residue_ring:
        return f"R := {base};\nelements := [R ! x : x in [0..{m - 1}]];"
    if found := quotient(ring):
        kind = (
            f"ext<{base} | P ! {found.modulus}>"
            if ring.is_field
            else f"quo<P | P ! {found.modulus}>"
        )
        return (
            f"P := PolynomialRing({base});\nR<a> := {kind};\n"
            f"elements := [&+[c[i] * a^(i - 1) : i in [1..#c]] : c in {_list(found.digits)}];"
        )
    if regular := _regular_matrices(ring):
        digits, basis = regular
        return (
            f"R := MatrixRing({base}, {len(basis)});\n"
            f"basis := [R ! b : b in {_list(basis.reshape(len(basis), -1))}];\n"
            f"elements := [&+[c[i] * basis[i] : i in [1..#c]] : c in {_list(digits)}];"
        )
    return f"// {_NUMBERS_ONLY}\nR := Integers();\nelements := [0..{ring.size - 1}];"


def _sage_ring(ring: Ring) -> str:
    m = ring.characteristic
    base = f"GF({m})" if ring.is_field else f"Zmod({m})"
    if ring.is_residue_ring:
        return f"R = {base}\nelements = [R(x) for x in range({m})]"
    if found := quotient(ring):
        modulus = f'PolynomialRing({base}, "x")({found.modulus})'
        kind = (
            f'GF({ring.size}, "a", modulus={modulus})'
            if ring.is_field
            else f'PolynomialRing({base}, "x").quotient({modulus}, "a")'
        )
        return (
            f"R = {kind}\nelements = [sum(x * R.gen()**i for i, x in enumerate(c))\n"
            f"  for c in {_list(found.digits)}]"
        )
    if regular := _regular_matrices(ring):
        digits, basis = regular
        return (
            f"R = MatrixSpace({base}, {len(basis)})\n"
            f"basis = [R(b) for b in {_list(basis.reshape(len(basis), -1))}]\n"
            f"elements = [sum(x * b for x, b in zip(c, basis)) for c in {_list(digits)}]"
        )
    return f"# {_NUMBERS_ONLY}\nR = ZZ\nelements = list(range({ring.size}))"


class System(NamedTuple):
    """`head` and `closing` stand before and after the numbers."""

    comment: str
    define: Callable[[Ring], str]
    head: str
    closing: str

    def opening(self, ring: Ring, name: str, count: int, length: int) -> str:
        title = f"{count} rows of length {length} over {ring}. Scalars act from the left."
        head = self.head.format(name=name, count=count, length=length)
        return f"{self.comment} {title}\n{self.define(ring)}\n{head}\n"


GAP = System("#", _gap_ring, "{name} := List([", "], row -> elements{row + 1});")
MAGMA = System(
    "//",
    _magma_ring,
    "{name} := Matrix(R, {count}, {length}, [R | elements[x + 1] : x in [",
    "]]);",
)
SAGE = System(
    "#",
    _sage_ring,
    "{name} = matrix(R, {count}, {length}, [[elements[x] for x in row] for row in [",
    "]])",
)
