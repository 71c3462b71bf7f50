"""What the service and the local commands both say of a code, and of a hunt without one."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from lexengine.base import to_digits
from lexengine.codes import BlockCode, ClassicCode
from lexengine.hunts import codetables_url, upper_bound
from lexengine.rings import get_weight


def standing(code: BlockCode, weight: object, distance: object) -> dict[str, Any]:
    """Is it any good? The least upper bound at its length, for a weight and a distance as JSON.

    A list of words is held to the bound for all codes. An edit distance is at most the Hamming
    distance, so the same bound holds for it.
    """
    shown = {"length": code.length, "size": to_digits(code.size), "distance": distance}
    if not distance or not isinstance(distance, int | str):
        return shown | {"upper_bound": None, "optimal": False, "codetables_url": None}
    space = code.ring, get_weight(code.ring, weight), code.length
    linear = not isinstance(code, ClassicCode)
    bound = upper_bound(*space, Fraction(distance), linear)
    return shown | {
        "upper_bound": {"size": to_digits(bound.size), "by": bound.by, "linear": linear},
        "optimal": code.size == bound.size,
        "codetables_url": codetables_url(*space, code.size) if linear else None,
    }


def empty_handed(*, done: bool) -> dict[str, Any]:
    """The error of a hunt that has no code. It is `done` if a bound rules out any."""
    if done:
        return {"type": "input", "message": "an upper bound proves that no such code exists"}
    return {"type": "limit", "limit": "seconds", "message": "no such code was found in the time"}
