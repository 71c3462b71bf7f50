"""The rules of a spec, its normal form and its hash."""

import hashlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexengine import SpecError, parse_spec
from tests.engine.strategies import SQUARE_ZERO, classic_specs, linear_specs, seeded

LEE = {"weight": "lee", "min": 2}
EVEN = {"weight": "hamming", "multiple_of": 2}
BASE = {"ring": "Z4", "length": 3, "property": LEE}


@pytest.mark.parametrize(
    ("spec", "canonical"),
    [
        (BASE, '{"length":3,"property":{"min":2,"weight":"lee"},"ring":"Z4"}'),
        (
            {"ring": "Z3", "length": 2, "property": {"weight": [0, 1.5, 2], "in": [3, "7/2", 1.5]}},
            '{"length":2,"property":{"in":["3/2",3,"7/2"],"weight":[0,"3/2",2]},"ring":"F3"}',
        ),
        (
            BASE | {"property": {"any": [EVEN, {"not": {"isotropic": True}}, {"sum_in_ideal": 2}]}},
            '{"length":3,"property":{"any":[{"multiple_of":2,"weight":"hamming"},'
            '{"not":{"isotropic":true}},{"sum_in_ideal":2}]},"ring":"Z4"}',
        ),
        (
            BASE | {"order": "0<2<1<3", "search": "first", "basis": ["110", "010", "001"]},
            '{"basis":[[1,1,0],[0,1,0],[0,0,1]],"length":3,"order":[0,2,1,3],'
            '"property":{"min":2,"weight":"lee"},"ring":"Z4","search":"first"}',
        ),
        (
            BASE | {"start": ["022"], "zero_satisfies": True, "self_orthogonal": True},
            '{"length":3,"property":{"min":2,"weight":"lee"},"ring":"Z4",'
            '"self_orthogonal":true,"start":[[0,2,2]],"zero_satisfies":true}',
        ),
        (
            BASE | {"construction": "classic", "words": EVEN, "basis": "standard"},
            '{"basis":"standard","construction":"classic","length":3,"property":{"min":2,'
            '"weight":"lee"},"ring":"Z4","words":{"multiple_of":2,"weight":"hamming"}}',
        ),
        (
            {
                "ring": {"add": [[0, 1], [1, 0]], "mul": [[0, 0], [0, 1]], "labels": ["no", "yes"]},
                "length": 1,
                "property": {"in_span": [["yes"]]},
            },
            '{"length":1,"property":{"in_span":[[1]]},'
            '"ring":{"add":[[0,1],[1,0]],"mul":[[0,0],[0,1]]}}',
        ),
    ],
)
def test_the_hash_never_changes(spec, canonical):
    assert parse_spec(spec).hash == hashlib.sha256(canonical.encode()).hexdigest()


@pytest.mark.parametrize(
    "change",
    [
        {"ring": "ℤ/4ℤ", "length": 3.0},
        {"length": "3", "property": {"MIN": "4/2", "Weight": " Lee "}},
        {"order": "0 < 1 < 2 < -1"},
        {"basis": ["001", "0 1 0", [1, 0, 0]]},
        {"basis": "Reverse", "zero_satisfies": False, "self_orthogonal": False, "start": None},
        {"search": "exhaustive", "construction": "linear", "Zero-Satisfies": False},
        {"limits": {"seconds": 5, "memory_bytes": 10**9}},
    ],
)
def test_spelling_defaults_and_limits_leave_the_hash(change):
    assert parse_spec(BASE | change).hash == parse_spec(BASE).hash


def test_the_order_of_members_leaves_the_hash():
    one = {"all": [LEE, {"any": [EVEN, {"weight": "lee", "in": [2, 4]}]}]}
    other = {"all": [{"any": [{"weight": "lee", "in": [4, 2.0, 4]}, EVEN]}, LEE]}
    assert parse_spec(BASE | {"property": one}).hash == parse_spec(BASE | {"property": other}).hash


def test_labels_and_the_identity_of_a_matrix_ring():
    spec = {"ring": "M2(F2)", "length": 2, "property": {"weight": "rank", "min": 2}}
    assert parse_spec(spec | {"basis": [["[[1,0],[0,1]]", 0], [0, 9]]}).basis == "standard"
    assert parse_spec(spec).order[:8] == (0, 6, 7, 9, 11, 13, 14, 1)


@seeded(150)
@given(st.one_of(linear_specs(), classic_specs()))
def test_a_normalized_spec_is_its_own_normal_form(document):
    normal = parse_spec(document).document
    assert parse_spec(normal).document == normal


@pytest.mark.parametrize(
    ("change", "pointer", "cause"),
    [
        ({"lenght": 3}, "/lenght", 'did you mean "length"'),
        ({"property": None}, "/property", "required"),
        ({"length": 2.7}, "/length", "from 1 to 65,536, got 2.7"),
        ({"length": True}, "/length", "got true"),
        ({"ring": "F4"}, "/property/weight", "F4 has no lee weight"),
        ({"property": {"weight": "lee"}}, "/property", "needs a condition"),
        ({"property": LEE | {"min": -1}}, "/property/min", "0 or more.*got -1"),
        ({"property": LEE | {"min": "1e999999"}}, "/property/min", "1e999999"),
        ({"property": LEE | {"weight": [1, 1, 2, 1]}}, "/property/weight/0", "must weigh 0"),
        ({"property": LEE | {"isotropic": True}}, "/property", 'Combine several with "all"'),
        ({"property": {"all": [LEE, {"not": 3}]}}, "/property/all/1/not", "an object, got 3"),
        ({"order": [0, 1, 1, 3]}, "/order", "1 is repeated and 2 is missing"),
        ({"order": "0<2<1<3"}, "/order", "not respectful.*put 1 before 2"),
        ({"ring": SQUARE_ZERO, "property": EVEN}, "/ring", r"\{0, 2, 4, 6\} has no single"),
        ({"basis": ["100", "010", "002"]}, "/basis", "no basis"),
        ({"basis": ["100", "01", "001"]}, "/basis/1", "3 entries, got 2"),
        ({"basis": ["100", "040", "001"]}, "/basis/1/1", 'from 0 to 3.*got "4"'),
        ({"ring": "Z12", "start": ["110"]}, "/start/0", "two ways"),
        ({"ring": "F4", "property": EVEN, "start": [[-1, 1, 0]]}, "/start/0/0", "Z_m only"),
        ({"start": ["011"], "search": "first"}, "/search", "exhaustive"),
        ({"start": ["022"]}, "/start", "not free"),
        ({"start": ["011"], "self_orthogonal": True}, "/start", "row 0 times row 0"),
        ({"ring": "M2(F2)", "property": EVEN, "self_orthogonal": True}, "/self_orthogonal", "comm"),
        ({"construction": "classic", "zero_satisfies": True}, "/zero_satisfies", "no meaning"),
        ({"words": EVEN}, "/words", "classic"),
        ({"limits": {"seconds": 0}}, "/limits/seconds", "above 0"),
    ],
)
def test_a_bad_spec_names_the_field_and_the_cause(change, pointer, cause):
    with pytest.raises(SpecError, match=cause) as caught:
        parse_spec(BASE | change)
    assert caught.value.pointer == pointer
