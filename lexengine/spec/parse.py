"""The rules of a spec. The API, the command line and the library all come through here."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from lexengine.base.arrays import Elements
from lexengine.base.errors import SpecError, show
from lexengine.base.values import (
    known_fields,
    read_choice,
    read_flag,
    read_integer,
    read_list,
    read_seconds,
    required,
)
from lexengine.linalg.modules import Span, quick_inverse
from lexengine.rings import Ring, get_ring, get_weight
from lexengine.rings.orders import Order, default_order, disrespect
from lexengine.spec.bounds import WIDEST, Bounds, check_dense_length, read_codewords, read_rows
from lexengine.spec.classic import RULES, read_rules
from lexengine.spec.conditions import read_property
from lexengine.spec.elements import read_matrix, read_order, read_vector
from lexengine.spec.model import (
    ANYTHING,
    CONSTRUCTIONS,
    GIVEN,
    MAX_LENGTH,
    Limits,
    Spec,
    holds_at_zero,
    one_search_suffices,
)
from lexengine.spec.properties import Property

FIELDS = (
    "ring", "length", "property", "order", "basis", "zero_satisfies", "search", "self_orthogonal",
    "start", "construction", "words", "limits", "codewords", "weight", *RULES,
)  # fmt: skip

# The fields that only some constructions take.
_TAKEN_BY = {
    "order": ("linear", "classic"),
    "basis": ("linear", "classic"),
    "zero_satisfies": ("linear",),
    "search": ("linear",),
    "self_orthogonal": ("linear", "span"),
    "start": ("linear", "classic", "span"),
    "words": ("classic", "words"),
    **dict.fromkeys(RULES, ("classic", "words")),
    "pool": ("classic",),
    "codewords": ("words",),
    "weight": ("span", "words"),
}
_MAX_MEMORY_BYTES = 2**53 - 1
_SEARCH_ADVICE = (
    'send "search": "exhaustive" for a maximal code, or "search": "first" for one vector a level'
)


def read_limits(value: object, pointer: str = "/limits") -> Limits:
    fields = known_fields(value, pointer, ("seconds", "memory_bytes"))
    seconds, memory = fields.get("seconds"), fields.get("memory_bytes")
    return Limits(
        None if seconds is None else read_seconds(seconds, f"{pointer}/seconds"),
        None
        if memory is None
        else read_integer(memory, f"{pointer}/memory_bytes", 1, _MAX_MEMORY_BYTES),
    )


def _read_basis(
    ring: Ring, value: object, length: int
) -> Literal["reverse", "standard"] | Elements:
    if isinstance(value, str):
        name = read_choice(value, "/basis", ("reverse", "standard"))
        return "reverse" if name == "reverse" else "standard"
    rows = read_matrix(ring, read_list(value, "/basis", exactly=length), "/basis", length)
    if np.count_nonzero(rows) == length:
        if (rows[:, ::-1].diagonal() == ring.one).all():
            return "reverse"
        if (rows.diagonal() == ring.one).all():
            return "standard"
    check_dense_length("/basis", length)
    if quick_inverse(ring, rows) is not None:
        return rows
    pivots = Span(ring, rows).pivots
    for column in range(length):
        if any((column, depth) not in pivots for depth in range(len(ring.series.primes))):
            raise SpecError(
                "/basis",
                f"the rows are no basis of R^{length}: their span lacks the unit vector "
                f"e_{column + 1}",
            )
    return rows


def _read_search(ring: Ring, order: Order, value: object, has_start: bool) -> str | None:
    """The search, where it makes a difference."""
    search = None if value is None else read_choice(value, "/search", ("first", "exhaustive"))
    if has_start and search == "first":
        raise SpecError("/search", 'with "start" the search is exhaustive; got "first"')
    if has_start or one_search_suffices(ring, order):
        return None
    if search is not None:
        return search
    if (ideal := ring.ideals.not_principal) is not None:
        members = np.flatnonzero(ideal).tolist()
        listed = ", ".join(map(str, members[:32])) + ", ..." * (len(members) > 32)
        raise SpecError(
            "/ring",
            f"{ring} is not a principal left ideal ring: the left ideal {{{listed}}} has no single "
            f"generator; {_SEARCH_ADVICE}",
        )
    x, y = disrespect(ring, order) or (0, 0)
    raise SpecError(
        "/order",
        f"the order is not respectful: the left ideal of {x} properly contains that of {y}, but "
        f"{y} comes before {x} and all its unit multiples; put {x} before {y}, or {_SEARCH_ADVICE}",
    )


def _check_start(spec: Spec, start: Elements) -> None:
    if not spec.zero_satisfies and not Span(spec.ring, start).is_free:
        raise SpecError(
            "/start",
            'the start code is not free, as it must be when P[0] is false; send "zero_satisfies": '
            "true to extend it",
        )
    if spec.self_orthogonal and len(pairs := np.argwhere(spec.ring.matmul(start, start.T))):
        i, j = pairs[0]
        raise SpecError(
            "/start", f"the start code is not self-orthogonal: row {i} times row {j} is not 0"
        )


def _check_construction(fields: dict[str, Any], construction: str) -> None:
    for name, takers in _TAKEN_BY.items():
        is_default = name == "self_orthogonal" and fields.get(name) is False
        is_default |= (name, construction) == ("zero_satisfies", "span") and fields.get(
            name
        ) is True
        if construction not in takers and name in fields and not is_default:
            needed = " or ".join(f'"{taker}"' for taker in takers)
            advice = '; a search takes its weight in "property"' * (name == "weight")
            raise SpecError(
                f"/{name}",
                f'has no meaning with "construction": "{construction}", and needs '
                f'"construction": {needed}{advice}; got {show(fields[name])}',
            )


def _read_length(ring: Ring, fields: dict[str, Any], construction: str, bounds: Bounds) -> int:
    """A given code's first row tells it too."""
    length, name = fields.get("length"), "start" if construction == "span" else "codewords"
    if length is None and construction in GIVEN:
        for row in read_list(required(fields, "", name), f"/{name}")[:1]:
            length = len(read_vector(ring, row, f"/{name}/0"))
    length = required(fields, "", "length") if length is None else length
    return read_integer(length, "/length", 1, min(bounds.length, MAX_LENGTH))


