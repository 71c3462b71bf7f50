"""Pages of stored codes, read from the catalog at a cost that does not grow with it.

A query picks groups, and merges one walk along each group's index. A range on the sort's own axis
bounds the walks. A range on another axis is tested along the way, and the walks leap over the bands
that hold nothing in it; but when few shapes lie in it, those few are read and sorted.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby, islice
from typing import Any, NamedTuple

import sqlalchemy as sa

from lexengine.base import from_digits
from service.store import catalog, keys
from service.store.catalog import AXES, BANDED, Json, bands, groups, listings, shapes
from service.store.database import Connection

CREATED = "created"
WEIGHTS = ("distance", "minimum_weight")  # the ranges that pick groups
LAST_NUMBER = 2**63 - 1

_FEW_SHAPES = 1000
_FIRST_BANDS = 3
_UNWEIGHED = keys.END  # marks the places of codes with no known minimum; no key begins so
_BATCH = 128
_TABLE_BATCH = 512
_SUMMARIES = sa.select(listings.c.number, listings.c.summary).where(
    listings.c.number.in_(sa.bindparam("numbers", expanding=True))
)
_ALL_BANDS = {"low": -1, "high": 1 << 20}
_IN_BANDS = [
    bands.c[a].between(sa.bindparam(f"{a}_low"), sa.bindparam(f"{a}_high")) for a in BANDED
]
_BANDS = {a: sa.select(bands.c[a], bands.c.ring).where(*_IN_BANDS).distinct() for a in BANDED}

Condition = sa.ColumnElement[bool]
Column = sa.ColumnElement[Any]


@dataclass(frozen=True)
class Filter:
    """Values of the groups' names and flags, and inclusive ranges whose ends may be None."""

    equal: Mapping[str, str | bool | None] = field(default_factory=dict)
    ranges: Mapping[str, tuple[Any, Any]] = field(default_factory=dict)


class Place(NamedTuple):
    """Where a code stands in an order: its shape's key, then its number."""

    key: str
    number: int


def _ends(low: str | None, high: str | None) -> tuple[str, str]:
    """The keys in a range lie from the one text up to the other. What is unknown lies in none."""
    return low or "0", (high or "") + keys.ABOVE


def _within(column: Column, start: str, end: str) -> list[Condition]:
    return [column >= start, column < end]


def _groups(wanted: Filter) -> sa.Select[Any]:
    query = sa.select(groups.c.id).filter_by(**wanted.equal)
    for name in wanted.ranges.keys() & WEIGHTS:
        ends = (
            None if end is None else keys.rational(Fraction(end)) for end in wanted.ranges[name]
        )
        query = query.where(*_within(groups.c[name], *_ends(*ends)))
    return query


def _key(axis: str, driver: str | None) -> Column:
    """An axis's column. The database may use the index of the `driver` only."""
    column = shapes.c[f"by_{axis}"]
    return column if axis == driver else column + sa.literal_column("''")


def _range_keys(wanted: Filter, axis: str) -> tuple[str, str]:
    return _ends(*(None if end is None else keys.natural(end) for end in wanted.ranges[axis]))


def _in_range(wanted: Filter, axis: str, driver: str | None) -> list[Condition]:
    return _within(_key(axis, driver), *_range_keys(wanted, axis))


def _shape_axes(wanted: Filter) -> list[str]:
    return [axis for axis in wanted.ranges if axis not in WEIGHTS]


def _in_ranges(wanted: Filter, driver: str | None) -> list[Condition]:
    return [test for axis in _shape_axes(wanted) for test in _in_range(wanted, axis, driver)]


def _of_each(
    connection: Connection, parents: sa.Select[Any], parent: Column, rows: sa.Select[Any]
) -> sa.Select[Any]:
    """`rows` whose `parent` is one of `parents`, by one walk along an index for each."""
    if connection.dialect.name == "sqlite":  # it does so by itself
        return rows.where(parent.in_(parents))
    each = parents.subquery()
    walk = rows.where(parent == each.c.id).offset(0).lateral()  # the offset keeps it a walk
    return sa.select(walk).select_from(each.join(walk, sa.true()))


