"""Reads a ring's name, in any usual spelling. No ring is built before its size is checked."""

from __future__ import annotations

import difflib
import math
import re
import unicodedata
from typing import NoReturn

from lexengine.base import effort
from lexengine.base.errors import SpecError, show
from lexengine.base.primes import prime_power
from lexengine.rings import families
from lexengine.rings.ring import Ring

MAX_NAME_LENGTH = 120
LARGE_RING_SIZE = 512

_TOKEN = re.compile(r"zmod|integers|frobenius|frob|nim|gf|gr|mat|[0-9]+|\S")
_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans({"×": "x", "⨯": "x", "−": "-", "⟨": "(", "⟩": ")", "<": "(", ">": ")"})
_EXAMPLES = (
    "Z4", "F4", "Nim16", "GR(4,2)", "F2[u]/(u^2)", "Z4[x]/(x^2+2)", "F4[u;frobenius]/(u^2)",
    "M2(F2)", "Z4 x F3",
)  # fmt: skip


def _tokens(text: str) -> list[str]:
    text = _SUPERSCRIPT.sub(lambda digits: "^" + digits[0], text)
    text = unicodedata.normalize("NFKC", text).lower().translate(_SIGNS).replace("**", "^")
    text = re.sub(r"\\mathbb|\$|[_{}]", " ", text.replace("\\times", "x"))
    return _TOKEN.findall(text)


def _nearest(text: str) -> str:
    """The valid name that looks most like `text`."""
    numbers = [int(digits) for digits in re.findall("[0-9]+", text)][:1]
    guesses = [f"Z{m}" for m in numbers if 2 <= m <= 4096]
    guesses += [f"F{m}" for m in numbers if m <= 4096 and prime_power(m)]
    return max(
        [*guesses, *_EXAMPLES],
        key=lambda name: difflib.SequenceMatcher(None, name.lower(), text.lower()).ratio(),
    )


