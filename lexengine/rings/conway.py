"""Conway polynomials, from their definition.

A polynomial is a list of coefficients modulo p, constant term first.
"""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.base.primes import prime_factors


def _power(matrix: Integers, exponent: int, p: int) -> Integers:
    result = np.eye(len(matrix), dtype=np.int64)
    for bit in bin(exponent)[2:]:
        result = result @ result % p
        if bit == "1":
            result = result @ matrix % p
    return result


def _is_conway_candidate(p: int, polynomial: tuple[int, ...]) -> bool:
    """Whether a root is primitive, and its norm to each subfield is that field's Conway root."""
    degree = len(polynomial) - 1
    order = p**degree - 1
    identity = np.eye(degree, dtype=np.int64)
    root = np.eye(degree, k=1, dtype=np.int64)  # the companion matrix
    root[-1] = np.negative(polynomial[:-1]) % p

    def is_one(exponent: int) -> bool:
        return bool((_power(root, exponent, p) == identity).all())

    if not is_one(order) or any(is_one(order // q) for q in set(prime_factors(order))):
        return False
    for subdegree in (degree // q for q in set(prime_factors(degree))):
        norm, value = _power(root, order // (p**subdegree - 1), p), 0 * identity
        for coefficient in reversed(conway_polynomial(p, subdegree)):
            value = (value @ norm + coefficient * identity) % p
        if value.any():
            return False
    return True


@cache
def conway_polynomial(p: int, degree: int) -> tuple[int, ...]:
    """The least candidate x^n - a_1 x^(n-1) + a_2 x^(n-2) - ..., ordered by (a_1, a_2, ...).

    >>> conway_polynomial(3, 2)
    (2, 2, 1)
    """
    candidates = (
        tuple((-1) ** i * a % p for i, a in enumerate((1, *signed)))[::-1]
        for signed in product(range(p), repeat=degree)
        if signed[-1]
    )
    return next(f for f in candidates if _is_conway_candidate(p, f))
