"""A request for an analysis: checked, normalized and hashed."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lexengine.base.errors import SpecError, show
from lexengine.base.values import (
    known_fields,
    read_choice,
    read_flag,
    read_integer,
    read_list,
    required,
)
from lexengine.codes.block import BlockCode, MatrixCode
from lexengine.codes.code import Code
from lexengine.rings import get_ring, ring_document
from lexengine.rings.weights import Weight, get_weight
from lexengine.spec import Bounds, Limits, hash_document
from lexengine.spec.bounds import WIDEST
from lexengine.spec.conditions import read_property
from lexengine.spec.elements import read_matrix, read_vector
from lexengine.spec.model import holds_at_zero
from lexengine.spec.parse import read_limits
from lexengine.spec.properties import Predicate, Property

PARTS = (
    "minimum_weight", "weight_distribution", "covering_radius", "property", "partial_lexicode",
)  # fmt: skip
MAX_ROWS = 4096
MAX_ENTRIES = 1 << 20

_MATRIX_FIELDS = ("ring", "generator_matrix", "length")
_OPTIONS = ("weight", "property", "zero_satisfies", "parts", "limits")
FIELDS = ("code", *_MATRIX_FIELDS, *_OPTIONS)


@dataclass(frozen=True, eq=False)
class Request:
    """What to find out about a code. `named` is None if the parts were left to the default."""

    code: BlockCode
    weight: Weight
    condition: Property | None
    zero_satisfies: bool
    named: tuple[str, ...] | None
    limits: Limits

    @property
    def parts(self) -> list[str]:
        wanted = PARTS if self.named is None else (*self.named, "property")
        return [p for p in PARTS if p in wanted and (p != "property" or self.condition)]

    @property
    def code_hash(self) -> str | None:
        return self.code.hash if isinstance(self.code, Code) else None

    @property
    def in_own_weight(self) -> bool:
        return self.weight.document == self.code.weight.document

    @cached_property
    def document(self) -> dict[str, Any]:
        """Canonical spellings, no field that has its default, and no limits."""
        code, condition = self.code, self.condition
        fields: dict[str, Any] = {"code": self.code_hash}
        if self.code_hash is None:
            fields["ring"] = ring_document(code.ring)
            fields["generator_matrix"] = code.rows.dense().tolist()
            fields["length"] = None if len(code.rows) else code.length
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


def read_matrix_code(
    fields: Mapping[str, Any], weight: object = "hamming", bounds: Bounds = WIDEST
) -> MatrixCode:
    """The code of `ring` and `generator_matrix`. With no rows it takes `length` too."""
    ring, pointer = (
        get_ring(required(fields, "", "ring"), "/ring", bounds.ring_size),
        "/generator_matrix",
    )
    rows = read_list(required(fields, "", "generator_matrix"), pointer, most=MAX_ROWS)
    if "length" in fields:
        length = read_integer(fields["length"], "/length", 1, bounds.length)
    elif not rows:
        raise SpecError("/length", 'a matrix without rows does not show its length; give "length"')
    else:
        first = rows[0]
        is_list = isinstance(first, list | tuple | np.ndarray)
        length = len(first if is_list else read_vector(ring, first, f"{pointer}/0"))
        if not 1 <= length <= bounds.length:
            rule = f"must have from 1 to {bounds.length:,} entries, got {length:,}"
            raise SpecError(f"{pointer}/0", rule)
    if len(rows) * length > MAX_ENTRIES:
        rule = f"must have at most {MAX_ENTRIES:,} entries, got {len(rows):,} rows of {length:,}"
        raise SpecError(pointer, rule)
    return MatrixCode.of(ring, read_matrix(ring, rows, pointer, length), get_weight(ring, weight))


def _find(fields: Mapping[str, Any], find_code: Callable[[str], Code | None]) -> Code:
    if both := [name for name in _MATRIX_FIELDS if name in fields]:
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
    if not fields.keys() & {"code", *_MATRIX_FIELDS}:
        raise SpecError("/code", 'give "code", a hash, or else "ring" and "generator_matrix"')
    code = _find(fields, find_code) if "code" in fields else read_matrix_code(fields, bounds=bounds)
    return request_for(code, {name: fields[name] for name in _OPTIONS if name in fields}, bounds)
