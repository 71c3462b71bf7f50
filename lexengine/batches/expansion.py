"""A batch's rules, and its members. Any member is found from its index alone, without the rest."""

from __future__ import annotations

import bisect
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, combinations
from typing import Any

import numpy as np

from lexengine.base.errors import SpecError, pointer_to, show
from lexengine.base.values import known_fields, read_integer, read_list, required, whole
from lexengine.batches.axes import MAX_MEMBERS, Axis, read_axis, replaced
from lexengine.rings import get_ring
from lexengine.spec import Bounds, Spec, parse_spec
from lexengine.spec.bounds import WIDEST
from lexengine.spec.parse import FIELDS

__all__ = ["MAX_MEMBERS", "Batch", "expand_batch", "parse_batch"]

MAX_NAME_CHARACTERS = 200
_MAX_AXES = 32


@dataclass(frozen=True, eq=False)
class Batch(ABC):
    """Members are numbered from 0 by their `index`."""

    name: str | None
    bounds: Bounds

    @property
    @abstractmethod
    def total(self) -> int: ...

    @property
    def varies(self) -> list[str]:
        """The pointers of `vary`."""
        return []

    def values(self, index: int) -> dict[str, Any]:
        """What sets a member apart, short enough for a table."""
        return {}

    @abstractmethod
    def document(self, index: int) -> Any:
        """A member's spec as JSON, not yet checked. May raise `SpecError`."""

    def spec(self, index: int) -> Spec:
        return parse_spec(self.document(index), self.bounds)

    @abstractmethod
    def _groups(self) -> Iterator[list[int]]:
        """The members that differ in length only, longest first."""

    @cached_property
    def _schedule(self) -> tuple[list[int], list[int]]:
        groups = list(self._groups())
        indexes = [index for group in groups for index in group]
        return indexes, list(accumulate(map(len, groups)))

    def index_at(self, turn: int) -> int:
        """The member that is built at this turn. Members that differ in length only take their
        turns together, longest first, so that the rest can be cut from one run.

        Turns are stored with a batch in flight, so their order must not change between releases.
        """
        return self._schedule[0][turn]

    def group_end(self, turn: int) -> int:
        """The first turn after those of the group that has this one."""
        ends = self._schedule[1]
        return ends[bisect.bisect(ends, turn)]

    def follows(self, turn: int) -> bool:
        """Whether the turn before this one is of the same group."""
        return turn > 0 and self.group_end(turn - 1) > turn


def _longest_first(lengths: Sequence[Any]) -> list[int]:
    return sorted(range(len(lengths)), key=lambda place: -(whole(lengths[place]) or 0))


@dataclass(frozen=True, eq=False)
class _Listed(Batch):
    specs: Sequence[Any]

    @property
    def total(self) -> int:
        return len(self.specs)

    def document(self, index: int) -> Any:
        return self.specs[index]

    def _groups(self) -> Iterator[list[int]]:
        groups: dict[object, list[tuple[int, Any]]] = {}
        for index, spec in enumerate(self.specs):
            fields = dict(spec) if isinstance(spec, Mapping) else {}
            length = fields.pop("length", None)
            # A group is only a hint: a code is cut only for a spec of its own family.
            key = repr(sorted(fields.items(), key=lambda field: str(field[0])))
            groups.setdefault(key, []).append((index, length))
        for group in groups.values():
            yield [group[place][0] for place in _longest_first([length for _, length in group])]


@dataclass(frozen=True, eq=False)
class _Varied(Batch):
    """One product of axes after another. In each, the last axis changes fastest."""

    base: Mapping[str, Any]
    products: list[list[Axis]]

    @cached_property
    def _starts(self) -> list[int]:
        sizes = (math.prod(len(axis.values) for axis in axes) for axes in self.products)
        return list(accumulate(sizes, initial=0))

    @property
    def total(self) -> int:
        return self._starts[-1]

    @property
    def varies(self) -> list[str]:
        return [axis.pointer for axis in self.products[0]]

    def _steps(self, index: int) -> list[tuple[Axis, int]]:
        product = bisect.bisect(self._starts, index) - 1
        rest, steps = index - self._starts[product], []
        for axis in reversed(self.products[product]):
            rest, step = divmod(rest, len(axis.values))
            steps.append((axis, step))
        return steps[::-1]

    def values(self, index: int) -> dict[str, Any]:
        return {axis.pointer: axis.label(step) for axis, step in self._steps(index)}

    def _undrawn(self, index: int) -> dict[str, Any]:
        document = dict(self.base)
        for axis, step in self._steps(index):
            value = axis.listed(step) if axis.seed is None else None
            document = replaced(document, axis.path, value)
        return document

    def document(self, index: int) -> Any:
        document = self._undrawn(index)
        for axis, step in self._steps(index):
            if axis.seed is not None:
                ring = get_ring(document.get("ring"), "/ring", self.bounds.ring_size)
                length = read_integer(document.get("length"), "/length", 1, self.bounds.length)
                document[axis.path[0]] = axis.drawn(step, ring, length)
        return document

    def _groups(self) -> Iterator[list[int]]:
        for start, axes in zip(self._starts, self.products, strict=False):
            shape = [len(axis.values) for axis in axes]
            indexes = start + np.arange(math.prod(shape))
            if "/length" not in self.varies:
                yield from indexes[:, None].tolist()
                continue
            at = self.varies.index("/length")
            by_length = np.moveaxis(indexes.reshape(shape), at, -1).reshape(-1, shape[at])
            yield from by_length[:, _longest_first(axes[at].values)].tolist()

    def check_base(self) -> None:
        """Refuse a fault that every member has. Any other is only its own member's."""
        try:
            parse_spec(self._undrawn(0), self.bounds)
        except SpecError as error:
            field = error.pointer.removeprefix("/").partition("/")[0]
            causes = {field, "ring", "search", "start", "construction"}
            if field in ("basis", "start") or "in_span" in error.pointer:
                causes |= {"length", "property", "zero_satisfies", "self_orthogonal"}
            if causes.isdisjoint(axis.path[0] for axis in self.products[0]):
                raise SpecError(f"/spec{error.pointer}", error.message) from None


