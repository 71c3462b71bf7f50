"""A request for an analysis: checked, normalized and hashed."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from lexengine.base.errors import SpecError, show
from lexengine.base.values import (
    known_fields,
    read_choice,
    read_flag,
    read_list,
)
from lexengine.codes.block import BlockCode
from lexengine.codes.code import Code
from lexengine.codes.derived import code_of_reading
from lexengine.rings.weights import Weight, get_weight
from lexengine.spec import Bounds, Limits, hash_document
from lexengine.spec.bounds import WIDEST
from lexengine.spec.conditions import read_property
from lexengine.spec.model import holds_at_zero
from lexengine.spec.parse import read_limits
from lexengine.spec.properties import Predicate, Property
from lexengine.spec.reading import CODE_FIELDS, ROLES, Reading, read_fields

PARTS = (
    "minimum_weight", "weight_distribution", "covering_radius", "property", "partial_lexicode",
)  # fmt: skip

_OPTIONS = ("weight", "property", "zero_satisfies", "parts", "limits")
FIELDS = ("code", *CODE_FIELDS, *_OPTIONS)


@dataclass(frozen=True, eq=False)
class Request:
    """What to find out about a code. `named` is None if the parts were left to the default.
    `given` is the code as the request gave it, unless that was by its hash."""

    code: BlockCode
    weight: Weight
    condition: Property | None
    zero_satisfies: bool
    named: tuple[str, ...] | None
    limits: Limits
    given: Reading | None = None

    @property
    def parts(self) -> list[str]:
        wanted = PARTS if self.named is None else (*self.named, "property")
        return [p for p in PARTS if p in wanted and (p != "property" or self.condition)]

    @property
    def code_hash(self) -> str | None:
        return self.code.hash if isinstance(self.code, Code) and not self.given else None

    @property
    def in_own_weight(self) -> bool:
        return self.weight.document == self.code.weight.document

    @cached_property
    def document(self) -> dict[str, Any]:
        """Canonical spellings, no field that has its default, and no limits."""
        code, condition = self.code, self.condition
        fields: dict[str, Any] = {"code": self.code_hash}
        if self.code_hash is None:
            given = self.given or Reading(code.ring, "generator", code.rows.dense(), code.length)
            fields |= given.fields
        fields["weight"] = None if self.in_own_weight else self.weight.document
        if condition is not None:
            fields["property"] = condition.document
            if self.zero_satisfies != holds_at_zero(condition, code.length):
                fields["zero_satisfies"] = self.zero_satisfies
        fields["parts"] = None if self.named is None else self.parts
        return {name: value for name, value in fields.items() if value is not None}

    @cached_property
    def hash(self) -> str:
        return hash_document(self.document)


def _find(fields: Mapping[str, Any], find_code: Callable[[str], Code | None]) -> Code:
    if both := [name for name in CODE_FIELDS if name in fields]:
        raise SpecError(
            f"/{both[0]}", f'give either "code" or a matrix; got "code" and "{both[0]}"'
        )
    given = fields["code"]
    if not isinstance(given, str) or not re.fullmatch("[0-9a-f]{64}", given.strip().lower()):
        raise SpecError("/code", f"must be a code's hash, 64 hexadecimal digits; got {show(given)}")
    code = find_code(given.strip().lower())
    if code is None:
        raise SpecError("/code", f"no code is stored under the hash {show(given)}")
    return code


def request_for(code: BlockCode, options: object, bounds: Bounds = WIDEST) -> Request:
    """A request about a code that is at hand."""
    fields, condition, zero_satisfies, named = (
        known_fields(options, "", _OPTIONS),
        None,
        False,
        None,
    )
    weight = get_weight(code.ring, fields["weight"]) if "weight" in fields else code.weight
    if "property" in fields:
        condition = read_property(code.ring, code.length, fields["property"], "/property", bounds)
        if any(isinstance(atom, Predicate) for atom in condition.atoms()):
            raise SpecError(
                "/property", "an analysis is compiled, and cannot run a Python function"
            )
        zero_satisfies = holds_at_zero(condition, code.length)
    if "zero_satisfies" in fields:
        zero_satisfies = read_flag(fields["zero_satisfies"], "/zero_satisfies")
        if condition is None:
            raise SpecError("/zero_satisfies", 'has no meaning without "property"')
    if "parts" in fields:
        listed = read_list(fields["parts"], "/parts", most=len(PARTS))
        named = tuple(read_choice(part, f"/parts/{i}", PARTS) for i, part in enumerate(listed))
        if "property" in named and condition is None:
            raise SpecError("/property", '"property" is required, since "parts" names it')
    limits = read_limits(fields["limits"]) if "limits" in fields else Limits()
    return Request(code, weight, condition, zero_satisfies, named, limits)


def parse_analysis(
    data: object,
    find_code: Callable[[str], Code | None] = lambda _: None,
    bounds: Bounds = WIDEST,
) -> Request:
    """Check a request, or raise `SpecError`. `find_code` gives the code stored under a hash.

    >>> parse_analysis({"ring": "gf(2)", "generator_matrix": ["011"], "weight": "Hamming"}).document
    {'ring': 'F2', 'generator_matrix': [[0, 1, 1]]}
    """
    fields = known_fields(data, "", FIELDS)
    if not fields.keys() & {"code", *CODE_FIELDS}:
        raise SpecError("/code", 'give "code", a hash, or else "ring" and "generator_matrix"')
    options = {name: fields[name] for name in _OPTIONS if name in fields}
    if "code" in fields:
        return request_for(_find(fields, find_code), options, bounds)
    given = read_fields(fields, bounds)
    code = code_of_reading(given, pointer=f"/{ROLES[given.role]}")
    return replace(request_for(code, options, bounds), given=given)
