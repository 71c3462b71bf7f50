"""Reads a property."""

from __future__ import annotations

from typing import Any

from lexengine.base import effort
from lexengine.base.errors import SpecError, show
from lexengine.base.values import known_fields, read_flag, read_list, read_rational, required
from lexengine.rings import Ring
from lexengine.rings.weights import get_weight
from lexengine.spec.bounds import MAX_LISTED_WEIGHTS, MAX_PROPERTY_PARTS, WIDEST, Bounds, read_rows
from lexengine.spec.elements import read_element
from lexengine.spec.properties import (
    AllOf,
    AnyOf,
    InSpan,
    Isotropic,
    Not,
    Predicate,
    Property,
    SumInIdeal,
    WeightCondition,
)

_WEIGHT_FIELDS = ("weight", "min", "max", "in", "multiple_of")
_FORMS = ("isotropic", "sum_in_ideal", "in_span", "all", "any", "not")


def weight_fields(value: object) -> dict[str, Any] | None:
    """The unchecked fields of a weight property; None if the property has another form."""
    fields = known_fields(value, "/property", (*_WEIGHT_FIELDS, *_FORMS))
    return None if any(name in _FORMS for name in fields) else fields


def _weight_condition(ring: Ring, fields: dict[str, Any], pointer: str) -> WeightCondition:
    weight = get_weight(ring, required(fields, pointer, "weight"), f"{pointer}/weight")
    if len(fields) == 1:
        raise SpecError(pointer, 'a weight needs a condition: "min", "max", "in" or "multiple_of"')
    least, most, multiple_of = (
        read_rational(fields[name], f"{pointer}/{name}") if name in fields else None
        for name in ("min", "max", "multiple_of")
    )
    if multiple_of == 0:
        raise SpecError(f"{pointer}/multiple_of", "must be above 0, got 0")
    among = None
    if "in" in fields:
        listed = read_list(fields["in"], f"{pointer}/in", most=MAX_LISTED_WEIGHTS)
        if not listed:
            raise SpecError(f"{pointer}/in", "must list at least one weight, got []")
        among = frozenset(read_rational(x, f"{pointer}/in/{i}") for i, x in enumerate(listed))
    return WeightCondition(weight, least, most, among, multiple_of)


class _Reader:
    def __init__(self, ring: Ring, length: int, bounds: Bounds) -> None:
        self.ring, self.length, self.bounds = ring, length, bounds
        self.parts = 0

    def read(self, value: object, pointer: str, depth: int) -> Property:
        effort.check()
        self.parts += 1
        if depth > self.bounds.depth:
            raise SpecError(pointer, f"a property nests at most {self.bounds.depth} deep")
        if self.parts > MAX_PROPERTY_PARTS:
            raise SpecError(pointer, f"a property has at most {MAX_PROPERTY_PARTS} parts")
        if callable(value):
            return Predicate(value)
        fields = known_fields(value, pointer, (*_WEIGHT_FIELDS, *_FORMS))
        forms = [name for name in fields if name in _FORMS]
        if fields and not forms:
            return _weight_condition(self.ring, fields, pointer)
        if len(fields) != 1:
            raise SpecError(
                pointer,
                f"must be exactly one of weight, {', '.join(_FORMS)}; got {show([*fields])}. "
                'Combine several with "all"',
            )
        return self.form(forms[0], fields[forms[0]], f"{pointer}/{forms[0]}", depth)

    def form(self, name: str, value: object, pointer: str, depth: int) -> Property:
        if name == "isotropic":
            if not read_flag(value, pointer):
                raise SpecError(pointer, 'must be true, got false; negate it with "not"')
            return Isotropic(self.ring)
        if name == "sum_in_ideal":
            return SumInIdeal(self.ring, read_element(self.ring, value, pointer))
        if name == "in_span":
            return InSpan(self.ring, read_rows(self.ring, value, pointer, self.length))
        if name == "not":
            return Not(self.read(value, pointer, depth + 1))
        if not (listed := read_list(value, pointer)):
            raise SpecError(pointer, "must list at least one property, got []")
        members = tuple(self.read(x, f"{pointer}/{i}", depth + 1) for i, x in enumerate(listed))
        return AllOf(members) if name == "all" else AnyOf(members)


def read_property(
    ring: Ring, length: int, value: object, pointer: str = "/property", bounds: Bounds = WIDEST
) -> Property:
    """A property of vectors of that length, in one of the forms of docs/spec.md."""
    return _Reader(ring, length, bounds).read(value, pointer, 1)
