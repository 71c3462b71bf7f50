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
