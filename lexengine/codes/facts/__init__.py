"""What is cheap to know about a code. The rest is null here, and left to an analysis."""

from __future__ import annotations

from typing import Any

from lexengine.base.numerals import rational_json
from lexengine.codes.block import BlockCode
from lexengine.codes.facts import duality
from lexengine.codes.facts.bounds import QUICK_TERMS, bounds
from lexengine.codes.facts.gray import gray_image
from lexengine.codes.facts.minimum import evident_minimum
from lexengine.rings.weights import Weight

LEARNED = (
    "minimum_weight", "covering_radius", "self_orthogonal", "self_dual", "type_ii", "gray_image",
    "bounds",
)  # fmt: skip
"""The members of a code's JSON that an analysis in the code's own weight can fill in."""


def duality_facts(code: BlockCode, most_products: float = duality.QUICK_PRODUCTS) -> dict[str, Any]:
    if not code.linear:
        return dict.fromkeys(("self_orthogonal", "self_dual", "type_ii"))
    orthogonal = duality.self_orthogonal(code, most_products)
    dual = duality.self_dual(code, orthogonal)
    return {
        "self_orthogonal": orthogonal,
        "self_dual": dual,
        "type_ii": duality.type_ii(code, dual),
    }


def weight_facts(
    code: BlockCode, weight: Weight, minimum: int | None, most_terms: int = QUICK_TERMS
) -> dict[str, Any]:
    """What follows from the minimum weight, in steps, or from not knowing it. The bounds are those
    of a weight, and no measure of words that keep an edit distance."""
    bounded = None if code.edit_metric else minimum
    return {
        "minimum_weight": None if minimum is None else rational_json(minimum * weight.unit),
        "gray_image": gray_image(code, weight, minimum),
        "bounds": None if bounded is None else bounds(code, weight, bounded, most_terms),
    }


def facts(code: BlockCode) -> dict[str, Any]:
    """The members that every code's JSON has, whatever its construction."""
    return {
        "module_type": code.module_type,
        "weight": code.weight.document,
        **weight_facts(code, code.weight, evident_minimum(code, code.weight)),
        "covering_radius": None,
        **duality_facts(code),
    }
