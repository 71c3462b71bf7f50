"""Listing, encoding and decoding, each decoder against the definition."""

import itertools
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexengine import SpecError, lexicode, linear_code
from lexengine.codes.coding import decode_json, encode_json
from lexengine.codes.coding.nearest import compare_with_all
from lexengine.codes.coding.patterns import PatternSearch
from lexengine.codes.coding.trellis import Trellis
from tests.engine import brute
from tests.engine.brute import as_set, random_code, space, words_of
from tests.engine.strategies import seeded


def nearest(code, received):
    """The least of the lightest errors, its weight, and whether it is tied."""
    for errors in brute.differences(code.ring, received, words_of(code)):
        weights = code.weight.steps[errors].sum(axis=1)
        lightest = errors[weights == weights.min()].tolist()
        yield min(lightest), int(weights.min()), len(lightest) > 1


def with_errors(code, count, entries, seed=0):
    random, ring = np.random.default_rng(seed), code.ring
    messages = random.integers(ring.size, size=(count, len(code.rows)))
    sent = code.encode(messages)
    received = sent.copy()
    for word in received:
        places = random.choice(code.length, entries, replace=False)
        word[places] = ring.add[word[places], random.integers(1, ring.size, entries)]
    return messages, sent, received


@seeded(300)
@given(brute.linear_codes(), st.integers(0, 99))
def test_words_are_numbered_by_their_least_messages(code, start):
    ring, words, count = code.ring, code.words(), len(code.rows)
    assert len(words) == code.size
    assert as_set(words) == as_set(words_of(code))
    assert np.array_equal(code.words(start, 7), words[start : start + 7])
    if ring.size**count <= 5000:
        messages = space(ring, count)[:, ::-1]
        encoded = code.encode(messages)
        assert np.array_equal(encoded, ring.matmul(messages, code.rows.dense()))
        first = np.sort(np.unique(encoded, axis=0, return_index=True)[1])
        assert np.array_equal(encoded[first], words)
        assert np.array_equal(code.decode(words).messages, messages[first]) or not all(
            code.weight.steps[1:]
        )


@seeded(300)
@given(brute.codes(), st.integers(0, 99))
def test_every_decoder_finds_the_nearest_word(code, seed):
    ring, steps = code.ring, code.weight.steps
    received = np.random.default_rng(seed).integers(ring.size, size=(12, code.length), dtype="u2")
    if not code.size:
        assert code.decode(received).outcomes == ["failed"] * 12
        return
    expected = list(nearest(code, received))
    answers = [
        compare_with_all(ring, steps, received, np.array_split(words_of(code), min(3, code.size)))
    ]
    if code.linear:
        answers.append(Trellis(code.systematic, steps).decode(received))
    if code.linear and steps[1:].all():
        search = PatternSearch(code.systematic, steps, math.inf)
        answers.append(search.decode(received, 1 << 50, lambda words, each: None))
    for found in answers:
        assert list(zip(found.errors.tolist(), found.steps, found.ties, strict=True)) == expected
    decoded = code.decode(received, radius=1)
    for k, (error, weight, is_tied) in enumerate(expected):
        if weight * code.weight.unit > 1:
            assert (decoded.outcomes[k], decoded.distances[k]) == ("failed", None)
            continue
        assert decoded.outcomes[k] == ("tie" if is_tied else "unique")
        assert decoded.distances[k] == weight * code.weight.unit
        assert ring.add[decoded.codewords[k], error].tolist() == received[k].tolist()
        assert np.array_equal(code.encode([decoded.messages[k]])[0], decoded.codewords[k])


def test_the_golay_code_corrects_any_three_errors_and_ties_on_four():
    golay, message = lexicode("F2", 24, 8), [1, 0, 1, 1, 0, 0, 1, 0, 1, 1, 1, 0]
    sent = golay.encode([message])[0]
    for count in range(5):
        places = itertools.combinations(range(24), count)
        found = golay.decode([sent ^ np.isin(range(24), wrong) for wrong in places])
        assert set(found.distances) == {count}
        assert set(found.outcomes) == {"tie" if count == 4 else "unique"}
        assert count == 4 or (found.messages == message).all()


@pytest.mark.parametrize(
    ("ring", "length", "distance", "fields", "entries"),
    [
        ("F2", 65535, 3, {}, 1),
        ("F2", 700, 5, {"basis": "standard"}, 2),
        ("F2", 56, 10, {}, 4),
        ("F3", 300, 3, {"order": [1, 2, 0]}, 1),
        ("Z4", 40, 5, {"zero_satisfies": True}, 2),
        ("F4", 22, 6, {}, 2),
    ],
)
def test_large_codes_correct_what_their_distance_promises(ring, length, distance, fields, entries):
    code = lexicode(ring, length, distance, **fields)
    messages, sent, received = with_errors(code, 4, entries)
    found = code.decode(received)
    assert found.outcomes == ["unique"] * 4
    assert np.array_equal(found.codewords, sent)
    assert np.array_equal(found.messages, messages) or not code.free
    assert np.array_equal(code.encode(found.messages), sent)
    assert sent[0] in code and received[0] not in code


