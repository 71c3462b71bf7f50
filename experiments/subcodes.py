"""Is every code that has a multiplicative property a subcode of a lexicode, free or not?

With P[0] true a lexicode is maximal, and every code lies in a maximal one. So the question is
whether each maximal code is a lexicode. Each that is not free gets one of three verdicts: a basis
and an order build it; no chain of levels allows it, whatever the order; or it is undecided.

Vectors are numbers here, and a submodule is a row of flags over them. A property matters only by
the submodules that have it, so it is a row of flags over those.
"""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice, product

import numpy as np

from lexengine.base.arrays import Flags, Integers
from lexengine.batches.choices import random_order
from lexengine.rings import WEIGHT_NAMES, get_ring
from lexengine.rings.orders import Order, default_order
from lexengine.rings.weights import named_weight

LENGTHS = {"Z4": 4, "F2[u]/(u^2)": 4, "Z6": 3, "Z8": 3, "Z9": 3, "M2(F2)": 2}
VERDICTS = BUILT, IMPOSSIBLE, UNDECIDED = "a lexicode", "no lexicode", "undecided"

_FEW_PROPERTIES = 20_000
_MORE_ORDERS = 50
_TRIES = 500  # basis vectors, for each order


class Space:
    """R^n and its submodules, of which the first is {0}. `join[m, x]` is the submodule m + Rx."""

    def __init__(self, name: str, length: int) -> None:
        self.ring = ring = get_ring(name)
        self.vectors = vectors = np.array([*product(range(ring.size), repeat=length)])
        places = ring.size ** np.arange(length)[::-1]
        self.add = ring.add[vectors[:, None], vectors] @ places
        self.mul = ring.mul[:, vectors] @ places
        self.members, self.join = self._submodules()
        self.sizes = self.members.sum(axis=1)
        self.cyclic = np.unique(self.join[0])[1:]
        self._numbers = {row.tobytes(): m for m, row in enumerate(self.members)}
        self.free = np.zeros(len(self.members), bool)
        spaces = [0]
        while spaces:
            self.free[spaces] = True
            spaces = sorted({int(w) for m in spaces for w in self.join[m, self.next_vectors(m)]})

    def _submodules(self) -> tuple[Flags, Integers]:
        count = len(self.vectors)
        found, joins = [np.arange(count) == 0], []
        numbers = {found[0].tobytes(): 0}
        for members in found:  # grows as new ones turn up
            cosets = self.add[members].min(axis=0)
            met = np.zeros((count, count), bool)
            met[np.arange(count), cosets[self.mul]] = True
            join = np.zeros(count, np.int64)
            for x in np.unique(cosets):
                larger = met[x, cosets]
                join[x] = numbers.setdefault(larger.tobytes(), len(found))
                found += [larger] * bool(join[x] == len(found))
            joins.append(join[cosets])
        return np.array(found), np.array(joins)

    def next_vectors(self, free: int) -> Integers:
        """Those that extend a basis of that submodule."""
        return np.flatnonzero(self.sizes[self.join[free]] == self.sizes[free] * self.ring.size)

    def meet(self, one: int, other: int) -> int:
        return self._numbers[(self.members[one] & self.members[other]).tobytes()]

    def having(self, broken: Flags | Integers) -> Flags:
        """The submodules without any of the `broken` vectors."""
        return np.asarray(~self.members[:, broken].any(axis=1))


def every_property(space: Space) -> Iterator[Flags]:
    """Each way of choosing the cyclic submodules that have the property."""
    cyclic = sorted(space.cyclic, key=lambda m: space.sizes[m])
    holding = [space.members[:, (space.join[0] == m).argmax()] for m in cyclic]

    def choose(index: int, allowed: Flags) -> Iterator[Flags]:
        if index == len(cyclic):
            yield allowed
            return
        yield from choose(index + 1, allowed)
        if allowed[cyclic[index]]:
            yield from choose(index + 1, allowed & ~holding[index])

    return choose(0, np.ones(len(space.members), bool))


def minimum_weights(space: Space) -> Iterator[Flags]:
    for name in WEIGHT_NAMES:
        if weight := named_weight(space.ring, name):
            weights = weight.steps[space.vectors].sum(axis=1)
            for least in np.unique(weights):
                yield space.having(1 + np.flatnonzero(weights[1:] < least))


def hard_properties(space: Space, random: np.random.Generator) -> Iterator[Flags]:
    """Each breaks just enough vectors to make a random code maximal. The fewer are broken, the
    more can lead the greedy choice out of the code."""
    while True:
        code, allowed = random.choice(np.flatnonzero(~space.free)), np.ones(len(space.free), bool)
        for larger in sorted(set(space.join[code]) - {code}, key=lambda m: space.sizes[m]):
            if allowed[larger]:
                broken = random.choice(np.flatnonzero(space.join[code] == larger))
                allowed &= ~space.members[:, broken]
        yield allowed


