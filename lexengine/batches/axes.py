"""One entry of a batch's `vary`: a place in the spec, and the values that it takes."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lexengine.base.errors import SpecError, pointer_to, show
from lexengine.base.values import known_fields, read_choice, read_integer, read_list, required
from lexengine.batches.choices import (
    MAX_LISTED_RING_SIZE,
    random_basis,
    random_order,
    respectful_orders,
)
from lexengine.rings import Ring
from lexengine.spec.bounds import check_dense_length
from lexengine.spec.parse import FIELDS

MAX_MEMBERS = 100_000

Path = tuple[str, ...]

_MAX_INTEGER = 2**53 - 1
_MAX_PATH_STEPS = 40
_SHOWN_CHARACTERS = 200
_ARRAY_INDEX = re.compile(r"0|[1-9][0-9]{0,8}")


@dataclass(frozen=True)
class Axis:
    """`values` are the indexes of the draws if there is a `seed`, and empty for "respectful"
    until `over` has been told the ring."""

    pointer: str
    path: Path
    values: Sequence[Any]
    seed: int | None = None

    def over(self, ring: Ring) -> Axis:
        """The axis of "respectful", with the orders of `ring`."""
        if ring.size > MAX_LISTED_RING_SIZE:
            raise SpecError(
                pointer_to("/vary", self.pointer),
                f"{ring} has more than {MAX_MEMBERS:,} respectful orders; try some of them with "
                '{"random": 500, "seed": 1}',
            )
        return Axis(self.pointer, self.path, respectful_orders(ring))  # type: ignore[arg-type]

    def listed(self, step: int) -> Any:
        value = self.values[step]
        return value.tolist() if hasattr(value, "tolist") else value

    def drawn(self, step: int, ring: Ring, length: int) -> list[Any]:
        assert self.seed is not None
        if self.path == ("order",):
            return list(random_order(ring, self.seed, step))
        check_dense_length("/basis", length)
        return list(random_basis(ring, length, self.seed, step).tolist())

    def label(self, step: int) -> Any:
        """The value as a table of results shows it."""
        if self.seed is not None:
            return f"random {step}"
        value = self.listed(step)
        if type(value) is int and abs(value) <= _MAX_INTEGER:
            return value
        try:
            text = json.dumps(value, separators=(",", ":"), default=str, allow_nan=False)
        except (TypeError, ValueError):  # a Python caller's value that JSON cannot hold
            text = ""
        return json.loads(text) if 0 < len(text) <= _SHOWN_CHARACTERS else f"item {step}"


def replaced(document: Any, path: Path, value: Any) -> Any:
    """A copy of `document` with `value` at `path`. Raises `LookupError` if no such place can be."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    if document is None or isinstance(document, Mapping):
        members = document or {}
        return {**members, step: replaced(members.get(step), rest, value)}
    if not isinstance(document, list | tuple) or not _ARRAY_INDEX.fullmatch(step):
        raise LookupError(step)
    at = int(step)
    return [*document[:at], replaced(document[at], rest, value), *document[at + 1 :]]


def _read_path(key: object, pointer: str, spec: Mapping[str, Any]) -> Path:
    if not isinstance(key, str) or not key.startswith("/") or not key.isprintable():
        raise SpecError(
            pointer, f'must be a JSON pointer into the spec, such as "/length"; got {show(key)}'
        )
    if key.count("/") > _MAX_PATH_STEPS or len(key) > _SHOWN_CHARACTERS:
        raise SpecError(pointer, f"is longer than any place in a spec: {show(key)}")
    field, *inner = (step.replace("~1", "/").replace("~0", "~") for step in key.split("/")[1:])
    path = (read_choice(field, pointer, FIELDS), *inner)
    try:
        replaced(spec, path, None)
    except LookupError:
        raise SpecError(pointer, f"the spec has no place {show(key)}") from None
    return path


def _read_range(value: object, pointer: str) -> range:
    fields = known_fields(value, pointer, ("from", "to", "step"))
    first = read_integer(
        required(fields, pointer, "from"), f"{pointer}/from", -_MAX_INTEGER, _MAX_INTEGER
    )
    step = read_integer(fields.get("step", 1), f"{pointer}/step", 1, MAX_MEMBERS)
    most = min(first + MAX_MEMBERS * step - 1, _MAX_INTEGER)
    last = read_integer(required(fields, pointer, "to"), f"{pointer}/to", first, most)
    return range(first, last + 1, step)


def read_axis(key: object, value: object, spec: Mapping[str, Any]) -> Axis:
    pointer = pointer_to("/vary", key)
    path = _read_path(key, pointer, spec)
    name = "".join(pointer_to("", step) for step in path)
    if isinstance(value, str) and name == "/order":
        read_choice(value, pointer, ("respectful",))
        return Axis(name, path, ())
    if isinstance(value, Mapping) and "random" in (str(field).lower() for field in value):
        if name not in ("/order", "/basis"):
            raise SpecError(pointer, f"only /order and /basis can be random, not {show(name)}")
        fields = known_fields(value, pointer, ("random", "seed"))
        count = read_integer(fields.get("random"), f"{pointer}/random", 1, MAX_MEMBERS)
        seed = read_integer(fields.get("seed", 0), f"{pointer}/seed", 0, _MAX_INTEGER)
        return Axis(name, path, range(count), seed)
    if isinstance(value, Mapping):
        return Axis(name, path, _read_range(value, pointer))
    if not (values := read_list(value, pointer, most=MAX_MEMBERS)):
        raise SpecError(pointer, "must list at least one value, got []")
    return Axis(name, path, values)
