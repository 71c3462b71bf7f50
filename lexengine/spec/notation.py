"""Elements and polynomials as people and algebra systems write them.

GAP, Magma, Sage and galois build a field on its Conway polynomial, as we do, so their generator is
our `a`. The text is parsed here, and never handed to an interpreter.
"""

from __future__ import annotations

import re
import weakref
from collections import Counter
from contextlib import suppress
from fractions import Fraction

import numpy as np

from lexengine.base.errors import SpecError, show
from lexengine.base.values import plain
from lexengine.rings import Ring, get_ring
from lexengine.rings.conway import conway_polynomial
from lexengine.spec.arithmetic import NAME, Arithmetic, Terms, Unreadable, power, tidy

LONGEST_ELEMENT = 400
FIELD_GENERATOR, LAST_GENERATOR = "GF.1", "$.1"
"""What `definitions` may say of a name: it generates the field, or the outermost extension."""

CONJUGATE = "ѡ"  # stands for omega with a bar
GAP_GENERATOR = re.compile(r"\bZ\( ?(\d{1,4})(?: ?[\^,] ?(\d{1,2}))? ?\)")
GAP_RESIDUE = re.compile(r"Zmod[np]ZObj\( ?(\d{1,9}), ?(\d{1,9}) ?\)")

_FIELD_NAMES = ("a", "w", "z", "α", "ω", "alpha", "omega")
_NUMBER = re.compile(r"([-+]?)([0-9]{1,30})(?:\.0{0,30}|,00?)?")
_SCIENTIFIC = re.compile(r"[-+]?[0-9](?:\.[0-9]{1,30})?[eE]\+?0{0,2}[0-3]")  # as NumPy saves text
_BARRED = re.compile("[wω][\u0304\u0305]")
_LETTER = re.compile(r"(?<![^\W\d])[^\W\d_](?![^\W\d]|[.(])")
_labels: weakref.WeakKeyDictionary[Ring, dict[str, int]] = weakref.WeakKeyDictionary()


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
    text = re.sub(r"[\s^]|\*(?!\s*\d)", "", plain(label)).casefold()
    return "~" + "+".join(sorted(split_outside_brackets(text, "+")))


def _label_index(ring: Ring) -> dict[str, int]:
    """Exact labels, and the loose forms that only one label has."""
    if ring not in _labels:
        loose = [_loose(label) for label in ring.labels]
        counts = Counter(loose)
        index = {key: x for x, key in enumerate(loose) if counts[key] == 1}
        _labels[ring] = index | {"=" + label: x for x, label in enumerate(ring.labels)}
    return _labels[ring]


def is_conway_field(ring: Ring) -> bool:
    return re.fullmatch(r"F\d+", str(ring)) is not None


def _variables(name: str) -> list[str]:
    """The letters that a ring's name adjoins, innermost first."""
    return re.findall(r"(?:\[|\+(?=\s*\w\s*(?:\\mathbb|[FZG])))\s*([^\W\d])", plain(name))


