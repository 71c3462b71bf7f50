"""Algorithm 4.1, as it is printed. It is the judge of every compiled search."""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements
from lexengine.base.control import Run
from lexengine.base.errors import StartError
from lexengine.rings import Ring
from lexengine.rings.orders import level_set
from lexengine.spec import Spec


def literal_search(spec: Spec, run: Run | None = None) -> list[tuple[list[int], int | None]]:
    """The selected vectors, each with its level. Rows of `start` come first, with no level.

    >>> from lexengine.spec import parse_spec
    >>> spec = parse_spec({"ring": "Z4", "length": 3, "property": {"weight": "lee", "min": 2}})
    >>> literal_search(spec)
    [([0, 1, 1], 2), ([1, 0, 1], 3)]
    """
    run = run or Run()
    code, selected = _start(spec, run)
    for level in range(1, spec.length + 1):
        for a in level_set(spec.ring, spec.order, spec.basis_rows, level):
            run.report(level=level - 1, size=len(code))
            if is_admissible(spec, code, a) and not (code == a).all(axis=1).any():
                code = _extend(spec.ring, code, a, run)
                selected.append((a.tolist(), level))
                if not spec.exhaustive:
                    break
    return selected


def is_admissible(spec: Spec, code: Elements, a: Elements) -> bool:
    """Whether P[ra + c] holds for every r != 0 and every word c of the code."""
    ring = spec.ring
    if spec.self_orthogonal and (ring.dot(a, a) or ring.dot(code, a).any()):
        return False
    for r in range(1, ring.size):
        words = ring.add[ring.mul[r, a], code]
        if not np.where(words.any(axis=1), spec.condition.holds(words), spec.zero_satisfies).all():
            return False
    return True


def _extend(ring: Ring, code: Elements, a: Elements, run: Run) -> Elements:
    """The words of Ra + C."""
    run.memory.require(4 * ring.size * code.nbytes, "the literal search's list of words")
    return np.unique(ring.add[ring.mul[:, None, a], code].reshape(-1, len(a)), axis=0)


def _start(spec: Spec, run: Run) -> tuple[Elements, list[tuple[list[int], int | None]]]:
    code = np.zeros((1, spec.length), ELEMENT)
    rows = code[:0] if spec.start is None else spec.start
    for row in rows:
        code = _extend(spec.ring, code, row, run)
    if len(broken := code[code.any(axis=1) & ~spec.condition.holds(code)]):
        raise StartError(broken[0].tolist())
    return code, [(row.tolist(), None) for row in rows]
