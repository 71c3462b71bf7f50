"""The families of named rings, with the element numbering of docs/rings.md."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements
from lexengine.base.primes import prime_power
from lexengine.rings.conway import conway_polynomial
from lexengine.rings.ring import RECENT_RINGS, Ring

Tables = tuple[Elements, Elements]


def _named(name: str, tables: Callable[[], Tables], label: Callable[[int], str] = str) -> Ring:
    """The ring of that canonical name, built only if it has not been used lately."""
    return RECENT_RINGS.get(name, lambda: Ring(name, *tables(), label))


def _digits(number: int, base: int, count: int) -> list[int]:
    return [number // base**i % base for i in range(count)]


def _pair_table(high: Elements, low: Elements) -> Elements:
    """The table of an operation that acts on two digits separately."""
    size = len(high) * len(low)
    return (high[:, None, :, None] * ELEMENT(len(low)) + low[None, :, None, :]).reshape(size, size)


def _algebra(base: Ring, count: int, times: Callable[[int, Array], Array]) -> Tables:
    """A ring on base^count. `times(i, y)` is the i-th basis element times each row of digits y."""
    if count == 1:
        return base.add, base.mul
    add = base.add
    for _ in range(count - 1):
        add = _pair_table(base.add, add)
    places = base.size ** np.arange(count)
    everything = np.arange(len(add))[:, None] // places % base.size
    mul = np.zeros_like(add)
    for i, place in enumerate(places):
        images = times(i, everything)
        for c in range(1, base.size):
            # Products are additive in the left factor, so each new digit extends the rows so far.
            offsets = (base.mul[c, images] @ places) * len(add)
            mul[c * place : (c + 1) * place] = add.ravel()[mul[:place] + offsets.astype(np.int32)]
    return add, mul


def _extension(base: Ring, modulus: Sequence[int], twist: Array | None = None) -> Tables:
    """base[x]/(modulus), where x a = twist[a] x."""
    overflow = base.neg[list(modulus[:-1])]

    def times(power: int, y: Array) -> Array:
        for _ in range(power):
            y = y if twist is None else twist[y]
            shifted = np.pad(y[:, :-1], ((0, 0), (1, 0)))
            y = base.add[shifted, base.mul[y[:, -1:], overflow]]
        return y

    return _algebra(base, len(modulus) - 1, times)


def _power(ring: Ring, x: Array, exponent: int) -> Array:
    result = np.full_like(x, ring.one)
    for _ in range(exponent):
        result = ring.mul[result, x]
    return result


def _polynomial_text(
    coefficients: Sequence[int], one: int, letter: str, label: Callable[[int], str]
) -> str:
    terms = []
    for power, c in reversed(list(enumerate(coefficients))):
        if c and power:
            factor = "" if c == one else f"({label(c)})" if "+" in label(c) else label(c)
            terms.append(factor + letter + (f"^{power}" if power > 1 else ""))
        elif c:
            terms.append(label(c))
    return "+".join(terms) or "0"


def _polynomial_labels(base: Ring, degree: int, letter: str) -> Callable[[int], str]:
    return lambda x: _polynomial_text(
        _digits(x, base.size, degree), base.one, letter, base.labels.__getitem__
    )


def _as_base(base: Ring, letters: str) -> tuple[str, str]:
    """How `base` is written before a variable, and the first of `letters` that it leaves free."""
    name = str(base)
    outside = name
    while (shorter := re.sub(r"\([^()]*\)", "", outside)) != outside:
        outside = shorter
    taken = set(re.findall(r"\[(\w)", name))
    letter = next(c for c in letters + "bcdeghijklmnopq" if c not in taken)
    return f"({name})" if " x " in outside else name, letter


def residues(m: int) -> Ring:
    """Z_m, which is named F_m for a prime m."""

    def tables() -> Tables:
        x = np.arange(m, dtype=np.uint32)
        return (np.add.outer(x, x) % m).astype(ELEMENT), (np.outer(x, x) % m).astype(ELEMENT)

    return _named(f"F{m}" if prime_power(m) == (m, 1) else f"Z{m}", tables)


def field(p: int, degree: int) -> Ring:
    """F_(p^degree); `a` in its labels is a root of the Conway polynomial."""
    base = residues(p)
    if degree == 1:
        return base
    return _named(
        f"F{p**degree}",
        lambda: _extension(base, conway_polynomial(p, degree)),
        _polynomial_labels(base, degree, "a"),
    )


def nim_field(size: int) -> Ring:
    """Each nim field is the one before, of q elements, with a root of t^2 = t + q/2."""
    base = residues(2) if size == 4 else nim_field(round(size**0.5))
    return _named(f"Nim{size}", lambda: _extension(base, (base.size // 2, 1, 1)))


def galois_ring(p: int, exponent: int, degree: int) -> Ring:
    """GR(p^exponent, degree)."""
    base = residues(p**exponent)

    def tables() -> Tables:
        if degree == 1:
            return base.add, base.mul
        # On any lift, a high power of x is a root of unity. Its conjugates give the Hensel lift.
        ring = Ring(None, *_extension(base, conway_polynomial(p, degree)))
        root = _power(ring, np.array(base.size), p ** (degree * (exponent - 1)))
        lift = np.array([1])
        for _ in range(degree):
            lift = ring.add[np.append(0, lift), np.append(ring.mul[ring.neg[root], lift], 0)]
            root = _power(ring, root, p)
        return _extension(base, lift.tolist())

    return _named(f"GR({base.size},{degree})", tables, _polynomial_labels(base, degree, "a"))


def quotient(base: Ring, modulus: Sequence[int]) -> Ring:
    """S[x]/(f) for a commutative S and a monic f, constant term first."""
    written, letter = _as_base(base, "xyzrs" if any(modulus[:-1]) else "uvwt")
    name = f"{written}[{letter}]/({_polynomial_text(modulus, base.one, letter, str)})"
    labels = _polynomial_labels(base, len(modulus) - 1, letter)
    return _named(name, lambda: _extension(base, modulus), labels)


def skew_chain(base: Ring, degree: int) -> Ring:
    """F[u; frobenius]/(u^degree) for a field F: u a = a^p u."""
    modulus = [0] * degree + [base.one]
    written, letter = _as_base(base, "uvwt")
    return _named(
        f"{written}[{letter};frobenius]/({_polynomial_text(modulus, base.one, letter, str)})",
        lambda: _extension(base, modulus, _power(base, np.arange(base.size), base.characteristic)),
        _polynomial_labels(base, degree, letter),
    )


def matrices(k: int, base: Ring) -> Ring:
    """M_k(S)."""

    def times(digit: int, y: Array) -> Array:
        # E_ij Y is row j of Y moved to row i. Digits count from the last entry, on both axes.
        moved = np.zeros((len(y), k, k), y.dtype)
        moved[:, digit // k] = y.reshape(-1, k, k)[:, digit % k]
        return moved.reshape(y.shape)

    def label(x: int) -> str:
        entries = [base.labels[c] for c in reversed(_digits(x, base.size, k * k))]
        return "[" + ",".join(f"[{','.join(entries[i * k : i * k + k])}]" for i in range(k)) + "]"

    return _named(f"M{k}({base})", lambda: _algebra(base, k * k, times), label)


def direct_product(factors: Sequence[Ring]) -> Ring:
    """The product of two or more rings, none of them a product itself."""

    def tables() -> Tables:
        add, mul = factors[-1].add, factors[-1].mul
        for factor in factors[-2::-1]:
            add, mul = _pair_table(factor.add, add), _pair_table(factor.mul, mul)
        return add, mul

    def label(x: int) -> str:
        parts = np.unravel_index(x, [factor.size for factor in factors])
        return "(" + ",".join(f.labels[c] for f, c in zip(factors, parts, strict=True)) + ")"

    return _named(" x ".join(map(str, factors)), tables, label)
