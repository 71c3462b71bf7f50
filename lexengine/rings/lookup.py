"""From a ring as a spec writes it to the ring, and back."""

from __future__ import annotations

from collections.abc import Mapping
from weakref import WeakValueDictionary

from lexengine.base.errors import SpecError, show
from lexengine.rings.names import ring_from_name
from lexengine.rings.ring import Ring
from lexengine.rings.tables import ring_from_tables

MAX_RING_SIZE = 4096

_by_name: WeakValueDictionary[str, Ring] = WeakValueDictionary()


def get_ring(value: object, pointer: str = "/ring", most: int = MAX_RING_SIZE) -> Ring:
    """The ring of a name, or of `{"add": table, "mul": table}`, if it has at most `most` elements.

    >>> ring = get_ring("Z/4Z")
    >>> ring.name, ring.units.tolist()
    ('Z4', [1, 3])
    """
    if isinstance(value, Ring):
        return value
    if isinstance(value, str):
        ring = _by_name.get(value)
        if ring is None or ring.size > most:
            ring = ring_from_name(value, pointer, min(most, MAX_RING_SIZE))
            _by_name[str(ring)] = ring
        return ring
    if isinstance(value, Mapping):
        return ring_from_tables(value, pointer, most)
    raise SpecError(
        pointer, f'must be a name such as "Z4", or the tables "add" and "mul"; got {show(value)}'
    )


def ring_document(ring: Ring) -> object:
    """The ring as a normalized spec writes it."""
    return ring.name or {"add": ring.add.tolist(), "mul": ring.mul.tolist()}
