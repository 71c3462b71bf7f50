"""Looks for a larger set of words than a classic spec's lexicode.

Where the candidates can be listed, a set is an independent set in their graph, and annealing
improves it. Where they cannot, other orders are tried, or words are drawn at random.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lexengine.base.arrays import Elements, Integers
from lexengine.base.control import Run
from lexengine.base.errors import LimitExceeded
from lexengine.base.keeping import Kept
from lexengine.search.classic.annealing import State, anneal, settle
from lexengine.search.classic.builder import build_classic
from lexengine.search.classic.draws import BLOCK, draws, evenest, random_state
from lexengine.search.classic.estimate import counts, estimate
from lexengine.search.classic.graphs import Candidates, Symmetry, random_group
from lexengine.search.classic.pools import Chosen
from lexengine.spec import Spec, parse_spec
from lexengine.spec.classic import MAX_ENTRIES, MAX_PACKED_LENGTH

_MOST_CANDIDATES = 3_000_000
_BYTES_AN_ENTRY = 40  # of the candidates, while their tree is made
_MOST_NEIGHBOURS = 1 << 26
_FUEL = 10_000_000
_TELL_SECONDS = 1.0

# The shares of the time after which groups are no longer tried, and the best is no longer used.
_TRIALS, _RETRIALS = 0.35, 0.8
# Seconds for each vertex: just enough to list it, to start afresh, to judge a group, and to use it.
_HURRIED, _SCANT, _BRIEF, _THOROUGH = 2e-6, 2e-5, 1e-4, 2e-3
_WARMEST, _WARMTH = 0.012, 100.0  # the chance of a loss at first; and for each second a vertex

_CANDIDATES = Kept[Candidates](0)  # the last spec's, for a hunt's next slice


class _Enough(Exception):
    """The set is as large as was asked."""


class _Search:
    def __init__(
        self, spec: Spec, run: Run, on_better: Callable[[Elements, str], None], enough: float
    ) -> None:
        self.spec, self.run, self._on_better, self._enough = spec, run, on_better, enough
        self.best: Elements = np.zeros((0, spec.length), np.uint16)
        self.tried, self._lock = 0, threading.Lock()

    @property
    def seconds_left(self) -> float:
        return (self.run.clock.limit or math.inf) - self.run.clock.elapsed

    def check(self) -> None:
        if len(self.best) >= self._enough:
            raise _Enough
        self.run.report(level=0, size=len(self.best))

    def offer(self, words: Elements, how: str, *, is_checked: bool = False) -> None:
        """Unless the greedy rule has just chosen them, it is run over the words as their proof."""
        with self._lock:
            if len(words) > len(self.best) and not is_checked:
                words = words[Chosen(self.spec, len(words), Run()).offer(words)]
            if len(words) > len(self.best):
                self.best = words
                self._on_better(words, how)

    def lexicode(self, spec: Spec, how: str) -> None:
        try:
            self.offer(build_classic(spec, self.run).rows.dense(), how, is_checked=True)
        except LimitExceeded:
            if (reached := self.run.checkpoint.take()) is not None:
                words = reached.rows.dense()
                self.offer(words, "The first levels of a lexicode.", is_checked=True)
            raise
        finally:
            self.run.checkpoint.drop()
        self.tried += 1

    def reorder(self, random: np.random.Generator) -> None:
        while True:
            self.check()
            order = tuple(random.permutation(self.spec.ring.size).tolist())
            spec = replace(self.spec, order=order, basis="reverse")
            spec = spec if random.integers(2) else replace(spec, basis="standard")
            self.lexicode(spec, "The lexicode of another order.")

    def draw(self, seed: int) -> None:
        """Add to the best set, until it would be too large to keep."""
        most = int(min(self._enough, MAX_ENTRIES // self.spec.length))
        blocks, words = draws(self.spec, seed), self.best
        while len(words) < most:
            chosen = Chosen(self.spec, room := min(most, 4 * len(words) + BLOCK), self.run)
            chosen.offer(words)
            try:
                while len(chosen.words) < room:
                    chosen.offer(next(blocks))
                    self.tried += BLOCK
                    self.check()
            finally:
                self.offer(words := chosen.words, "Words drawn at random.", is_checked=True)


class _Annealer:
    """One thread's rounds."""

    def __init__(self, search: _Search, candidates: Candidates, seed: int, entries: int) -> None:
        self._search, self._candidates, self._entries = search, candidates, entries
        self._random, self._state = np.random.default_rng(seed), random_state(seed)

    def _round(self, orbits: Integers, seconds: float, first: Elements | None) -> int:
        """Cool down once, from the words `first` or the greedy set. Returns the most words."""
        search, clock = self._search, self._search.run.clock
        graph, end = self._candidates.graph(orbits, self._entries), clock.elapsed + seconds
        count, heaviest = len(graph.weights), int(graph.weights.max(initial=1))
        chosen, best = np.zeros((2, count), bool)
        state = State(chosen, graph.weights.copy(), best, np.zeros(2, np.int64), self._state)
        waiting = np.arange(count) if first is None else self._candidates.numbers(first)
        while len(waiting):
            waiting = waiting[settle(graph, state, waiting, _FUEL) :]
            search.check()
        unit = 1 if first is not None else heaviest
        losses, warmth = np.arange(2 * unit + 1) / unit, _WARMTH * seconds / max(1, count)
        told = clock.elapsed
        try:
            while (now := clock.elapsed) < end:
                chance = min(_WARMEST, warmth) * 10 ** ((end - now) / seconds - 1)
                moves = anneal(graph, state, (2**30 * chance**losses).astype(np.int64), _FUEL)
                search.tried += moves
                if now > told + _TELL_SECONDS:
                    told = self._tell(state, orbits, unit)
                search.check()
        finally:
            self._tell(state, orbits, unit)
        return int(state.sizes.max())

    def _tell(self, state: State, orbits: Integers, order: int) -> float:
        flags = state.chosen if state.sizes[0] > state.sizes[1] else state.best
        how = f" among orbits of up to {order} words" * (order > 1)
        self._search.offer(
            self._candidates.words[np.append(flags, False)[orbits]], f"Annealing{how}."
        )
        return self._search.run.clock.elapsed

    def _use_groups(self, seconds: float) -> None:
        """Try groups briefly, and then the best of them at length."""
        search, candidates = self._search, self._candidates
        best: tuple[int, list[Symmetry]] = (0, [])
        while (spent := 1 - search.seconds_left / seconds) < _RETRIALS:
            is_trial = spent < _TRIALS or not best[0]
            group = random_group(search.spec, self._random) if is_trial else best[1]
            search.check()
            orbits = candidates.orbits(group)
            count, left = int(orbits.max()) + 1, (_RETRIALS - spent) * seconds
            time = min(_BRIEF * count, seconds / 16) if is_trial else _THOROUGH * count
            if count and _HURRIED * count < time:
                size = self._round(orbits, min(time, left), None)
                best = (size, group) if size > best[0] else best
            elif spent >= _TRIALS:
                return

    def run(self) -> None:
        search, rules, count = self._search, self._search.spec.rules, len(self._candidates.words)
        seconds = search.seconds_left
        is_symmetric = rules.start is None and rules.pool is None and not rules.reverse_complements
        least = _HURRIED if self._random.integers(2) else _SCANT  # short slices take turns
        if is_symmetric and least * count < seconds < math.inf:
            self._use_groups(seconds)
        while True:
            time = max(1e-3, min(search.seconds_left, _THOROUGH * count))
            self._round(np.arange(count), time, search.best)


