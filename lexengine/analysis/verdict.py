"""The questions of Theorem 4.8: whether a code has a property, and whether it could grow."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lexengine.analysis import routes
from lexengine.analysis.reach import OutOfReach, Reach
from lexengine.analysis.routes import Routes
from lexengine.base.control import Run
from lexengine.rings.orders import default_order
from lexengine.search.cells import minimum_weight
from lexengine.search.general.verify import admissible_vector, broken_word
from lexengine.spec import Spec
from lexengine.spec.bounds import MAX_DENSE_LENGTH

Verdict = dict[str, Any]


def _broken_by(word: list[int]) -> Verdict:
    return {"satisfies": False, "is_maximal": False, "witness": word}


def _at_a_glance(ways: Routes, reach: Reach, minimum: int | None, radius: int | None) -> Verdict:
    """What the construction, the rows and the other parts already show."""
    request, condition = ways.request, ways.request.condition
    assert condition is not None
    if routes.settles_itself(request):
        return {"satisfies": True, "is_maximal": True}
    for block in request.code.generators.blocks():
        if len(broken := block[block.any(axis=1) & ~condition.holds(block)]):
            return _broken_by(broken[0].tolist())
        reach.run.check()
    bound = minimum_weight(condition)
    if bound is None or (bound.weight.steps != request.weight.steps).any():
        return {}
    if minimum is None or minimum < bound.low:
        return {}
    is_full = radius is not None and radius < bound.low
    return {"satisfies": True, "is_maximal": True} if is_full else {"satisfies": True}


def _may_have_a_free_extension(spec: Spec, run: Run) -> bool:
    """Of a code with no admissible vector. Over some rings a larger free code need not hold one."""
    if spec.zero_satisfies or spec.ring.ideals.free_codes_split:
        return False
    return admissible_vector(replace(spec, zero_satisfies=True), run) is not None


def judge(ways: Routes, reach: Reach, minimum: int | None, radius: int | None) -> Iterator[Verdict]:
    """Members of the analysis, as they are settled. The minimum weight and the covering radius
    are in steps, or None if they are not known."""
    request, code, run = ways.request, ways.request.code, reach.run
    assert request.condition is not None
    if not code.linear:
        raise OutOfReach("Theorem 4.8 speaks of linear codes, and this one is not")
    yield (known := _at_a_glance(ways, reach, minimum, radius))
    if "is_maximal" in known:
        return
    if code.length > MAX_DENSE_LENGTH:
        raise OutOfReach(f"a witness is searched for up to length {MAX_DENSE_LENGTH}")
    spec = Spec(
        code.ring, code.length, request.condition, default_order(code.ring), "reverse",
        request.zero_satisfies, start=code.generators.dense(),
    )  # fmt: skip
    run.tracker.method = routes.THEOREM
    with reach.deadline(ways.theorem):
        if not known and (word := broken_word(spec, run)):
            yield _broken_by(word)
            return
        yield {"satisfies": True}
        vector = admissible_vector(spec, run)
        if vector is None and _may_have_a_free_extension(spec, run):
            raise OutOfReach(f"no vector is admissible, but over {code.ring} that is no proof")
        yield {"is_maximal": vector is None, "witness": vector}
