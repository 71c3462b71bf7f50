"""The search for a minimum weight: every cover by itself, against the list of words."""

import hashlib
import json
import math
from collections import Counter
from contextlib import contextmanager
from itertools import islice
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lexengine import analysis, analyze, get_ring, linear_code
from lexengine.analysis import costs, covers, information_sets, minimum, packed, stretches
from lexengine.analysis.covers import covers_of
from lexengine.analysis.levels import Word, grades_for
from lexengine.analysis.lightest import Screen, lightest_sum
from lexengine.analysis.minimum import MinimumSearch, enclose_minimum
from lexengine.analysis.packed import packing_for, tiles
from lexengine.analysis.tally import count_sums
from lexengine.base.control import Run
from lexengine.base.errors import Stopped
from lexengine.rings.weights import get_weight
from tests.engine import brute
from tests.engine.brute import as_set, random_code
from tests.engine.strategies import RINGS, seeded

MINIMUM = {"parts": ["minimum_weight"]}


@st.composite
def small_codes(draw):
    """A ring, rows, steps and the nonzero words. Rows may be multiples, and shifts of one another,
    and columns may be repeated, which makes the weights divisible."""
    ring = get_ring(draw(st.sampled_from(RINGS) | st.sampled_from(["F2", "F3", "F4", "Z4", "F7"])))
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    most = int(math.log(5000, ring.size))
    count, shift = int(random.integers(1, most + 1)), draw(st.sampled_from([0, 0, 1, 2, 3]))
    rows = random.integers(ring.size, size=(count, count * shift or random.integers(1, 4 * most)))
    if shift:
        rows = np.array([np.roll(rows[0], shift * i) for i in range(count)])
    else:
        factors = np.where(
            random.random(count) < 0.7, ring.one, random.integers(ring.size, size=count)
        )
        rows = ring.mul[factors[:, None], rows]
    rows = np.repeat(rows, draw(st.sampled_from([1, 1, 1, 2, 3])), axis=1).astype(np.uint16)
    assume(rows.any())
    return ring, rows, get_weight(ring, draw(brute.weights(ring))).steps, brute.span(ring, rows)[1:]


@contextmanager
def in_small_pieces():
    with (
        patch.multiple(information_sets, _SHORTEST_LIST=12, _LIST_RATIO=0),
        patch.object(stretches, "_FEW_VECTORS", 4),
    ):
        yield


@seeded(120)
@given(small_codes())
def test_each_cover_alone_encloses_the_minimum_all_the_way(code):
    ring, rows, steps, words = code
    weights, members = steps[words].sum(axis=1), as_set(words)
    heaviest = Word(int(weights.max()), words[weights.argmax()])

    def check():
        floor, ceiling, word = search.enclosure
        assert floor <= weights.min() <= ceiling == steps[word].sum()
        assert tuple(word.tolist()) in members

    every = list(islice(covers_of(rows, grades_for(packing_for(ring, steps))), 30))
    with in_small_pieces():
        for cover in every[:4] + every[5::8]:
            if cover.name == "columns" and rows.shape[1] > 18:
                continue
            search = MinimumSearch(iter([cover]), heaviest, Run(threads=1))
            search.on_advance = check
            search.advance()
            assert search.enclosure[:2] == (weights.min(), weights.min()), cover.name


@seeded(150)
@given(small_codes())
def test_the_levels_of_a_set_hold_every_word_at_its_grade(code):
    ring, rows, steps, words = code
    packing = packing_for(ring, steps)
    grades, units = grades_for(packing), costs.keeping_units(ring, steps)
    *_, cover = islice(covers_of(rows, grades), 6)
    assume(cover.name not in ("all", "columns"))
    levels, seen = cover.members[-1], []

    def every_sum(alphabet, left, right, screen, below):
        seen.extend(alphabet.add[left[:, None], right].reshape(-1, left.shape[1]))

    form, places = levels.form, costs.symbols_in(len(levels.form.checks), ring.size)
    word_levels = grades.of[words[:, form.information]].sum(axis=1)
    with in_small_pieces(), patch.object(information_sets, "lightest_sum", every_sum):
        for level in np.unique(word_levels)[:4].tolist():
            seen.clear()
            for task in levels.tasks(level):
                task.search(1)
            found = np.zeros((len(seen), form.length), np.uint16)
            for word, symbols in zip(found, seen, strict=True):
                word[form.checks] = packing.unpack(symbols, len(form.checks))
                word[form.information] = packing.unpack(symbols[places:], len(form.information))
            multiples = ring.mul[units[:, None, None], found].reshape(-1, form.length)
            assert as_set(multiples[multiples.any(axis=1)]) == as_set(words[word_levels == level])