def _anneal(search: _Search, seed: int, held: int) -> None:
    run = search.run
    candidates = _CANDIDATES.get(search.spec.hash, lambda: Candidates(search.spec, run))
    threads = run.threads
    if len(candidates.words) <= len(search.best):
        return
    entries = min(_MOST_NEIGHBOURS, len(candidates.words) ** 2)
    while not run.memory.reserve(held + 4 * threads * entries):
        entries //= 2
    run.tracker.method = "annealing"
    annealers = [_Annealer(search, candidates, 256 * seed + i, entries) for i in range(threads)]
    run.parallel(lambda i: annealers[i].run(), threads)


def _improve(search: _Search, seed: int, has_words: bool) -> None:
    spec, run = search.spec, search.run
    pool = spec.rules.pool
    count = math.exp(min(counts(spec, spec.length).candidates, 50)) if pool is None else len(pool)
    held = int(_BYTES_AN_ENTRY * count * spec.length * (1 + spec.rules.reverse_complements))
    seconds = estimate(spec, spec.length, run.memory.limit).seconds
    is_small = count <= min(_MOST_CANDIDATES, MAX_ENTRIES / spec.length)
    is_small &= spec.hash in _CANDIDATES or _HURRIED * count < search.seconds_left
    in_reach = is_small or pool is not None or seconds < search.seconds_left
    if in_reach and not has_words:
        search.lexicode(spec, "The lexicode.")
    elif spec.rules.start is not None:
        search.offer(spec.rules.start, "The start words.")
    search.check()
    if is_small and spec.length <= MAX_PACKED_LENGTH and run.memory.reserve(held):
        _anneal(search, seed, held)
    elif pool is None and in_reach:
        search.reorder(np.random.default_rng(seed))
    elif pool is None:
        search.draw(seed)


def larger_sets(
    spec: Spec,
    seed: int,
    run: Run,
    known: Elements | None,
    on_better: Callable[[Elements, str], None],
    enough: int | None = None,
) -> int:
    """Search until the run's time is up, or a set has `enough` words. Returns the moves tried.

    The spec must have a `distance`. The search begins with the `known` words, or else with the
    lexicode. `on_better` gets each larger set, and a sentence on how it was found.
    """
    search = _Search(spec, run, on_better, enough or math.inf)
    search.best = search.best if known is None else known
    with suppress(_Enough):
        try:
            _improve(search, seed, known is not None)
        except LimitExceeded:
            if not run.clock.ran_out and not len(search.best):
                raise
    return search.tried


def warm_up() -> None:
    """Compile the kernels, or load them, so that no search spends its seconds on that."""
    document = {"ring": "F2", "length": 3, "property": {"weight": "hamming", "min": 2}}
    spec = parse_spec(document | {"construction": "classic", "max_run": 2})
    words = next(draws(spec, 0))
    larger_sets(spec, 0, Run(threads=1), evenest(spec, words, 1, 0), lambda words, how: None, 2)
