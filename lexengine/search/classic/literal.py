"""The classical construction as it is defined. It is the judge of the compiled ones."""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import ELEMENT
from lexengine.base.control import Run
from lexengine.rings.orders import level_set
from lexengine.spec import Spec


def literal_words(spec: Spec, run: Run | None = None) -> list[tuple[list[int], int]]:
    """The kept words, each with its level. That of the zero word is 0."""
    ring, run = spec.ring, run or Run()
    kept, levels = np.zeros((0, spec.length), ELEMENT), []
    for level in range(spec.length + 1):
        zero = [np.zeros(spec.length, ELEMENT)]
        for x in level_set(ring, spec.order, spec.basis_rows, level) if level else zero:
            run.report(level=max(0, level - 1), size=len(kept))
            is_word = spec.words is None or spec.words.holds(x[None])[0]
            if is_word and spec.condition.holds(ring.add[x, ring.neg[kept]]).all():
                kept = np.vstack([kept, x])
                levels.append(level)
    return list(zip(kept.tolist(), levels, strict=True))
