"""A linear code in systematic form, and the codes that follow from it at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements
from lexengine.linalg import Span, Systematic
from lexengine.linalg.linear import fewest_generators
from lexengine.linalg.modules import identity
from lexengine.rings import Ring


class Draft(NamedTuple):
    """The span of the rows (e_i, `tails[i]`) and (0, `relations[j]`), which has `size` words.

    It is proved that no nonzero word is lighter than `floor` steps. It comes from the code that
    `origin` describes, by the numbers of steps in the last three fields.
    """

    ring: Ring
    tails: Elements
    relations: Elements
    size: int
    origin: str
    floor: int = 0
    shortenings: int = 0
    punctures: int = 0
    extensions: int = 0

    @classmethod
    def of(cls, ring: Ring, tails: Elements, relations: Elements, origin: str) -> Draft:
        size = ring.size ** len(tails) * (Span(ring, relations).size if len(relations) else 1)
        return cls(ring, tails, fewest_generators(ring, relations), size, origin)

    @classmethod
    def of_rows(cls, ring: Ring, rows: Array, origin: str) -> Draft:
        """Their span, with its columns in another order."""
        form = Systematic.of_matrix(ring, rows)
        return cls.of(ring, ring.neg[form.tails], form.relation_rows, origin)

    @property
    def length(self) -> int:
        return int(sum(self.tails.shape))

    @property
    def rows(self) -> Elements:
        count = len(self.tails)
        rows = np.zeros((count + len(self.relations), self.length), ELEMENT)
        rows[:count, :count] = identity(self.ring, count)
        rows[:count, count:], rows[count:, count:] = self.tails, self.relations
        return rows

    @property
    def is_free(self) -> bool:
        return bool(self.size == self.ring.size ** (len(self.tails) + len(self.relations)))

    @property
    def is_self_orthogonal(self) -> bool:
        return not self.ring.matmul(self.rows, self.rows.T).any()

    @property
    def how(self) -> str:
        counts = {"shortened": self.shortenings, "punctured": self.punctures}
        steps = [
            f"{verb} by {count} column" + "s" * (count > 1)
            for verb, count in (*counts.items(), ("extended", self.extensions))
            if count
        ]
        return ", ".join([self.origin, *steps])

    def shortened(self, count: int = 1) -> Draft:
        """The words that are 0 in the last information columns, without those columns."""
        return self._replace(
            tails=self.tails[: len(self.tails) - count],
            size=self.size // self.ring.size**count,
            shortenings=self.shortenings + count,
        )

    def punctured(self, heaviest: int) -> Draft:
        """Without a check column, the emptiest. The floor must be above the `heaviest` entry."""
        used = np.count_nonzero(self.tails, axis=0) + np.count_nonzero(self.relations, axis=0)
        kept = np.arange(len(used)) != used.argmin()
        return self._replace(
            tails=self.tails[:, kept],
            relations=self.relations[:, kept],
            floor=self.floor - heaviest * bool(used.min()),
            punctures=self.punctures + 1,
        )

    def extended(self, by_parity: bool) -> Draft:
        """With a column of zeros, or one that makes each word's sum 0. The latter is for a weight
        whose parity is additive: it makes every weight even."""
        ring, rows = self.ring, self.rows
        column = ring.neg[ring.total(rows)] if by_parity else np.zeros(len(rows), ELEMENT)
        return self._replace(
            tails=np.column_stack([self.tails, column[: len(self.tails)]]),
            relations=np.column_stack([self.relations, column[len(self.tails) :]]),
            floor=self.floor + self.floor % 2 * by_parity,
            extensions=self.extensions + 1,
        )

    def beside_repetition(self) -> Draft:
        """With a row of `floor` ones in columns of its own. The code must have no relations. Its
        floor in the Hamming weight is then its minimum weight, for anyone to see."""
        tails = np.pad(self.tails, ((0, 1), (0, self.floor - 1)))
        tails[-1, self.tails.shape[1] :] = self.ring.one
        joined = Draft.of(self.ring, tails, tails[:0], f"{self.how}, beside a repetition code")
        return joined._replace(floor=self.floor)

    def showing(self, word: Elements) -> Draft:
        """The same code with its information columns where that lightest word is 0, as far as they
        can be. Over a field a multiple of the word is then a row, for anyone to see."""
        rows = self.rows[:, np.argsort(word != 0, kind="stable")]
        turned = Draft.of_rows(self.ring, rows, self.origin)
        return self._replace(tails=turned.tails, relations=turned.relations)