class _Parser:
    """Recursive descent. `room` is the most elements that the part being read may have."""

    def __init__(self, text: str, pointer: str, most: int) -> None:
        self.text, self.pointer, self.most = text, pointer, most
        self.tokens = _tokens(text)
        self.at = 0
        self.variables: dict[str, int] = {}

    def refuse(self, reason: str) -> NoReturn:
        raise SpecError(self.pointer, f"{show(self.text)} is not a ring we can build: {reason}")

    def unknown(self) -> NoReturn:
        raise SpecError(
            self.pointer,
            f"unknown ring {show(self.text)}; the nearest name is {_nearest(self.text)}",
        )

    def peek(self) -> str:
        return self.tokens[self.at] if self.at < len(self.tokens) else ""

    def accept(self, *tokens: str) -> bool:
        found = self.peek() in tokens
        self.at += found
        return found

    def expect(self, *sequence: str) -> None:
        if not all(self.accept(token) for token in sequence):
            self.unknown()

    def at_number(self) -> bool:
        return self.peek().isascii() and self.peek().isdigit()

    def integer(self) -> int:
        if not self.at_number():
            self.unknown()
        self.at += 1
        return int(self.tokens[self.at - 1])

    def letter(self) -> str:
        if len(self.peek()) != 1 or not self.peek().isalpha():
            self.unknown()
        self.at += 1
        return self.tokens[self.at - 1]

    def exponent(self) -> int:
        return self.integer() if self.accept("^") else 1

    def fit(self, base: int, exponent: int, room: int) -> int:
        """base^exponent, if a ring may be that large."""
        if base > 1 and (exponent > room.bit_length() or base**exponent > room):
            self.refuse(f"it has more than {self.most:,} elements, the limit for a named ring")
        if base**exponent > LARGE_RING_SIZE:
            effort.check(large=True)
        return int(base**exponent)

    def size(self, room: int, *, closed: bool = False) -> int:
        """`8`, `(8)` or `(2^3)`. A bare `Z2^3` may mean Z8 or Z2 x Z2 x Z2, so it is refused."""
        bracket = self.accept("(")
        size = self.fit(self.integer(), self.exponent() if bracket or closed else 1, room)
        if bracket:
            self.expect(")")
        if self.peek() == "^":
            self.refuse("a power can be read two ways; write out the size, or the product with x")
        if size < 2:
            self.refuse("a ring needs at least 2 elements")
        return size

    def ring(self, room: int) -> Ring:
        return self.join(self.factors(room))

    def join(self, factors: list[Ring]) -> Ring:
        self.fit(math.prod(ring.size for ring in factors), 1, self.most)
        return factors[0] if len(factors) == 1 else families.direct_product(factors)

    def factors(self, room: int) -> list[Ring]:
        found = self.factor(room)
        while self.accept("x", "*"):
            found += self.factor(room // math.prod(ring.size for ring in found))
            self.variables = {}
        return found

    def factor(self, room: int) -> list[Ring]:
        self.variables = {}
        if self.accept("("):
            found = self.factors(room)
            self.expect(")")
        else:
            found = [self.atom(room)]
        while self.peek() in ("[", "+"):
            extend = self.quotient if self.peek() == "[" else self.chain
            found = [extend(self.join(found), room)]
        return found

    def atom(self, room: int) -> Ring:
        if self.accept("z", "zmod", "integers"):
            slash = self.accept("/")
            ring = families.residues(self.size(room))
            if slash:
                self.accept("z")
            return ring
        if self.accept("f", "gf"):
            size = self.size(room)
            p, degree = prime_power(size) or self.refuse(
                f"a field's size is a prime power, which {size} is not; the nearest name is Z{size}"
            )
            self.variables = {"a": p} if degree > 1 else {}
            return families.field(p, degree)
        if self.accept("nim"):
            if (size := self.size(room)) not in (4, 16, 256):
                self.refuse("the nim fields are Nim4, Nim16 and Nim256")
            return families.nim_field(size)
        if self.accept("gr"):
            return self.galois_ring(room)
        if self.accept("m", "mat"):
            return self.matrices(room)
        return self.unknown()

    def galois_ring(self, room: int) -> Ring:
        self.expect("(")
        characteristic = self.size(room, closed=True)
        self.expect(",")
        degree = self.integer()
        self.expect(")")
        power = prime_power(characteristic)
        if power is None or degree < 1:
            self.refuse("GR(q,m) needs a prime power q and a degree m of at least 1")
        self.fit(characteristic, degree, room)
        self.variables = {"a": characteristic} if degree > 1 else {}
        return families.galois_ring(*power, degree)

    def matrices(self, room: int) -> Ring:
        if (k := self.integer()) < 1:
            self.refuse("matrices need at least one row")
        self.fit(2, k * k, room)
        self.expect("(")
        base = self.ring(round(room ** (1 / (k * k))))
        self.expect(")")
        self.fit(base.size, k * k, room)
        self.variables = {}
        return families.matrices(k, base)

    def chain(self, base: Ring, room: int) -> Ring:
        """`S+uS+u^2S`."""
        degree, letters, variables = 1, set(), self.variables
        while self.accept("+"):
            letters.add(self.letter())
            if self.exponent() != degree or len(letters) > 1:
                self.unknown()
            if self.atom(base.size).name != base.name:
                self.unknown()
            degree += 1
        if letters == {"v"}:
            self.refuse(
                f"authors use it for both {base}[v]/(v^{degree}) and {base}[v]/(v^{degree}-v); "
                "write the one you mean"
            )
        self.variables = variables
        return self.extension(base, letters.pop(), {degree: base.one}, room, skew=False)

    def quotient(self, base: Ring, room: int) -> Ring:
        """`S[x]/(f)` or `F[u;frobenius]/(u^k)`."""
        self.expect("[")
        letter = self.letter()
        skew = self.accept(";", ",")
        if skew and not self.accept("frobenius", "frob"):
            self.unknown()
        self.expect("]", "/")
        if self.accept("("):
            terms = self.polynomial(base, letter)
            self.expect(")")
        else:
            self.expect(letter)
            terms = {self.exponent(): base.one}
        return self.extension(base, letter, terms, room, skew=skew)

    def extension(
        self, base: Ring, letter: str, terms: dict[int, int], room: int, *, skew: bool
    ) -> Ring:
        degree = max((power for power, c in terms.items() if c), default=0)
        if degree == 0 or terms[degree] != base.one:
            self.refuse("the polynomial must be monic, of degree 1 or more")
        self.fit(base.size, degree, room)
        if not base.is_commutative:
            self.refuse(f"the coefficients must commute, and {base} is not commutative")
        modulus = [terms.get(power, 0) for power in range(degree + 1)]
        root = base.one * base.size if degree > 1 else int(base.neg[modulus[0]])
        self.variables[letter] = root
        if not skew:
            return families.quotient(base, modulus)
        if not base.is_field or any(modulus[:-1]):
            self.refuse("a skew ring is F[u;frobenius]/(u^k) for a field F")
        return families.skew_chain(base, degree)

    def polynomial(self, base: Ring, letter: str) -> dict[int, int]:
        """The coefficient of each power."""
        terms: dict[int, int] = {}
        negative = self.accept("-")
        while True:
            power, c = self.term(base, letter)
            terms[power] = int(base.add[terms.get(power, 0), base.neg[c] if negative else c])
            negative = self.peek() == "-"
            if not self.accept("+", "-"):
                return terms

    def term(self, base: Ring, letter: str) -> tuple[int, int]:
        """A number, which is an element of the base ring, times powers of variables."""
        began, power = self.at, 0
        c = self.integer() if self.at_number() else base.one
        if c >= base.size:
            self.refuse(f"coefficient {c} is not an element of {base}: 0 to {base.size - 1}")
        while (self.at > began and self.accept("*")) or self.peek().isalpha():
            name, exponent = self.letter(), self.exponent()
            if name == letter:
                power += exponent
            elif name in self.variables and exponent <= base.size:
                for _ in range(exponent):
                    c = int(base.mul[c, self.variables[name]])
            else:
                self.refuse(f"the polynomial must be in {letter}, but it has {show(name)}")
        if self.at == began:
            self.unknown()
        return power, c


def ring_from_name(text: str, pointer: str, most: int) -> Ring:
    """The named ring, if it has at most `most` elements."""
    if len(text) > MAX_NAME_LENGTH:
        raise SpecError(
            pointer, f"a ring's name has at most {MAX_NAME_LENGTH} characters, got {show(text)}"
        )
    parser = _Parser(text, pointer, most)
    ring = parser.ring(most)
    if parser.peek():
        parser.unknown()
    if len(str(ring)) > MAX_NAME_LENGTH:  # a normalized spec has to be readable again
        parser.refuse(f"its canonical name has more than {MAX_NAME_LENGTH} characters")
    return ring
