"""Elements as GAP, Magma and Sage write them.

All three build a field on its Conway polynomial, as we do, so their generator is our `a`.
"""

from __future__ import annotations

import re

from lexengine.base.primes import prime_power
from lexengine.rings import Ring
from lexengine.rings.conway import conway_polynomial

_RESIDUE = re.compile(r"Zmod[np]ZObj\((\d{1,9}),(\d{1,9})\)")
_FACTOR = re.compile(
    r"(?:(?P<integer>\d{1,9})|Z\((?P<base>\d{1,4})(?:\^(?P<degree>\d{1,2}))?\)"
    r"|(?P<name>[awzα]|z(?P<sage_degree>\d{1,2})|[$A-Za-z]\w*\.1))(?:\^(?P<exponent>\d{1,9}))?"
)
_CONSTRUCTOR = re.compile(
    r"\b(?:(?P<field>GF|FiniteField|GaloisField)|Integers|Zmod|ZmodnZ|IntegerModRing|IntegerRing)"
    r"\(\s*(?P<base>\d{1,9})\s*(?:(?:\^|\*\*|,)\s*(?P<degree>\d{1,2})\b)?"
)


def is_conway_field(ring: Ring) -> bool:
    return re.fullmatch(r"F\d+", str(ring)) is not None


def other_ring(ring: Ring, text: str) -> str | None:
    """A ring that the text constructs, if it is not this one."""
    text = re.sub(r"\bZ\(", "GF(", re.sub(r"Integers\s+mod\s+(\d+)", r"Integers(\1)", text))
    for found in _CONSTRUCTOR.finditer(text):
        size = int(found["base"]) ** int(found["degree"] or 1)
        if size != ring.size or not (
            is_conway_field(ring) if found["field"] else ring.is_residue_ring
        ):
            return f"{found[0]})"
    return None


def _power(ring: Ring, x: int, exponent: int) -> int:
    result = ring.one
    for bit in f"{exponent:b}":
        result = int(ring.mul[ring.mul[result, result], x if bit == "1" else ring.one])
    return result


def _subfield_generator(ring: Ring, size: int) -> int | None:
    """GAP's Z(size)."""
    p, degree = prime_power(ring.size) or (0, 0)
    if not any(size == p**d for d in range(1, degree + 1) if degree % d == 0):
        return None
    root = p if degree > 1 else -conway_polynomial(p, 1)[0] % p
    return _power(ring, root, (ring.size - 1) // (size - 1))


def _factor(ring: Ring, text: str) -> int | None:
    found = _FACTOR.fullmatch(text)
    if found is None:
        return None
    if found["integer"]:
        x: int | None = int(ring.integers[int(found["integer"]) % ring.characteristic])
    elif found["base"]:
        x = _subfield_generator(ring, int(found["base"]) ** int(found["degree"] or 1))
    else:
        size = ring.characteristic ** int(found["sage_degree"] or 0)
        is_own = not ring.is_residue_ring and size in (1, ring.size)
        x = _subfield_generator(ring, ring.size) if is_own else None
    return None if x is None else _power(ring, x, int(found["exponent"] or 1))


def foreign_element(ring: Ring, text: str) -> int | None:
    """The element that such a system means by the text; None if it means none of this ring.

    >>> from lexengine.rings import get_ring
    >>> [foreign_element(get_ring("F4"), x) for x in ("0*Z(2)", "Z(2^2)^2", "w", "z2 + 1")]
    [0, 3, 2, 3]
    """
    text = re.sub(r"\s", "", text)
    if residue := _RESIDUE.fullmatch(text):
        is_own = ring.is_residue_ring and int(residue[2]) == ring.size
        return int(residue[1]) % ring.size if is_own else None
    if not is_conway_field(ring) or not re.search("[^-+*^0-9]", text):
        return None
    total = 0
    for term in text.replace("-", "+-").removeprefix("+").split("+"):
        product = int(ring.neg[ring.one]) if term.startswith("-") else ring.one
        for factor in term.removeprefix("-").split("*"):
            if (x := _factor(ring, factor)) is None:
                return None
            product = int(ring.mul[product, x])
        total = int(ring.add[total, product])
    return total
