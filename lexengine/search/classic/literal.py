"""The classical construction as it is defined. It is the judge of the compiled ones."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Flags
from lexengine.base.control import Run
from lexengine.base.errors import SpecError
from lexengine.rings.orders import level_set
from lexengine.spec import Spec
from lexengine.spec.classic import distances


def are_words(spec: Spec, vectors: Elements) -> Flags:
    """For each row, whether it may be a word, whatever the others are."""
    return spec.rules.admits(vectors) & (spec.words is None or spec.words.holds(vectors))


def is_apart(spec: Spec, x: Elements, kept: Elements) -> bool:
    """Whether x may follow the kept words."""
    ring, rules = spec.ring, spec.rules
    ours, theirs = rules.strands(x[None])[:, None], rules.strands(kept)
    if rules.edit_metric:
        return bool((distances(rules.metric, ours, theirs) >= (spec.distance or 0)).all())
    differences = ring.add[ours, ring.neg[theirs]].reshape(-1, spec.length)
    return bool(spec.condition.holds(differences).all())


def too_near(index: int) -> SpecError:
    return SpecError(
        f"/start/{index}",
        f"the start words must keep their distance, but word {index + 1:,} is too near to one "
        "before it",
    )


def _candidates(spec: Spec) -> Iterator[tuple[Elements, int]]:
    """In their order, each with its level. A pool is one level, the last."""
    if spec.rules.pool is not None:
        yield from ((x, spec.length) for x in spec.rules.pool)
        return
    yield np.zeros(spec.length, ELEMENT), 0
    for level in range(1, spec.length + 1):
        yield from ((x, level) for x in level_set(spec.ring, spec.order, spec.basis_rows, level))


def literal_words(spec: Spec, run: Run | None = None) -> list[tuple[list[int], int]]:
    """The kept words, each with its level. That of a start word, and of the zero word, is 0."""
    run, start = run or Run(), spec.rules.start
    kept = np.zeros((0, spec.length), ELEMENT) if start is None else start
    for index, x in enumerate(kept):
        if not is_apart(spec, x, kept[:index]):
            raise too_near(index)
    levels = [0] * len(kept)
    for x, level in _candidates(spec):
        run.report(level=max(0, level - 1), size=len(kept))
        if are_words(spec, x[None])[0] and is_apart(spec, x, kept):
            kept = np.vstack([kept, x])
            levels.append(level)
    return list(zip(kept.tolist(), levels, strict=True))