def _merge(
    connection: Connection,
    parents: sa.Select[Any],
    parent: Column,
    rows: sa.Select[Any],
    falling: bool,
    count: int,
) -> sa.Select[Any]:
    """As `_of_each`, but only the first `count` rows in the order of their first column."""
    direction = sa.desc if falling else sa.asc
    key = rows.selected_columns[0]
    walk = rows.order_by(direction(key)).limit(count)
    if connection.dialect.name == "sqlite":
        return _of_each(connection, parents, parent, walk)
    # Only the walks with the first `count` heads can reach the page.
    head = walk.with_only_columns(key).where(parent == parents.selected_columns.id).limit(1)
    leaders = parents.order_by(direction(head.scalar_subquery()).nulls_last()).limit(count)
    merged = _of_each(connection, leaders, parent, walk)
    return merged.order_by(direction(merged.selected_columns[0])).limit(count)


def _narrow_axis(connection: Connection, wanted: Filter, sort: str) -> str | None:
    """An axis, other than the sort's, on which the range holds few shapes."""
    for axis in _shape_axes(wanted):
        if axis != sort:
            inside = sa.select(shapes.c.group_id).where(*_in_range(wanted, axis, axis))
            found = _of_each(connection, _groups(wanted), shapes.c.group_id, inside)
            if connection.scalar(found.offset(_FEW_SHAPES).limit(1)) is None:
                return axis
    return None


def _numbers(connection: Connection, page: sa.Subquery, after: Place, most: int) -> dict[str, str]:
    """By each shape's key, its first `most` codes that come `after`, as numbers with commas."""
    passed = sa.case((page.c.key == after.key, _big(after.number)), else_=0)
    own = sa.select(listings.c.number).where(listings.c.shape_id == page.c.id)
    own = own.where(listings.c.number > passed).order_by(listings.c.number).limit(most)
    number = own.correlate(page).subquery().c.number
    joined = sa.select(sa.func.aggregate_strings(sa.cast(number, sa.Text), ","))
    found = connection.execute(sa.select(page.c.key, joined.scalar_subquery()))
    return {key: numbers or "" for key, numbers in found}


def _stretches(
    connection: Connection, wanted: Filter, axis: str, falling: bool, after: Place | None
) -> Iterator[tuple[str, str, set[str]]]:
    """Ever longer stretches of an axis, which hold all the matches from `after` on: the keys at
    their ends, and the rings that have something there."""
    ends = {f"{name}_{end}": at for name in BANDED for end, at in _ALL_BANDS.items()}
    for name in _shape_axes(wanted):
        low, high = wanted.ranges[name]
        ends[f"{name}_low"] = catalog.band_of(name, keys.natural(low))
        if high is not None:
            ends[f"{name}_high"] = catalog.band_of(name, keys.natural(high))
    if after:
        ends[f"{axis}_{'high' if falling else 'low'}"] = catalog.band_of(axis, after.key)
    rings = defaultdict(set)
    for index, ring in connection.execute(_BANDS[axis], ends).all():
        if wanted.equal.get("ring", ring) == ring:
            rings[index].add(ring)
    indexes, count = iter(sorted(rings, reverse=falling)), _FIRST_BANDS
    while some := list(islice(indexes, count)):
        start, end = catalog.band_keys(axis, min(some), max(some))
        yield start, end, {ring for index in some for ring in rings[index]}
        count *= 4


