"""Between messages and words. A message holds a coefficient for each row of the generator matrix.

In a code that is not free several messages give one word. The least, with the last coefficient most
significant, stands for them, and those messages in rising order number the words.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements
from lexengine.codes.block import BlockCode
from lexengine.linalg.modules import Solver
from lexengine.linalg.systematic import Systematic, informing_rows


class Messages:
    """A row that informs shows its coefficient in its own column; the others are solved for."""

    def __init__(self, code: BlockCode) -> None:
        self.ring, rows = code.ring, code.generators
        self.count, self._fill = len(rows), rows.fill
        if code.leads is None:
            dense, nothing = rows.dense(), np.zeros(0, np.int64)
            self._form = Systematic(self.ring, nothing, np.arange(code.length), dense[:0], dense)
            self._leads, self._informs = np.zeros(len(rows), ELEMENT), np.zeros(len(rows), bool)
        else:
            self._form = code.systematic
            self._leads, self._informs = informing_rows(self.ring, rows, code.leads)

    @property
    def work(self) -> int:
        """The table lookups that one message takes, in either direction."""
        solved = len(self._form.relation_rows)
        return 2 * self.count * (len(self._form.checks) + solved)

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self.ring, self._form.relation_rows)

    def encode(self, messages: Elements) -> Elements:
        ring, form, informs = self.ring, self._form, self._informs
        shown = ring.mul[messages[:, informs], self._leads[informs]]
        if self._fill:  # every later row holds the fill in this row's column
            later, reach = np.pad(messages[:, 1:], ((0, 0), (0, 1)))[:, : self.count], 1
            while reach < self.count:
                later[:, :-reach] = ring.add[later[:, :-reach], later[:, reach:]]
                reach *= 2
            shown = ring.add[shown, ring.mul[later[:, informs], self._fill]]
        words = np.empty((len(messages), form.length), ELEMENT)
        words[:, form.information] = shown
        syndromes = ring.matmul(messages[:, ~informs], form.relation_rows)
        words[:, form.checks] = ring.add[syndromes, ring.neg[ring.matmul(shown, form.tails)]]
        return words

    def recover(self, words: Elements) -> Elements:
        """The least message of each codeword."""
        ring, informs = self.ring, self._informs
        messages = np.empty((len(words), self.count), ELEMENT)
        messages[:, ~informs] = self._solver.solve(self._form.syndromes(words))
        messages[:, informs] = words[:, self._form.information]
        inverses = np.where(informs, ring.inverse[self._leads], ring.one)
        if not self._fill:
            return np.asarray(ring.mul[messages, inverses])
        later, share = np.zeros(len(words), ELEMENT), ring.neg[ring.mul[:, self._fill]]
        for row in reversed(range(self.count)):
            if informs[row]:
                messages[:, row] = ring.mul[ring.add[messages[:, row], share[later]], inverses[row]]
            later = ring.add[later, messages[:, row]]
        return messages

    @cached_property
    def _alphabets(self) -> list[Elements]:
        """For each row, the coefficients that least messages have."""
        ring = self.ring
        alphabets = [np.arange(ring.size, dtype=ELEMENT)] * self.count
        for column, row in enumerate(np.flatnonzero(~self._informs)):
            alphabets[row] = np.unique(
                ring.add[self._solver.span.leading_ideal(column)].min(axis=0)
            )
        return alphabets

    def numbered(self, start: int, count: int) -> Elements:
        """The messages of the words `start` to `start + count - 1`, which must exist."""
        messages, carries = np.zeros((count, self.count), ELEMENT), np.arange(count)
        for row, alphabet in enumerate(self._alphabets):
            if not start and not carries.any():
                break
            start, digit = divmod(start, len(alphabet))
            carries, digits = np.divmod(carries + digit, len(alphabet))
            messages[:, row] = alphabet[digits]
        return messages


def messages_of(code: BlockCode) -> Messages:
    if "messages" not in code.kept:
        code.kept["messages"] = Messages(code)
    messages: Messages = code.kept["messages"]
    return messages
