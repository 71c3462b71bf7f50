"""What a code is: its matrices and the facts in its JSON, against the definitions."""

import itertools
import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexengine import SpecError, build, get_ring, lexicode, linear_code
from lexengine.base.polynomials import power_product
from lexengine.codes.facts import facts
from lexengine.linalg.linear import is_frobenius
from lexengine.linalg.modules import Span
from tests.engine import brute
from tests.engine.brute import as_set, dots, space, span, words_of
from tests.engine.strategies import PRINCIPAL, SQUARE_ZERO, TRIANGULAR, seeded


@seeded(300)
@given(brute.linear_codes())
def test_size_rank_and_minimal_generators(code):
    ring, words = code.ring, words_of(code)
    fewest = code.minimal_generators
    assert code.size == len(words)
    assert as_set(span(ring, fewest)) == as_set(words)
    assert len(fewest) == code.rank == Span(ring, code.rows.dense()).rank
    assert code.free == (len(words) == ring.size**code.rank)
    if 0 < code.rank <= 2:
        assert (code.rank == 1) == any(len(span(ring, w[None])) == len(words) for w in words[:200])
    if code.module_type is not None:
        parts = [tuple(map(int, part.split("^"))) for part in code.module_type.split()]
        assert math.prod(size**count for size, count in parts) == code.size
        assert sum(count for _, count in parts) == code.rank
    assert code.module_type is not None or not ring.ideals.all_principal


@pytest.mark.parametrize(
    ("ring", "rows", "expected"),
    [
        ("Z4", ["1111", "0202", "0022"], "4^1 2^2"),
        ("Z4", ["21"], "4^1"),
        ("Z4", ["00"], "4^0"),
        ("Z8", ["100", "020", "004", "024"], "8^1 4^1 2^1"),
        ("Z6", ["200", "030", "002"], "6^1 3^1"),
        ("Z12", [[6, 0], [0, 4]], "6^1"),
        ("GR(4,2)", [[1, 0], [0, 2]], "16^1 4^1"),
        ("M2(F2)", [[8, 0, 0], [0, 8, 0], [0, 0, 1]], "16^1 4^1"),
        ("M2(Z4)", [[64, 0], [0, 128]], "64^1"),
        (SQUARE_ZERO, [[2, 4]], None),
    ],
)
def test_module_type(ring, rows, expected):
    assert linear_code(ring, rows).module_type == expected


@seeded(300)
@given(brute.linear_codes())
def test_parity_checks_and_duality(code):
    ring, words, vectors = code.ring, words_of(code), space(code.ring, code.length)
    generators = Span(ring, code.rows.dense()).generators
    dual = vectors[~dots(ring, generators, vectors).any(axis=0)]
    checks = code.matrix_rows("dual").dense()
    assert as_set(span(ring.opposite, checks)) == as_set(dual)
    assert len(checks) == Span(ring.opposite, checks).rank
    passing = vectors[~dots(ring, vectors, checks).any(axis=1)]
    if len(passing) == len(words):
        assert np.array_equal(code.parity_check_matrix, checks)
    else:
        assert not is_frobenius(ring)
        with pytest.raises(SpecError, match="not a Frobenius ring"):
            code.export("json", "parity_check")
    found = facts(code)
    assert found["self_orthogonal"] == (as_set(words) <= as_set(dual))
    assert found["self_dual"] == (as_set(words) == as_set(dual))


def test_a_code_that_no_checks_describe():
    code = linear_code(SQUARE_ZERO, [[2]])
    with pytest.raises(SpecError, match="no parity-check matrix"):
        code.export("json", "parity_check")
    assert facts(linear_code(SQUARE_ZERO, [[2], [4]]))["self_dual"] is True
    rings = (SQUARE_ZERO, TRIANGULAR, "Z4[x]/(x^2)", "M2(Z4)")
    assert [is_frobenius(get_ring(ring)) for ring in rings] == [False, False, True, True]


