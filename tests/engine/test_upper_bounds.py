"""Upper bounds: no code passes one, and they have their published values."""

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog
from scipy.special import comb

from lexengine import build, get_ring
from lexengine.hunts import codetables_url, upper_bound
from lexengine.hunts.ceilings import johnson
from lexengine.hunts.delsarte import certified, delsarte
from lexengine.rings import get_weight
from tests.engine import brute
from tests.engine.strategies import classic_specs, seeded


def bound(ring, weight, length, distance, linear=True):
    ring = get_ring(ring)
    return upper_bound(ring, get_weight(ring, weight), length, distance, linear)


@seeded(200)
@given(brute.matrix_codes() | classic_specs().map(build))
def test_no_code_passes_its_bound(code):
    words, weight = brute.words_of(code), code.weight
    if 1 < len(words) <= 400:
        distances = weight.steps[brute.differences(code.ring, words, words)].sum(axis=2)
        distance = int(distances[~np.eye(len(words), dtype=bool)].min()) * weight.unit
        of_any = upper_bound(code.ring, weight, code.length, distance, False).size
        of_its_kind = upper_bound(code.ring, weight, code.length, distance, code.linear).size
        assert len(words) <= of_its_kind <= of_any


@pytest.mark.parametrize(
    ("parameters", "size", "by"),
    [
        (("F2", "hamming", 23, 7), 4096, "sphere-packing"),
        # Nordstrom and Robinson's code, its shortening, and the octacode whose image it is.
        (("F2", "hamming", 16, 6, False), 256, "Delsarte"),
        (("F2", "hamming", 13, 5, False), 64, "Delsarte"),
        (("Z4", "lee", 8, 6), 256, "Gray image"),
        (("F2", "hamming", 13, 5), 32, "residual code"),
        (("F2", "hamming", 14, 8), 8, "Plotkin"),
        (("F4", "hamming", 9, 5), 4**4, "Griesmer"),
        (("F7", "hamming", 8, 4), 7**5, "Singleton"),
        (("F2", "hamming", 12, 6, False), 24, "Plotkin"),
        (("F2", "hamming", 65535, 3), 2 ** (65535 - 16), "sphere-packing"),
        (("F3", "hamming", 4, 5), 1, "heaviest"),
    ],
    ids=lambda value: "" if isinstance(value, int) else None,
)
def test_known_values(parameters, size, by):
    found = bound(*parameters)
    assert found.size == size and by in found.by


def test_a_bound_for_linear_codes_is_not_given_for_others():
    # {000, 044, 404, 440} has a Euclidean distance of 32 over Z9.
    assert bound("Z9", "euclidean", 3, 27).size == 3 < bound("Z9", "euclidean", 3, 27, False).size


@pytest.mark.parametrize("letters", [2, 3, 4])
def test_the_programme_agrees_with_another_solver(letters):
    for length in range(4, 13):
        k, i, j = np.ogrid[1 : length + 1, : length + 1, : length + 1]
        terms = (-1) ** j * float(letters - 1) ** (k - j) * comb(i, j) * comb(length - i, k - j)
        values = terms.sum(axis=2)
        for distance in range(2, length + 1, 2 if letters == 2 else 1):
            columns = values[:, distance :: 2 if letters == 2 else 1]
            best = 1 - linprog(-np.ones(columns.shape[1]), -columns, values[:, 0]).fun
            assert delsarte(letters, length, distance) == int(best * (1 + 1e-10))


def test_a_false_certificate_proves_nothing():
    values = np.array([[4, 6], [0, -2], [-4, 6]], object)  # length 4, distances 2 and 4
    assert certified(values, [2, 1]) == 8
    assert certified(values, [1, 1]) is None and certified(values, [1, -1]) is None


def test_johnsons_bound_is_met_by_steiner_systems():
    assert johnson(2, 7, 4, 3).size == johnson(2, 7, 3, 4).size == 7
    assert johnson(2, 24, 8, 8).size >= 759 and johnson(2, 16, 4, 4).size == 140
    assert johnson(3, 4, 3, 3).size == 8  # the nonzero words of the tetracode


def test_only_what_the_public_tables_cover_is_linked():
    def url(ring, weight, length, size):
        return codetables_url(get_ring(ring), get_weight(get_ring(ring), weight), length, size)

    assert url("F9", "hamming", 29, 9**19).endswith("BKLC.php?q=9&n=29&k=19")
    assert url("F11", "hamming", 9, 11) is url("F5", "lee", 9, 5) is None
    assert url("Z4", "hamming", 9, 4) is url("F2", "hamming", 257, 2) is None
    assert url("F2", "hamming", 9, 20) is url("F2", "hamming", 9, 1) is None
