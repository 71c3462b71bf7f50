"""The inside of a bracket: entries between commas or spaces, rows between semicolons or lines."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from lexengine.base import effort
from lexengine.spec.reading.findings import Findings
from lexengine.spec.reading.programs.syntax import OPERATORS, Token, by_spaces, split
from lexengine.spec.reading.programs.values import Listing, RingName, Space, Value

Expression = Callable[[Sequence[Token]], Value]


def _lines(tokens: Sequence[Token]) -> tuple[list[list[Token]], str]:
    """The stretches between semicolons and line breaks, and the strongest kind of break."""
    parts: list[list[Token]] = [[]]
    kinds = set()
    for at, token in enumerate(tokens):
        before = tokens[at - 1].text
        if token.text == ";":
            parts.append([])
            kinds.add(";")
            continue
        is_joined = before in OPERATORS or token.text in ("+", "*")
        if token.gap == "\n" and parts[-1] and not is_joined and token.text != ",":
            parts.append([])
            kinds.add("," if before in (",", "|") else "\n")
        parts[-1].append(token)
    return [part for part in parts if part], next((k for k in ";\n," if k in kinds), ",")


def _without_universe(found: Findings, tokens: list[Token], expression: Expression) -> list[Token]:
    """Magma may say of which ring a list's entries are: [GF(2) | 1, 0]."""
    at = next((k for k, token in enumerate(tokens[:4]) if token.text == "|"), 0)
    if not at or not re.fullmatch(r"[FKRV]\w*|GF|Integers\w*", tokens[0].text):
        return tokens
    if any(token.text != "(" for token in tokens[1:at]):
        return tokens
    universe = expression(tokens[:at])
    if isinstance(universe, RingName):
        universe.claim(found, tokens[0].line)
    elif not isinstance(universe, str | Space):
        return tokens
    found.count_in_integers()
    return tokens[at + 1 :]


def listing(found: Findings, bracket: Token, expression: Expression) -> Value:
    """A list; or for round brackets around one expression, its value."""
    if bracket.numbers:
        return Listing(bracket, [(bracket.line, list(bracket.numbers))], ",", False)
    tokens = _without_universe(found, bracket.inner or [], expression)
    lines, breaks = _lines(tokens)
    has_commas = any(token.text == "," for token in tokens)
    parts: list[tuple[int, list[Value]]] = []
    for line in lines:
        effort.check()
        if has_commas:
            items = split(line, ",", "|")
        else:
            items = [item for block in split(line, "|") for item in by_spaces(block)]
        if not all(items):
            raise found.refuse(line[0].line, "an entry is missing between two commas")
        values = [
            x[0].text if len(x) == 1 and x[0].text.isdigit() else expression(x) for x in items
        ]
        parts.append((line[0].line, values))
    result = Listing(bracket, parts or [(bracket.line, [])], breaks, not has_commas)
    if bracket.text == "(" and not has_commas and len(result.items) == 1:
        (only,) = result.items
        if not isinstance(only, str) or not re.fullmatch("0[0-9]+|[0-9]{5,}", only):
            return f"({only})" if isinstance(only, str) else only
    return result