def _given(spec: Spec, fields: dict[str, Any]) -> Spec:
    """The spec with the rows or the words of its code."""
    ring, length = spec.ring, spec.length
    weight = get_weight(ring, fields["weight"], "/weight") if "weight" in fields else None
    spec = replace(spec, zero_satisfies=True, named_weight=weight)
    if spec.construction == "words":
        words = read_codewords(ring, required(fields, "", "codewords"), "/codewords", length)
        return replace(spec, codewords=words)
    return replace(spec, start=read_rows(ring, required(fields, "", "start"), "/start", length))


def parse_spec(data: object, bounds: Bounds = WIDEST) -> Spec:
    """Check a spec and fill in its defaults, or raise `SpecError`.

    >>> spec = parse_spec({"ring": "z/4z", "length": 8, "property": {"min": "6", "weight": "Lee"}})
    >>> spec.document
    {'ring': 'Z4', 'length': 8, 'property': {'weight': 'lee', 'min': 6}}
    """
    if isinstance(data, Spec):
        return data
    fields = known_fields(data, "", FIELDS)
    ring = get_ring(required(fields, "", "ring"), "/ring", bounds.ring_size)
    construction = read_choice(fields.get("construction", "linear"), "/construction", CONSTRUCTIONS)
    length = _read_length(ring, fields, construction, bounds)
    condition: Property = ANYTHING
    if construction not in GIVEN or "property" in fields:
        stated = required(fields, "", "property")
        condition = read_property(ring, length, stated, "/property", bounds)
    _check_construction(fields, construction)
    order = read_order(ring, fields["order"]) if "order" in fields else default_order(ring)
    # No rows are no start code, and then the limit on a start code's length does not apply.
    has_start = construction == "linear" and len(read_list(fields.get("start", ()), "/start")) > 0
    self_orthogonal = read_flag(fields.get("self_orthogonal", False), "/self_orthogonal")
    if self_orthogonal and not ring.is_commutative:
        raise SpecError("/self_orthogonal", f"needs a commutative ring, which {ring} is not")
    spec = Spec(
        ring=ring,
        length=length,
        condition=condition,
        order=order,
        basis=_read_basis(ring, fields.get("basis", "reverse"), length),
        zero_satisfies=read_flag(fields["zero_satisfies"], "/zero_satisfies")
        if "zero_satisfies" in fields
        else holds_at_zero(condition, length),
        search=_read_search(ring, order, fields.get("search"), has_start)
        if construction == "linear"
        else None,
        self_orthogonal=self_orthogonal,
        start=read_rows(ring, fields["start"], "/start", length) if has_start else None,
        construction=construction,
        words=read_property(ring, length, fields["words"], "/words", bounds)
        if "words" in fields
        else None,
        limits=read_limits(fields["limits"]) if "limits" in fields else Limits(),
    )
    if spec.lists_words:
        named = spec.basis_name is not None
        spec = replace(spec, rules=read_rules(ring, length, condition, fields, named))
    if spec.is_given:
        spec = _given(spec, fields)
    if spec.start is not None:
        _check_start(spec, spec.start)
    return spec
