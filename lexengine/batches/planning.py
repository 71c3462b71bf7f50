"""What a batch will cost, from the plans of its members or of a sample of them."""

from __future__ import annotations

import random
import time
from collections.abc import Callable
from dataclasses import dataclass

from lexengine.base.errors import SpecError
from lexengine.batches.expansion import Batch
from lexengine.batches.results import Json
from lexengine.search.planner import Plan, plan
from lexengine.spec import Spec

_SAMPLE = 200
_SAMPLE_SECONDS = 0.5


class SharedPlans:
    """Members that differ only in the order or the rows of the basis share one prediction."""

    def __init__(self, predict: Callable[[Spec], Plan]) -> None:
        self._predict = predict
        self._plans: dict[str, Plan] = {}

    def of(self, spec: Spec) -> Plan:
        shape = repr(spec.document | {"order": None, "basis": spec.basis_name})
        if shape not in self._plans:
            self._plans[shape] = self._predict(spec)
        return self._plans[shape]


@dataclass
class BatchPlan:
    """`planned` members were looked at. `seconds` and `refused` are scaled up to all of them, and
    `error` is why the earliest of those looked at would be refused."""

    total: int
    planned: int = 0
    seconds: float = 0.0
    longest_seconds: float = 0.0
    memory_bytes: int = 0
    refused: int = 0
    error: Json | None = None

    def to_json(self) -> Json:
        times = ("seconds", "longest_seconds")
        return vars(self) | {name: float(f"{getattr(self, name):.3g}") for name in times}


def plan_batch(batch: Batch, predict: Callable[[Spec], Plan] = plan) -> BatchPlan:
    """Predict the work of all members together, as if no code were stored.

    >>> from lexengine.batches import parse_batch
    >>> spec = {"ring": "F2", "property": {"weight": "hamming", "min": 3}}
    >>> found = plan_batch(parse_batch({"spec": spec, "vary": {"/length": [0, 7, 15]}}))
    >>> found.total, found.refused, found.seconds == found.longest_seconds
    (3, 1, True)
    """
    planner = _Planner(batch, SharedPlans(predict))
    # The longest of each range of lengths may be all of the cost, so they are sampled apart.
    turns = range(batch.total)
    planner.sample([turn for turn in turns if not batch.follows(turn)])
    planner.sample([turn for turn in turns if batch.follows(turn)])
    return planner.found


class _Planner:
    def __init__(self, batch: Batch, plans: SharedPlans) -> None:
        self._batch, self._plans = batch, plans
        self.found = BatchPlan(batch.total)

    def sample(self, turns: list[int]) -> None:
        costs: list[float | None] = []
        deadline = time.monotonic() + _SAMPLE_SECONDS
        for turn in random.Random(0).sample(turns, min(len(turns), _SAMPLE)):
            costs.append(self._cost(turn))
            if time.monotonic() > deadline:
                break
        if costs:
            scale = len(turns) / len(costs)
            self.found.planned += len(costs)
            self.found.seconds += scale * sum(filter(None, costs))
            self.found.refused += round(scale * costs.count(None))

    def _cost(self, turn: int) -> float | None:
        """The member's seconds, or None if it would be refused."""
        found, index = self.found, self._batch.index_at(turn)
        try:
            spec, predicted = self._accept(turn)
        except SpecError as error:
            if found.error is None or index < found.error["index"]:
                found.error = {"index": index, "pointer": error.pointer, "message": error.message}
            return None
        if self._is_cut(turn, spec):
            return 0.0
        seconds = min(predicted.seconds, spec.limits.seconds or predicted.seconds)
        found.longest_seconds = max(found.longest_seconds, seconds)
        found.memory_bytes = max(found.memory_bytes, predicted.memory_bytes)
        return seconds

    def _accept(self, turn: int) -> tuple[Spec, Plan]:
        spec = self._batch.spec(self._batch.index_at(turn))
        if (predicted := self._plans.of(spec)).verdict == "infeasible":
            raise SpecError("/length", predicted.refusal)
        return spec, predicted

    def _is_cut(self, turn: int, spec: Spec) -> bool:
        """Whether its code comes from that of the longer member before it."""
        if spec.family is None or not self._batch.follows(turn):
            return False
        try:
            return self._accept(turn - 1)[0].family == spec.family
        except SpecError:
            return False
