"""Numbers as text: sizes of any length, exact rationals, and amounts for people to read."""

from __future__ import annotations

import decimal
import math
import re
from fractions import Fraction

_EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)
_PLAIN_DIGITS = 600  # under the least limit that Python can set on int-to-text conversion


def _as_decimal(number: int) -> decimal.Decimal:
    half = number.bit_length() // 2
    if half < 1024:
        return decimal.Decimal(number)
    high, low = _as_decimal(number >> half), _as_decimal(number & ((1 << half) - 1))
    return _EXACT.fma(high, _EXACT.power(2, half), low)


def to_digits(number: int) -> str:
    """A natural number in decimal. Unlike `str`, it has no limit on the digits."""
    return format(_as_decimal(number), "f")


def from_digits(digits: str) -> int:
    """The inverse of `to_digits`."""
    if len(digits) <= _PLAIN_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return from_digits(digits[:-half]) * int(10**half) + from_digits(digits[-half:])


def rational_json(value: Fraction) -> int | str:
    """An exact rational as JSON: an integer, or a string such as "5/4"."""
    return value.numerator if value.denominator == 1 else str(value)


def read_amount(text: str) -> int:
    """A positive whole number, perhaps with a binary prefix.

    >>> read_amount("512MiB") == read_amount("512m") == 1 << 29
    True
    """
    match = re.fullmatch(r"([0-9]{1,18})\s*(?:([KMGT])(?:iB)?)?", text.strip(), re.IGNORECASE)
    if not match or not int(match[1]):
        raise ValueError(text)
    return int(match[1]) << 10 * " KMGT".index((match[2] or " ").upper())


def format_bytes(count: int) -> str:
    """
    >>> format_bytes(3 << 29)
    '1.5 GiB'
    """
    if count >= 1 << 60:
        return f"2^{math.log2(count):.0f} bytes"
    step = max(0, count.bit_length() - 1) // 10
    return f"{count / 1024**step:.4g} {('bytes', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB')[step]}"


def format_seconds(seconds: float) -> str:
    """
    >>> format_seconds(5400)
    '1.5 hours'
    """
    for unit, span in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("min", 60)):
        if seconds >= 1.5 * span:
            return f"{seconds / span:.3g} {unit}"
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"
