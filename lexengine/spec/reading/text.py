"""From bytes to text, and from text to JSON values."""

from __future__ import annotations

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any, NoReturn

import numpy as np

from lexengine.base.errors import SpecError, show

MAX_DEPTH = 128

_NOT_BRACKETS = bytes(set(range(256)) - set(b'[]{}"'))
_NESTING = np.zeros(256, np.int8)
_NESTING[list(b"[{")], _NESTING[list(b"]}")] = 1, -1

_HINTS = (
    (re.compile("['‘’“”„]"), 'text needs straight double quotes (")'),
    (re.compile(r"//|/\*|#"), "JSON has no comments"),
    (re.compile(r",\s*[]}]|[]}]"), "a value is missing, or a comma is left before the bracket"),
    (re.compile(r"True|False|None"), "write true, false and null"),
    (re.compile(r"[^\S \t\r\n]|\u200b|\ufeff"), "this is not a plain space"),
)


class NotJson(SpecError):
    """The bytes are not JSON at all, as opposed to JSON that breaks a rule."""

    def __init__(self, message: str) -> None:
        super().__init__("", message)


def decode(data: bytes, what: str, pointer: str = "") -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A code page is never guessed."""
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise SpecError(
            pointer,
            f"{what} must be Unicode text, but the byte 0x{error.object[error.start]:02x} on line "
            f"{line} is not {encoding.removesuffix('-sig').upper()}; save it as UTF-8",
        ) from None


def _depth(text: str) -> int:
    plain = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(plain.translate(None, _NOT_BRACKETS), np.uint8)
    quoted = np.logical_xor.accumulate(marks == ord('"'))
    return int(np.cumsum(_NESTING[marks[~quoted]], dtype=np.int32).max(initial=0))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        twice = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise SpecError("", f"a field must be given once, but {show(twice)} is given twice")
    return fields


def _decimal(text: str) -> float | str:
    """A number that a float would round stays text, which every number field reads exactly."""
    if len(text) <= 15 and "e" not in text.lower():
        return float(text)
    try:
        return float(text) if Decimal(repr(float(text))) == Decimal(text) else text
    except ArithmeticError:
        return text


def _constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is no JSON number")


def read_json(data: bytes, what: str = "the input", most_depth: int = MAX_DEPTH) -> Any:
    """The value of a JSON text. `what` names the source in messages.

    >>> read_json('{"min": 1.25}'.encode("utf-16"))
    {'min': 1.25}
    """
    try:
        text = decode(data, what)
    except SpecError as error:
        raise NotJson(error.message) from None
    if not text.strip():
        raise NotJson(f"{what} must be JSON, but is empty")
    if text.count("[") + text.count("{") > most_depth and (depth := _depth(text)) > most_depth:
        raise SpecError("", f"{what} may nest {most_depth} deep, but nests {depth:,} deep")
    try:
        return json.loads(
            text, object_pairs_hook=_object, parse_float=_decimal, parse_constant=_constant
        )
    except json.JSONDecodeError as error:
        hint = next((f"; {hint}" for mark, hint in _HINTS if mark.match(text, error.pos)), "")
        found = show(text[error.pos : error.pos + 20]) if error.pos < len(text) else "the end"
        raise NotJson(
            f"{what} is not JSON: {error.msg.removesuffix(' at').lower()} at line {error.lineno}, "
            f"column {error.colno}, where {found} stands{hint}"
        ) from None
    except SpecError:
        raise
    except ValueError as error:
        cause = "a number has thousands of digits" if "digits" in str(error) else error
        raise NotJson(f"{what} is not JSON: {cause}") from None