@seeded(300)
@given(brute.linear_codes(), st.integers(0, 99))
def test_the_echelon_form_depends_on_the_code_alone(code, seed):
    ring, words, echelon = code.ring, words_of(code), code.echelon_form
    assert as_set(span(ring, echelon)) == as_set(words)
    shuffled = np.random.default_rng(seed).permutation(words)
    other = np.vstack([shuffled[:6], code.rows.dense()[::-1]])
    assert np.array_equal(linear_code(ring, other).echelon_form, echelon)
    begins = (echelon != 0).argmax(axis=1)
    assert (np.diff(begins) >= ring.ideals.all_principal).all()
    for column in set(begins.tolist()):  # Howell's property
        later = words[~words[:, :column].any(axis=1)]
        assert as_set(span(ring, echelon[begins >= column])) == as_set(later)


def test_howells_own_example():
    code = linear_code("Z12", [[8, 5, 5], [0, 9, 8], [0, 0, 10]])
    assert code.echelon_form.tolist() == [[4, 1, 0], [0, 3, 0], [0, 0, 1]]


@pytest.mark.parametrize("basis", ["reverse", "standard"])
@pytest.mark.parametrize(
    ("ring", "weight", "order"),
    [
        ("F2", "hamming", None),
        ("Z4", "lee", None),
        ("Z4", "lee", [1, 3, 2, 0]),
        ("Z6", "lee", None),
    ],
)
def test_the_sparse_paths_agree_with_the_dense_ones(ring, weight, order, basis):
    code = lexicode(ring, 70, 4, weight=weight, basis=basis, order=order, zero_satisfies=True)
    dense = linear_code(ring, code.generator_matrix)
    assert code.leads is not None
    assert (code.rank, code.module_type) == (
        Span(code.ring, code.rows.dense()).rank,
        dense.module_type,
    )
    assert np.array_equal(code.echelon_form, dense.echelon_form)
    assert linear_code(ring, code.minimal_generators).size == code.size
    assert not code.ring.matmul(code.generator_matrix, code.parity_check_matrix.T).any()
    assert linear_code(ring, code.parity_check_matrix).size * code.size == code.ring.size**70


