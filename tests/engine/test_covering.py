"""The covering radius of long codes with few words."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lexengine import analyze, build, get_ring, linear_code
from lexengine.analysis import covering
from lexengine.analysis.few_words import FarthestVector
from lexengine.base.control import Run
from lexengine.rings.weights import get_weight
from tests.engine import brute
from tests.engine.brute import random_code, space, words_of
from tests.engine.strategies import RINGS, seeded, spaces


@st.composite
def listed_codes(draw):
    ring, table, length = draw(spaces())
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    words = np.unique(random.integers(table.size, size=(random.integers(1, 9), length)), axis=0)
    return build(
        {"construction": "words", "ring": ring, "length": length, "codewords": words.tolist()}
    )


def by_counts(code, steps):
    farthest = FarthestVector.of(code, steps, Run())
    farthest.narrow(math.inf, Run())
    assert farthest.low == farthest.high
    return farthest.low


@seeded(250)
@given(brute.matrix_codes() | listed_codes(), st.data())
def test_both_methods_agree_with_the_definition(code, data):
    assume(1 <= code.size <= 100)
    ring, steps = code.ring, get_weight(code.ring, data.draw(brute.weights(code.ring))).steps
    away = steps[brute.differences(ring, space(ring, code.length), words_of(code))].sum(axis=2)
    radius = away.min(axis=1).max()
    assert by_counts(code, steps) == radius
    assert not code.lists_words or covering.listed_radius(code, steps, Run(), id) == radius
    assert not code.linear or covering.radius_and_minimum(code, steps, Run(), id)[0] == radius


@seeded(150)
@given(st.sampled_from(RINGS), st.data(), st.integers(0, 10**6))
def test_counts_agree_with_the_table_where_columns_are_repeated(given_ring, data, seed):
    ring, random = get_ring(given_ring), np.random.default_rng(seed)
    rank = int(random.integers(1, 1 + math.log(40, ring.size)))
    length = rank + int(random.integers(1, 1 + math.log(1 << 17, ring.size)))
    columns = random.integers(ring.size, size=(rank, random.integers(1, 5)))
    rows = columns[:, random.integers(columns.shape[1], size=length)]
    code = linear_code(ring, rows, weight=data.draw(brute.weights(ring)))
    steps = code.weight.steps
    assert by_counts(code, steps) == covering.radius_and_minimum(code, steps, Run(), id)[0]


@pytest.mark.parametrize("ring", ["F2", "F3", "Z4", "F9", "M2(F2)", "F256"])
@pytest.mark.parametrize("length", [61, 1000, 65536])
def test_a_repetition_code_in_the_hamming_weight(ring, length):
    """Some entry fills at least its share of the places."""
    size = get_ring(ring).size
    code = linear_code(ring, [[get_ring(ring).one] * length])
    assert code.covering_radius() == length - math.ceil(length / size)


@pytest.mark.parametrize(
    ("ring", "weight", "length"),
    [
        ("Z4", "lee", 61), ("Z4", "euclidean", 61), ("F3", [0, 1, 2], 200), ("F3", [0, 0, 5], 61),
        ("Z5", [0, 7, 1, 90, 2], 43), ("Z6", "homogeneous", 23), ("Z8", "lee", 17),
    ],
)  # fmt: skip
def test_a_repetition_code_in_other_weights(ring, weight, length):
    code = linear_code(ring, [[1] * length], weight=weight)
    size, steps = code.ring.size, code.weight.steps
    bars = np.array(list(itertools.combinations(range(length + size - 1), size - 1)))
    counts = np.diff(bars, prepend=-1, append=length + size - 1) - 1
    radius = int((counts @ steps[code.ring.add[:, code.ring.neg]]).min(axis=1).max())
    assert code.covering_radius() == radius * code.weight.unit


def test_a_memory_limit_is_named_as_what_stands_in_the_way():
    found = analyze(linear_code("F2", [[1] * 61]), limits={"memory_bytes": 1000})
    assert (found["covering_radius"], found["limit"]) == (None, "memory_bytes")


def test_a_search_that_does_not_end_says_what_it_has_proved():
    found = analyze(random_code("F2", 200, 8))
    assert found["covering_radius"] is None and not found["limited"]
    assert found["skipped"]["covering_radius"].startswith("it is at least ")
