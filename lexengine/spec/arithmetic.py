"""Sums, products and powers in a ring, and in its polynomials.

sum     = ["+" | "-"] product {("+" | "-") product}
product = power {["*"] power}
power   = (number | symbol | "(" sum ")") ["^" ["-"] number]
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from lexengine.base import effort
from lexengine.base.values import plain
from lexengine.rings import Ring

Terms = dict[int, int]
"""The coefficient of each power, without zeros. An element is a constant."""

NAME = re.compile(r"(?:Z|Zmod[np]ZObj)\([\d^, ]{1,24}\)|(?:\$|[^\W\d]\w*+)(?:\.1\b)?")

_TOKEN = re.compile(rf"{NAME.pattern}|[0-9]+|.")
_SUPERSCRIPT = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_DEPTH = 24
_PRODUCTS = 1 << 16  # of coefficients, and more for each character read


class Unreadable(Exception):
    """The text is no formula of this ring. A message, if there is one, says why."""


def fold(text: str) -> str:
    """Plain characters. They are taken one by one, since a run of accents takes quadratic time."""
    return re.sub(r"[^\0-\x7f]", lambda wide: plain(wide[0]) or " ", text)


def tidy(text: str) -> str:
    """One spelling for powers, and no spaces around operators."""
    text = fold(_SUPERSCRIPT.sub(lambda digits: "^" + digits[0], " ".join(text.split())))
    text = re.sub(r"\^\{(-?\d+)\}|\^\((-?\d+)\)", r"^\1\2", text.replace("**", "^"))
    return re.sub(r" ?([-+*^]) ?|(\() | (\))", r"\1\2\3", text.replace("·", "*"))


def power(ring: Ring, x: int, exponent: int) -> int:
    result = ring.one
    for bit in f"{exponent:b}":
        result = int(ring.mul[ring.mul[result, result], x if bit == "1" else ring.one])
    return result


class Arithmetic:
    """`symbol` and `number` give the elements that those stand for. `definitions` are formulas."""

    def __init__(
        self,
        ring: Ring,
        symbol: Callable[[str], int | None],
        number: Callable[[int, bool], int],
        definitions: Mapping[str, str],
    ) -> None:
        self._ring, self._symbol, self._number = ring, symbol, number
        self._definitions = definitions
        self._defined: dict[tuple[str, str | None], Terms | None] = {}
        self._tokens: list[str] = []
        self._letter: str | None = None
        self._products = _PRODUCTS

    def value(self, text: str, letter: str | None = None) -> Terms:
        """An element, or with a `letter` a polynomial in it."""
        self._letter = letter
        return self._whole(text, 0)

    def _whole(self, text: str, depth: int) -> Terms:
        text, outer = tidy(text), self._tokens
        if self._letter is not None:
            text = re.sub(r" (?=\D)", "*", text)
        self._products += 8 * len(text)
        self._tokens = [part for token in _TOKEN.findall(text) for part in self._parted(token)]
        self._tokens.reverse()
        value = self._sum(depth)
        if self._tokens:
            raise Unreadable
        self._tokens = outer
        return value

    def _parted(self, token: str) -> list[str]:
        """Letters that stand together, as in `au^2`, are a product."""
        is_product = token.isalpha() and 1 < len(set(token)) == len(token) <= 3
        return list(token) if is_product and token not in self._definitions else [token]

    def _take(self, *wanted: str) -> str:
        return self._tokens.pop() if self._tokens and self._tokens[-1] in wanted else ""

    def _sum(self, depth: int) -> Terms:
        if depth > _DEPTH:
            raise Unreadable
        ring, total, sign = self._ring, Terms(), self._take("+", "-") or "+"
        while sign:
            terms = self._product(depth)
            self._spend(len(terms))
            for exponent, c in terms.items():
                signed = ring.neg[c] if sign == "-" else c
                total[exponent] = int(ring.add[total.get(exponent, 0), signed])
            sign = self._take("+", "-")
        return {exponent: c for exponent, c in total.items() if c}

    def _product(self, depth: int) -> Terms:
        value = self._power(depth)
        while self._take("*") or (self._tokens and self._tokens[-1][0] not in "+-)0123456789"):
            value = self._times(value, self._power(depth))
        return value

    def _power(self, depth: int) -> Terms:
        ring, base = self._ring, self._atom(depth)
        if not self._take("^"):
            return base
        if self._take("-"):
            if base.keys() != {0} or not ring.is_unit[base[0]]:
                raise Unreadable
            base = {0: int(ring.inverse[base[0]])}
        result = {0: ring.one}
        for bit in f"{self._digits():b}":
            result = self._times(result, result)
            result = self._times(result, base) if bit == "1" else result
        return result

    def _digits(self) -> int:
        if not self._tokens or not re.fullmatch("[0-9]{1,9}", self._tokens[-1]):
            raise Unreadable
        return int(self._tokens.pop())

    def _atom(self, depth: int) -> Terms:
        if self._take("("):
            value = self._sum(depth + 1)
            if not self._take(")"):
                raise Unreadable
            return value
        if not self._tokens or self._tokens[-1][0].isdigit():
            return {0: self._number(self._digits(), self._letter is not None)}
        name = self._tokens.pop()
        if name == self._letter:
            return {1: self._ring.one}
        if name in self._definitions:
            return self._definition(name, depth)
        if (x := self._symbol(name)) is None:
            raise Unreadable
        return {0: x}

    def _definition(self, name: str, depth: int) -> Terms:
        key = name, self._letter
        if key not in self._defined:
            self._defined[key] = None  # so it stays if it fails, or needs itself
            self._defined[key] = self._whole(self._definitions[name], depth + 1)
        if (value := self._defined[key]) is None:
            raise Unreadable
        return value

    def _times(self, left: Terms, right: Terms) -> Terms:
        ring, product = self._ring, Terms()
        self._spend(len(left) * len(right))
        for i, a in left.items():
            for j, b in right.items():
                product[i + j] = int(ring.add[product.get(i + j, 0), ring.mul[a, b]])
        return {exponent: c for exponent, c in product.items() if c}

    def _spend(self, products: int) -> None:
        effort.check()
        self._products -= products
        if self._products < 0:
            raise Unreadable("the formula is too long to multiply out; write it as a sum")
