"""What every decoder finds, and the decoder that compares a word with every codeword."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.rings import Ring
from lexengine.spec.classic import distances
from lexengine.spec.properties import UNREACHABLE

_CHUNK_ENTRIES = 1 << 20

Spend = Callable[[int, float], None]
"""Hears beforehand that so many words are to take so many table lookups each. It may raise."""


class Nearest:
    """For each word, the lightest error found that leaves a codeword, and whether another weighs
    the same. Of such errors the least is kept, by element numbers and first entry first."""

    def __init__(self, count: int, length: int) -> None:
        self.errors = np.zeros((count, length), ELEMENT)
        self.steps = np.full(count, UNREACHABLE)
        self.ties = np.zeros(count, bool)

    def offer(self, owners: Integers, errors: Elements, steps: Integers) -> None:
        """Take in errors that were not offered before; `errors[i]` is for word `owners[i]`."""
        words, owners = np.unique(owners, return_inverse=True)
        least = self.steps[words]
        np.minimum.at(least, owners, steps)
        still_tied = self.ties[words] & (self.steps[words] == least)
        owners = np.concatenate([owners, np.arange(len(words))])
        kept = np.concatenate([steps, self.steps[words]]) == least[owners]
        errors = np.vstack([errors, self.errors[words]])[kept]
        order = np.argsort(errors.astype(">u2").view(f"V{2 * errors.shape[1]}").ravel())
        _, first, counts = np.unique(owners[kept][order], return_index=True, return_counts=True)
        self.errors[words], self.steps[words] = errors[order[first]], least
        self.ties[words] = still_tied | (counts > 1)

    def adopt(self, words: Integers, other: Nearest) -> None:
        self.errors[words], self.steps[words] = other.errors, other.steps
        self.ties[words] = other.ties


def compare_with_all(
    ring: Ring, steps: Integers | str, words: Elements, blocks: Iterable[Elements]
) -> Nearest:
    """`blocks` hold every codeword once. In place of `steps` an edit metric may be named."""
    found = Nearest(*words.shape)
    rows = words.astype(np.int32) * ring.size
    sums = ring.add.ravel()
    narrow = steps if isinstance(steps, str) else steps.astype(np.min_scalar_type(steps.max()))
    for block in blocks:
        negated, chunk = ring.neg[block], max(1, _CHUNK_ENTRIES // block.size)
        for first in range(0, len(words), chunk):
            errors = sums.take(rows[first : first + chunk, None] + negated)
            if isinstance(narrow, str):
                weights = distances(narrow, words[first : first + chunk, None], block)
            else:
                weights = narrow.take(errors).sum(axis=2, dtype=np.int64)
            least = np.minimum(weights.min(axis=1), found.steps[first : first + chunk])
            word, codeword = np.nonzero(weights == least[:, None])
            found.offer(first + word, errors[word, codeword], least[word])
    return found
