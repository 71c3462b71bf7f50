"""Numbers as text that sorts as they do, since no column type holds a code's size or weight.

No key is the beginning of another, so keys that are written in a row sort as a tuple.
"""

from __future__ import annotations

from fractions import Fraction

import sqlalchemy as sa

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
"""The type of a column of keys: it is compared byte by byte."""

END = "."
UNKNOWN = "-" + END  # before every number
ABOVE = "~"  # after whatever may follow a key
EXACT_BITS = 256  # Postgres cannot index a value of some thousand bytes

_WIDTH_DIGITS = 5
_BAND_BITS = 4
_FRACTION_BITS = 96  # denominators are at most 2^40, so two weights differ by 2^-80 or more


def natural(number: int | None) -> str:
    """The count of a number's hex digits, then the leading 64 of them.

    >>> natural(24), natural(2**4000)
    ('0000218.', '003e91.')
    """
    if number is None:
        return UNKNOWN
    width = -(-number.bit_length() // 4)
    leading = number >> max(0, 4 * width - EXACT_BITS)
    return f"{width:0{_WIDTH_DIGITS}x}{leading:x}".rstrip("0").ljust(_WIDTH_DIGITS, "0") + END


def rational(value: Fraction | None) -> str:
    if value is None:
        return UNKNOWN
    return natural((value.numerator << _FRACTION_BITS) // value.denominator)


def first_natural(keys: str) -> int:
    """The number whose key begins `keys`, if it has at most 256 bits."""
    key = keys.partition(END)[0]
    return int("0" + key[_WIDTH_DIGITS:].ljust(int(key[:_WIDTH_DIGITS], 16), "0"), 16)


def band(key: str, by_width: bool) -> int:
    """A number's band, which never falls as the number grows. Eight bands make a doubling of the
    number, or `by_width` of its count of digits.

    >>> [band(natural(n), False) for n in (None, 15, 16, 17, 18, 32)], band(natural(2**63), True)
    ([-1, 15, 16, 16, 17, 24], 16)
    """
    if key.startswith(UNKNOWN):
        return -1
    number = int(key[:_WIDTH_DIGITS], 16) if by_width else first_natural(key)
    dropped = max(0, number.bit_length() - _BAND_BITS)
    return (dropped << _BAND_BITS - 1) + (number >> dropped)


def band_start(index: int, by_width: bool) -> str:
    """Text that sorts before the keys of this band, and after those of earlier ones."""
    if index < 0:
        return ""
    dropped = max(0, (index >> _BAND_BITS - 1) - 1)
    number = index - (dropped << _BAND_BITS - 1) << dropped
    return f"{number:0{_WIDTH_DIGITS}x}" if by_width else natural(number)