@seeded(250)
@given(small_codes(), st.booleans(), st.integers(0, 12))
def test_the_whole_search_proves_the_minimum_or_stops_at_a_light_word(code, listed, stop_below):
    ring, rows, steps, words = code
    least = steps[words].sum(axis=1).min()
    with patch.object(minimum, "_FEW_WORDS", 0), patch.object(covers, "_MOST_LISTED", listed << 48):
        floor, ceiling, word = enclose_minimum(ring, rows, steps, Run(), stop_below=stop_below)
    assert floor <= least <= ceiling == steps[word].sum()
    assert ceiling < stop_below if least < stop_below else floor == ceiling
    divisor = minimum._divisor(rows, grades_for(packing_for(ring, steps)), Run())
    assert not (steps[words].sum(axis=1) % divisor).any()


@seeded(80)
@given(st.sampled_from(RINGS), st.data(), st.integers(0, 10**6))
def test_the_screen_loses_no_light_sum_and_the_tally_counts_them_all(given_ring, data, seed):
    ring, random = get_ring(given_ring), np.random.default_rng(seed)
    steps = get_weight(ring, data.draw(brute.weights(ring))).steps
    packing, length = packing_for(ring, steps), int(random.choice([3, 12, 40, 500]))
    left, right = (
        random.integers(ring.size, size=(random.integers(1, 300 if length < 100 else 50), length))
        for _ in "ab"
    )
    right[0] = ring.neg[left[-1]]
    sums = ring.add[left[:, None], right]
    least = min(steps[sums[sums.any(axis=2)]].sum(axis=1).tolist(), default=None)
    assume(least is not None)
    sides = packing.alphabet, packing.pack(left), packing.pack(right)
    screen = Screen(int(random.integers(sides[1].shape[1] + 1)), 0)
    counts = Counter(steps[sums].sum(axis=2).ravel().tolist())
    assert count_sums(*sides, length * int(steps.max())) == counts
    assert lightest_sum(*sides, screen, least) is None
    for below in (least + 1, 3 * least + 1000):
        weight, symbols = lightest_sum(*sides, screen, below)
        assert weight == least == steps[packing.unpack(symbols, length)].sum()


@seeded(100)
@given(st.sampled_from(RINGS), st.data(), st.integers(0, 10**6))
def test_the_least_distance_of_any_words_is_found_in_either_direction(given_ring, data, seed):
    ring, random = get_ring(given_ring), np.random.default_rng(seed)
    steps = get_weight(ring, data.draw(brute.weights(ring))).steps
    words = random.integers(ring.size, size=(random.integers(2, 200), random.integers(1, 20)))
    words = np.unique(words.astype(np.uint16), axis=0)
    assume(len(words) > 1)
    apart = brute.differences(ring, words, words)
    least = steps[apart[apart.any(axis=2)]].sum(axis=1).min()
    search = MinimumSearch.of_words(ring, words, steps, Run())
    search.advance()
    assert search.enclosure[:2] == (least, least)


@seeded(60)
@given(st.lists(st.integers(1, 9), min_size=1, max_size=5), st.sampled_from([1e-3, 1e-5, 1e-9]))
def test_tiles_hold_each_sum_once(sizes, seconds_each):
    alphabet = packing_for(get_ring("Z36"), np.arange(36)).alphabet
    units = np.eye(len(sizes), dtype=np.uint16)
    lists = [np.arange(size, dtype=np.uint16)[:, None] * units[i] for i, size in enumerate(sizes)]
    found = []
    for tile in tiles(sizes, len(sizes), seconds_each):
        left, right = (side.sums(alphabet, lists) for side in tile)
        found += (left[:, None] + right).reshape(tile.size, -1).tolist()
    assert sorted(map(tuple, found)) == list(np.ndindex(*sizes))