def _read_axes(vary: object, base: Mapping[str, Any]) -> list[Axis]:
    if not isinstance(vary, Mapping) or len(vary) > _MAX_AXES:
        rule = f'must be an object of at most {_MAX_AXES} pointers, such as {{"/length": [8, 9]}}'
        raise SpecError("/vary", f"{rule}; got {show(vary)}")
    axes = [read_axis(key, value, base) for key, value in vary.items()]
    for one, other in combinations(axes, 2):
        if all(a == b for a, b in zip(one.path, other.path, strict=False)):
            message = f"overlaps {show(one.pointer)}, which is varied too"
            raise SpecError(pointer_to("/vary", other.pointer), message)
    return axes


def _products(axes: list[Axis], base: Mapping[str, Any], bounds: Bounds) -> Iterator[list[Axis]]:
    """One product; but one for each ring with "respectful", since their orders differ in number."""
    if all(len(axis.values) for axis in axes):
        yield axes
        return
    rings = next((axis for axis in axes if axis.path[0] == "ring"), None)
    if rings and rings.pointer != "/ring":
        message = 'cannot be varied with "/order": "respectful"; vary "/ring" as a whole'
        raise SpecError(pointer_to("/vary", rings.pointer), message)
    for step, value in enumerate(rings.values if rings else [required(base, "/spec", "ring")]):
        ring = get_ring(value, f"/vary/~1ring/{step}" if rings else "/spec/ring", bounds.ring_size)
        fixed = [replace(axis, values=[value]) if axis is rings else axis for axis in axes]
        yield [axis if len(axis.values) else axis.over(ring) for axis in fixed]


def _read_varied(fields: Mapping[str, Any], name: str | None, bounds: Bounds) -> Batch:
    base = known_fields(fields["spec"], "/spec", FIELDS)
    axes = _read_axes(required(fields, "", "vary"), base)
    products, total = [], 0
    for product in _products(axes, base, bounds):
        products.append(product)
        total += math.prod(len(axis.values) for axis in product)
        if total > MAX_MEMBERS:
            rule = f"a batch has at most {MAX_MEMBERS:,} members"
            raise SpecError("/vary", f"{rule}, but this one has {total:,} or more")
    batch = _Varied(name, bounds, base, products)
    batch.check_base()
    return batch


def _read_name(value: object) -> str | None:
    if value is None or (
        isinstance(value, str) and len(value) <= MAX_NAME_CHARACTERS and value.isprintable()
    ):
        return value
    rule = f"must be one line of text of at most {MAX_NAME_CHARACTERS} characters"
    raise SpecError("/name", f"{rule}, got {show(value)}")


def parse_batch(data: object, bounds: Bounds = WIDEST) -> Batch:
    """Check a batch's form, without expanding it, or raise `SpecError`."""
    fields = known_fields(data, "", ("specs", "spec", "vary", "name"))
    name = _read_name(fields.pop("name", None))
    if "specs" not in fields and "spec" in fields:
        return _read_varied(fields, name, bounds)
    if fields.keys() != {"specs"}:
        given = " and ".join(f'"{field}"' for field in fields) or "neither"
        raise SpecError("", f'a batch has either "specs", or "spec" and "vary"; got {given}')
    if not (specs := read_list(fields["specs"], "/specs", most=MAX_MEMBERS)):
        raise SpecError("/specs", "must list at least one spec, got []")
    return _Listed(name, bounds, specs)


def expand_batch(batch: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The specs of a batch, by index.

    >>> spec = {"ring": "Z4", "length": 3, "property": {"weight": "lee", "min": 2}}
    >>> next(expand_batch({"spec": spec, "vary": {"/order": "respectful"}}))["order"]
    [0, 1, 2, 3]
    """
    parsed = parse_batch(batch)
    return map(parsed.document, range(parsed.total))
