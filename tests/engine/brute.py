"""Codes as plain lists of words, to judge the engine's answers by the definitions."""

import itertools

import numpy as np
from hypothesis import strategies as st

from lexengine import build, get_ring, linear_code
from lexengine.rings.weights import WEIGHT_NAMES, named_weight
from tests.engine.strategies import RINGS, classic_specs, linear_specs, spaces, vectors


def space(ring, length):
    """Every vector, in rising order with the first entry most significant."""
    every = list(itertools.product(range(ring.size), repeat=length))
    return np.array(every, np.uint16).reshape(len(every), length)


def span(ring, rows):
    words = np.zeros((1, rows.shape[1]), np.uint16)
    for row in rows:
        sums = ring.add[ring.mul[:, None, row], words]
        words = np.unique(sums.reshape(-1, rows.shape[1]), axis=0)
    return words


def words_of(code):
    return code.rows.dense() if code.lists_words else span(code.ring, code.rows.dense())


def as_set(words):
    return set(map(tuple, np.asarray(words).tolist()))


def dots(ring, left, right):
    return ring.total(ring.mul[left[:, None], right[None]])


def differences(ring, left, right):
    return ring.add[left[:, None], ring.neg[right][None]]


def weights(ring):
    """Named and listed ones: some not symmetric, some 0 on an element, some very uneven."""
    values = st.sampled_from([1, 2, 3, "1/2", 0]) | st.sampled_from([1, 2, 90, 10**6])
    listed = st.lists(values, min_size=ring.size - 1, max_size=ring.size - 1)
    named = st.sampled_from([name for name in WEIGHT_NAMES if named_weight(ring, name)])
    return st.one_of(named, named, listed.map(lambda rest: [0, *rest]))


@st.composite
def matrix_codes(draw, rings=RINGS, vectors_at_most=1300):
    """Rows are often multiples, so that codes that are not free, and zero rows, are common."""
    given, ring, length = draw(spaces(rings, vectors_at_most))
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    rows = random.integers(ring.size, size=(draw(st.integers(0, length + 1)), length))
    factors = np.array(draw(vectors(ring, len(rows))), int)
    rows = np.where(random.random((len(rows), 1)) < 0.5, rows, ring.mul[factors[:, None], rows])
    return linear_code(get_ring(given), rows, weight=draw(weights(ring)), length=length)


def linear_codes():
    return matrix_codes() | linear_specs().map(build) | linear_specs(minimum=True).map(build)


def codes():
    return st.one_of(linear_codes(), linear_codes(), classic_specs().map(build))


def random_code(ring, length, rows, seed=0, weight="hamming"):
    size = get_ring(ring).size
    matrix = np.random.default_rng(seed).integers(size, size=(rows, length))
    return linear_code(ring, matrix, weight=weight)
