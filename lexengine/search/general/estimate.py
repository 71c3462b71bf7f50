"""Predicts the searches over any ring: each level takes the one that is expected to be quickest.

Sizes are natural logarithms here. Each search's function gives a level's seconds and bytes.
"""

from __future__ import annotations

import math

import numpy as np

from lexengine.base.arrays import Array, Integers
from lexengine.rings.balls import log_ball
from lexengine.search import prices
from lexengine.search.cells import Cells, cells_for, minimum_weight
from lexengine.search.general import costs
from lexengine.search.general.demands import Demands, demands_of, scalars_for
from lexengine.search.general.growth import Growth, Prospect
from lexengine.search.interface import Estimate, on_threads
from lexengine.spec import Spec

_LARGEST_LOG = 600.0  # keeps products of two sizes' costs inside a float
_DEPTHS = np.linspace(0, 1, 16)
_SETUP_LEVELS = 8  # the tree's setup is spread over so many, when searches are compared
_LUCK = 10  # how much quicker than its cheapest growth suggests a search may still be


def _exp(logs: Array) -> Array:
    return np.asarray(np.exp(np.minimum(logs, _LARGEST_LOG)))


def _log_factorial(x: Array) -> Array:
    """By Stirling's formula. It is large from -1 down, as the true one is infinite there."""
    after = np.maximum(x + 1, 1e-30)
    return np.asarray((after - 0.5) * np.log(after) - after + math.log(2 * math.pi) / 2)


def _gained(totals: Array, levels: Integers) -> Array:
    """What each level adds to a total. That is never nothing, even where `_exp` has capped it."""
    gains = np.diff(np.maximum.accumulate(totals), prepend=0) / np.diff(levels, prepend=0)
    return np.asarray(np.maximum(gains, totals / (10 * levels)))


