"""Predicts the searches over any ring, from a model of how the code and its cosets grow.

Sizes are natural logarithms here. The number of cosets lies between the sphere-packing bound and
the Gilbert-Varshamov bound; lexicodes measured over several rings sit a little past the middle.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from lexengine.arrays import Array, Integers
from lexengine.properties import UNREACHABLE
from lexengine.search import costs
from lexengine.search.cells import Cells, cells_for, minimum_weight
from lexengine.search.counting import light_vectors, log_ball
from lexengine.search.demands import Demands, demands_of, scalars_for
from lexengine.search.interface import Estimate
from lexengine.spec import Spec

_TOWARD_GILBERT_VARSHAMOV = 0.55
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

    def _growth(self, levels: Integers) -> tuple[_Growth, _Growth]:
        """The expected growth, and the cheapest that the bounds allow."""
        demands, space = self.demands, levels * self.digit
        packing = covering = 0.0 * space
        if demands.steps is not None and demands.low > 0:
            packing = log_ball(demands.steps, levels, (demands.low - 1) // 2)
            covering = log_ball(
                demands.steps, levels - 1, demands.low - 1 - demands.steps[self.spec.ring.one]
            )
        cosets = packing + _TOWARD_GILBERT_VARSHAMOV * np.maximum(covering - packing, 0)
        if self.spec.ring.is_field or not self.spec.zero_satisfies:  # whole digits, then
            cosets = cosets + self.digit / 3
        fewest_words = space - 2 * covering - self.digit
        if demands.products is not None:
            cosets, fewest_words = np.maximum(cosets, space / 2), fewest_words - space * 0.6
        if demands.steps is not None and demands.high < UNREACHABLE:
            cosets = np.maximum(cosets, space - 2 * self.digit * demands.high / demands.steps.max())
        known = self.is_minimum or not demands.by_word
        if not known:
            cosets, fewest_words = np.maximum(cosets, space / 3), 0 * space
        cosets = np.minimum(cosets, space)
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
                walk = np.minimum(0.55 * growth.cosets, 4 * growth.words + np.log(levels))
                tests = tests + _exp(walk + np.minimum(growth.words, 6)) / width
            seconds = seconds + tests * width * costs.ENTRY
        return seconds, memory

    def _by_table(self, cells: Cells, levels: Integers, growth: _Growth) -> tuple[Array, Array]:
        whole = self.spec.basis_name is None or self.spec.start is not None
        size = _exp(levels[-1] * self.digit - growth.words if whole else growth.cosets)
        sweeps = levels[-1] / 2 if whole else 1
        seconds = size * (sweeps * costs.sweep_seconds(cells) + costs.SCAN)
        return seconds + costs.LEVEL, 2 * size * cells.moves.itemsize

    def _by_light(self, cells: Cells, levels: Integers, growth: _Growth) -> tuple[Array, Array]:
        length = int(levels[-1])
        count = light_vectors(cells, length)
        # On a random basis the light vectors spread evenly over the levels' spaces.
        size = _exp(np.maximum(growth.cosets[-1] - (length - levels) * self.digit, 0) + self.digit)
        seconds = size * costs.FOLD + costs.light_seconds(count, length) / length
        return seconds + 4 * costs.LEVEL, 2 * size + costs.LIGHT_BYTES * count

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
        least = min(least / threads, seconds) if least_memory <= memory_bytes else math.inf
        return Estimate(method, seconds, int(memory) + (1 << 16), least)
