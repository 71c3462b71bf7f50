"""The functions that make a ring, one of its elements, or a polynomial."""

from __future__ import annotations

import re

from lexengine.base.primes import prime_power
from lexengine.rings import MAX_RING_SIZE
from lexengine.spec.arithmetic import tidy
from lexengine.spec.notation import FIELD_GENERATOR, LAST_GENERATOR, LONGEST_ELEMENT
from lexengine.spec.reading.programs.call import Call
from lexengine.spec.reading.programs.values import Cyclic, Listing, RingName, Text, Value

# MATLAB's gf(x, m) has these by default, as bits. Some differ from Conway's.
_MATLAB_MODULI = (3, 7, 11, 19, 37, 67, 137, 285, 529, 1033, 2053, 4179)


def from_coefficients(coefficients: list[str]) -> str:
    """The constant comes first."""
    terms = [
        ("" if c == "1" else c if c.isdigit() else f"({c})") + f"x^{i}"
        for i, c in enumerate(coefficients)
        if c != "0"
    ]
    return "+".join(reversed(terms)) or "0"


def _modulus(call: Call, value: Value, base: int) -> str:
    """A formula, its text in quotes, its coefficients, or the number with those as digits."""
    if (number := call.number_of(value)) is not None:
        text = from_coefficients([str(number // base**i % base) for i in range(33)])
    elif isinstance(value, Listing):
        text = from_coefficients(call.shapes.cells(value))
    else:
        text = call.shapes.cell(call.line, value)
    text = call.found.definitions.get(text, text)
    if len(text) > LONGEST_ELEMENT:
        raise call.refuse(f"may have a modulus of {LONGEST_ELEMENT} characters, but has a longer")
    return tidy(text)


def _new_ring(call: Call, name: str, generator: str = FIELD_GENERATOR) -> RingName:
    call.rings.append(RingName(name, call.line, generator))
    if named := call.take(Text, "name", "names"):
        call.found.define(call.line, named.text, generator)
    return call.rings[-1]


def field(call: Call) -> Value:
    """GF(4), GF(2, 2) and GF(8, modulus=...). galois prints an array as GF([...], order=4)."""
    if data := call.listed():
        if size := call.integer("order") or call.name.lstrip("GFinteldaos"):
            call.found.claim_ring(call.line, f"GF({size})")
        return call.shapes.matrix(call.line, data)
    if not call.keywords and call.undefined_name("[pq]"):
        return _new_ring(call, "")
    size = min(call.size("order") ** min(call.integer("degree") or 1, 64), 1 << 32)
    modulus = call.keywords.pop("modulus", None) or call.keywords.pop("irreducible_poly", None)
    ring = _new_ring(call, f"GF({size})")
    if modulus is None and call.arguments:
        modulus = call.arguments.pop()
    if modulus and not (isinstance(modulus, Text) and modulus.text in ("conway", "primitive")):
        p, _ = (1 < size <= MAX_RING_SIZE and prime_power(size)) or (2, 0)
        ring.modulus = _modulus(call, modulus, p)
    return ring


def matlab_field(call: Call) -> Value:
    """gf(x, m, modulus) holds element numbers."""
    matrix, degree = call.matrix(), call.integer() or 1
    call.found.claim_ring(call.line, f"GF(2^{degree})")
    own = call.arguments.pop() if call.arguments else str(_MATLAB_MODULI[degree - 1])
    call.found.claim_modulus(call.line, _modulus(call, own, 2))
    return matrix


def residues(call: Call) -> Value:
    return _new_ring(call, f"Zmod({call.size()})", "1") if call.arguments else "ZZ"


def polynomials(call: Call) -> Value:
    base = call.take(RingName)
    call.take(Text, "name", "names")
    if base is None:
        call.ring()
        base = RingName("", call.line, "1")
    base.is_only_a_base = True
    return RingName(base.name, call.line, "x", base=base)


def indeterminate(call: Call) -> Value:
    polynomials(call)
    return "x"


def extension(call: Call) -> Value:
    """ext<F | f>, quo<P | f>, F.extension(f) and P.quotient(f)."""
    given = call.take(RingName)
    if given is None or not call.arguments:
        raise call.refuse("needs a ring and a polynomial that are written out in the file")
    base = given.base or given
    base.is_only_a_base, size = True, re.fullmatch(r"\w+\((\d{1,4})\)", base.name)
    p = size and prime_power(max(int(size[1]), 2)) == (int(size[1]), 1) and size[1]
    if base.modulus or not (given.base or p):
        raise call.refuse("can extend a prime field only; make the field in one step")
    if not given.base and (degree := call.integer()):
        return _new_ring(call, f"GF({p}^{degree})")
    if not call.arguments:
        raise call.refuse("needs a degree above 0")
    modulus = _modulus(call, call.arguments.pop(0), 2)
    if given.base:
        letter = next(filter(str.isalpha, modulus), "x")
        ring = _new_ring(call, f"{base.name}[{letter}]/({modulus})", LAST_GENERATOR)
    else:
        degree = max(map(int, re.findall(r"\^(\d{1,2})", modulus)), default=1)
        ring = _new_ring(call, f"GF({p}^{degree})")
    ring.modulus = modulus if p else None
    return ring


def generator(call: Call, *, primitive: bool = False) -> Value:
    ring = call.take(RingName)
    if ring is None or call.integer() not in (None, 0) or (primitive and ring.modulus):
        raise call.refuse("must be of a ring that the file makes, on its usual polynomial")
    return ring.name.replace("GF", "Z") if primitive else ring.generator


def constant(text: str, call: Call) -> Value:
    call.ring()
    return text


def cyclic(call: Call) -> Value:
    call.found.claim_length(call.line, call.size("length"))
    call.take(Text)  # GUAVA's name for the code
    if ring := call.take(RingName, "field"):
        ring.claim(call.found, call.line)
    return Cyclic(call.take(str, "generator_pol"))


def galois_polynomial(call: Call) -> Value:
    """Poly(x^2 + 1, GF(2)), Poly.Str("x^2 + 1"), or coefficients from the highest on."""
    if ring := call.take(RingName, "field"):
        ring.is_only_a_base = True
    if listed := call.take(Listing):
        return from_coefficients(call.shapes.cells(listed)[::-1])
    return call.shapes.cell(call.line, call.arguments.pop() if call.arguments else "")
