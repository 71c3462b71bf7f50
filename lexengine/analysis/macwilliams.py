"""MacWilliams' identity, for a weight with w(ux) = w(x) over a Frobenius ring.

With a generating character X, put f_y(z) = sum over x of X(xy) z^w(x). The code's enumerator is
the mean, over the words y of its dual, of the product of the f_(y_j). On a left ideal I the
character sums to |I| if Iy = 0 and to 0 if not, so the f_y are integer polynomials, and few.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from lexengine.base.arrays import Integers
from lexengine.base.polynomials import power_product
from lexengine.linalg.linear import is_frobenius
from lexengine.rings import Ring
from lexengine.rings.weights import Weight

_MOST_IDEALS = 256
_MOST_STEPS = 64


@dataclass(frozen=True, eq=False)
class Transform:
    """f_y is `polynomials[kinds[y]]`, and 0 is of kind 0."""

    polynomials: list[list[int]]
    kinds: Integers

    @classmethod
    def of(cls, ring: Ring, weight: Weight) -> Transform | None:
        """None where the identity does not hold."""
        ideals, steps = ring.ideals, weight.steps
        small = steps.max() <= _MOST_STEPS and len(ideals.gamma) <= _MOST_IDEALS
        if not (small and weight.is_left_invariant(ring) and is_frobenius(ring)):
            return None
        rising = np.append(0, ideals.gamma[::-1])
        sums = np.zeros((len(rising), ring.size), np.int64)  # over the generators of each ideal
        coefficients = np.zeros((steps.max() + 1, ring.size), np.int64)
        for i, x in enumerate(rising):
            inside = sums[ideals.principal(x)[rising]].sum(axis=0)
            sums[i] = ideals.size[x] * (ring.mul[x] == 0) - inside
            coefficients[steps[x]] += sums[i]
        known: dict[tuple[int, ...], int] = {}
        kinds = [known.setdefault(tuple(f), len(known)) for f in coefficients.T.tolist()]
        return cls([list(f) for f in known], np.array(kinds))

    def tags(self, length: int) -> Integers:
        """A weight from which a word's count of each kind can be read, in base length + 1."""
        return np.asarray((length + 1) ** self.kinds // (length + 1))

    def apply(
        self, dual: Mapping[int, int], length: int, advance: Callable[[float], None]
    ) -> dict[int, int]:
        """The code's weight distribution, from its dual's by `tags`."""
        totals = [0] * (length * (len(self.polynomials[0]) - 1) + 1)
        for done, (tag, count) in enumerate(dual.items()):
            advance(done / len(dual))
            others = [tag // (length + 1) ** i % (length + 1) for i in range(self.kinds.max())]
            factors = list(zip(self.polynomials, [length - sum(others), *others], strict=True))
            product = power_product(factors, len(totals))
            totals = [total + count * term for total, term in zip(totals, product, strict=True)]
        size = sum(dual.values())
        return {steps: total // size for steps, total in enumerate(totals) if total}
