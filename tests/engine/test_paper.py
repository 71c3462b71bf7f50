"""The examples and theorems of Antrobus and Gluesing-Luerssen, by their numbers in the paper."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given

import lexengine
from lexengine import get_ring, parse_spec
from lexengine.linalg.modules import Span, identity
from lexengine.rings.orders import disrespect, from_linear_extension, level_set
from lexengine.search.reference import is_admissible, literal_search
from tests.engine.strategies import PRINCIPAL, SQUARE_ZERO, paper_specs, seeded

ISOTROPIC = {"isotropic": True}
STANDARD = {"basis": "standard"}
FREE, MAXIMAL = {"zero_satisfies": False}, {"zero_satisfies": True}
MATRIX_ORDER = [0, 9, 6, 7, 11, 13, 14, 12, 3, 15, 8, 2, 10, 4, 1, 5]  # Example 3.6(c)
SKEWED = {"basis": ["113", "331", "100"]}
IN_MAXIMAL_IDEAL = {"in_span": [[2], [4]]}


def at_least(weight, least):
    return {"weight": weight, "min": least}


def plane_or_line(x):
    return {"any": [{"in_span": [[x, 0, 0], [0, x, 0]]}, {"in_span": [[0, 0, 1]]}]}


# Ring, length, property, other fields, selected vectors, size.
EXAMPLES = {
    "5.1(a)": ("Z4", 4, ISOTROPIC, STANDARD, "2000 0200 0020 1111", 32),
    "5.1(b)": ("Z4", 4, ISOTROPIC, STANDARD | {"order": "0<2<1<3", "search": "first"},
               "2000 0200 0020 0002", 16),
    "5.2(a)": ("Z3", 1, at_least([0, 0, 1], 1), {}, "", 1),
    "5.2(b)": (SQUARE_ZERO, 1, IN_MAXIMAL_IDEAL, {"search": "first"}, "2", 2),
    "5.2(b), exhaustive": (SQUARE_ZERO, 1, IN_MAXIMAL_IDEAL, {"search": "exhaustive"}, "2 4", 4),
    "5.3(a), 1 first": ("Z4", 3, at_least("lee", 2), {"order": "1<0<2<3"}, "011 110", 16),
    "5.3(a), 0 last": ("Z4", 3, at_least("lee", 2), {"order": "1<3<2<0"}, "011 113", 16),
    "5.3(a)": ("Z4", 3, at_least("lee", 2), {}, "011 101", 16),
    "5.3(b)": ("F7", 3, plane_or_line(1), SKEWED, "550 100", 49),
    "5.3(b), reordered": ("F7", 3, plane_or_line(1), SKEWED | {"order": "0143256"}, "006", 7),
    "5.4(a), standard": ("F5", 3, plane_or_line(1), STANDARD, "100 010", 25),
    "5.4(a), reverse": ("F5", 3, plane_or_line(1), {}, "001", 5),
    "5.4(b), standard": ("Z4", 3, plane_or_line(2), STANDARD, "200 020", 4),
    "5.4(b), reverse": ("Z4", 3, plane_or_line(2), {}, "001", 4),
    "5.5(a)": ("Z4", 3, at_least("lee", 6), STANDARD, "", 1),
    "5.5(b)": ("Z4", 3, at_least("lee", 6), STANDARD | MAXIMAL, "222", 2),
    "5.6": ("Z4", 4, ISOTROPIC, STANDARD | FREE, "1111", 4),
    "5.7(a)": ("Z10", 3, at_least("homogeneous", 2), {}, "012", 10),
    "5.7(b)": ("Z10", 3, at_least("homogeneous", 2), MAXIMAL, "005 021 201", 50),
    "5.8(a)": ("F5", 4, ISOTROPIC, {}, "0012 1200", 25),
    "5.8(b)": ("F7", 4, ISOTROPIC, {}, "0123 1035", 49),
    "5.8(c)": ("Z9", 4, ISOTROPIC, {}, "0003 0030 0300 3000", 81),
    "5.8(c), free": ("Z9", 4, ISOTROPIC, FREE, "0114 1048", 81),
    "5.9": ("Z4", 5, {"weight": "euclidean", "multiple_of": 8}, {}, "00022 00202 02002 20002", 16),
    "5.10": ("Z4", 4, {"weight": "units", "max": 2}, {}, "0001 0010 0200 2000", 64),
    "5.11": ("M2(F2)", 3, at_least("rank", 2), {"order": MATRIX_ORDER}, "099 909", 256),
}  # fmt: skip


def written(vectors):
    return " ".join("".join(map(str, vector)) for vector in vectors)


@pytest.mark.parametrize("name", EXAMPLES)
def test_section_5(name):
    ring, length, condition, more, rows, size = EXAMPLES[name]
    spec = {"ring": ring, "length": length, "property": condition, **more}
    code = lexengine.build(spec)
    assert (written(code.generator_matrix), code.size) == (rows, size)
    assert written(row for row, _ in literal_search(code.spec)) == rows


@pytest.mark.parametrize("name", ["Z4", "Z6", "F2 x F2", "F2[u]/(u^2)"])
def test_definition_3_1(name):
    ring = get_ring(name)
    ideals = [set(ring.mul[:, x].tolist()) for x in range(ring.size)]
    pairs = [(x, y) for x, y in product(range(1, ring.size), repeat=2) if ideals[x] > ideals[y]]
    for order in permutations(range(ring.size)):
        first = [min(map(order.index, ring.mul[ring.units, x])) for x in range(ring.size)]
        witnesses = [(x, y) for x, y in pairs if first[x] > first[y]]
        assert disrespect(ring, order) in (witnesses or [None])


@pytest.mark.parametrize("name", PRINCIPAL)
def test_theorem_3_5(name):
    ring = get_ring(name)
    order = from_linear_extension(ring, ring.ideals.gamma[::-1].tolist(), zero_at=1)
    assert sorted(order) == [*range(ring.size)]
    sizes = [len(set(ring.mul[:, x].tolist())) for x in order if x]
    assert order[1] == 0 and sizes == sorted(sizes, reverse=True)


def test_example_3_6():
    z12 = get_ring("Z12")
    order = from_linear_extension(z12, (6, 4, 3, 2, 1), zero_at=11)
    assert order == (1, 5, 7, 11, 2, 10, 3, 9, 4, 8, 6, 0)
    with pytest.raises(ValueError, match=r"must put R\*6 before"):
        from_linear_extension(z12, (4, 3, 2, 6, 1))
    assert not any(disrespect(get_ring(f"Z{m}"), range(m)) for m in range(2, 40))
    assert disrespect(get_ring("M2(F2)"), MATRIX_ORDER) is None


def test_example_3_8():
    z4 = get_ring("Z4")
    basis = identity(z4, 3)
    natural = [v.tolist() for i in (1, 2, 3) for v in level_set(z4, range(4), basis[::-1], i)]
    assert natural == [[*v] for v in product(range(4), repeat=3)][1:]
    first, second, third = (written(level_set(z4, (1, 3, 2, 0), basis, i)) for i in (1, 2, 3))
    assert first == "100 300 200"
    assert second == "110 310 210 010 130 330 230 030 120 320 220 020"
    assert third.startswith("111 311 211 011 131 ") and third.endswith(" 002")


def words_of(code):
    """By brute force, so that nothing of the engine is trusted."""
    ring, words = code.spec.ring, np.zeros((1, code.length), np.uint16)
    for row in code.generator_matrix:
        sums = ring.add[ring.mul[:, None, row], words]
        words = np.unique(sums.reshape(-1, code.length), axis=0)
    return words


@seeded(100)
@given(paper_specs())
def test_theorem_4_3_every_nonzero_word_has_the_property(document):
    code = lexengine.build(document)
    words = words_of(code)
    assert len(words) == code.size
    assert code.spec.condition.holds(words[1:]).all()


@seeded(60)
@given(paper_specs())
def test_theorem_4_4_a_level_has_one_vector(document):
    spec = parse_spec(document)
    assert literal_search(replace(spec, search="exhaustive")) == literal_search(spec)
    assert parse_spec(document | {"search": "exhaustive"}).hash == spec.hash


@seeded(100)
@given(paper_specs())
def test_theorems_4_5_and_4_7_no_vector_can_be_added(document):
    code = lexengine.build(document)
    spec, words = code.spec, words_of(code)
    space = {*product(range(spec.ring.size), repeat=spec.length)}
    outside = np.array([*space - {*map(tuple, words.tolist())}], np.uint16)
    assert not any(is_admissible(spec, words, vector) for vector in outside)
    assert code.maximal == ("all" if spec.zero_satisfies else "free")


@seeded(100)
@given(paper_specs())
def test_theorem_4_6_the_selected_vectors_are_a_basis(document):
    code = lexengine.build(document | FREE)
    assert len(words_of(code)) == code.spec.ring.size ** len(code.generator_matrix)
    assert code.free and Span(code.spec.ring, code.generator_matrix).is_free