def test_past_its_reach_decoding_fails_and_says_how_far_it_looked():
    code = random_code("F2", 120, 40)
    near, far = (with_errors(code, 1, entries)[2][0].tolist() for entries in (3, 30))
    found = decode_json(code, {"words": [near, far]})
    assert found["outcomes"] == ["unique", "failed"]
    assert (found["distances"], found["codewords"][1], found["messages"][1]) == (
        [3, None],
        None,
        None,
    )
    assert 3 <= found["radius"] < 30


def test_many_words_near_a_code_with_many_words_need_no_comparison():
    code = random_code("F2", 70, 19)
    _, sent, received = with_errors(code, 300, 3)
    found = decode_json(code, {"words": received.tolist()})
    assert (found["codewords"], found["radius"]) == (sent.tolist(), None)
    with pytest.raises(SpecError, match=r"send \d+ or fewer at a time"):
        decode_json(code, {"words": with_errors(code, 300, 20)[2].tolist()})


@pytest.mark.parametrize(
    ("ring", "length", "rank", "radius"),
    [("Z4", 24, 13, None), ("Z4", 24, 13, 4), ("F2", 70, 14, None), ("F2", 60, 52, None)],
)
def test_the_number_in_a_refusal_is_one_and_is_accepted(ring, length, rank, radius):
    code, work = random_code(ring, length, rank), 2e7
    words = np.random.default_rng(0).integers(code.ring.size, size=(12_000, length)).tolist()

    def advice(count):
        with pytest.raises(SpecError) as refusal:
            decode_json(code, {"words": words[:count], "radius": radius}, work)
        return int(re.search(r"send ([\d,]+) or fewer", str(refusal.value))[1].replace(",", ""))

    most = advice(12_000)
    assert advice(9_000) == most
    for sent in (words[:most], words[-most:]):
        assert len(decode_json(code, {"words": sent, "radius": radius}, work)["outcomes"]) == most


def test_far_words_are_refused_from_a_sample_and_a_few_among_near_ones_are_not(monkeypatch):
    code, sizes, decode = random_code("Z4", 24, 13), [], PatternSearch.decode

    def counted(search, words, *more):
        sizes.append(len(words))
        return decode(search, words, *more)

    monkeypatch.setattr(PatternSearch, "decode", counted)
    far, near = (with_errors(code, 10_000, entries)[2].tolist() for entries in (18, 1))
    with pytest.raises(SpecError, match="or fewer at a time"):
        decode_json(code, {"words": far, "weight": "lee"})
    assert sum(sizes) < 100
    mixed = {"words": far[:10] + near[10:], "weight": "lee"}
    assert len(decode_json(code, mixed)["outcomes"]) == 10_000


def test_words_of_a_huge_code_by_index():
    code = lexicode("F2", 4096, 4)
    index = 2**4000 + 2**70 - 1
    bits = [[n >> k & 1 for k in range(code.rank)] for n in (index, index + 1)]
    assert np.array_equal(code.words(index, 2), np.array(bits) @ code.generator_matrix % 2)
    assert len(code.words(code.size - 1, 5)) == 1
    assert len(code.words(code.size + 1, 5)) == 0
    with pytest.raises(SpecError, match="give a count"):
        code.words()


def test_a_classic_codes_message_is_an_index():
    code = lexicode("F5", 4, 3, construction="classic", order=[0, 1, 2, 4, 3])
    assert encode_json(code, {"messages": [[1], 5]}) == {"codewords": [[0, 1, 1, 1], [1, 0, 1, 2]]}
    assert decode_json(code, {"words": ["1013"]})["messages"] == [[5]]
    with pytest.raises(SpecError, match="from 0 to 16"):
        code.encode([17])


@pytest.mark.parametrize(
    ("action", "body", "pointer", "words"),
    [
        (encode_json, {}, "/messages", "required"),
        (encode_json, {"messages": [[1, 2, 3]]}, "/messages/0", "must have 2 entries"),
        (encode_json, {"messages": [[1, 4]]}, "/messages/0/1", "element of Z4"),
        (encode_json, {"messages": [[0, 0]] * 10**6}, "/messages", "at most"),
        (decode_json, {"words": "0123"}, "/words", "must be a list"),
        (decode_json, {"words": [[0] * 4] * 10**6}, "/words", "or fewer"),
        (decode_json, {"words": [], "radius": -1}, "/radius", "0 or more"),
        (decode_json, {"words": [], "weight": "rank"}, "/weight", "no rank weight"),
    ],
)
def test_a_bad_body_names_its_field(action, body, pointer, words):
    with pytest.raises(SpecError, match=words) as caught:
        action(linear_code("Z4", ["1111", "0202"]), body)
    assert caught.value.pointer == pointer


def test_no_words_and_no_rows():
    code = linear_code("Z4", [], length=2)
    assert encode_json(code, {"messages": [[]]}) == {"codewords": [[0, 0]]}
    assert encode_json(code, {"messages": []}) == {"codewords": []}
    assert decode_json(code, {"words": []})["codewords"] == []
    assert decode_json(code, {"words": [[1, 2]], "weight": "lee"})["distances"] == [3]
