"""Checks that a code which its spec gives outright has the property that the spec states."""

from __future__ import annotations

import math

import numpy as np

from lexengine.base.arrays import Elements
from lexengine.base.control import Run
from lexengine.base.errors import SpecError, StartError, show
from lexengine.codes import Code, given_code
from lexengine.linalg import Span
from lexengine.search import prices
from lexengine.search.cells import minimum_weight
from lexengine.search.classic.literal import are_words
from lexengine.search.interface import Estimate
from lexengine.spec import Spec
from lexengine.spec.model import ANYTHING

METHOD = "given"
_FEW_ENTRIES = 1 << 16


def _broken_word(code: Code, run: Run) -> list[int] | None:
    spec = code.spec
    if not spec.is_python and code.size * code.length > _FEW_ENTRIES:
        from lexengine.search.general.verify import broken_word  # loads numba

        return broken_word(spec, run)
    for words in Span(spec.ring, code.rows.dense()).words():
        run.check()
        for word in words[words.any(axis=1) & ~spec.condition.holds(words)][:1]:
            return [int(x) for x in word]
    return None


def _first_too_near(spec: Spec, words: Elements, run: Run) -> int | None:
    """The first word that does not keep its distance from those before it."""
    ring = spec.ring
    if spec.distance:
        from lexengine.search.classic.pools import Chosen  # loads numba

        taken = Chosen(spec, len(words), run).offer(words)
        return None if taken.all() else int(taken.argmin())
    for i in range(1, len(words) if spec.condition is not ANYTHING else 0):
        run.report(level=0, done=(i / len(words)) ** 2)
        differences = ring.add[words[i], ring.neg[words[:i]]]
        if not spec.condition.holds(np.vstack([differences, ring.neg[differences]])).all():
            return i
    return None


def _check_words(spec: Spec, words: Elements, run: Run) -> None:
    allowed = are_words(spec, words)
    if not allowed.all():
        index: int | None = int(allowed.argmin())
        rule = "must follow the spec's rules for single words"
    else:
        index = _first_too_near(spec, words, run)
        rule = "must differ from each earlier word as the property asks"
    if index is not None:
        raise SpecError(f"/codewords/{index}", f"{rule}; got {show(words[index].tolist())}")


def checked_code(spec: Spec, run: Run) -> Code:
    code, run.tracker.method = given_code(spec), METHOD
    if spec.codewords is not None:
        _check_words(spec, spec.codewords, run)
    elif spec.condition is not ANYTHING and (witness := _broken_word(code, run)):
        raise StartError(witness)
    run.tracker.record(spec.length, code.size, 1.0)
    return code


def estimate(spec: Spec) -> Estimate:
    """The check looks each word up among the others; or tries a span's words or its cosets,
    whichever are fewer. It may end at once, at a broken word."""
    rows = spec.start if spec.codewords is None else spec.codewords
    assert rows is not None
    if spec.condition is ANYTHING:
        tried = len(rows)
    elif spec.lists_words:
        tried = len(rows) * (200 if spec.distance else 5 * len(rows))
    else:
        size = Span(spec.ring, rows).size
        tried = min(size, spec.ring.size ** (spec.length + 1) // size, 1 << 200)
        if minimum_weight(spec.condition):  # information sets try about the square root
            tried = math.isqrt(tried)
    seconds = prices.ANALYSIS + prices.GIVEN_ENTRY * tried * spec.length
    return Estimate(METHOD, seconds, 32 * rows.size + (1 << 20), 0.0)
