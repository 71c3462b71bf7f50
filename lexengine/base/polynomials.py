"""Products of high powers of small polynomials, exactly. Coefficients go constant term first."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np


def _times(left: Sequence[int], right: Sequence[int]) -> list[int]:
    product = [0] * (len(left) + len(right) - 1)
    terms = [(j, b) for j, b in enumerate(right) if b]
    for i, a in enumerate(left):
        for j, b in terms if a else ():
            product[i + j] += a * b
    return product


def power_product(factors: Sequence[tuple[Sequence[int], int]], terms: int) -> list[int]:
    """The first `terms` coefficients of the product of f^e over the pairs (f, e).

    For P that product and F the plain product of the f, P'F = PG with G small. So each coefficient
    follows from a few earlier ones, and no two long polynomials are ever multiplied.

    >>> power_product([([1, 1], 3), ([1, -1], 1)], 5)
    [1, 2, 0, -2, -1]
    """
    plain, derived, first, shift = [1], [0], 1, 0
    for coefficients, exponent in factors:
        if exponent:
            nonzero = np.flatnonzero(coefficients)
            if not len(nonzero):
                return [0] * terms
            f = [int(c) for c in coefficients[nonzero[0] : nonzero[-1] + 1]]
            shift, first = shift + int(nonzero[0]) * exponent, first * f[0] ** exponent
            change = _times(plain, [exponent * j * c for j, c in enumerate(f)])
            derived = [a + b for a, b in zip(_times(derived, f), change, strict=True)]
            plain = _times(plain, f)
    steps = [
        (j, g, f) for j, (g, f) in enumerate(zip(derived, plain, strict=True)) if j and (g or f)
    ]
    found = [first]
    for k in range(1, terms - shift):
        total = sum((g - (k - j) * f) * found[k - j] for j, g, f in steps if j <= k)
        found.append(total // (k * plain[0]))
    return ([0] * min(shift, terms) + found)[:terms]
