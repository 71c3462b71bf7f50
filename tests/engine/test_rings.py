"""Named rings, rings by tables, their ideals and weights, and spans over them."""

from fractions import Fraction
from itertools import product

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexengine import SpecError, get_ring
from lexengine.base.primes import prime_power
from lexengine.linalg.modules import Span, inverse, left_kernel
from lexengine.rings.catalog import describe, families
from lexengine.rings.conway import conway_polynomial
from lexengine.rings.weights import get_weight
from tests.engine.strategies import RINGS, SQUARE_ZERO, bases, seeded, spaces, vectors

SMALL = [*RINGS, "Nim16", "M2(F2) x F2", "F2[x]/(x^3+1)", "F2[u]/(u^2)[v]/(v^2)"]
each_small_ring = pytest.mark.parametrize("given", SMALL, ids=lambda r: str(r)[:24])


@pytest.mark.parametrize("name", [name for f in families() for name in f["examples"]])
def test_every_family_obeys_the_axioms_and_reads_its_own_name(name):
    ring = get_ring(name)
    assert get_ring(ring.name).name == ring.name == name
    add, mul, x = ring.add, ring.mul, np.arange(ring.size)
    a, b, c = np.random.default_rng(0).integers(ring.size, size=(3, 20_000))
    assert (mul[mul[a, b], c] == mul[a, mul[b, c]]).all()
    assert (mul[a, add[b, c]] == add[mul[a, b], mul[a, c]]).all()
    assert (mul[add[a, b], c] == add[mul[a, c], mul[b, c]]).all()
    assert (mul[ring.one] == x).all() and not add[x, ring.neg].any()


def test_every_conway_polynomial_is_the_published_one():
    powers = [prime_power(q) for q in range(2, 4097)]
    for p, degree in (power for power in powers if power and power[1] > 1):
        published = galois.conway_poly(p, degree).coeffs.tolist()
        assert conway_polynomial(p, degree) == tuple(published[::-1]), (p, degree)


@pytest.mark.parametrize("size", [4, 8, 9, 25])
def test_fields_are_numbered_as_in_galois(size):
    x, ring = galois.GF(size, compile="python-calculate").elements, get_ring(f"F{size}")
    assert (x[:, None] * x).tolist() == ring.mul.tolist()
    assert (x[:, None] + x).tolist() == ring.add.tolist()


def test_nim_products_follow_the_mex_rule():
    table = np.zeros((16, 16), int)
    for a, b in product(range(16), repeat=2):
        options = table[:a, b, None] ^ table[a, :b] ^ table[:a, :b]
        table[a, b] = min({*range(17)} - {*options.ravel().tolist()})
    assert get_ring("Nim16").mul.tolist() == get_ring("Nim256").mul[:16, :16].tolist()
    assert get_ring("Nim16").mul.tolist() == table.tolist()


@pytest.mark.parametrize(
    ("name", "a", "b", "expected"),
    [
        ("GR(4,2)", 4, 4, 15),  # a^2 = 3a + 3
        ("GR(4,3)", 4, 16, 45),  # the Hensel lift x^3 + 2x^2 + x + 3
        ("Z4[x]/(x^2+2)", 4, 4, 2),
        ("F4[u;frobenius]/(u^2)", 4, 2, 12),  # u a = a^2 u
        ("F4[u;frobenius]/(u^2)", 2, 4, 8),
        ("M2(F2)", 4, 2, 8),  # E12 E21 = E11
        ("Z4 x F3", 8, 11, 7),  # (2, 2)(3, 2) = (2, 1)
    ],
)
def test_numbering(name, a, b, expected):
    assert get_ring(name).mul[a, b] == expected


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("Z4", ["z4", "Z_4", "Z/4Z", "Zmod(4)", "ℤ₄", " Z 4 ", r"\mathbb{Z}_4"]),
        ("F4", ["GF(4)", "gf(2^2)", "𝔽₄"]),
        ("F7", ["Z7", "GF(7)"]),
        ("F2[u]/(u^2)", ["F2+uF2", "Z2[x]/(x²)", "GF(2)[t]/<t**2>"]),
        ("Z4 x F3", ["Z4×Z3", "z4xf3"]),
        ("Z4[x]/(x^2+2)", ["Z4[y]/(y^2-2)"]),
    ],
)
def test_spellings(name, spellings):
    assert {get_ring(spelling).name for spelling in spellings} == {name}


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Y4", "nearest name is Z4"),
        ("F6", "prime power"),
        ("Z1", "at least 2"),
        ("Z4097", "more than 4,096"),
        ("M9(M9(F2))", "more than 4,096"),
        ("Z2^3", "two ways"),
        ("F2+vF2", "write the one you mean"),
        ("Z4[x]/(2x^2+1)", "monic"),
        ("M2(F2)[x]/(x^2)", "not commutative"),
    ],
)
def test_bad_names(name, cause):
    with pytest.raises(SpecError, match=cause):
        get_ring(name)


