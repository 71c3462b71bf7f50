"""Theorem 4.8: every free code is a partial lexicode."""

from __future__ import annotations

from typing import Any

from lexengine.codes.block import BlockCode
from lexengine.linalg.matrices import completed_basis
from lexengine.rings.orders import default_order


def partial_lexicode(code: BlockCode) -> dict[str, Any] | None:
    """A basis and an order under which Algorithm 4.1 has built exactly this code after `levels`
    levels, for any property that the code satisfies. None if the code is not free.

    The basis begins with one of the code, and in an order that begins 0 < 1 the first vector of
    each level is that level's basis vector.
    """
    if not code.free:
        return None
    ring = code.ring
    basis = completed_basis(code.systematic, code.matrix_rows("minimal_generators").dense())
    if basis is None:
        return None
    order = [0, ring.one, *(x for x in default_order(ring) if x not in (0, ring.one))]
    return {"basis": basis.tolist(), "order": order, "levels": code.rank}
