"""Rings described as JSON, for clients that choose one."""

from __future__ import annotations

from typing import Any

import numpy as np

from lexengine.base.arrays import Flags
from lexengine.base.numerals import rational_json
from lexengine.rings.orders import default_order
from lexengine.rings.ring import Ring
from lexengine.rings.weights import WEIGHT_NAMES, named_weight

MAX_LISTED_IDEALS = 256

_FAMILIES = (
    ("Zm", "Integers modulo m", "the residue", ("Z4", "Z6", "Z9", "Z12")),
    ("Fq", "The field of q elements, on the Conway polynomial",
     "coefficients as base-p digits, constant term least significant", ("F2", "F3", "F4", "F9")),
    ("Nimq", "Conway's nim field", "the nimber", ("Nim4", "Nim16", "Nim256")),
    ("GR(q,m)", "The Galois ring of characteristic q and degree m",
     "coefficients as base-q digits, constant term least significant", ("GR(4,2)", "GR(9,2)")),
    ("S[x]/(f)", "Polynomials over a commutative ring S, modulo a monic f",
     "coefficients as base-|S| digits, constant term least significant",
     ("F2[u]/(u^2)", "Z4[x]/(x^2+2)")),
    ("Fq[u;frobenius]/(u^k)", "The noncommutative chain ring with u a = a^p u",
     "coefficients, on the left, as base-q digits, constant term least significant",
     ("F4[u;frobenius]/(u^2)",)),
    ("Mk(S)", "Square matrices over a ring S",
     "entries row by row as base-|S| digits, the first most significant", ("M2(F2)", "M2(Z4)")),
    ("S x T", "The direct product", "mixed radix, the first factor most significant",
     ("F2 x F2", "Z4 x F3")),
)  # fmt: skip


def families() -> list[dict[str, Any]]:
    return [
        {"name": name, "description": description, "numbering": numbering, "examples": [*examples]}
        for name, description, numbering, examples in _FAMILIES
    ]


def _lattice(ring: Ring, ideals: list[Flags]) -> list[dict[str, Any]]:
    masks = np.array(ideals, np.float32)
    inside = (masks @ masks.T == masks.sum(axis=1)) & ~np.eye(len(ideals), dtype=bool)
    covers = inside & ~(inside @ inside)
    return [
        {
            "generator": ring.ideals.generator_of(ideal),
            "size": int(ideal.sum()),
            "elements": np.flatnonzero(ideal).tolist(),
            "covers": np.flatnonzero(below).tolist(),
        }
        for ideal, below in zip(ideals, covers, strict=True)
    ]


def describe(ring: Ring) -> dict[str, Any]:
    """A ring's elements, ideals and weights.

    `left_ideals` is largest first, or null past `MAX_LISTED_IDEALS`. An ideal's `covers` are the
    places in that list of the ideals right below it; its `generator` is null if it has none.
    """
    ideals = ring.ideals.lattice(MAX_LISTED_IDEALS)
    weights = {name: named_weight(ring, name) for name in WEIGHT_NAMES}
    return {
        "name": ring.name,
        "size": ring.size,
        "one": ring.one,
        "characteristic": ring.characteristic,
        "commutative": ring.is_commutative,
        "principal": ring.ideals.all_principal,
        "labels": list(ring.labels),
        "units": ring.units.tolist(),
        "left_ideals": ideals and _lattice(ring, ideals),
        "default_order": list(default_order(ring)),
        "weights": {name: [*map(rational_json, w.values)] for name, w in weights.items() if w},
    }