@pytest.mark.parametrize(("first", "expected"), [(2, 2), (1, 3)])
def test_a_weight_that_tells_x_from_minus_x(first, expected):
    rows = np.hstack([first * np.eye(17, dtype=int), 2 * np.eye(17, dtype=int)])
    code = linear_code("F3", rows, weight=[0, 1, 2])
    assert code.minimum_weight() == expected
    assert enclose_minimum(code.ring, rows, code.weight.steps, Run())[:2] == (expected, expected)


def quadratic_residue_code(length):
    residues = np.zeros(length, int)
    residues[np.arange(1, length) ** 2 % length] = 1
    return np.array([np.roll(residues, shift) for shift in range(length)])


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_code_that_no_list_or_table_reaches(shuffled):
    """Its distance is in MacWilliams and Sloane's table of quadratic residue codes."""
    columns = np.random.default_rng(0).permutation(79) if shuffled else np.arange(79)
    found = analyze(linear_code("F2", quadratic_residue_code(79)[:, columns]))
    assert (found["rank"], found["minimum_weight"], found["minimum_weight_bounds"]) == (
        40,
        15,
        None,
    )
    assert set(found["skipped"]) == {"weight_distribution", "covering_radius"}


@pytest.mark.parametrize(("field", "length", "rank"), [("F32", 31, 23), ("F256", 18, 9)])
def test_a_reed_solomon_code_on_any_points_meets_singletons_bound(field, length, rank):
    ring = get_ring(field)
    points, rows = np.random.default_rng(0).permutation(ring.size)[:length], [[ring.one] * length]
    while len(rows) < rank:
        rows.append(ring.mul[rows[-1], points].tolist())
    assert linear_code(field, rows).minimum_weight() == length - rank + 1


def test_a_search_that_is_cut_short_gives_its_bounds_and_its_lightest_word():
    code = random_code("F2", 300, 150)
    found = analyze(code, limits={"seconds": 1}, **MINIMUM)
    bounds = found["minimum_weight_bounds"]
    assert (found["minimum_weight"], found["limit"]) == (None, "seconds")
    assert 1 <= bounds["at_least"] < bounds["at_most"] == sum(bounds["lightest_word"])
    assert bounds["lightest_word"] in code
    assert f"at least {bounds['at_least']} and" in found["skipped"]["minimum_weight"]


@pytest.mark.parametrize(
    ("ring", "length", "rank", "part"),
    [("F3", 66, 30, "minimum_weight"), ("Z4", 36, 13, "weight_distribution")],
)
def test_work_that_is_stopped_again_and_again_ends_with_the_same_answer(
    ring, length, rank, part, monkeypatch
):
    request = analysis.request_for(random_code(ring, length, rank), {"parts": [part]})
    expected, saved, attempts = analysis.analyze(request), {}, 0
    monkeypatch.setattr(packed, "_TILE_SECONDS", 5e-4)
    monkeypatch.setattr(packed, "_ROUND_SECONDS", 0.0)
    monkeypatch.setattr(packed, "_ALONE_SECONDS", 0.0)  # one tile a round, on any machine

    class Impatient(Run):
        def check(self):
            if (reached := self.checkpoint.take()).advances >= saved.get("advances", 0) + 8:
                assert part in reached.analysis["pending"]
                raise Stopped("by the test")

    while True:
        try:
            found = analysis.analyze(request, run := Impatient(), saved)
            break
        except Stopped:
            saved, attempts = json.loads(json.dumps(run.checkpoint.take().saved)), attempts + 1
            assert attempts < 100
    assert found == expected
    assert attempts >= 2


def test_the_order_of_the_tiles_is_that_of_the_saved_format():
    """If this fails, work saved earlier would be misread: raise FORMAT, and then the digest."""
    code, seen = random_code("Z4", 40, 20, weight="lee"), hashlib.sha256()
    rows = np.vstack([code.rows.dense(), [[2] * 40]]).astype(np.uint16)
    every = covers_of(rows, grades_for(packing_for(code.ring, code.weight.steps)))
    (levels,) = next(cover for cover in every if cover.name == "one set").members

    def record(alphabet, left, right, screen, below):
        seen.update(left.astype("<u2").tobytes() + right.astype("<u2").tobytes())

    with patch.object(information_sets, "lightest_sum", record):
        for task in levels.tasks(10):
            task.search(1)
    assert (packed.FORMAT, seen.hexdigest()[:12]) == (1, "eb6ec00e76fa")