class Model:
    """What a spec costs at any length."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.ring = spec, spec.ring
        self.demands: Demands = demands_of(spec)
        self.cells: Cells | None = None if spec.self_orthogonal else cells_for(spec)
        self.scalars, self.leads = len(scalars_for(spec)), len(spec.ring.ideals.gamma)
        self.digit = math.log(spec.ring.size)
        self.bound = minimum_weight(spec.condition)
        self.is_whole = spec.basis_name is None or spec.start is not None
        serves = self.bound is not None and costs.tree_serves(spec, self.bound.low)
        self.turns = sum(spec.ring.is_unit[scalars_for(spec)])
        self._prospects: dict[int, Prospect] = {}
        self.tree_columns = costs.tree_columns(spec.ring) if serves else 0

    def _distinct(self, cosets: Array, words: Array, spread: float) -> Array:
        """The cosets that remain when equal columns are sorted. Few words leave few classes."""
        columns, others = np.maximum(cosets / self.digit, 1e-9), self.ring.size - 1
        before = np.append(0, words[:-1])
        classes = np.minimum(1 + spread * (_exp(before) - 1) / len(self.ring.units), columns)
        each = columns / classes
        spreads = np.log(2 * np.pi * each * others / (each + others)) / 2
        ways = each * np.log1p(others / each) + others * np.log1p(each / others) - spreads
        return np.asarray(np.minimum(cosets, classes * ways))

    def _by_words(self, levels: Integers, growth: Growth, hopeful: bool) -> tuple[Array, Array]:
        spec, demands, length = self.spec, self.demands, int(levels[-1])
        named = spec.basis_name is not None
        dense = demands.are_linear or not named
        width = length if dense else levels
        depths = len(spec.ring.series.primes)
        memory = 24.0 * depths * length * growth.words / self.digit + 200 * length
        memory += 16 * length * (length * depths + spec.ring.size) * dense
        seconds = prices.WORDS_LEVEL * (depths + levels / prices.WORDS_LONG)
        seconds += prices.WORDS_MATRIX * length * length * depths * dense
        if not demands.by_word:
            return seconds, memory
        is_free = self.ring.is_field or not spec.zero_satisfies
        gain = self.ring.size if is_free else int(self.ring.series.primes.min())
        proofs = _gained(_exp(growth.words), levels) / (gain - 1) * self.scalars * width
        seconds += prices.WORDS_PROOFS * prices.ENTRY * proofs
        if named and demands.steps is not None:
            sampled = min(float(_exp(growth.words[-1])), costs.MOST_COUNTERS)
            memory += costs.sample_bytes(sampled, length)
        return (seconds if hopeful else seconds + self._word_walk(levels, growth)), memory

    def _word_walk(self, levels: Integers, growth: Growth) -> Array:
        """The seconds of the word search's walk: its nodes, times the words counted at each."""
        demands, named = self.demands, self.spec.basis_name is not None
        cosets, words, share = growth
        relief, path = share**prices.WORDS_RELIEF, np.zeros(len(levels))
        tried = words  # until a light one turns up
        if demands.steps is not None and demands.low > 0:
            lengths = levels if named else levels[-1:]
            light = log_ball(demands.steps, lengths, demands.low - 1)
            tried = np.minimum(words, lengths * self.digit - light)
        sample = np.minimum(_exp(words), prices.WORDS_SAMPLE) * (demands.low > 0)
        counted = (_exp(tried) + sample) * self.scalars + prices.WORDS_STEP * self.ring.size
        far = prices.WORDS_PRUNED_FAR * self._far(levels)
        if demands.are_linear:  # the vectors orthogonal to the code, less the code itself
            free = np.maximum(cosets - words * (demands.products is not None), 0)
            free = np.minimum(free, self._distinct(cosets, words, prices.WORDS_SUBSPACE_TWINS))
            free *= relief
            walk = prices.WORDS_SUBSPACE_NODE * _exp(prices.WORDS_SUBSPACE_PRUNED * free)
            path += prices.WORDS_SUBSPACE_PATH * levels * _exp(free / 2) * sample * self.scalars
        elif named:
            distinct = relief * self._distinct(cosets, words, prices.WORDS_TWINS)
            if demands.steps is not None:
                distinct = np.minimum(distinct, self._uncut(demands.steps, levels, words, cosets))
            walk = prices.WORDS_NODE * _exp((prices.WORDS_PRUNED - far) * distinct)
        else:  # each coset is searched for a light word
            walk = prices.WORDS_ROWS * prices.ENTRY * levels[-1] * _exp(cosets)
            counted = _exp(tried * (demands.low > 0))
        return np.asarray(path + np.minimum(walk, 1e150) * np.minimum(counted, 1e150))

    def _far(self, levels: Integers) -> Array:
        """The square of the distance over the mean weight. Near 1, bounds cut most branches."""
        mean = 1.0 if self.demands.steps is None else max(float(self.demands.steps.mean()), 1e-9)
        return np.asarray(np.minimum(self.demands.low / (levels * mean), 1.3) ** 2)

    def _by_table(self, cells: Cells, levels: Integers, growth: Growth) -> tuple[Array, Array]:
        size = _exp(levels[-1] * self.digit - growth.words if self.is_whole else growth.cosets)
        if self.is_whole:  # it is swept once and then folded, so each level pays a part
            sweeps = (
                size * prices.TABLE_ROWS * levels[-1] / 2 / (1 + levels - growth.words / self.digit)
            )
            scans = _exp(growth.cosets)
        else:
            sweeps = size * prices.TABLE_SWEEPS
            scans = size if self.spec.order[0] else _gained(size, levels)
        seconds = sweeps * costs.sweep_seconds(self.ring.series.primes, cells)
        seconds += scans * self.leads * prices.SCAN * prices.TABLE_SCANS
        seconds += prices.TABLE_LEVEL + prices.TABLE_ELEMENT * self.ring.size
        return seconds, 2 * size * cells.moves.itemsize

    def _by_light(self, cells: Cells, levels: Integers, growth: Growth) -> tuple[Array, Array]:
        length = int(levels[-1])
        count, memory = costs.light_vectors(cells, length)
        size = _exp(growth.cosets + self.digit)
        seconds = size * prices.FOLD + costs.light_seconds(count, length) / length
        return prices.LIGHT_FACTOR * (seconds + prices.LEVEL), 2 * size + memory

    def _by_census(self, steps: Integers, levels: Integers, growth: Growth) -> tuple[Array, Array]:
        """One census serves all the levels after the last row."""
        cosets = levels[-1] * self.digit - growth.words
        light = float(log_ball(steps, levels[-1:], self.demands.low - 1)[0])
        listed = self.scalars * _exp(np.minimum(growth.words, light))
        work = costs.census_seconds(self.ring, self.scalars, cosets, light)
        work = (work + listed * prices.TREE_FUEL) / (1 + growth.cosets / self.digit)
        fits = cosets < self.tree_columns * self.digit
        return np.where(fits, work * prices.CENSUS_FACTOR, np.inf), listed

    def _uncut(self, steps: Integers, levels: Integers, words: Array, above: Array) -> Array:
        """The tree's greatest width. A branch ends when it agrees with a word in too many places,
        which near Singleton's bound happens within a few columns."""
        rows, depths = words[:, None] / self.digit, above[:, None] / self.digit * _DEPTHS
        places = np.maximum(levels[:, None] + 1 - self.demands.low / max(1, steps.max()), rows)
        ways = _log_factorial(rows + depths) - _log_factorial(places)
        ways -= _log_factorial(rows + depths - places) + (places - rows) * self.digit
        return np.asarray(np.maximum(depths * self.digit - prices.TREE_CUTS * _exp(ways), 0).max(1))

    def _by_walk(self, steps: Integers, levels: Integers, growth: Growth) -> tuple[Array, Array]:
        ring, low, (cosets, words, share) = self.ring, self.demands.low, growth
        # Down to each lower level: the near vectors, less a factor for each check column.
        balls = np.interp(
            levels[:, None] - levels, levels, log_ball(steps, levels, max(0, low - 2))
        )
        lists = np.tril(_exp(balls - np.abs(cosets[:, None] - cosets) - self.digit))
        listed = self.scalars * lists @ np.maximum(np.diff(cosets, prepend=0), 0) / self.digit
        window = np.minimum(cosets, sum(costs.window_columns(ring.size)) * self.digit)
        power, each = prices.TREE_PRUNED, prices.TREE_SCAN
        if not ring.is_field:
            power = prices.TREE_PRUNED_RING
            each = prices.TREE_SCAN_RING * ring.size**prices.TREE_LARGE_RING
        windows = share * self._distinct(cosets - window, words, prices.TREE_TWINS)
        windows = np.minimum(windows, self._uncut(steps, levels, words, cosets - window))
        panes = _exp((power - prices.TREE_PRUNED_FAR * self._far(levels)) * windows + window) / 256
        crowding = (1 + words / np.maximum(cosets, self.digit)) ** prices.TREE_CROWDED
        scans = each * panes * crowding * self.turns**prices.TREE_SCALARS / len(ring.units)
        seconds = scans if self.spec.order[0] else _gained(scans, levels)
        seconds += listed * prices.TREE_WORD * (prices.TREE_PROOFS + prices.TREE_ROWS * ring.size)
        before = cosets - np.diff(cosets, prepend=0) / np.diff(levels, prepend=0)
        return np.where(before < (self.tree_columns - 0.5) * self.digit, seconds, np.inf), listed

    def _by_tree(self, steps: Integers, levels: Integers, growth: Growth) -> tuple[Array, Array]:
        setup, memory = costs.tree_setup(self.ring.size, self.scalars, self.demands.low)
        search = self._by_census if self.is_whole else self._by_walk
        seconds, listed = search(steps, levels, growth)
        seconds += prices.TREE_LEVEL * prices.TREE_LEVELS + setup / min(levels[-1], _SETUP_LEVELS)
        return seconds, memory + costs.listed_bytes(self.ring.size) * listed

    def _total(
        self, levels: Integers, growth: Growth, memory_bytes: int, hopeful: bool
    ) -> tuple[str, float, float]:
        """The method of the dearest level, the seconds, and the bytes."""
        options = {costs.WORDS: self._by_words(levels, growth, hopeful)}
        if self.bound and self.tree_columns:
            options[costs.TREE] = self._by_tree(self.bound.weight.steps, levels, growth)
        if self.cells is not None:
            options[costs.TABLE] = self._by_table(self.cells, levels, growth)
            if self.bound and self.spec.basis_name is None and self.spec.start is None:
                options[costs.LIGHT] = self._by_light(self.cells, levels, growth)
        seconds, memory = (np.array(column) for column in zip(*options.values(), strict=True))
        allowed = np.where(memory <= memory_bytes, seconds, np.inf)
        # Where nothing fits, tell what the quickest method would need.
        stuck = allowed.min(axis=0) > costs.HOPELESS
        chosen = (
            np.where(stuck, seconds.argmin(axis=0), allowed.argmin(axis=0)),
            np.arange(len(levels)),
        )
        counts = np.diff(levels, prepend=0)
        spent = seconds[chosen] * counts
        if self.bound and not self.is_whole:  # no search until a vector can be heavy enough
            spent[levels * int(self.bound.weight.steps.max()) < self.bound.low] = 0
        method = [*options][chosen[0][spent.argmax()]]
        if costs.TREE in options and (by_tree := chosen[0] == 1).any():  # its setup is paid whole
            setup, _ = costs.tree_setup(self.ring.size, self.scalars, self.demands.low)
            paid = counts[by_tree & (spent > 0)].sum() / min(levels[-1], _SETUP_LEVELS)
            spent[-1] += setup * max(1 - paid, 0)
        return method, float(spent.sum()), float(memory[chosen].max())

    def prospect(self, length: int) -> Prospect:
        if length not in self._prospects:
            self._prospects[length] = Prospect(self.spec, self.demands, length)
        return self._prospects[length]

    def estimate(self, length: int, memory_bytes: int, threads: int) -> Estimate:
        prospect, least = self.prospect(length), 0.0
        levels = prospect.levels
        method, seconds, memory = self._total(levels, prospect.expected, memory_bytes, False)
        serial = min(seconds, length * costs.WORTH_A_THREAD)
        seconds = prices.BUILD + serial + on_threads(seconds - serial, threads)
        if seconds > _LUCK or memory > memory_bytes / 2:
            _, least, needed = self._total(levels, prospect.cheapest, memory_bytes, True)
            least = min(least / threads / _LUCK, seconds) if needed <= memory_bytes else math.inf
        return Estimate(method, seconds, int(memory) + (1 << 16), least)
