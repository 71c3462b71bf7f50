"""A code claims only what a theorem gives, and balls are counted and listed as they are defined."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexengine
from lexengine.linalg import Span
from lexengine.rings import balls
from tests.engine.strategies import RINGS, SQUARE_ZERO, TRIANGULAR, seeded


def test_plotkins_bound_says_that_it_holds_for_linear_codes_alone():
    code = lexengine.lexicode("Z9", 3, 27, weight="euclidean", zero_satisfies=True)
    bounds = code.to_json()["bounds"]
    assert bounds["plotkin"] == {"size": "3", "gap": 0, "met": True, "holds_for": "linear"}
    words = {"construction": "words", "ring": "Z9", "codewords": ["000", "044", "404", "440"]}
    assert lexengine.build(words).minimum_weight("euclidean") == 32
    assert bounds["singleton"]["holds_for"] == "all"


@seeded(60)
@given(st.sampled_from(["F2", "F3", "Z4", "Z6"]), st.integers(2, 4), st.data())
def test_no_set_of_words_passes_a_bound_for_all_codes(name, length, data):
    size = lexengine.get_ring(name).size
    weight = [0, *data.draw(st.lists(st.integers(1, 4), min_size=size - 1, max_size=size - 1))]
    least = data.draw(st.integers(1, length * max(weight)))
    code = lexengine.lexicode(name, length, least, weight=weight, construction="classic")
    bounds = lexengine.analyze(code, parts=["minimum_weight"])["bounds"] or {}
    for name in ("singleton", "sphere_packing", "plotkin"):
        if bound := bounds.get(name):
            assert bound["holds_for"] == "all" or code.linear
            assert code.size <= int(bound["size"])


def test_a_free_code_in_a_larger_free_one_is_not_called_maximal():
    # In this ring's numbering [[a, b], [0, c]] is 4a + 2b + c.
    code = lexengine.lexicode(TRIANGULAR, 2, 1, start=[[1, 2]])
    assert (code.size, code.free, code.maximal) == (8, True, None)
    assert lexengine.lexicode(SQUARE_ZERO, 2, 1, start=[[1, 2]]).maximal == "free"


@pytest.mark.parametrize(
    "name", RINGS, ids=lambda name: name if isinstance(name, str) else "tables"
)
def test_free_codes_split_if_every_free_vector_has_a_complement(name):
    ring = lexengine.get_ring(name)
    pairs = itertools.combinations(np.unique(ring.mul[:, ring.units].min(axis=1)), 2)
    free = [pair for pair in pairs if Span(ring, np.array([pair])).size == ring.size]
    split = [ring.one in ring.add[np.ix_(ring.mul[a], ring.mul[b])] for a, b in free]
    assert ring.ideals.free_codes_split == all(split) == (name is not TRIANGULAR)


@seeded(60)
@given(st.lists(st.integers(0, 4), min_size=1, max_size=4), st.integers(1, 4), st.integers(0, 9))
def test_balls(nonzero, length, radius):
    steps = np.array([0, *nonzero])
    space = np.array([*itertools.product(range(len(steps)), repeat=length)])
    weights = steps[space].sum(axis=1)
    found = [*balls.layers(steps, length, radius)]
    listed = np.vstack([layer.dense(length) for layer in found])
    assert sorted(listed.tolist()) == space[weights <= radius].tolist()
    assert np.array_equal(np.hstack([layer.weights for layer in found]), steps[listed].sum(axis=1))
    assert balls.ball_size(steps, length, radius) == len(listed)
    assert balls.sphere_sizes(steps, length, radius) == tuple(
        (weights == weight).sum() for weight in range(radius + 1)
    )
