"""The least upper bound on a code's size that can be proved here. Nothing is looked up.

A code in any weight has *images*: codes with as many words, over plain letters, whose Hamming
distance follows from its own. Each bound is tried on the code and on each image.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from lexengine.base.numerals import to_digits
from lexengine.base.primes import ceil_log, prime_factors
from lexengine.codes.facts.bounds import (
    griesmer_length,
    is_hamming,
    mean_weight,
    plotkin,
    singleton,
    sphere_packing,
)
from lexengine.hunts.delsarte import delsarte
from lexengine.linalg.module_type import chain_of
from lexengine.rings import Ring, get_ring
from lexengine.rings.weights import Weight, get_weight

_MOST_TERMS = 1 << 13
_MOST_IMAGE_LENGTH = 1 << 16
_CODETABLES = {2: 256, 3: 243, 4: 256, 5: 130, 7: 100, 8: 130, 9: 130}
"""The fields that codetables.de covers, and up to which length."""


class Bound(NamedTuple):
    """No code has more than `size` words, `by` that argument."""

    size: int
    by: str

    def to_json(self) -> dict[str, Any]:
        return {"size": to_digits(self.size), "by": self.by}


class _Image(NamedTuple):
    """A code over the elements of `letters`, in the Hamming weight."""

    letters: Ring
    length: int
    distance: int
    words: str


def _images(ring: Ring, weight: Weight, length: int, distance: int) -> Iterator[_Image]:
    """Each map turns an entry into `width` letters. Two entries with the difference x become
    strings that differ in `apart[x]` places."""
    maps = [(ring, 1, np.minimum(np.arange(ring.size), 1), "")]
    residues, depth = chain_of(ring) or (0, 0)
    if depth > 1:
        homogeneous, width = get_weight(ring, "homogeneous"), residues ** (depth - 1)
        apart = homogeneous.steps * width // homogeneous.steps.max()
        maps.append((get_ring(f"F{residues}"), width, apart, " on the Gray image"))
    if ring.is_residue_ring and ring.size % 2 == 0 and ring.size > 4:
        lee = get_weight(ring, "lee").steps
        maps.append((get_ring("F2"), ring.size // 2, lee, " on the binary image"))
    for letters, width, apart, words in maps:
        pairs = set(zip(weight.steps[1:].tolist(), apart[1:].tolist(), strict=True))
        least = math.ceil(distance / max(Fraction(*pair) for pair in pairs))
        if length * width <= _MOST_IMAGE_LENGTH:
            yield _Image(letters, length * width, least, words)


def _closed_forms(
    ring: Ring, weight: Weight, length: int, distance: int, linear: bool
) -> Iterator[tuple[int | None, str]]:
    yield singleton(ring, weight, length, distance), "the Singleton bound"
    packed = sphere_packing(ring, weight, length, distance, _MOST_TERMS)
    yield packed, "the sphere-packing bound"
    if mean := mean_weight(ring, weight, linear):
        # Of the words, a share of 1/|R| or more agree in any one column.
        longest = min(length, math.ceil(distance / mean) - 1)
        for short in range(max(0, longest - 3), longest + 1):
            if size := plotkin(mean, short, distance):
                yield size * ring.size ** (length - short), "the Plotkin bound"


def _griesmer(ring: Ring, length: int, distance: int, quick: bool) -> Iterator[tuple[int, str]]:
    """For a linear code with that Hamming distance."""
    if chain := chain_of(ring):
        residues = chain[0]
        rank = max(17, length - griesmer_length(residues, 17, distance) + 17)
        while griesmer_length(residues, rank, distance) > length:
            rank -= 1
        yield ring.size**rank, "the Griesmer bound"
        # Where a lightest word is 0, the code has one dimension less and a q-th of the distance.
        rest = length - distance, -(-distance // residues)
        if not quick and rest[1] > 2 and (size := delsarte(residues, *rest)):
            by = "Delsarte's linear programme on the residual code"
            yield ring.size ** _digit_count(size, residues), by


def _digit_count(number: int, base: int) -> int:
    """The least k with base^k > number."""
    k = max(0, int(math.log(number, base)) - 1)
    return k + ceil_log(number // base**k + 1, base)


def _module_size(ring: Ring, length: int, most: int) -> int:
    """The greatest size up to `most` that a submodule of R^n might have."""
    ideals, sizes = ring.ideals, [1]
    # Over a chain ring or a matrix ring it is a power of the size of the one simple module.
    chain, primes = chain_of(ring), sorted(set(prime_factors(ring.size)))
    if chain or (len(ideals.maximal_two_sided) == 1 and ideals.radical.sum() == 1):
        primes = [chain[0] if chain else int(ideals.size[1:].min())]
    if math.prod(length * prime_factors(ring.size).count(p) + 1 for p in primes[1:]) > 1 << 10:
        return most
    for base in primes[:0:-1]:
        count = length * prime_factors(ring.size).count(base)
        sizes = [s * base**i for s in sizes for i in range(count + 1) if s * base**i <= most]
    top = math.gcd(ring.size, primes[0] ** ring.size.bit_length()) ** length
    return max(
        s * min(top, int(primes[0] ** (_digit_count(most // s, primes[0]) - 1))) for s in sizes
    )


@lru_cache(maxsize=4096)
def most_words(
    ring: Ring, weight: Weight, length: int, distance: int, linear: bool, quick: bool = False
) -> Bound:
    """For a `distance` in steps. If `quick`, no linear programme is solved."""
    if distance > length * int(weight.steps.max()):
        return Bound(1, "the weight of the heaviest vector")
    if distance <= 0:
        return Bound(ring.size**length, "the size of the whole space")
    found = list(_closed_forms(ring, weight, length, distance, linear))
    images = list(_images(ring, weight, length, distance))
    for image in images:
        hamming = get_weight(image.letters, "hamming")
        forms = _closed_forms(image.letters, hamming, image.length, image.distance, False)
        found += [(size, by + image.words) for size, by in forms]
    if linear:
        found += _griesmer(ring, length, images[0].distance, quick)
    for image in () if quick else images:
        size = delsarte(image.letters.size, image.length, image.distance)
        found.append((size, "Delsarte's linear programme" + image.words))
    proved = [Bound(size, by) for size, by in found if size]
    least = min(bound.size for bound in proved)
    if linear and (rounded := _module_size(ring, length, least)) < least:
        by = next(bound.by for bound in proved if bound.size == least)
        return Bound(rounded, f"{by}, rounded down to the size of a linear code")
    return next(bound for bound in proved if bound.size == least)


def upper_bound(
    ring: Ring, weight: Weight, length: int, distance: Fraction | int, linear: bool = True
) -> Bound:
    """The most words that a code of that length and distance can have, if it is `linear` or not.

    >>> ring = get_ring("Z4")
    >>> upper_bound(ring, get_weight(ring, "lee"), 8, 6)
    Bound(size=256, by="Delsarte's linear programme on the Gray image")
    """
    return most_words(ring, weight, length, math.ceil(distance / weight.unit), linear)


def johnson(letters: int, length: int, distance: int, weight: int) -> Bound:
    """For words with `weight` nonzero entries each: count those that share one entry.

    >>> johnson(2, 16, 4, 4).size
    140
    """
    if letters == 2:
        weight, distance = min(weight, length - weight), distance + distance % 2
    size = 1
    for taken in range((distance + 1) // 2, weight + 1):
        size = size * (letters - 1) * (length - weight + taken) // taken
    return Bound(size, "the Johnson bound")


def codetables_url(ring: Ring, weight: Weight, length: int, size: int) -> str | None:
    """The entry of Grassl's tables for linear codes of that length and size, if there is one.

    >>> ring = get_ring("F2")
    >>> codetables_url(ring, get_weight(ring, "hamming"), 24, 4096)
    'https://www.codetables.de/BKLC/BKLC.php?q=2&n=24&k=12'
    """
    if not ring.is_field or not is_hamming(weight) or length > _CODETABLES.get(ring.size, 0):
        return None
    dimension = ceil_log(size, ring.size)
    if not dimension or ring.size**dimension != size:
        return None
    return f"https://www.codetables.de/BKLC/BKLC.php?q={ring.size}&n={length}&k={dimension}"
