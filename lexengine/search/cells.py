"""What a coset table keeps about each coset, so that the property can be read off it.

For a minimum weight that is the least weight. Any other property without `in_span` is decided by
a finite automaton that reads a vector's entries in any order; a cell is then the set of states that
the coset's vectors reach.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from lexengine.base.arrays import Array, Flags, Integers
from lexengine.spec import Spec
from lexengine.spec.properties import (
    UNREACHABLE,
    AllOf,
    AnyOf,
    InSpan,
    Isotropic,
    Not,
    Property,
    SumInIdeal,
    WeightCondition,
)

_MOST_STATES = 64
_MOST_TRANSITIONS = 1 << 18  # before minimizing


@dataclass(frozen=True, eq=False)
class Cells:
    """`elements` are the entries that can lead to a failure, with their `costs`: a weight, or for
    sets the index of a move. `keys[x]` is what a cell must pass when the entry x is yet to come."""

    dtype: type[np.unsignedinteger]
    empty: int
    origin: int
    elements: Integers
    costs: Integers
    keys: Array
    moves: Array
    steps: Integers

    @property
    def are_sets(self) -> bool:
        return len(self.moves) > 0

    def before(self, key: int, x: int) -> int:
        """The key that a cell must pass if, after the entry x, it must pass `key`."""
        if not self.are_sets:
            return max(0, key - int(self.steps[x]))
        return sum(
            1 << state for state, to in enumerate(self.steps[:, x].tolist()) if key >> to & 1
        )

    def passes(self, cell: int, key: int) -> bool:
        return cell & key == 0 if self.are_sets else cell >= key


def minimum_weight(condition: Property) -> WeightCondition | None:
    """The one lower bound that the property amounts to, if it does."""
    parts = list(condition.conjuncts())
    bounds = [part for part in parts if isinstance(part, WeightCondition) and part.is_minimum]
    if len(bounds) < len(parts) or len({part.weight.steps.tobytes() for part in bounds}) > 1:
        return None
    return max(bounds, key=lambda part: part.low, default=None)


def least_weights(steps: Integers, cap: int) -> Cells:
    """Cells of the least weight. `cap`, at most 2^31, stands for itself, for more, and for none."""
    dtype = np.uint8 if cap < 256 else np.uint32
    elements = np.flatnonzero(steps < cap)
    keys = np.maximum(cap - steps, 0).astype(np.uint64)
    return Cells(dtype, cap, 0, elements, steps[elements], keys, np.zeros((0, 0, 0), dtype), steps)


def _statistic(atom: Property) -> Hashable:
    return atom.weight.steps.tobytes() if isinstance(atom, WeightCondition) else type(atom)


def _counter(spec: Spec, atoms: list[Property]) -> Array | None:
    """The transitions of what these atoms keep track of; state k stands for the value k."""
    ring = spec.ring
    weights = [atom for atom in atoms if isinstance(atom, WeightCondition)]
    if not weights:
        return ring.add[:, ring.mul.diagonal()] if isinstance(atoms[0], Isotropic) else ring.add
    # Past every bound, only the weight's residue matters.
    marks = [atom.low for atom in weights] + [
        (atom.high + 1) % (UNREACHABLE + 1) for atom in weights
    ]
    marks += [int(a.allowed.max(initial=0)) + 1 for a in weights if a.allowed is not None]
    bound, period = max(marks), math.lcm(*(atom.modulus for atom in weights))
    if (bound + period) * ring.size > _MOST_TRANSITIONS:
        return None
    sums = np.arange(bound + period)[:, None] + weights[0].weight.steps
    return np.where(sums < bound, sums, bound + (sums - bound) % period)


def _verdicts(part: Property, values: dict[Hashable, Integers]) -> Flags:
    if isinstance(part, AllOf | AnyOf):
        members = np.array([_verdicts(member, values) for member in part.members])
        return np.asarray(members.all(axis=0) if isinstance(part, AllOf) else members.any(axis=0))
    if isinstance(part, Not):
        return ~_verdicts(part.member, values)
    value = values[_statistic(part)]
    if isinstance(part, WeightCondition):
        return part.accepts(value)
    return part.ideal[value] if isinstance(part, SumInIdeal) else np.asarray(value == 0)


def _minimized(steps: Integers, accepts: Flags) -> tuple[Integers, Flags, int] | None:
    """Moore's algorithm on the states that state 0 reaches: transitions, verdicts, first state."""
    reached = frontier = np.zeros(1, np.int64)
    while len(frontier := np.setdiff1d(steps[frontier], reached)):
        reached = np.union1d(reached, frontier)
        if len(reached) > 16 * _MOST_STATES:
            return None
    steps, accepts = np.searchsorted(reached, steps[reached]), accepts[reached]
    distinct = np.unique(steps, axis=1)
    classes, count = accepts.astype(np.int64), 0
    while count <= _MOST_STATES:
        signatures = np.column_stack([classes, classes[distinct]])
        _, members, classes = np.unique(signatures, axis=0, return_index=True, return_inverse=True)
        if len(members) == count:
            return classes[steps[members]], accepts[members], int(classes[0])
        count = len(members)
    return None


def _automaton(spec: Spec) -> tuple[Integers, Flags, int] | None:
    groups: dict[Hashable, list[Property]] = {}
    for atom in spec.condition.atoms():
        groups.setdefault(_statistic(atom), []).append(atom)
    steps = np.zeros((1, spec.ring.size), np.int64)
    values: dict[Hashable, Integers] = {}
    for statistic, atoms in groups.items():
        counter = None if statistic is InSpan else _counter(spec, atoms)
        if counter is None or steps.size * len(counter) > _MOST_TRANSITIONS:
            return None
        values = {name: np.repeat(value, len(counter)) for name, value in values.items()}
        values[statistic] = np.tile(np.arange(len(counter)), len(steps))
        steps = (steps[:, None] * len(counter) + counter).reshape(-1, spec.ring.size)
    return _minimized(steps, _verdicts(spec.condition, values))


def _state_sets(steps: Integers, accepts: Flags, origin: int) -> Cells:
    dtype = np.uint32 if len(steps) <= 32 else np.uint64
    bits = np.uint64(1) << np.arange(len(steps), dtype=np.uint64)
    keys = (bits[:, None] * ~accepts[steps]).sum(axis=0, dtype=np.uint64)
    kinds: dict[bytes, int] = {}  # element 0 comes first, so move 0 is the identity
    costs = np.array([kinds.setdefault(column.tobytes(), len(kinds)) for column in steps.T])
    moves = np.zeros((len(kinds), -(-len(steps) // 8), 256), dtype)
    targets = bits[steps[:, np.unique(costs, return_index=True)[1]]].astype(dtype)
    for state, to in enumerate(targets):
        moves[:, state // 8, np.arange(256) >> state % 8 & 1 == 1] |= to[:, None]
    return Cells(dtype, 0, 1 << origin, np.arange(len(costs)), costs, keys, moves, steps)


def cells_for(spec: Spec) -> Cells | None:
    """The cells that decide the spec's property; None if no table can."""
    if bound := minimum_weight(spec.condition):
        cap = min(bound.low, spec.length * int(bound.weight.steps.max()) + 1)
        return least_weights(bound.weight.steps, cap) if cap < 1 << 31 else None
    automaton = _automaton(spec)
    return automaton and _state_sets(*automaton)
