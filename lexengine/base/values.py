"""Readers for plain JSON values. Each error names the field, the rule and the value."""

from __future__ import annotations

import difflib
import math
import re
import sys
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeGuard

from lexengine.base.errors import SpecError, pointer_to, show

MAX_RATIONAL_PART = 10**9
"""The limit on a numerator or a denominator."""

_NUMERAL = re.compile(r"\s*[-+]?[0-9]{1,30}\s*")
_RATIONAL = re.compile(
    r"[-+]?([0-9]{1,30}/0*[1-9][0-9]{0,29}|[0-9]{0,30}\.?[0-9]{1,30}([eE][-+]?[0-9]{1,2})?)"
)


def _is_numpy(value: object, kind: str) -> TypeGuard[Any]:
    """Without loading NumPy: if nobody has, the value is none of its."""
    return isinstance(value, getattr(sys.modules.get("numpy"), kind, ()))


def plain(text: str) -> str:
    """Text without the marks that word processors add: odd spaces, minus signs, wide digits."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("⁄", "/").strip()


def is_numeral(text: str) -> bool:
    return _NUMERAL.fullmatch(text) is not None


def _fold(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", plain(name).casefold())


def _suggestion(name: str, choices: Collection[str]) -> str:
    close = difflib.get_close_matches(name[:40], choices, n=1)
    return f'did you mean "{close[0]}"?' if close else f"use one of: {', '.join(choices)}"


def known_fields(value: object, pointer: str, names: Collection[str]) -> dict[str, Any]:
    """An object's fields, whatever their letter case. A null counts as absent."""
    if not isinstance(value, Mapping):
        raise SpecError(pointer, f"must be an object, got {show(value)}")
    fields = {}
    for key, member in value.items():
        name = key if key in names else _fold(str(key)[:80])
        if name not in names:
            message = f"unknown field {show(key)}; {_suggestion(name, names)}"
            raise SpecError(pointer_to(pointer, key), message)
        if name in fields:
            raise SpecError(pointer_to(pointer, key), f'"{name}" is given twice')
        fields[name] = member
    return {name: member for name, member in fields.items() if member is not None}


def required(fields: Mapping[str, Any], pointer: str, name: str) -> Any:
    if name not in fields:
        raise SpecError(f"{pointer}/{name}", f'"{name}" is required')
    return fields[name]


def read_choice(value: object, pointer: str, choices: Collection[str]) -> str:
    if not isinstance(value, str):
        raise SpecError(pointer, f"must be one of {', '.join(choices)}; got {show(value)}")
    name = value if value in choices else _fold(value[:80])
    if name not in choices:
        raise SpecError(pointer, f"unknown name {show(value)}; {_suggestion(name, choices)}")
    return name


def read_flag(value: object, pointer: str) -> bool:
    if not isinstance(value, bool) and not _is_numpy(value, "bool_"):
        raise SpecError(pointer, f"must be true or false, got {show(value)}")
    return bool(value)


def read_list(
    value: object, pointer: str, *, exactly: int | None = None, most: int | None = None
) -> Sequence[Any]:
    if _is_numpy(value, "ndarray"):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        raise SpecError(pointer, f"must be a list, got {show(value)}")
    if exactly is not None and len(value) != exactly:
        raise SpecError(pointer, f"must have {exactly:,} entries, got {len(value):,}")
    if most is not None and len(value) > most:
        raise SpecError(pointer, f"must have at most {most:,} entries, got {len(value):,}")
    return value


def whole(value: object) -> int | None:
    """The integer that 8, 8.0 or "8" is; None for anything else."""
    if isinstance(value, bool):
        return None
    if isinstance(value, int) or _is_numpy(value, "integer"):
        return int(value)
    if isinstance(value, float) or _is_numpy(value, "floating"):
        return int(value) if float(value).is_integer() else None
    return int(value) if isinstance(value, str) and is_numeral(value) else None


def read_integer(value: object, pointer: str, least: int, most: int) -> int:
    number = whole(value)
    if number is None or not least <= number <= most:
        raise SpecError(
            pointer, f"must be a whole number from {least:,} to {most:,}, got {show(value)}"
        )
    return number


def read_rational(value: object, pointer: str) -> Fraction:
    """An exact rational, not negative. A float counts as the decimal that it prints as."""
    number = None
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        number = Fraction(value)
    elif isinstance(value, float | Decimal | str) or _is_numpy(value, "number"):
        # Folding would turn "1½" into "11/2", so only plain characters are taken.
        text = re.sub(r"\s*/\s*", "/", str(value)[:200].strip())
        number = Fraction(text) if _RATIONAL.fullmatch(text) else None
    if number is None or number < 0:
        rule = 'must be a number of 0 or more, such as 2, 1.25 or "5/4"'
    elif max(number.numerator, number.denominator) > MAX_RATIONAL_PART:
        rule = f'must have a numerator and a denominator of at most {MAX_RATIONAL_PART:,}, as "4/3"'
    else:
        return number
    raise SpecError(pointer, f"{rule}; got {show(value)}")


def read_seconds(value: object, pointer: str) -> float:
    number = value if isinstance(value, int | float) and not isinstance(value, bool) else math.nan
    if not 0 < number <= MAX_RATIONAL_PART:
        raise SpecError(
            pointer, f"must be above 0 and at most {MAX_RATIONAL_PART:,}, got {show(value)}"
        )
    return float(number)
