"""Follows a program's statements, and finds the one matrix or polynomial that it comes to."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from lexengine.base import effort
from lexengine.spec.reading.findings import Findings, Line
from lexengine.spec.reading.programs.expressions import Expressions
from lexengine.spec.reading.programs.syntax import Token, split, statements, tokenize, written
from lexengine.spec.reading.programs.values import (
    Answer,
    Cyclic,
    Listing,
    Matrix,
    RingName,
    Space,
    Value,
)
from lexengine.spec.reading.titles import NO_ROW

_HARMLESS = re.compile(r"(?:import|from \S+ import) [\w.*, ]+|quit|exit|end|clear(?: all)?|clc")
_TARGET = re.compile(r"([^\W\d]\w*)(?:\.?< ?(\w+),? ?>|\([^\W\d]\))?")
_ROLES = {
    "parity-check": re.compile(r"(?i)(?:parity_?)?check(?:_?mat(?:rix)?)?|parity_?mat(?:rix)?"),
    "words": re.compile(r"(?i)code_?words"),
}


class _Result(NamedTuple):
    line: int
    name: str
    value: Value


class Program:
    """What counts is a value that no later statement has used. A question about it is no use."""

    def __init__(self, found: Findings, lines: list[Line]) -> None:
        self.found = found
        self._expressions = Expressions(found, any(":=" in text for _, text in lines))
        self._unused: dict[int, _Result] = {}  # by the value's identity
        self._formulas: dict[str | int, _Result] = {}
        for tokens in statements(tokenize(found, lines)):
            effort.check()
            for clause in reversed(split(tokens, "where")):
                self._follow(clause or tokens)
        # A ring that the file makes is the matrix's, unless it only serves to make another.
        rings = self._expressions.rings
        own = [ring for ring in rings if not ring.is_only_a_base]
        for ring in own or ([] if found.is_ring_claimed else rings[-1:]):
            ring.claim(found, ring.line)
        self.defines_ring = any(ring.name for ring in rings)

    def _follow(self, tokens: list[Token]) -> None:
        found, expressions = self.found, self._expressions
        line, name, generator = tokens[0].line, "", ""
        if tokens[0].is_name and _HARMLESS.fullmatch(written(tokens[:40])):
            return
        if at := next((k for k, token in enumerate(tokens[:4]) if token.text in ("=", "is")), 0):
            target = _TARGET.fullmatch(written(tokens[:at]))
            if not target or at + 1 == len(tokens):
                raise expressions.unknown(tokens)
            name, generator, tokens = target[1], target[2], tokens[at + 1 :]
        elif tokens[0].text == "print" and len(tokens) > 1 and tokens[1].gap:
            tokens = [tokens[0], Token("(", line, "", tokens[1:])]
        elif len(tokens) == 1 and (tokens[0].text in expressions.names):
            return
        expressions.used = []
        value = expressions.value(tokens)
        if generator and not isinstance(value, RingName):
            raise expressions.shapes.misplaced(line, value, "a ring that we know")
        if generator and isinstance(value, RingName) and not value.base:
            found.define(line, generator, value.generator)
        if name and isinstance(value, Listing) and not value.has_name:
            # A list of other lists is made at once, or names could nest without end.
            has_names = any(isinstance(expressions.names.get(x), Listing) for x in expressions.used)
            is_own = value.is_flat or not has_names
            value = (
                replace(value, has_name=True) if is_own else expressions.shapes.matrix(line, value)
            )
        self._keep(_Result(line, name, value))
        if name and not isinstance(value, str):
            expressions.names[name] = value
        elif name in expressions.names:
            raise expressions.unknown(tokens)
        elif name and value not in (name, "x"):
            found.define(line, name, str(value))

    def _keep(self, result: _Result) -> None:
        line, name, value = result
        names, used = self._expressions.names, self._expressions.used
        if isinstance(value, Answer):
            is_new = all(isinstance(names.get(x), RingName | Space | None) for x in used)
            for about in value.about if is_new else ():
                if isinstance(about, Listing | Matrix | Cyclic):
                    self._unused[id(about)] = _Result(line, "", about)
            return
        for other in used:
            self._unused.pop(id(names.get(other)), None)
            self._formulas.pop(other, None)
        if isinstance(value, Listing | Matrix | Cyclic):
            self._unused[id(value)] = result
        elif isinstance(value, str) and (not name or re.search("[-+]", value) or name == "g"):
            self._formulas[name or len(self._formulas)] = result

    @property
    def is_cyclic(self) -> bool:
        return any(isinstance(result.value, Cyclic) for result in self._unused.values())

    def polynomial(self) -> Line | None:
        """None if there is only a list, which may hold coefficients."""
        if not self._formulas and not self.is_cyclic:
            return None
        (line, _, value), *others = sorted(
            [*self._formulas.values(), *self._unused.values()], key=lambda result: result.line
        )
        if others:
            raise self.found.refuse(others[0].line, "a second polynomial or matrix stands here")
        return Line(line, value.polynomial or "" if isinstance(value, Cyclic) else str(value))

    def matrix(self) -> Matrix | None:
        """The one matrix, or all the rows that stand alone."""
        found, shapes, results = self.found, self._expressions.shapes, [*self._unused.values()]
        for line, name, value in self._formulas.values():
            if not name:
                raise found.not_understood(line, str(value))
        if len(results) > 1:
            self._check_are_rows(results)
            return shapes.stacked([(line, value) for line, _, value in results])
        if not results:
            return None
        line, name, value = results[0]
        matrix = shapes.matrix(line, value, may_guess=True)
        named = next((role for role, pattern in _ROLES.items() if pattern.fullmatch(name)), None)
        found.role = matrix.role or named or found.role
        found.is_derived = matrix.role == "parity-check"
        if re.fullmatch(r"H\w?", name):
            found.hints.append(line)
        return matrix

    def _check_are_rows(self, results: list[_Result]) -> None:
        """Rows may have names such as g1 and g2, or u and v; or the first has one for all."""
        names: set[str] = set()
        stem = results[0].name.rstrip("_0123456789")
        for line, name, value in results:
            is_alike = name.rstrip("_0123456789") == stem or re.fullmatch("[a-z]{2}", stem + name)
            if not self._is_row(value) or (name and (name in names or not is_alike)):
                rule = f"a second matrix stands here, after that of line {results[0].line}"
                raise self.found.refuse(max(line, results[1].line), f"{rule}; give only one")
            names.add(name)
        line, name, value = results[0]
        brackets = {x.token.text for _, _, x in results if isinstance(x, Listing)}
        if name and "" in names and (len(brackets) > 1 or NO_ROW.search(name)):
            raise self.found.refuse(line, "this list may or may not be the matrix's first row")

    def _is_row(self, value: Value) -> bool:
        """Magma wraps a long row. Lines of one length are a matrix, unless the length is known."""
        if isinstance(value, Matrix):
            return len(value.places) == 1 and not value.role
        if not isinstance(value, Listing) or value.breaks == ";" or not value.items:
            return False
        if not isinstance(value.items[0], str) and not self._expressions.shapes.is_label(
            value.items[0]
        ):
            return False
        is_wrapped = value.breaks == "," or len({len(part) for _, part in value.parts}) > 1
        return is_wrapped or self.found.length == len(value.items)
