"""Factors of the small numbers that ring sizes are."""

from __future__ import annotations


def prime_factors(number: int) -> list[int]:
    """
    >>> prime_factors(12)
    [2, 2, 3]
    """
    factors, prime = [], 2
    while prime * prime <= number:
        while number % prime == 0:
            factors.append(prime)
            number //= prime
        prime += 1
    return [*factors, number] if number > 1 else factors


def prime_power(number: int) -> tuple[int, int] | None:
    """(p, k) if the number is p^k for a prime p and k > 0."""
    factors = prime_factors(number)
    return (factors[0], len(factors)) if len(set(factors)) == 1 else None


def ceil_log(number: int, base: int) -> int:
    """The least k with base^k >= number."""
    k, power = 0, 1
    while power < number:
        k, power = k + 1, power * base
    return k