class Candidate:
    """A maximal code of a property, which may or may not be a lexicode."""

    def __init__(self, space: Space, allowed: Flags, code: int) -> None:
        self.space, self.allowed, self.code = space, allowed, code
        self._random = np.random.default_rng(code)
        self._hopeful: dict[tuple[int, int], bool] = {}

    def verdict(self) -> str:
        if not self._has_levels(0):
            return IMPOSSIBLE
        ring = self.space.ring
        others = (random_order(ring, 1, index) for index in range(_MORE_ORDERS))
        is_built = any(map(self.is_lexicode, chain([default_order(ring)], others)))
        return BUILT if is_built else UNDECIDED

    def _has_levels(self, spanned: int) -> bool:
        """Whether the levels so far, which span that submodule, can go on to hold the code."""
        space = self.space
        wider = np.unique(space.join[spanned, space.next_vectors(spanned)]).tolist()
        is_whole = space.meet(self.code, spanned) == self.code
        return is_whole or any(self._is_hopeful(spanned, m) for m in wider)

    def _is_hopeful(self, spanned: int, wider: int) -> bool:
        """Not if an admissible vector of this level has a leading coefficient whose ideal properly
        holds that of the code's words, since every respectful order would put it before them."""
        if (spanned, wider) not in self._hopeful:
            space = self.space
            reach, level = space.join[spanned], space.members[wider]
            own = max(reach[level & space.members[self.code]], key=lambda m: space.sizes[m])
            rivals = reach[level & self.allowed[space.join[space.meet(self.code, spanned)]]]
            rivals = space.members[rivals[space.sizes[rivals] > space.sizes[own]]]
            is_lost = rivals[:, space.members[own]].all(axis=1).any()
            self._hopeful[spanned, wider] = not is_lost and self._has_levels(wider)
        return self._hopeful[spanned, wider]

    def is_lexicode(self, order: Order) -> bool:
        """Algorithm 4.1 on many bases: a basis goes on while it selects the code's words."""
        space, leads, tries = self.space, [r for r in order if r], iter(range(_TRIES))

        def goes_on(vectors: Integers, spanned: int, built: int) -> bool:
            for b in self._random.permutation(space.next_vectors(spanned)):
                if not self._is_hopeful(spanned, wider := space.join[spanned, b]):
                    continue
                if next(tries, None) is None:
                    return False
                level = space.add[space.mul[leads, b][:, None], vectors].ravel()
                admissible = level[self.allowed[space.join[built, level]]]
                larger = space.join[built, admissible[0]] if len(admissible) else built
                if larger == space.meet(self.code, wider):
                    longer = space.add[space.mul[list(order), b][:, None], vectors].ravel()
                    if larger == self.code or goes_on(longer, wider, larger):
                        return True
            return False

        return goes_on(np.zeros(1, np.int64), 0, 0)


def verdicts(space: Space, allowed: Flags) -> Iterator[str]:
    """For each maximal code that is not free."""
    for code in np.flatnonzero(allowed & ~space.free).tolist():
        if not (allowed[space.join[code]] & ~space.members[code]).any():
            yield Candidate(space, allowed, code).verdict()


def survey(space: Space, sample: int) -> Iterator[tuple[str, int, Counter[str]]]:
    """For each kind of property: how many were tried, and the verdicts."""
    kinds = {"all": [*islice(every_property(space), _FEW_PROPERTIES + 1)]}
    if len(kinds["all"]) > _FEW_PROPERTIES:
        hard = islice(hard_properties(space, np.random.default_rng(1)), sample)
        kinds = {"minimum weights": [*minimum_weights(space)], "a sample": [*hard]}
    for kind, properties in kinds.items():
        found = Counter(said for allowed in properties for said in verdicts(space, allowed))
        yield kind, len(properties), found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--sample", type=int, default=200, help="random properties of each space")
    parser.add_argument("--longest", type=int, default=4, help="the greatest length")
    options = parser.parse_args()
    print(f"| Ring | Length | Properties | {' | '.join(VERDICTS)} |\n|{'---|' * 6}")
    for name, longest in LENGTHS.items():
        for length in range(1, min(longest, options.longest) + 1):
            for kind, tried, found in survey(Space(name, length), options.sample):
                counts = " | ".join(f"{found[verdict]:,}" for verdict in VERDICTS)
                print(f"| {name} | {length} | {kind}: {tried:,} | {counts} |", flush=True)


if __name__ == "__main__":
    main()
