"""From any spec to its code, by a search or by an analysis."""

from __future__ import annotations

from lexengine.base.control import Run
from lexengine.base.errors import StartError
from lexengine.codes import Code, given_code
from lexengine.search import construct
from lexengine.search.cells import minimum_weight
from lexengine.search.given import METHOD
from lexengine.spec import Spec


def make_code(spec: Spec, run: Run, resume: Code | None = None) -> Code:
    """As `construct`. But a span's minimum weight is proved by the analysis, which reaches codes
    that have too many words to list and too many cosets for a table."""
    stated = minimum_weight(spec.condition) if spec.construction == "span" else None
    if stated is None or spec.start is None or not spec.start.any():
        return construct(spec, run, resume)
    from lexengine.analysis.minimum import enclose_minimum  # loads numba

    run.tracker.levels, run.tracker.method = spec.length, METHOD
    steps = stated.weight.steps
    found = enclose_minimum(spec.ring, spec.start, steps, run, stop_below=stated.low)
    if found.ceiling < stated.low:
        raise StartError([int(x) for x in found.word])
    return given_code(spec)