def _by_shape(
    connection: Connection,
    wanted: Filter,
    sort: str,
    after: Place | None,
    batch: int,
    first_only: bool = False,
) -> Iterator[Place]:
    """The codes in the order of an axis; or only the first code of each shape."""
    axis, falling = sort.lstrip("-"), sort.startswith("-")
    driver = _narrow_axis(connection, wanted, axis) or axis
    others = [name for name in _shape_axes(wanted) if name != axis]
    matching = sa.select(_key(axis, driver).label("key"), shapes.c.id)
    matching = matching.where(
        *(test for name in others for test in _in_range(wanted, name, driver))
    )
    start, end = _range_keys(wanted, axis) if axis in _shape_axes(wanted) else ("", keys.ABOVE)
    walk = _Walk(connection, matching, falling, batch, first_only)
    if others and driver == axis and axis in BANDED:
        for first, last, rings in _stretches(connection, wanted, axis, falling, after):
            parents = _groups(wanted).where(groups.c.ring.in_(rings))
            yield from walk.places(parents, max(start, first), min(end, last), after)
    else:
        yield from walk.places(_groups(wanted), start, end, after)


@dataclass(frozen=True)
class _Walk:
    """The codes of the `matching` shapes, in the order of the shapes' key."""

    connection: Connection
    matching: sa.Select[Any]
    falling: bool
    batch: int
    first_only: bool

    def places(
        self, parents: sa.Select[Any], start: str, end: str, after: Place | None
    ) -> Iterator[Place]:
        """Within some groups, and between two keys."""
        connection, falling, batch = self.connection, self.falling, self.batch
        key = self.matching.selected_columns.key
        after = after or Place(keys.ABOVE if falling else "", 0)
        while True:
            # The shape that was seen last comes again, as it may have more codes. Each side gets
            # one bound, since SQLite seeks by any one of several.
            low, high = (start, min(end, after.key)) if falling else (max(start, after.key), end)
            rows = self.matching.where(key >= low, key <= high)
            page = _merge(connection, parents, shapes.c.group_id, rows, falling, batch + 1)
            found = _numbers(connection, page.subquery(), after, 1 if self.first_only else batch)
            for shape, listed in sorted(found.items(), reverse=falling):
                numbers = sorted(map(int, listed.split(","))) if listed else []
                yield from (Place(shape, number) for number in numbers)
                if len(numbers) == batch and not self.first_only:
                    after = Place(shape, numbers[-1])
                    break
                after = Place(shape, LAST_NUMBER)
            else:
                if len(found) <= batch:
                    return


def _by_minimum(
    connection: Connection, wanted: Filter, sort: str, after: Place | None, batch: int
) -> Iterator[Place]:
    """The codes whose minimum is known, and then the others; each lot by its distance."""
    order = sort.replace("minimum_weight", "distance")
    if after is None or not after.key.startswith(_UNWEIGHED):
        known = Filter(wanted.equal, {"minimum_weight": (None, None), **wanted.ranges})
        yield from _by_shape(connection, known, order, after, batch)
        after = None
    if "minimum_weight" not in wanted.ranges:
        unknown = Filter({**wanted.equal, "minimum_weight": None}, wanted.ranges)
        after = after and Place(after.key.removeprefix(_UNWEIGHED), after.number)
        for key, number in _by_shape(connection, unknown, order, after, batch):
            yield Place(_UNWEIGHED + key, number)


def _big(number: int) -> Column:
    return sa.literal(number, sa.BigInteger)


def _by_arrival(
    connection: Connection, wanted: Filter, sort: str, after: Place | None, batch: int
) -> Iterator[Place]:
    falling, number = sort.startswith("-"), listings.c.number
    parents, parent, matching = _groups(wanted), listings.c.group_id, sa.select(number)
    newest = connection.scalar(sa.select(sa.func.max(number))) or 0
    window = newest + 1
    if driver := _narrow_axis(connection, wanted, CREATED):
        inside = sa.select(shapes.c.id).where(*_in_ranges(wanted, driver))
        parents, parent = (
            _of_each(connection, parents, shapes.c.group_id, inside),
            listings.c.shape_id,
        )
    elif tests := _in_ranges(wanted, None):
        verdict = sa.select(sa.and_(*tests)).where(shapes.c.id == listings.c.shape_id)
        matching = matching.where(verdict.scalar_subquery())
        window = 8 * batch  # or a group without a match would be walked to its end
    last = min(after.number, newest + 1) if after else newest + 1 if falling else 0
    while (last > 1) if falling else (last < newest):
        low, high = (last - window, last - 1) if falling else (last + 1, last + window)
        rows = matching.where(number >= _big(low), number <= _big(high))
        found = connection.scalars(_merge(connection, parents, parent, rows, falling, batch)).all()
        yield from (Place("", number) for number in found)
        if len(found) == batch:
            last = found[-1]
        else:
            last, window = low if falling else high, 4 * window