def test_any_slip_in_a_table_is_found():
    for name, a, b in product(("add", "mul"), range(8), range(8)):
        table = np.array(SQUARE_ZERO[name])
        table[a, b] ^= 1 + (a + b) % 7
        with pytest.raises(SpecError, match="not a ring with identity"):
            get_ring(SQUARE_ZERO | {name: table.tolist()})


@each_small_ring
def test_the_lattice_of_left_ideals(given):
    ring = get_ring(given)
    principal = {frozenset(ring.mul[:, x].tolist()) for x in range(ring.size)}
    ideals = set(principal)
    for _ in range(3):
        ideals |= {frozenset(ring.add[np.ix_([*i], [*j])].flat) for i in ideals for j in principal}
    described = describe(ring)
    listed = [frozenset(ideal["elements"]) for ideal in described["left_ideals"]]
    assert len(listed) == len(ideals) and set(listed) == ideals
    assert described["principal"] == (ideals == principal)
    for ideal, entry in zip(listed, described["left_ideals"], strict=True):
        below = [other for other in listed if other < ideal]
        covered = {other for other in below if not any(other < k for k in below)}
        assert {listed[k] for k in entry["covers"]} == covered
        generator = entry["generator"]
        assert ideal not in principal if generator is None else {*ring.mul[:, generator]} == ideal


@each_small_ring
def test_definition_2_8_the_homogeneous_weight(given):
    ring = get_ring(given)
    weights, by_ideal = get_weight(ring, "homogeneous").values, {}
    assert weights[0] == 0
    for x in range(1, ring.size):
        ideal = frozenset(ring.mul[:, x].tolist())
        assert sum(weights[y] for y in ideal) == len(ideal)
        assert by_ideal.setdefault(ideal, weights[x]) == weights[x]


@pytest.mark.parametrize(
    ("name", "weight", "values"),
    [
        ("Z3", "homogeneous", [0, Fraction(3, 2), Fraction(3, 2)]),
        ("Z6", "lee", [0, 1, 2, 3, 2, 1]),
        ("F2+uF2", "euclidean", [0, 1, 4, 1]),
        ("Z6", "units", [0, 1, 0, 0, 0, 1]),
        ("M2(F2)", "rank", [0, 1, 1, 1, 1, 1, 2, 2, 1, 2, 1, 2, 1, 2, 2, 1]),
        ("Z3", [0, 1.25, "2/6"], [0, Fraction(5, 4), Fraction(1, 3)]),
    ],
)
def test_definition_2_7_weights(name, weight, values):
    assert get_weight(get_ring(name), weight).values == values


@seeded(150)
@given(spaces(vectors_at_most=600), st.data())
def test_spans_kernels_and_inverses(space, data):
    _, ring, length = space
    rows = np.array(data.draw(st.lists(vectors(ring, length), min_size=1, max_size=2)))
    everything = np.array([*product(range(ring.size), repeat=length)])
    scalars = np.array([*product(range(ring.size), repeat=len(rows))])
    images = ring.matmul(scalars, rows)
    words, span = {*map(tuple, images.tolist())}, Span(ring, rows)
    assert {*map(tuple, everything[span.contains(everything)].tolist())} == words
    assert sorted(tuple(w) for block in span.words() for w in block.tolist()) == sorted(words)
    is_cyclic = any(len({*map(bytes, ring.mul[:, [*word]].copy())}) == len(words) for word in words)
    assert span.rank == (0 if len(words) == 1 else 1 if is_cyclic else 2)
    kernel = Span(ring, left_kernel(ring, rows))
    assert (kernel.contains(scalars) == ~images.any(axis=1)).all()
    if not isinstance(basis := data.draw(bases(ring, length)), str):
        back = inverse(ring, np.array(basis))
        assert (ring.matmul(ring.matmul(everything, np.array(basis)), back) == everything).all()
