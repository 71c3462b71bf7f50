"""The code so far, as the searches see it: through its cosets, in basis coordinates.

A level whose vector leads with a unit is an information position: every coset's least vector has
the order's least element, the fill, there. The other positions are the columns of an echelon form.
On a named basis without a start code only they are held, so a long code costs little.
"""

from __future__ import annotations

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.linalg.modules import inverse
from lexengine.linalg.rows import Rows
from lexengine.search.echelon import GrowingEchelon, arithmetic, leading_ideal
from lexengine.search.interface import Selection
from lexengine.spec import Spec


class Cosets:
    """`positions[c]` is the position of column c. A candidate is a vector on the columns up to
    `top`, the present level's own. It stands for the class of itself plus `offset`."""

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.ring = ring = spec.ring
        self.arithmetic = arithmetic(ring)
        self.order = np.array(spec.order)
        self.fill = spec.order[0]
        # A start code or an arbitrary basis ties every coordinate to the first level.
        self.whole = spec.basis_name is None or spec.start is not None
        self.positions = list(range(spec.length)) if self.whole else []
        self.echelon = GrowingEchelon(ring, spec.length if self.whole else min(spec.length, 32))
        self.offset = np.zeros(len(self.echelon.form.at), ELEMENT)
        self.units = None if isinstance(spec.basis, str) else inverse(ring, spec.basis)
        self.level = self.searched = 0
        self.top = -1
        self.size = 1
        self.selected: list[tuple[Elements, int, int]] = []  # candidate, level, gain
        self._images: list[Elements | int] = []  # for each position, its tail or its column
        firsts: dict[int, int] = {}
        for x, generator in zip(
            spec.order, ring.ideals.generator[self.order].tolist(), strict=True
        ):
            firsts.setdefault(generator, x)
        self._leads = [x for x in firsts.values() if x]
        for row in () if spec.start is None else self.coordinates(spec.start):
            self._record(row, self.echelon.insert(row))

    @property
    def held_bytes(self) -> int:
        """A bound on its own memory, and that of a `selection`, until the level is over."""
        columns = len(self.offset)
        return self.echelon.bytes_with(1, columns) + (len(self.selected) + 1) * (400 + 24 * columns)

    def coordinates(self, rows: Elements) -> Elements:
        """Vectors of R^n, as coefficients of the basis."""
        if self.units is not None:
            return self.ring.matmul(rows, self.units)
        return np.ascontiguousarray(rows[:, ::-1] if self.spec.basis_name == "reverse" else rows)

    def next_level(self) -> None:
        self.level += 1
        self.top = self.level - 1 if self.whole else len(self.positions)
        self._images.append(self.top)
        if not self.whole:
            self.positions.append(self.level - 1)
            if self.top == len(self.offset):
                self.echelon.make_room(0, self.top + 1)
                self.offset = np.pad(self.offset, (0, len(self.echelon.form.at) - self.top))

    @property
    def level_has_words(self) -> bool:
        """Whether a word of the code ends in the present level."""
        may = self.whole or (self.selected and self.selected[-1][1] == self.level)
        return bool(may and self.echelon.form.at[self.top].max() >= 0)

    def leads(self) -> list[int]:
        """The leading coefficients worth trying, least first.

        A unit multiple of an admissible vector is admissible, so one generator speaks for each
        ideal. A lead that a word of the code has only repeats a coset of a lower level.
        """
        if not self.level_has_words:
            return self._leads
        taken = leading_ideal(self.arithmetic, self.echelon.form, self.top)
        return [lead for lead in self._leads if lead not in taken]

    def unit_vector(self, position: int) -> Elements:
        """The class of one coordinate's unit vector, on the columns."""
        if self.units is not None:
            return np.asarray(self.units[position])
        image = position if self.whole else self._images[position]
        if isinstance(image, int):
            vector = np.zeros(image + 1, ELEMENT)
            vector[image] = self.ring.one
            return vector
        return image

    def tails(self) -> list[Elements]:
        """The class of each information position's unit vector, on the columns below it."""
        return [image for image in self._images if not isinstance(image, int)]

    def columns_within(self, count: int) -> int:
        """How many columns the first `count` positions have."""
        columns = len(self.positions)
        while columns and self.positions[columns - 1] >= count:
            columns -= 1
        return columns

    def add(self, candidate: Elements) -> bool:
        """Select a vector in the present level. Returns whether the level may hold another."""
        ring, top, lead = self.ring, self.top, candidate[-1]
        word = ring.add[candidate, self.offset[: top + 1]] if self.fill else candidate
        if self.whole or not ring.is_unit[lead] or self.level_has_words:
            self._record(candidate, self.echelon.insert(word))
            return self.spec.exhaustive
        tail = ring.mul[ring.neg[ring.inverse[lead]]].take(word[:top])
        if self.fill:
            self.offset[:top] = ring.add[self.offset[:top], ring.mul[self.fill, tail]]
        self._images[-1] = tail
        self.positions.pop()
        self._record(candidate, ring.size)
        return False

    def _record(self, candidate: Elements, gain: int) -> None:
        self.selected.append((candidate, self.level, gain))
        self.size *= gain

    def vector(self, index: int) -> Elements:
        """A selected vector, on all positions up to its level."""
        candidate, level, _ = self.selected[index]
        if self.whole:
            return candidate
        vector = np.full(level, self.fill, ELEMENT)
        vector[self.positions[: len(candidate) - 1]] = candidate[:-1]
        vector[-1] = candidate[-1]
        return vector

    def candidate(self, vector: Elements) -> Elements:
        """The inverse of `vector`, in the present level."""
        return vector[self.positions[: self.top + 1]]

    def selection(self) -> Selection:
        """The levels that are finished. Safe in any thread: what it reads of them never changes."""
        searched, length = self.searched, self.spec.length
        done = [entry for entry in self.selected[:] if entry[1] <= searched]
        levels = np.array([level for _, level, _ in done], np.int64)
        gains = np.array([gain for _, _, gain in done], np.int64)
        counts = np.array([len(candidate) for candidate, _, _ in done], np.int64)
        values = np.concatenate([self.offset[:0], *(candidate for candidate, _, _ in done)])
        ends = np.cumsum(counts)
        columns: Integers = np.arange(len(values)) - np.repeat(ends - counts, counts)
        fill, runs = 0 if self.whole else self.fill, None
        listed = values != fill
        if not self.whole:
            columns = np.array([*self.positions, 0])[columns]
            columns[ends - 1], listed[ends - 1] = levels - 1, True
            runs = np.column_stack([0 * levels, levels - 1]) if fill else None
        starts = np.concatenate([[0], np.cumsum(listed)[ends - 1]])
        rows = Rows(length, starts, columns[listed].astype(ELEMENT), values[listed], fill, runs)
        return Selection(rows, levels, searched, gains)
