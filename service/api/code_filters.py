"""The parameters of a query for codes."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from flask import request
from marshmallow import Schema, fields

from lexengine.base import (
    SpecError,
    from_digits,
    known_fields,
    read_choice,
    read_integer,
    read_rational,
    show,
)
from lexengine.rings import MAX_RING_SIZE, WEIGHT_NAMES, get_ring
from lexengine.spec import CONSTRUCTIONS, MAX_LENGTH, MAX_ROWS, METRICS
from service.api.schemas import PageQuery, about, one_of
from service.store import catalog
from service.store.queries import CREATED, Filter

_MAX_SIZE_BITS = MAX_LENGTH * math.log2(MAX_RING_SIZE)
_TABLES = re.compile(r"tables-[0-9a-f]{24}")
_POWER = re.compile(r"([0-9]{1,9})\^([0-9]{1,9})")
_FLAG_VALUES = ("true", "false")
SORTS = (*catalog.AXES, "minimum_weight", CREATED)


def _read_ring(text: str, pointer: str) -> str:
    return text if _TABLES.fullmatch(text) else catalog.ring_name(get_ring(text, pointer))


def _read_weight(text: str, pointer: str) -> str:
    if "," not in text:
        return read_choice(text, pointer, (*WEIGHT_NAMES, *METRICS[1:]))
    return ",".join(str(read_rational(value, pointer)) for value in text.strip("[]").split(","))


def _read_size(text: str, pointer: str) -> int:
    if text.isascii() and text.isdigit():
        return from_digits(text)
    powers = [_POWER.fullmatch(factor) for factor in re.split(r"[ *]+", text.strip())]
    factors = [(int(power[1]), int(power[2])) for power in powers if power]
    bits = sum(exponent * math.log2(base or 1) for base, exponent in factors)
    if len(factors) < len(powers) or bits > _MAX_SIZE_BITS:
        rule = f"up to {MAX_RING_SIZE}^{MAX_LENGTH}, in digits or as powers such as 4^5*2^3"
        raise SpecError(pointer, f"must be a whole number {rule}; got {show(text)}")
    return math.prod(pow(base, exponent) for base, exponent in factors)


def _read_count(text: str, pointer: str) -> int:
    return read_integer(text, pointer, 0, MAX_LENGTH * MAX_ROWS)


def _read_flag(text: str, pointer: str) -> bool:
    return read_choice(text, pointer, _FLAG_VALUES) == "true"


_Reader = Callable[[str, str], Any]
_EQUAL: dict[str, tuple[_Reader, str, str]] = {
    "ring": (_read_ring, "string", "The ring, in any spelling"),
    "weight": (_read_weight, "string", "The spec's weight: a name, or its values with commas"),
    "metric": (
        partial(read_choice, choices=METRICS),
        "string",
        "`hamming`, or for barcodes with an edit distance `levenshtein` or `seqlev`",
    ),
    "construction": (
        partial(read_choice, choices=CONSTRUCTIONS),
        "string",
        "`linear`, `classic`, `span` or `words`",
    ),
    **dict.fromkeys(catalog.FLAGS, (_read_flag, "boolean", "Where this is known to be so")),
}
_RANGES: dict[str, tuple[_Reader, str, str]] = {
    "length": (_read_count, "integer", "length"),
    "size": (_read_size, "string", "number of words, in digits or as `2^100`"),
    "rank": (_read_count, "integer", "number of generators"),
    "minimum_weight": (read_rational, "string", "minimum weight, where it is known"),
    "distance": (read_rational, "string", "minimum weight, or else the property's bound on it"),
}
_ENDS = {"": "The", "_min": "The least", "_max": "The greatest"}


def _parameters(*ranges: str, **required: str) -> dict[str, Any]:
    """Marshmallow's fields. They stay text, for `read_filter` to read as a spec's would be."""
    described = {name: (kind, text) for name, (_, kind, text) in _EQUAL.items()}
    for name in ranges:
        _, kind, text = _RANGES[name]
        described |= {name + end: (kind, f"{words} {text}") for end, words in _ENDS.items()}
    described |= {name: ((_EQUAL | _RANGES)[name][1], text) for name, text in required.items()}
    return {
        name: fields.String(required=name in required, metadata=about(text, type=kind))
        for name, (kind, text) in described.items()
    }


_SORT = fields.String(
    load_default="length",
    validate=one_of(*(sign + sort for sort in SORTS for sign in ("", "-"))),
    metadata=about("The order; a leading `-` reverses it"),
)
_RING = _EQUAL["ring"][2]

CodesQuery = PageQuery.from_dict(_parameters(*_RANGES) | {"sort": _SORT}, name="CodesQuery")
TableQuery = PageQuery.from_dict(
    _parameters("length", "minimum_weight", "distance", ring=_RING), name="TableQuery"
)
BestQuery = Schema.from_dict(
    _parameters(ring=_RING, length="The length", distance="The least distance"), name="BestQuery"
)


def refuse_strays(schema: type[Schema]) -> None:
    """A misspelt or repeated parameter would quietly give the answer to another question."""
    names = schema._declared_fields
    for name, values in request.args.lists():
        if name not in names:
            (meant,) = known_fields({name: values}, "", names)
            raise SpecError(f"/{meant}", f'must be written "{meant}", got {show(name)}')
        if len(values) > 1:
            raise SpecError(f"/{name}", f"must be given once, got {show(values)}")


def read_filter(query: dict[str, Any]) -> Filter:
    def value(read: _Reader, name: str) -> Any:
        return read(query[name], f"/{name}") if name in query else None

    equal = {name: value(read, name) for name, (read, *_) in _EQUAL.items() if name in query}
    if metric := equal.pop("metric", None):  # the catalog has it in the place of the weight
        if equal.get("weight", metric) not in ("hamming", metric):
            rule = f'must be "hamming" where a metric is given, got {show(query["weight"])}'
            raise SpecError("/weight", rule)
        equal["weight"] = metric
    ranges = {}
    for name, (read, *_) in _RANGES.items():
        exact, low, high = (value(read, name + end) for end in _ENDS)
        lows, highs = ([x for x in (exact, end) if x is not None] for end in (low, high))
        if lows or highs:
            ranges[name] = (max(lows, default=None), min(highs, default=None))
    return Filter(equal, ranges)
