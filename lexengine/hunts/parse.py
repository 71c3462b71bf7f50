"""The rules of a hunt's request, for the API, the command line and the library alike."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, Literal, TypeVar

from lexengine.base.errors import SpecError, show
from lexengine.base.numerals import from_digits
from lexengine.base.values import (
    known_fields,
    read_flag,
    read_integer,
    read_rational,
    read_seconds,
    required,
    whole,
)
from lexengine.hunts.request import HuntRequest
from lexengine.rings import get_ring
from lexengine.rings.weights import get_weight
from lexengine.spec import Bounds, parse_spec
from lexengine.spec.bounds import MAX_DENSE_LENGTH, WIDEST

T = TypeVar("T", int, Fraction)

FIELDS = (
    "ring", "weight", "length", "distance", "size", "free", "self_orthogonal", "spec", "seconds",
    "seed",
)  # fmt: skip
DEFAULT_SECONDS = 10.0
MAX_TABLE_LENGTH = 128

_SIZE = re.compile(r"\s*([0-9]{1,2000})\s*(?:(?:\^|\*\*)\s*([0-9]{1,4})\s*)?")
_MOST_SIZE_BITS = 12 * MAX_DENSE_LENGTH + 1


def _read_size(value: object) -> int:
    size = whole(value)
    if isinstance(value, str) and (match := _SIZE.fullmatch(value)):
        base, exponent = from_digits(match[1]), int(match[2] or 1)
        size = base**exponent if (base.bit_length() - 1) * exponent <= _MOST_SIZE_BITS else None
    if size is None or size < 2 or size.bit_length() > _MOST_SIZE_BITS:
        rule = f'must be a whole number from 2 to 2^{_MOST_SIZE_BITS - 1}, such as 1000 or "4^12"'
        raise SpecError("/size", f"{rule}; got {show(value)}")
    return size


def _read_distance(value: object, pointer: str) -> Fraction:
    if not (distance := read_rational(value, pointer)):
        raise SpecError(pointer, f"must be above 0, got {show(value)}")
    return distance


def _read_range(value: object, pointer: str, read: Callable[[object, str], T]) -> tuple[T, T]:
    fields = known_fields(value, pointer, ("from", "to"))
    first, last = (read(required(fields, pointer, e), f"{pointer}/{e}") for e in ("from", "to"))
    if last < first:
        raise SpecError(f"{pointer}/to", f'must be at least "from", which is {first}; got {last}')
    return first, last


def _for_words(fields: dict[str, Any], bounds: Bounds, seconds: float, seed: int) -> HuntRequest:
    for name in fields.keys() - {"spec", "size", "seconds", "seed"}:
        if fields[name] is not False:
            raise SpecError(f"/{name}", f'has no meaning beside "spec"; got {show(fields[name])}')
    try:
        spec = parse_spec(fields["spec"], bounds)
    except SpecError as error:
        raise SpecError(f"/spec{error.pointer}", error.message) from None
    if spec.construction != "classic" or spec.distance is None:
        needs = '"construction": "classic" and the property {"weight": "hamming", "min": d}'
        raise SpecError("/spec", f"a larger set of words is sought for a spec with {needs}")
    size = _read_size(fields["size"]) if "size" in fields else None
    lengths, distance = range(spec.length, spec.length + 1), Fraction(spec.distance)
    return HuntRequest(
        spec.ring, spec.weight, "size", lengths, distance, size, seconds, seed, spec=spec
    )


def _sought(fields: dict[str, Any]) -> Literal["size", "distance", "length", "table"]:
    if isinstance(fields.get("length"), Mapping):
        if "size" in fields:
            raise SpecError("/size", f"a table seeks the size; got {show(fields['size'])}")
        return "table"
    names: tuple[Literal["size", "distance", "length"], ...] = "length", "distance", "size"
    missing = [name for name in names if name not in fields]
    if len(missing) != 1:
        given = " and ".join(name for name in names if name in fields) or "none"
        raise SpecError(
            f"/{missing[0] if missing else 'size'}",
            f"give two of length, distance and size, and the third is sought; got {given}",
        )
    return missing[0]


def _check_possible(request: HuntRequest) -> None:
    """Refuse what no linear code can be, as far as a glance shows."""
    length, distance, size = request.least
    if not (heaviest := int(request.weight.steps.max())):
        raise SpecError("/weight", "some element must weigh more than 0; all weigh 0")
    if distance > length * heaviest:
        most = length * heaviest * request.weight.unit
        rule = f"no vector of length {length} weighs more than {most}"
        raise SpecError("/distance", f"{rule}; got {request.distance}")
    if request.size and request.rules_out(request.least, quick=True):
        by = request.most_words(length, distance, quick=True).by
        up_to = "up to " * (request.sought == "length")
        raise SpecError(
            "/size",
            f"no such code of length {up_to}{length} has so many words, by {by}; got {show(size)}",
        )


def parse_hunt(data: object, bounds: Bounds = WIDEST) -> HuntRequest:
    """Check a hunt's request and fill in its defaults, or raise `SpecError`.

    >>> request = parse_hunt({"ring": "GF(4)", "size": "10^3", "distance": 5})
    >>> request.sought, request.size, request.upper_bound()["value"]
    ('length', 1000, '10')
    """
    fields = known_fields(data, "", FIELDS)
    seconds = read_seconds(fields.get("seconds", DEFAULT_SECONDS), "/seconds")
    seed = read_integer(fields.get("seed", 0), "/seed", 0, 2**53 - 1)
    if "spec" in fields:
        return _for_words(fields, bounds, seconds, seed)
    ring = get_ring(required(fields, "", "ring"), "/ring", bounds.ring_size)
    weight, sought = get_weight(ring, fields.get("weight", "hamming")), _sought(fields)
    first, last = 1, min(bounds.length, MAX_TABLE_LENGTH if sought == "table" else MAX_DENSE_LENGTH)
    if sought == "table":
        first, last = _read_range(
            fields["length"], "/length", lambda n, at: read_integer(n, at, 1, last)
        )
    elif sought != "length":
        first = last = read_integer(fields["length"], "/length", 1, last)
    distance = most_distance = None
    if sought == "table" and isinstance(fields.get("distance"), Mapping):
        distance, most_distance = _read_range(fields["distance"], "/distance", _read_distance)
    elif "distance" in fields:
        distance = most_distance = _read_distance(fields["distance"], "/distance")
    self_orthogonal = read_flag(fields.get("self_orthogonal", False), "/self_orthogonal")
    if self_orthogonal and not ring.is_commutative:
        raise SpecError("/self_orthogonal", f"needs a commutative ring, which {ring} is not")
    request = HuntRequest(
        ring,
        weight,
        sought,
        range(first, last + 1),
        distance,
        _read_size(fields["size"]) if "size" in fields else None,
        seconds,
        seed,
        most_distance=most_distance if sought == "table" else None,
        free=read_flag(fields.get("free", False), "/free"),
        self_orthogonal=self_orthogonal,
    )
    _check_possible(request)
    return request
