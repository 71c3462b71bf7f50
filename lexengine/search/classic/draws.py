"""Sets of a given size that use the letters evenly.

A lexicode's first words share a prefix, and at great lengths its last ones are out of reach. So
the greedy rule is given words drawn at random instead. The same seed draws the same words.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lexengine.base.arrays import ELEMENT, Elements, Integers
from lexengine.base.control import Run
from lexengine.base.jit import kernel, lean
from lexengine.base.llvm import borrowed
from lexengine.search.classic.kept import Space, is_word, may_begin, may_weigh, space_of
from lexengine.search.classic.pools import start_of
from lexengine.spec import Spec

BLOCK = 4096
"""The words that are drawn at a time."""

_LETTER_TRIES = 16
_TRIES_A_WORD, _FEWEST_TRIES = 32, 16 * BLOCK
_SPARES_A_WORD, _MOST_SPARES = 7, 1024
_SWAPS = 4_000_000


def random_state(seed: int) -> Integers:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64)


@lean
def next_random(random: Integers) -> int:
    """31 bits from a linear congruential generator with Knuth's constants."""
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407
    return int(random[0] >> 33 & 0x7FFFFFFF)


@kernel
def _draw(space: Space, random: Integers, words: Elements) -> int:
    """Try once for each row, a letter at a time. Returns how many rows now hold words."""
    space, random, words = borrowed((space, random, words))
    letters, count = np.empty(words.shape[1], np.uint16), 0
    for _ in range(len(words)):
        j, weight, tries = len(letters) - 1, 0, 0
        while j >= 0 and tries < _LETTER_TRIES:
            letters[j] = next_random(random) * len(space.order) >> 31
            heavier, tries = weight + space.weights.steps[letters[j]], tries + 1
            if may_weigh(space.weights, heavier, j) and may_begin(space.spelling, letters, j):
                j, weight, tries = j - 1, heavier, 0
        count += j < 0 and is_word(space, letters, words[count])
    return count


def draws(spec: Spec, seed: int) -> Iterator[Elements]:
    """Blocks of vectors that may be words, without end."""
    space, random = space_of(spec, False), random_state(seed)
    while True:
        block = np.empty((BLOCK, spec.length), ELEMENT)
        yield block[: _draw(space, random, block)]


def with_spares(count: int) -> int:
    """Enough words to choose an even set from."""
    return count + min(_SPARES_A_WORD * count, _MOST_SPARES)


def drawn_words(spec: Spec, count: int, seed: int, run: Run) -> Elements:
    """That many words, the start words included, and some to spare. There are fewer if they come
    so slowly that the tries would run out."""
    wanted = with_spares(count)
    chosen, tries = start_of(spec, wanted, run), _FEWEST_TRIES + _TRIES_A_WORD * count
    run.tracker.method = "random draws"
    for block in draws(spec, seed):
        gained, size, tries = int(chosen.offer(block).sum()), len(chosen.words), tries - BLOCK
        run.report(level=0, size=size, done=min(1.0, size / wanted))
        is_slow = gained * _TRIES_A_WORD < BLOCK
        if size >= (count if is_slow else wanted) or (gained + 1) * tries < BLOCK * (count - size):
            break
    return chosen.words


@kernel
def _even_out(
    words: Elements, numbers: Integers, uses: Integers, fixed: int, count: int, swaps: int
) -> None:
    """Swap words of `numbers[fixed:count]` for later ones, unless the squares of the `uses` of
    each letter at each place would grow."""
    random = np.ones(1, np.int64)
    for _ in range(swaps):
        inner = fixed + next_random(random) % (count - fixed)
        outer = count + next_random(random) % (len(words) - count)
        old, new, growth = numbers[inner], numbers[outer], 0
        for j in range(words.shape[1]):
            was, now = words[old, j], words[new, j]
            growth += uses[j, now] - uses[j, was] + (was != now)
        if growth <= 0:
            numbers[inner], numbers[outer] = new, old
            for j in range(words.shape[1]):
                uses[j, words[old, j]] -= 1
                uses[j, words[new, j]] += 1


def evenest(spec: Spec, words: Elements, count: int, seed: int) -> Elements:
    """`count` of the words, in their order: the start words, and others that make each letter
    about as common as the next at each place."""
    fixed = 0 if spec.rules.start is None else len(spec.rules.start)
    if not fixed < count < len(words):
        return words[:count]
    lots = np.random.PCG64(seed).random_raw(len(words) - fixed)
    numbers = np.concatenate([np.arange(fixed), fixed + np.argsort(lots, kind="stable")])
    places = words[numbers[:count]].T
    uses = np.array([np.bincount(place, minlength=spec.ring.size) for place in places])
    swaps = min(_SWAPS, 32 * (count - fixed) * (len(words) - count))
    _even_out(np.ascontiguousarray(words), numbers, uses, fixed, count, swaps)
    return words[np.sort(numbers[:count])]