class Notation:
    """What the symbols in one matrix or file stand for.

    `spelled` is the ring's name as the user wrote it, with their own variables. With `integers`, a
    bare number is a multiple of 1, as in an algebra system, and not an element's number.

    >>> f4 = Notation(get_ring("F4"))
    >>> [f4.element(x) for x in ("0*Z(2)", "Z(2^2)^2", "w", "z2 + 1", "3.0")]
    [0, 3, 2, 3, 3]
    """

    def __init__(self, ring: Ring, spelled: object = None, *, integers: bool = False) -> None:
        self.ring, self.integers = ring, integers
        self.definitions: dict[str, str] = {}
        self._own = _variables(ring.name or "")
        theirs = _variables(spelled) if isinstance(spelled, str) else []
        self._renamed = dict(zip(theirs, self._own, strict=False))
        if len(theirs) != len(self._own):
            self._renamed = {}
        self._root: int | None = None
        self._known: dict[str, int | str] = {}
        self._taken: dict[str, int] = {}
        self._letters: set[str] = set()
        self._arithmetic = Arithmetic(ring, self._symbol, self._coefficient, self.definitions)

    def set_modulus(self, text: str) -> int | None:
        """Let the field's generator be a root of this polynomial, or of this equation. The answer
        is that root, unless it is our own generator."""
        ring, p = self.ring, self.ring.characteristic
        left, _, right = text.partition("=")
        terms = Notation(get_ring(f"F{p}"), integers=True).polynomial(f"{left}-({right or 0})")
        values, degree = np.zeros(ring.size, int), max(terms, default=0)
        if is_conway_field(ring) and degree < 16 and p**degree == ring.size:
            for exponent in range(degree, -1, -1):
                values = ring.add[ring.mul[values, np.arange(ring.size)], terms.get(exponent, 0)]
            for root in np.flatnonzero(values == 0).tolist():
                if len({power(ring, root, p**i) for i in range(degree)}) == degree:
                    self._root = None if values[p % ring.size] == 0 or degree == 1 else root
                    return self._root
        raise SpecError("", f"{show(text)} does not define the field {ring}")

    def element(self, text: str) -> int:
        """The element's number, or `SpecError`."""
        if text not in self._taken:
            found = self._looked_up(text)
            if isinstance(found, str):
                raise SpecError("", found)
            self._check_case(text)
            self._taken[text] = found
        return self._taken[text]

    @property
    def capitals(self) -> list[str]:
        """Those that have been taken for their small letters."""
        return sorted(letter for letter in self._letters if letter.isupper())

    def is_element(self, text: str) -> bool:
        return isinstance(self._looked_up(text), int)

    def refusal(self, value: object, *, is_negative: bool = False) -> str:
        ring = self.ring
        if is_negative:
            return f"a negative number is a residue, on Z_m only; got {show(value)} on {ring}"
        return (
            f"must be an element of {ring}: a number from 0 to {ring.size - 1}, or a label such as "
            f"{show(ring.labels[-1])}; got {show(value)}"
        )

    def _check_case(self, text: str) -> None:
        """A capital may stand for its letter, but not beside it: papers use w and W for two."""
        for letter in (
            set(_LETTER.findall(text)) - self.definitions.keys() if self.ring.name else ()
        ):
            self._letters.add(letter)
            if letter.swapcase() in self._letters - {letter}:
                both = f'"{letter.upper()}" and "{letter.lower()}" both occur'
                raise SpecError("", f"{both}, but only the second is an element of {self.ring}")

    def _looked_up(self, text: str) -> int | str:
        if text not in self._known:
            try:
                self._known[text] = self._element(
                    _BARRED.sub(CONJUGATE, text).strip().replace("−", "-")
                )
            except Unreadable as error:
                self._known[text] = str(error) or self.refusal(text)
        return self._known[text]

    def _element(self, text: str) -> int:
        ring, index = self.ring, _label_index(self.ring)
        if len(text) > LONGEST_ELEMENT:
            raise Unreadable
        is_label = not ring.name and "=" + text in index and not text.lstrip("+-").isdigit()
        if is_label:
            return index["=" + text]
        if _SCIENTIFIC.fullmatch(text):
            text = str(Fraction(text))
        if number := _NUMBER.fullmatch(text):
            return self._number(number[1] == "-", number[2], text)
        if text in (".", "False", "True"):
            return ring.one * (text == "True")
        if text == "A" and ring.name and ring.size > 10 and text not in self.definitions:
            raise Unreadable('"A" can be read two ways: as the generator a, or as the digit ten')
        label = _LETTER.sub(lambda letter: self._renamed.get(letter[0], letter[0]), text)
        by_label = self._root is None and not self.definitions.keys() & _LETTER.findall(text)
        if by_label and "=" + label in index:
            return index["=" + label]
        if ring.name and re.search(r"[^\W\d]|\$|\)\*\(", tidy(text)):
            with suppress(Unreadable):
                return self._arithmetic.value(text).get(0, 0)
        if by_label and (text[:1].isascii() or not text[:1].isdigit()) and _loose(label) in index:
            return index[_loose(label)]
        raise Unreadable

    def _number(self, negative: bool, digits: str, text: str) -> int:
        ring, number = self.ring, int(digits)
        is_padded = ring.is_residue_ring and len(digits) == len(str(ring.size - 1))
        if digits[0] == "0" and len(digits) > 1 and not is_padded:
            raise Unreadable(
                f"{show(text)} can be read two ways: as a number, or as digits that stand for "
                "several entries or coefficients; write each entry alone, without leading zeros"
            )
        if negative and number:
            if not ring.is_residue_ring and not self.integers:
                raise Unreadable(self.refusal(text, is_negative=True))
            return int(ring.integers[-number % ring.characteristic])
        if number >= ring.size or (text.endswith(".000") and 0 < 1000 * number < ring.size):
            raise Unreadable
        if self.integers and ring.integers[number % ring.characteristic] != number:
            raise Unreadable(
                f"{number} can be read two ways: as our element number, or as the integer that it "
                "is in GAP, Magma and Sage; write it with the generator, or send a plain list"
            )
        if self._root is None or not number:
            return number
        higher, digit = divmod(number, ring.characteristic)
        return int(ring.add[ring.mul[self._number(False, str(higher), ""), self._root], digit])

    def _coefficient(self, number: int, in_polynomial: bool) -> int:
        """A number inside a formula. In a polynomial it may be an element's number."""
        ring = self.ring
        if number < ring.characteristic or (is_conway_field(ring) and not in_polynomial):
            return int(ring.integers[number % ring.characteristic])
        if not in_polynomial:
            raise Unreadable
        return self._number(False, str(number), str(number))

    def _symbol(self, name: str) -> int | None:
        ring, index, p = self.ring, _label_index(self.ring), self.ring.characteristic
        if residue := GAP_RESIDUE.fullmatch(name):
            is_own = ring.is_residue_ring and int(residue[2]) == ring.size
            return int(residue[1]) % ring.size if is_own else None
        if gap := GAP_GENERATOR.fullmatch(name):
            return self._subfield_generator(int(gap[1]) ** int(gap[2] or 1))
        if name in self._renamed or name in self._own:
            return index.get("=" + self._renamed.get(name, name))
        is_outermost = name.endswith(".1") and name != FIELD_GENERATOR
        if self._own and (is_outermost or (name == "x" and len(self._own) == 1)):
            return index.get("=" + self._own[-1])
        generator = self._root or index.get("=a")
        if name == "a" or not re.match(r"F\d", str(ring)):
            return generator if name == "a" else None
        if name in (CONJUGATE, "w2", "a2") and generator and ring.size == 4:
            return int(ring.mul[generator, generator])
        is_sages = re.fullmatch(r"z\d\d?", name) and p ** int(name[1:]) == ring.size
        return generator if name in _FIELD_NAMES or name.endswith(".1") or is_sages else None

    def _subfield_generator(self, size: int) -> int | None:
        """GAP's Z(size)."""
        ring, p = self.ring, self.ring.characteristic
        is_subfield = size > 1 and size % p == 0 and ring.size in (size**d for d in range(1, 13))
        if not is_conway_field(ring) or not is_subfield:
            return None
        root = p if ring.size > p else -conway_polynomial(p, 1)[0] % p
        return power(ring, root, (ring.size - 1) // (size - 1))

    def indeterminate(self, text: str) -> str | None:
        """The symbol in which the text is a polynomial: the one that the ring does not have."""
        formulas = " ".join([tidy(text), *self.definitions.values()])
        names = set(NAME.findall(formulas)) - self.definitions.keys()
        letters = {c for name in names if name.isalpha() and len(name) <= 3 for c in name}
        if "x" in letters and "x" not in (*self._own, *self._renamed):
            return "x"
        names = {name for name in names if re.fullmatch(r"x_\d|\S+\.1", name)}
        unknown = {c for c in letters | names if self._symbol(c) is None} - self.definitions.keys()
        return min(unknown, default=None)

    def polynomial(self, text: str) -> Terms:
        """Each power's coefficient, or `SpecError`.

        >>> Notation(get_ring("F4")).polynomial("(x + 1)(x + w)")
        {2: 1, 1: 3, 0: 2}
        """
        try:
            return self._arithmetic.value(text, self.indeterminate(text) or "")
        except Unreadable as error:
            rule = f"must be a polynomial over {self.ring}, such as x^3 + x + 1; got {show(text)}"
            raise SpecError("", str(error) or rule) from None
