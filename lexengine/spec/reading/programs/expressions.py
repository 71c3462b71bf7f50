"""Finds the value of an expression. Formulas for elements stay text."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lexengine.base.errors import SpecError, show
from lexengine.spec.reading.findings import Findings
from lexengine.spec.reading.programs.call import Call
from lexengine.spec.reading.programs.lists import listing
from lexengine.spec.reading.programs.ring_calls import from_coefficients
from lexengine.spec.reading.programs.shapes import Shapes
from lexengine.spec.reading.programs.syntax import OPERATORS, Token, split, written
from lexengine.spec.reading.programs.values import (
    Cyclic,
    Listing,
    Matrix,
    RingName,
    Space,
    Text,
    Value,
)
from lexengine.spec.reading.programs.vocabulary import FUNCTIONS, METHODS, Function

_BEFORE = re.compile(r"(?P<minus>- ?)?(?:(?P<factor>[^-+%]+) \*)?")
_AFTER = re.compile(r"(?P<turned>\^ [Tt] ?)?(?:\* (?P<factor>[^-+%]+)|(?:%|mod) (?P<modulus>\w+))?")


class Expressions:
    """`names` holds whatever was assigned and is no formula. `used` lists the names read."""

    def __init__(self, found: Findings, is_magma: bool) -> None:
        self.found, self.shapes, self._is_magma = found, Shapes(found), is_magma
        self.rings: list[RingName] = []
        self.names: dict[str, Value] = {}
        self.used: list[str] = []

    def unknown(self, tokens: Sequence[Token]) -> SpecError:
        if tokens[0].text in ("...", "…", "⋯", "⋮"):
            return self.found.refuse(tokens[0].line, "the dots stand for entries that are left out")
        return self.found.not_understood(tokens[0].line, written(tokens[:20]))

    def value(self, tokens: Sequence[Token]) -> Value:
        parts: list[Value] = []
        at, line = 0, tokens[0].line
        while at < len(tokens):
            token = tokens[at]
            if token.text in OPERATORS and (parts or token.text != "mod"):
                parts.append(token.text)
                at += 1
                continue
            if parts and parts[-1] not in OPERATORS:
                if not isinstance(parts[-1], str) or token.text in ("for", "in"):
                    raise self.unknown(tokens[at:])
                parts += [" "] * bool(token.gap)
            value, at = self._operand(tokens, at)
            parts.append(value)
        if len(parts) == 3 and parts[:2] == ["Integers", "mod"]:
            return self._call(line, "Integers", parts[2:])
        if len(parts) > 2 and parts[1] == "!":
            return self._applied(line, parts[0], self._combined(tokens, parts[2:]), is_coerced=True)
        return self._combined(tokens, parts)

    def _combined(self, tokens: Sequence[Token], parts: list[Value]) -> Value:
        """Of what is no formula there may be one, with factors, a transpose or a remainder."""
        line, others = tokens[0].line, [k for k, x in enumerate(parts) if not isinstance(x, str)]
        if not others:
            return "".join(map(str, parts))
        at = others[0]
        if len(parts) == 1:
            return parts[0]
        if len(others) > 1:
            raise self.unknown(tokens)
        if isinstance(parts[0], RingName) and parts[1] == "^":
            return self._call(line, "VectorSpace", [parts[0], *parts[2:]])
        value = parts[at]
        before = _BEFORE.fullmatch(" ".join(map(str, parts[:at])))
        after = _AFTER.fullmatch(" ".join(map(str, parts[at + 1 :])))
        if not (before and after and isinstance(value, Listing | Matrix)):
            raise self.unknown(tokens)
        if after["turned"]:
            value = self.shapes.transposed(line, value)
        for factor in filter(None, (before["minus"] and "-1", before["factor"], after["factor"])):
            value = self.shapes.scaled(line, value, factor)
        return self._call(line, "mod", [value, after["modulus"]]) if after["modulus"] else value

    def _operand(self, tokens: Sequence[Token], at: int) -> tuple[Value, int]:
        value, at = self._primary(tokens, at)
        while at < len(tokens) and (tokens[at].text == "'" or not tokens[at].gap):
            token, following = tokens[at], tokens[at + 1 : at + 3]
            if token.text == "'":
                value = self.shapes.transposed(token.line, value)
            elif token.text == "." and following:
                called = following[1] if following[1:] and following[1].text == "(" else None
                value, at = self._member(value, following[0], called), at + 1 + bool(called)
            elif token.text == "(" and not isinstance(value, str):
                arguments, keywords = self._arguments(token)
                if len(arguments) != 1 or keywords.keys() - {"dtype"}:
                    raise self.unknown(tokens)
                value = self._applied(token.line, value, arguments[0])
            elif token.text == "[" and isinstance(value, RingName):
                value = self._call(token.line, "PolynomialRing", [value])
            else:
                break
            at += 1
        return value, at

    def _primary(self, tokens: Sequence[Token], at: int) -> tuple[Value, int]:
        token = tokens[at]
        if token.is_string:
            return Text(token.text[1:-1]), at + 1
        if token.text in ("(", "[", "{"):
            return listing(self.found, token, self.value), at + 1
        if not token.is_name:
            if not token.text[0].isalnum() and token.text not in ("$", "."):
                raise self.unknown(tokens[at:])
            return token.text, at + 1
        self.used.append(token.text)
        if token.text in self.names:
            return self.names[token.text], at + 1
        end = at + 1  # the modules before a function's name mean nothing
        while end + 1 < len(tokens) and tokens[end].text == "." and tokens[end + 1].is_name:
            end += 2
        if end == len(tokens) or tokens[end].text not in ("(", "<"):
            return written(tokens[at:end]), end
        if tokens[end].gap and tokens[end - 1].text not in FUNCTIONS:
            return written(tokens[at:end]), end
        return self._function(tokens[at : end + 1]), end + 1

    def _function(self, tokens: Sequence[Token]) -> Value:
        """A name with its arguments. If we do not know it, it may still be an element."""
        line, name, has_module = tokens[0].line, tokens[-2].text, len(tokens) > 2
        arguments, keywords = self._arguments(tokens[-1])
        function = FUNCTIONS.get("GF" if re.fullmatch(r"GF[0-9]{1,4}", name) else name)
        if function := METHODS[name] if name == "reshape" and has_module else function:
            return self._call(line, name, arguments, keywords, function)
        if re.fullmatch(r"[FKRV]\d*", name) and not has_module and len(arguments) == 1:
            return self._applied(line, name, arguments[0])
        if any(isinstance(x, Listing | Matrix | Cyclic) for x in (*arguments, *keywords.values())):
            raise self.found.refuse(line, f"we do not know what {show(name)} does to a matrix")
        return written(tokens)

    def _arguments(self, bracket: Token) -> tuple[list[Value], dict[str, Value]]:
        arguments, keywords = [], dict[str, Value]()
        for tokens in split(bracket.inner or [], ",", "|"):
            if not tokens:
                raise self.unknown([bracket])
            if len(tokens) > 2 and tokens[1].text == "=" and tokens[0].text not in keywords:
                keywords[tokens[0].text] = self.value(tokens[2:])
            else:
                arguments.append(self.value(tokens))
        return arguments, keywords

    def _call(
        self,
        line: int,
        name: str,
        arguments: list[Value],
        keywords: dict[str, Value] | None = None,
        function: Function | None = None,
    ) -> Value:
        call = Call(self.found, self.rings, line, name, arguments, keywords or {}, self._is_magma)
        return call.run(function or FUNCTIONS[name])

    def _member(self, value: Value, member: Token, called: Token | None) -> Value:
        if member.text == "1" and isinstance(value, str) and "." not in value and not called:
            return f"{value}.1"
        if member.text not in METHODS:
            raise self.found.refuse(member.line, f"we do not know what {show(member.text)} does")
        arguments, keywords = self._arguments(called) if called else ([], {})
        function = METHODS[member.text]
        return self._call(member.line, member.text, [value, *arguments], keywords, function)

    def _applied(self, line: int, target: Value, value: Value, is_coerced: bool = False) -> Value:
        """`target ! value` or `target(value)`. On a list, only galois has the second."""
        if isinstance(target, Space):
            return self.shapes.shaped(line, value, target.rows, target.columns)
        if isinstance(target, Cyclic) and isinstance(value, str) and not target.polynomial:
            return Cyclic(value)
        if isinstance(target, RingName):
            if target.base and isinstance(value, Listing):
                return from_coefficients(self.shapes.cells(value))
            if not target.base:
                target.claim(self.found, line)
        elif not isinstance(target, str) or not re.fullmatch(r"[A-Z]\w*", target):
            raise self.shapes.misplaced(line, target, "a ring or a space")
        elif target in self.found.definitions:
            raise self.found.not_understood(line, self.found.definitions[target])
        if is_coerced or isinstance(value, str):
            self.found.count_in_integers()
        if isinstance(value, str):
            return value if value.isalnum() else f"({value})"
        return self.shapes.matrix(line, value)