def _summaries(connection: Connection, places: Sequence[Place]) -> dict[Place, str]:
    """Of the codes that have not been deleted since their places were read."""
    found = connection.execute(_SUMMARIES, {"numbers": [place.number for place in places]})
    by_number = dict(found.all())
    return {place: by_number[place.number] for place in places if place.number in by_number}


def _has_size(summary: str, low: int | None, high: int | None) -> bool:
    size = from_digits(json.loads(summary)["size"])
    return (low is None or low <= size) and (high is None or size <= high)


def search(
    connection: Connection, wanted: Filter, sort: str, after: Place | None, expected: int
) -> Iterator[tuple[Place, str]]:
    """The matching codes' places and summaries. `expected` is how many will likely be taken."""
    batch = -(-expected // -(-expected // _BATCH))  # equal batches, so that none is read in vain
    walk = {CREATED: _by_arrival, "minimum_weight": _by_minimum}.get(sort.lstrip("-"), _by_shape)
    places = walk(connection, wanted, sort, after, batch)
    # A key keeps only a size's leading digits. Where a bound has more, the size itself decides.
    low, high = wanted.ranges.get("size", (None, None))
    rounded = any(end and end.bit_length() > keys.EXACT_BITS for end in (low, high))
    while some := list(islice(places, batch)):
        for place, summary in _summaries(connection, some).items():
            if not rounded or _has_size(summary, low, high):
                yield place, summary


def largest(connection: Connection, wanted: Filter) -> str | None:
    """The hash of the largest code of one length; then of the greatest distance, then oldest."""
    for _, summary in search(connection, wanted, "-length", None, 1):  # size breaks its ties
        return str(json.loads(summary)["hash"])
    return None


def largest_by_length(connection: Connection, wanted: Filter, lengths: int) -> list[list[Json]]:
    """For each of the first `lengths` lengths, the largest code of each distance."""
    places = _by_shape(connection, wanted, "length", None, _TABLE_BATCH, first_only=True)
    rows = []
    for _, same in islice(groupby(places, lambda place: _part(place, "length")), lengths):
        largest = {_part(place, "distance"): place for place in same}  # they come by rising size
        rows.append([largest[distance] for distance in sorted(largest)])
    chosen = [place for row in rows for place in row]
    summaries: dict[Place, str] = {}
    for at in range(0, len(chosen), _TABLE_BATCH):
        summaries |= _summaries(connection, chosen[at : at + _TABLE_BATCH])
    cells = ([json.loads(summaries[at]) for at in row if at in summaries] for row in rows)
    return [row for row in cells if row]


def _part(place: Place, name: str) -> str:
    return place.key.split(keys.END)[AXES["length"].index(name)] + keys.END


def spaces(connection: Connection) -> list[Json]:
    """Each ring and weight that has codes, with their least and greatest length."""
    own = sa.select(shapes.c.by_length).where(shapes.c.group_id == groups.c.id).limit(1)
    shortest = sa.func.min(own.order_by(shapes.c.by_length).scalar_subquery())
    longest = sa.func.max(own.order_by(shapes.c.by_length.desc()).scalar_subquery())
    query = sa.select(groups.c.ring, groups.c.weight, shortest, longest)
    return [
        {
            "ring": ring,
            "weight": weight,
            "length_min": keys.first_natural(least),
            "length_max": keys.first_natural(most),
        }
        for ring, weight, least, most in sorted(
            connection.execute(query.group_by(groups.c.ring, groups.c.weight))
        )
    ]
