"""Builds a batch in this process, without a server."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from lexengine import codes
from lexengine.base.errors import LimitExceeded, SpecError
from lexengine.batches.expansion import Batch, parse_batch
from lexengine.batches.results import Json, error_json, facts_of, result
from lexengine.library import Code, build
from lexengine.search.planner import plan
from lexengine.spec import Spec


@dataclass(frozen=True)
class Member:
    """A member of a batch, with either its `code` or the `error` that it met."""

    index: int
    values: Json
    code: Code | None = None
    error: SpecError | LimitExceeded | None = None
    source: str | None = None

    def to_json(self) -> Json:
        """The member as the API reports it."""
        if self.error is not None:
            return result(self.index, self.values, "failed", error=error_json(self.error))
        assert self.code is not None
        facts = facts_of(self.code.to_json())
        return result(self.index, self.values, "succeeded", source=self.source, **facts)


def covers(code: codes.Code | None, spec: Spec) -> bool:
    """Whether the code of `spec` can be cut from `code`."""
    return (
        code is not None
        and spec.family is not None
        and code.spec.family == spec.family
        and code.searched >= spec.length
    )


def build_batch(batch: Mapping[str, Any] | Batch) -> Iterator[Member]:
    """Build each member in turn. A range of lengths comes longest first, from one run.

    >>> spec = {"ring": "F2", "property": {"weight": "hamming", "min": 3}}
    >>> [m.code.rank for m in build_batch({"spec": spec, "vary": {"/length": [3, 7, 15]}})]
    [11, 4, 1]
    """
    return _members(batch if isinstance(batch, Batch) else parse_batch(batch))


def _members(batch: Batch) -> Iterator[Member]:
    last: Code | None = None
    for index in map(batch.index_at, range(batch.total)):
        try:
            spec = batch.spec(index)
            cut = covers(last, spec)
            if not cut and (predicted := plan(spec)).verdict == "infeasible":
                raise SpecError("/length", predicted.refusal)
            last = build(spec, resume=last if cut else None)
        except (SpecError, LimitExceeded) as error:
            yield Member(index, batch.values(index), error=error)
        else:
            yield Member(index, batch.values(index), last, source="cut" if cut else "built")