@seeded(400)
@given(brute.codes())
def test_a_stated_minimum_weight_is_true_and_within_its_bounds(code):
    found, words, weight = facts(code), words_of(code), code.weight
    others = words if code.lists_words else words[:1]
    apart = brute.differences(code.ring, words, others)
    distances = weight.steps[apart[apart.any(axis=2)]].sum(axis=1)
    if found["minimum_weight"] is None:
        assert len(words) <= 1 or code.lists_words
        return
    assert Fraction(found["minimum_weight"]) == int(distances.min()) * weight.unit
    bounds = found["bounds"] or {}
    for name in ("singleton", "sphere_packing", "plotkin"):
        assert not bounds.get(name) or int(bounds[name]["size"]) >= code.size
    assert not bounds.get("griesmer") or bounds["griesmer"]["gap"] >= 0
    if bounds.get("gilbert_varshamov"):
        vectors = space(code.ring, code.length)
        ball = np.count_nonzero(weight.steps[vectors].sum(axis=1) < distances.min())
        assert int(bounds["gilbert_varshamov"]["size"]) == -(-len(vectors) // ball)


def test_a_minimum_weight_that_is_not_evident_is_null():
    assert facts(brute.random_code("F2", 60, 30))["minimum_weight"] is None


@pytest.mark.parametrize(
    ("ring", "length", "distance", "met"),
    [
        ("F2", 23, 7, {"sphere_packing"}),
        ("F2", 7, 3, {"sphere_packing", "griesmer"}),
        ("F2", 7, 4, {"plotkin", "griesmer"}),
        ("F4", 6, 4, {"singleton", "griesmer"}),
        ("F3", 4, 3, {"singleton", "sphere_packing", "plotkin", "griesmer"}),
    ],
)
def test_famous_codes_meet_their_bounds(ring, length, distance, met):
    bounds = lexicode(ring, length, distance).to_json()["bounds"]
    assert {name for name in bounds if bounds[name] and bounds[name]["met"]} == {
        *met,
        "gilbert_varshamov",
    }
    assert all(bounds[name]["gap"] == 0 for name in met)


def test_the_octacode():
    found = lexicode("Z4", 8, 6, weight="lee").to_json()
    assert (found["module_type"], found["minimum_weight"], found["weight"]) == ("4^4", 6, "lee")
    assert found["self_orthogonal"] and found["self_dual"] and found["type_ii"]
    image = {"alphabet": 2, "length": 16, "size": "256", "minimum_distance": 6, "linear": None}
    assert found["gray_image"] == image
    assert found["bounds"]["sphere_packing"]["size"] == str(2**16 // (1 + 16 + 120))
    assert found["bounds"]["griesmer"] is None


@pytest.mark.parametrize(
    ("ring", "rows", "expected"),
    [
        ("Z4", ["1111", "0202", "0022"], False),
        ("F2", ["11110000", "00111100", "00001111", "01010101"], True),
        ("F2", ["11"], False),
        ("F2[u]/(u^2)", ["1111", "0202", "0022"], True),
        ("F2[u]/(u^2)", ["2"], False),
        ("F3", ["1110", "0121"], None),
    ],
)
def test_type_ii_among_self_dual_codes(ring, rows, expected):
    found = facts(linear_code(ring, rows))
    assert (found["self_dual"], found["type_ii"]) == (True, expected)


def test_gray_images_over_other_rings():
    images = {ring: facts(linear_code(ring, [[1, 1]]))["gray_image"] for ring in PRINCIPAL}
    shapes = {
        ring: (image["alphabet"], image["length"], image["minimum_distance"])
        for ring, image in images.items()
        if image
    }
    assert shapes == {
        "Z4": (2, 4, 2), "F2[u]/(u^2)": (2, 4, 2), "Z8": (2, 8, 4), "Z9": (3, 6, 4),
        "F3[u]/(u^2)": (3, 6, 4), "GR(4,2)": (4, 8, 6), "Z4[x]/(x^2+2)": (2, 16, 8),
        "F4[u;frobenius]/(u^2)": (4, 8, 6),
    }  # fmt: skip


def test_sizes_are_those_of_the_shorter_codes():
    spec = {"ring": "Z4", "property": {"weight": "lee", "min": 4}, "zero_satisfies": True}
    code = build({**spec, "length": 9})
    sizes = [build({**spec, "length": n}).size for n in range(1, 10)]
    assert [code.size_at(n) for n in range(1, 10)] == sizes
    assert code.to_json()["sizes"] == list(map(str, sizes))
    assert math.prod(code.to_json()["gains"]) == code.size
    with pytest.raises(SpecError, match="from 1 to 9"):
        code.size_at(10)
    assert build({**spec, "length": 4, "start": ["1111"]}).to_json()["sizes"] is None


def test_the_longest_code_has_its_facts_and_matrices():
    code = lexicode("F2", 65536, 4, basis="standard")
    found = code.to_json()
    assert (found["minimum_weight"], found["module_type"], found["sizes"]) == (4, "2^65519", None)
    assert found["bounds"]["sphere_packing"]["gap"] == pytest.approx(1, abs=1e-4)
    checks, echelon = code.parity_check_matrix, code.matrix_rows("echelon")
    assert checks.shape == (17, 65536)
    assert len(echelon) == 65519
    for rows in (code.rows.dense(65500), echelon.dense(0, 20), echelon.dense(65500)):
        assert not (rows @ checks.T % 2).any()


def test_power_products():
    factors = [[1, 2, 1], [0, 1, -1], [3, 0, 0, -2], [2], [0, 0]]
    for exponents in itertools.product([0, 1, 4], repeat=len(factors)):
        product = np.ones(1, int)
        for factor, exponent in zip(factors, exponents, strict=True):
            for _ in range(exponent):
                product = np.convolve(product, factor)
        expected = np.pad(product, (0, 30))[:30].tolist()
        assert power_product(list(zip(factors, exponents, strict=True)), 30) == expected


def test_what_the_api_does_inline_loads_no_numba():
    script = """
import sys
from lexengine import analysis, linear_code
from lexengine.codes import facts
code = linear_code("Z4", ["1111", "0202"])
facts.facts(code), list(code.export("gap", "parity_check")), code.decode(["1101"]), code.words()
analysis.estimate(analysis.request_for(code, {"property": {"weight": "lee", "min": 2}}))
sys.exit("numba" in sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
