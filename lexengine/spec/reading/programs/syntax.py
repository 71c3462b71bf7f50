"""The tokens that GAP, Magma, Sage, Python and MATLAB share, nested by their brackets."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexengine.base import effort
from lexengine.base.errors import show
from lexengine.spec.reading.findings import Findings, Line

OPERATORS = frozenset(("+", "-", "*", "^", "**", "!", "%", "mod"))

_DEPTH = 32
_CLOSING = {"(": ")", "[": "]", "{": "}", "<": ">"}
_TOKEN = re.compile(
    r"""\s*+(?: [0-9]++(?:\.(?!\.)[0-9]*+)?(?:[eE][-+]?[0-9]++)? | (?!f["'])[^\W\d]\w*+
      | f?"[^"]*+" | (?<![\w\])'.])f?'[^']*+' | := | <- | \*\* | \.\.\. | \.' | \\\[ | \S )""",
    re.VERBOSE,
)
_PLAIN_LIST = re.compile(r"\s*+[0-9]++(?:(?:, ?[0-9]++)++|(?: ++[0-9]++)++)\s*+(?=\])")
_SAME = {"\\[": "[", ".'": "'", "**": "^", ":=": "=", "<-": "=", "−": "-"}


class Token(NamedTuple):
    """`gap` is what stands before it: nothing, " " or a line break. A bracket has its `inner`
    tokens, or for speed only `numbers`, if those are all that it holds."""

    text: str
    line: int
    gap: str
    inner: list[Token] | None = None
    numbers: list[str] | None = None

    @property
    def is_name(self) -> bool:
        return self.text.isidentifier()

    @property
    def is_string(self) -> bool:
        return len(self.text) > 1 and self.text[-1] in "\"'"


def written(tokens: Sequence[Token]) -> str:
    """The tokens as text again."""
    parts: list[str] = []
    for token in tokens:
        parts.append(" " * bool(token.gap and parts) + token.text)
        if token.inner is not None:
            parts += [written(token.inner) or ",".join(token.numbers or ()), _CLOSING[token.text]]
    return "".join(parts)


def tokenize(found: Findings, lines: list[Line]) -> list[Token]:
    top: list[Token] = []
    opened: list[Token] = []
    outer: list[list[Token]] = []
    tokens, gap = top, "\n"
    for number, text in lines:
        effort.check()
        at, text = 0, text.rstrip()
        while match := _TOKEN.match(text, at):
            word, at = match[0].lstrip(), match.end()
            gap = gap or " " * (len(word) < len(match[0]))
            word = _SAME.get(word, word)
            if opened and word == _CLOSING[opened[-1].text]:
                opened.pop()
                tokens = outer.pop()
            elif word in _CLOSING:
                if len(opened) == _DEPTH:
                    raise found.refuse(number, f"brackets may nest {_DEPTH} deep, but go deeper")
                inner: list[Token] = []
                plain = _PLAIN_LIST.match(text, at) if word == "[" else None
                numbers = plain and plain[0].replace(",", " ").split()
                opened.append(Token(word, number, gap, inner, numbers))
                tokens.append(opened[-1])
                outer.append(tokens)
                tokens, at = inner, plain.end() if plain else at
                effort.check()
            elif word in (")", "]", "}"):
                raise found.refuse(number, f"the brackets must pair up, but {show(word)} is alone")
            else:
                tokens.append(Token(word, number, gap))
            gap = ""
        gap = "\n"
        if text.endswith("...") and tokens and tokens[-1].text == "..." and tokens[-1].gap != "\n":
            gap = " "  # MATLAB's line goes on
            tokens.pop()
    if opened:
        rule = f"the brackets must pair up, but {show(opened[-1].text)} is never closed"
        raise found.refuse(opened[-1].line, f"{rule}; is the text cut off?")
    return top


def split(tokens: Sequence[Token], *marks: str) -> list[list[Token]]:
    """The stretches between the marks. One mark may stand at the end."""
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.text in marks:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts if parts[-1] else parts[:-1]


def statements(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """A line break ends one, unless an operator joins the lines."""
    for part in split(tokens, ";", ","):
        began = 0
        for at, token in enumerate(part):
            if at and token.gap == "\n":
                before = part[at - 1].text
                joins = (
                    before in OPERATORS or before == "=" or token.text in ("*", "+", "!", "where")
                )
                if not joins:
                    yield part[began:at]
                    began = at
        if part:
            yield part[began:]


def by_spaces(tokens: Sequence[Token]) -> list[list[Token]]:
    """Entries without commas. As in MATLAB, `1 -1` is two of them and `a - 1` is one."""
    items: list[list[Token]] = []
    for at, token in enumerate(tokens):
        is_sign = token.text in ("+", "-") and at + 1 < len(tokens) and not tokens[at + 1].gap
        joins = (token.text in OPERATORS and not is_sign) or tokens[at - 1].text in OPERATORS
        if not items or (token.gap and not joins):
            items.append([])
        items[-1].append(token)
    return items
