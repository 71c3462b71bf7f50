"""Predicts the searches over any ring, from a model of how the code and its cosets grow.

Sizes are natural logarithms here. Rows keep coming until the light vectors cover each coset so
often that chance leaves none out. That holds within each left ideal, and the ideal that needs the
most check digits decides for a free code. The factors are fitted to measured runs.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.rings.balls import log_ball
from lexengine.search.cells import Cells, cells_for, minimum_weight
from lexengine.search.general import costs
from lexengine.search.general.demands import Demands, demands_of, scalars_for
from lexengine.search.interface import Estimate
from lexengine.spec import Spec
from lexengine.spec.properties import UNREACHABLE

# How often each coset is covered, as a share of the logarithm; and spare check digits.
_ON_A_NAMED_BASIS, _ON_ROWS = (1.0, 0.15), (0.3, 0.5)
_MOST_IDEALS, _MOST_SAMPLED = 8, 32
_PRUNED = 0.85  # the walk visits this power of the number of cosets
_BESIDE_SWEEPS = 2.5  # a level also scans and folds, and fills new memory
_SAMPLED_LEVELS = 48
_LARGEST_LOG = 600.0  # keeps products of two sizes' costs inside a float


def _exp(logs: Array) -> Array:
    return np.asarray(np.exp(np.minimum(logs, _LARGEST_LOG)))


@dataclass(frozen=True)
class _Growth:
    """At each sampled level, the cosets and the words."""

    cosets: Array
    words: Array


class Model:
    """What a spec costs at any length."""

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.demands: Demands = demands_of(spec)
        self.cells: Cells | None = None if spec.self_orthogonal else cells_for(spec)
        self.scalars = len(scalars_for(spec))
        self.digit = math.log(spec.ring.size)
        self.is_minimum = minimum_weight(spec.condition) is not None

    def _balls(self, steps: Integers, x: int, levels: Integers) -> tuple[Array, Array]:
        """In the left ideal of x: the ball that packs, and the one that rules out a new row."""
        ring = self.spec.ring
        members = np.flatnonzero(ring.ideals.principal(x))
        unit = max(1, int(np.gcd.reduce(steps[members])))
        whole, low = steps // unit, -(-self.demands.low // unit)
        packing = log_ball(whole[members], levels, (low - 1) // 2)
        few = members[:_MOST_SAMPLED]
        has_parity = not (
            (whole[ring.add[np.ix_(few, few)]] + whole[few, None] + whole[few]) % 2
        ).any()
        if has_parity and low % 2 == 0 and self.spec.basis_name:  # then the code is even
            return packing, log_ball(whole[members], levels - 1, low - 2 - whole[x]) + math.log(2)
        return packing, log_ball(whole[members], levels - 1, low - 1 - whole[x])

    def _cosets(self, steps: Integers, levels: Integers) -> tuple[Array, Array, Array]:
        """The fewest, by sphere packing; those expected; and the most, by Gilbert-Varshamov."""
        ideals = self.spec.ring.ideals
        sizes, first = np.unique(ideals.size[ideals.gamma], return_index=True)
        overlap, margin = _ON_ROWS if self.spec.basis_name is None else _ON_A_NAMED_BASIS
        expected, most = [], []
        for size, x in list(zip(sizes, ideals.gamma[first], strict=True))[-_MOST_IDEALS:]:
            packing, covering = self._balls(steps, x, levels)
            cosets = covering - np.log1p(overlap * covering)
            expected.append(np.maximum(cosets, packing) / math.log(size) + margin)
            most.append((covering + math.log(self.scalars)) / math.log(size) + 2)
        digits, most_digits = np.ceil(np.max(expected, axis=0)), np.max(most, axis=0)
        return packing, self.digit * digits, self.digit * most_digits  # the last ideal was R

    def _growth(self, levels: Integers) -> tuple[_Growth, _Growth]:
        """The expected growth, and the cheapest that the bounds allow."""
        demands, space = self.demands, levels * self.digit
        packing = cosets = most_cosets = 0.0 * space
        if demands.steps is not None and demands.low > 0:
            packing, cosets, most_cosets = self._cosets(demands.steps, levels)
        fewest_words = space - most_cosets
        if demands.products is not None:
            cosets, fewest_words = np.maximum(cosets, space / 2), fewest_words - space * 0.6
        if demands.steps is not None and demands.high < UNREACHABLE:
            cosets = np.maximum(cosets, space - 2 * self.digit * demands.high / demands.steps.max())
        known = self.is_minimum or not demands.by_word
        if not known:
            cosets, fewest_words = np.maximum(cosets, space / 3), 0 * space
        cosets = np.minimum(cosets, space)
        if self.spec.basis_name is None:  # all of the length is there from the first level on
            cosets = np.maximum(space - (space[-1] - cosets[-1]), 0)
        return _Growth(cosets, space - cosets), _Growth(packing, np.maximum(fewest_words, 0))

    def _by_words(self, levels: Integers, growth: _Growth, hopeful: bool) -> tuple[Array, Array]:
        """Seconds and bytes of each level."""
        spec, demands, length = self.spec, self.demands, int(levels[-1])
        named = spec.basis_name is not None
        dense = demands.are_linear or not named
        width = length if dense else levels
        depths = len(spec.ring.series.primes)
        memory = 24.0 * depths * length * growth.words / self.digit + 200 * length
        memory += 16 * length * (length * depths + spec.ring.size) * dense
        seconds = costs.WORDS_SETUP * (1 + levels / 200) + 3e-9 * length * length * depths * dense
        if demands.by_word:
            tests = _exp(growth.words - self.digit) * self.scalars
            if named and demands.steps is not None:
                words = min(float(_exp(growth.words[-1])), costs.MOST_COUNTERS)
                memory += costs.sample_bytes(words, length)
            if named and not hopeful and not demands.are_linear:  # the walk, which bounds prune
                walk = np.minimum(_PRUNED * growth.cosets, 4 * growth.words + np.log(levels))
                tests = tests + _exp(walk + np.minimum(growth.words, 6)) / width
            elif not hopeful and not demands.are_linear:
                tests = tests + _exp(self._words_tried(levels, growth))
            seconds = seconds + tests * width * costs.ENTRY
        return seconds, memory

    def _words_tried(self, levels: Integers, growth: _Growth) -> Array:
        """On a basis of rows, each coset is searched for a light word, until one has none."""
        steps, low, length = self.demands.steps, self.demands.low, levels[-1:]
        if steps is None or low <= 0:
            return growth.cosets
        density = log_ball(steps, length, low - 1) - length * self.digit
        cosets = np.minimum(growth.cosets, self.scalars * _exp(density + growth.words))
        return np.asarray(cosets + np.minimum(growth.words, -density))

    def _by_table(self, cells: Cells, levels: Integers, growth: _Growth) -> tuple[Array, Array]:
        whole = self.spec.basis_name is None or self.spec.start is not None
        size = _exp(levels[-1] * self.digit - growth.words if whole else growth.cosets)
        sweeps = levels[-1] / 2 if whole else 1
        seconds = _BESIDE_SWEEPS * size * (sweeps * costs.sweep_seconds(cells) + costs.SCAN)
        return seconds + 2 * costs.LEVEL, 2 * size * cells.moves.itemsize

    def _by_light(self, cells: Cells, levels: Integers, growth: _Growth) -> tuple[Array, Array]:
        length = int(levels[-1])
        count, memory = costs.light_vectors(cells, length)
        # On a random basis the light vectors spread evenly over the levels' spaces.
        size = _exp(np.maximum(growth.cosets[-1] - (length - levels) * self.digit, 0) + self.digit)
        seconds = size * costs.FOLD + costs.light_seconds(count, length) / length
        return 4 * (seconds + costs.LEVEL), 2 * size + memory

    def _total(
        self, levels: Integers, growth: _Growth, memory_bytes: int, hopeful: bool
    ) -> tuple[str, float, float]:
        """The method of the dearest level, the seconds, and the bytes."""
        options = {costs.WORDS: self._by_words(levels, growth, hopeful)}
        if self.cells is not None:
            options[costs.TABLE] = self._by_table(self.cells, levels, growth)
            if self.is_minimum and self.spec.basis_name is None and self.spec.start is None:
                options[costs.LIGHT] = self._by_light(self.cells, levels, growth)
        seconds, memory = (np.array(column) for column in zip(*options.values(), strict=True))
        allowed = np.where(memory <= memory_bytes, seconds, np.inf)
        # Where nothing fits, tell what the quickest method would need.
        stuck = allowed.min(axis=0) > costs.HOPELESS
        chosen = (
            np.where(stuck, seconds.argmin(axis=0), allowed.argmin(axis=0)),
            np.arange(len(levels)),
        )
        spent = seconds[chosen] * np.diff(levels, prepend=0)
        return (
            [*options][chosen[0][spent.argmax()]],
            float(spent.sum()),
            float(memory[chosen].max()),
        )

    def estimate(self, length: int, memory_bytes: int, threads: int) -> Estimate:
        count = min(length, _SAMPLED_LEVELS)
        levels = np.arange(1, count + 1) * length // count
        expected, cheapest = self._growth(levels)
        method, seconds, memory = self._total(levels, expected, memory_bytes, hopeful=False)
        _, least, least_memory = self._total(levels, cheapest, memory_bytes, hopeful=True)
        serial = min(seconds, length * costs.WORTH_A_THREAD)
        seconds = serial + (seconds - serial) / threads + 2 * costs.LEVEL
        least = (
            min(least / threads / _BESIDE_SWEEPS, seconds)
            if least_memory <= memory_bytes
            else math.inf
        )
        return Estimate(method, seconds, int(memory) + (1 << 16), least)
