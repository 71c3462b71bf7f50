"""The code of a spec that gives it outright: as the span of its rows, or as its words."""

from __future__ import annotations

import numpy as np

from lexengine.codes.classic import ClassicCode
from lexengine.codes.code import Code
from lexengine.linalg.linear import gains_of
from lexengine.linalg.rows import Rows
from lexengine.spec import Spec


def given_code(spec: Spec) -> Code:
    """Its property is taken on trust, so this is for a caller that has proved it."""
    if spec.codewords is not None:
        levels = np.zeros(len(spec.codewords), np.int64)
        return ClassicCode.of(spec, spec.codewords, levels, spec.length)
    assert spec.start is not None
    levels, gains = np.zeros(len(spec.start), np.int64), gains_of(spec.ring, spec.start)
    return Code(spec, Rows.from_dense(spec.start), levels, gains, spec.length)
