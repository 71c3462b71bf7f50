"""Whether a linear code lies in its dual, equals it, and is of Type II."""

from __future__ import annotations

import numpy as np

from lexengine.codes.block import BlockCode
from lexengine.linalg.linear import is_frobenius
from lexengine.linalg.modules import Span
from lexengine.rings.weights import get_weight, is_f2_plus_uf2

QUICK_PRODUCTS = 1 << 22


def self_orthogonal(code: BlockCode, most_products: float) -> bool | None:
    """Whether x.y = 0 for all words x and y. None if that takes more than so many products."""
    ring, rows = code.ring, code.generators
    if code.promised_orthogonal:
        return True
    if is_frobenius(ring) and code.size**2 > ring.size**code.length:
        return False
    # Scalars act from the left, so in x.(ry) the r stands between the two words' entries.
    scalars = np.array([ring.one]) if ring.is_commutative else ring.series.generators
    count = min(len(rows), int((most_products / len(scalars) / code.length) ** 0.5))
    head = rows.dense(0, count)
    if any(ring.matmul(head, ring.mul[r, head].T).any() for r in scalars):
        return False
    return True if count == len(rows) else None


def self_dual(code: BlockCode, orthogonal: bool | None) -> bool | None:
    """Whether the code is the set of all y with x.y = 0 for every word x."""
    ring = code.ring
    if is_frobenius(ring):
        return code.size**2 == ring.size**code.length and orthogonal
    if not orthogonal:
        return orthogonal
    form = code.systematic
    syndromes = Span(ring.opposite, form.relation_rows.T).size
    return bool(code.size * syndromes == ring.size ** len(form.checks))


def type_ii(code: BlockCode, dual: bool | None) -> bool | None:
    """Self-dual, with Euclidean weights that are multiples of 2m over Z_m for an even m, or Lee
    weights that are multiples of 4 over F2[u]/(u^2). None over other rings."""
    ring = code.ring
    if ring.is_residue_ring and ring.size % 2 == 0:
        name, modulus = "euclidean", 2 * ring.size
    elif ring.size == 4 and is_f2_plus_uf2(ring):
        name, modulus = "lee", 4
    else:
        return None
    if not dual:
        return dual
    # On a self-orthogonal code the weight is additive modulo that, so the rows decide.
    steps = get_weight(ring, name).steps
    return not any((steps[block].sum(axis=1) % modulus).any() for block in code.generators.blocks())
