"""Codes that a spec gives outright: "span" and "words"."""

import itertools

import numpy as np
import pytest

import lexengine
from lexengine import SpecError, StartError, build, parse_spec
from lexengine.search import given

ROWS = [[1, 1, 1, 1], [0, 2, 0, 2], [2, 2, 2, 2], [0, 0, 2, 2]]
SPAN = {"construction": "span", "ring": "Z4", "start": ROWS}
WORDS = {"construction": "words", "ring": "F3", "codewords": ["120", "011", "202"]}


def lee(least):
    return {"weight": "lee", "min": least}


def test_a_span_is_its_rows_and_no_more():
    code = build(SPAN | {"weight": "lee"})
    shown = code.to_json()
    assert (shown["size"], shown["module_type"], shown["maximal"]) == ("16", "4^1 2^2", None)
    assert (shown["gains"], shown["minimum_weight"]) == ([4, 2, 1, 2], 4)
    assert shown["spec"] == SPAN | {"length": 4, "weight": "lee"}
    assert lexengine.Code.from_bytes(parse_spec(shown["spec"]), code.to_bytes()).to_json() == shown
    assert code.decode(["1101"]).codewords.tolist() == [[1, 1, 1, 1]]
    assert lexengine.plan(SPAN).method == "given"


def test_no_rows_span_the_zero_word():
    assert build(SPAN | {"start": [], "length": 3}).words().tolist() == [[0, 0, 0]]


def test_a_weight_that_the_property_names_is_left_out_of_the_hash():
    stated = SPAN | {"property": lee(4)}
    assert parse_spec(stated | {"weight": "lee"}).hash == parse_spec(stated).hash
    assert parse_spec(SPAN | {"weight": "hamming"}).hash == parse_spec(SPAN).hash
    assert parse_spec(stated | {"weight": "hamming"}).hash != parse_spec(stated).hash


@pytest.mark.parametrize("more", [{}, {"max": 8}])
@pytest.mark.parametrize("few_entries", [0, 1 << 16])
def test_the_property_of_a_span_is_checked(few_entries, more, monkeypatch):
    monkeypatch.setattr(given, "_FEW_ENTRIES", few_entries)
    code = build(SPAN | {"property": lee(4) | more})
    with pytest.raises(StartError) as caught:
        build(SPAN | {"property": lee(5) | more})
    witness = caught.value.witness
    assert witness in code and sum(min(x, 4 - x) for x in witness) == 4


def test_words_keep_their_order():
    code = build(WORDS | {"property": {"weight": "hamming", "min": 3}})
    assert code.words().tolist() == code.to_json()["codewords"] == [[1, 2, 0], [0, 1, 1], [2, 0, 2]]
    assert (code.linear, code.minimum_weight()) == (False, 3)
    assert lexengine.Code.from_bytes(code.spec, code.to_bytes()).to_json() == code.to_json()


def test_words_in_any_order_may_turn_out_linear():
    for words in itertools.permutations(["000", "111", "222"]):
        assert build(WORDS | {"codewords": words}).rank == 1


@pytest.mark.parametrize(
    ("spec", "pointer"),
    [
        (SPAN | {"basis": "standard"}, "/basis"),
        (SPAN | {"zero_satisfies": False}, "/zero_satisfies"),
        (SPAN | {"start": None}, "/start"),
        (SPAN | {"start": []}, "/length"),
        (SPAN | {"length": 5}, "/start/0"),
        (SPAN | {"start": ["1000"], "self_orthogonal": True}, "/start"),
        (WORDS | {"codewords": ["120", "011", "120"]}, "/codewords/2"),
        (WORDS | {"codewords": np.zeros((0, 3), int), "length": 3}, "/codewords"),
        (WORDS | {"words": {"weight": "hamming", "min": 3}}, "/codewords/0"),
        (
            WORDS | {"codewords": ["0", "2"], "property": {"weight": [0, 1, 2], "min": 2}},
            "/codewords/1",
        ),
        ({"ring": "Z4", "length": 3, "property": lee(2), "weight": "lee"}, "/weight"),
    ],
)
def test_refusals(spec, pointer):
    with pytest.raises(SpecError) as caught:
        build(spec)
    assert caught.value.pointer == pointer
