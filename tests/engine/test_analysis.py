"""Analyses, each method of them, against the definitions."""

import math
import os
import subprocess
import sys
import threading
from collections import Counter
from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexengine import LimitExceeded, SpecError, analyze, build, lexicode, linear_code
from lexengine import analysis as engine
from lexengine.analysis import covering, listing, packed, parse_analysis
from lexengine.analysis.macwilliams import Transform
from lexengine.analysis.minimum import enclose_minimum
from lexengine.base.control import Run
from lexengine.base.errors import Stopped
from lexengine.rings.weights import get_weight
from lexengine.search.general import verify
from tests.engine import brute
from tests.engine.brute import as_set, random_code, space, span, words_of
from tests.engine.strategies import RINGS, TRIANGULAR, properties, seeded

LEE_6 = {"weight": "lee", "min": 6}


def ignore(done):
    assert 0 <= done <= 1


def span_weights(ring, rows, steps, run):
    words = listing.Listing(ring, rows, steps)
    for done in words.rounds(run):
        ignore(done)
    return words.counts


def distribution_of(words, steps):
    return dict(Counter(steps[words].sum(axis=1).tolist()))


def test_the_golay_code():
    found = analyze(lexicode("F2", 24, 8))
    assert found["weight_distribution"] == {
        "0": "1",
        "8": "759",
        "12": "2576",
        "16": "759",
        "24": "1",
    }
    assert (found["minimum_weight"], found["covering_radius"], found["self_dual"]) == (8, 4, True)
    assert (found["skipped"], found["limited"]) == ({}, False)


def test_the_octacode():
    found = analyze(build({"ring": "Z4", "length": 8, "property": LEE_6}))
    assert found["weight_distribution"] == {"0": "1", "6": "112", "8": "30", "10": "112", "16": "1"}
    assert (found["covering_radius"], found["gray_image"]["linear"]) == (4, False)


@pytest.mark.parametrize("ring", ["F2", "F4", "F8", "F9", "Z4"])
def test_the_cases_that_other_tools_get_wrong(ring):
    def summary(rows):
        found = analyze(linear_code(ring, rows, length=3))
        counts = {int(w): int(count) for w, count in found["weight_distribution"].items()}
        return found["rank"], found["minimum_weight"], found["covering_radius"], counts

    q = linear_code(ring, [[1]]).size
    assert summary([]) == summary([[0, 0, 0]] * 2) == (0, None, 3, {0: 1})
    whole = {w: math.comb(3, w) * (q - 1) ** w for w in range(4)}
    assert summary([[1, 0, 0], [1, 1, 0], [1, 1, 1], [0, 1, 0]]) == (3, 1, 0, whole)
    assert summary([[0, 1, 0]]) == (1, 1, 2, {0: 1, 1: q - 1})
    redundant = [[1, 1, 1], [0, 0, 0], [q - 1] * 3, [1, 1, 1]]
    assert summary(redundant) == (1, 3, min(2, q - 1), {0: 1, 3: q - 1})


@seeded(300)
@given(brute.codes(), st.data())
def test_an_analysis_agrees_with_the_definitions(code, data):
    ring, words = code.ring, words_of(code)
    weight = get_weight(ring, data.draw(brute.weights(ring)))
    found, steps = analyze(code, weight=weight.document), weight.steps
    assert found["skipped"] == {}
    assert {Fraction(w): int(count) for w, count in found["weight_distribution"].items()} == {
        total * weight.unit: count for total, count in distribution_of(words, steps).items()
    }
    apart = brute.differences(ring, words, words if code.lists_words else words[:1])
    distances = steps[apart[apart.any(axis=2)]].sum(axis=1).tolist()
    least = found["minimum_weight"] and Fraction(found["minimum_weight"]) / weight.unit
    assert least == min(distances, default=None)
    if len(words):
        away = steps[brute.differences(ring, space(ring, code.length), words)].sum(axis=2)
        assert Fraction(found["covering_radius"]) == int(away.min(axis=1).max()) * weight.unit
    if ring.name == "Z4" and code.linear:
        image = np.array([0, 1, 3, 2])[words]
        is_linear = as_set((image[:64, None] ^ image).reshape(-1, code.length)) <= as_set(image)
        assert len(words) > 64 or found["gray_image"]["linear"] == is_linear


@seeded(200)
@given(brute.matrix_codes(vectors_at_most=70_000), st.sampled_from([1, 20, 1 << 16]))
def test_every_method_agrees(code, few_words):
    ring, steps, run = code.ring, code.weight.steps, Run()
    words = code.words()
    counts = distribution_of(words, steps)
    least = min(steps[words[1:]].sum(axis=1).tolist(), default=None)
    with patch.object(listing, "_FEW_WORDS", few_words):
        assert span_weights(ring, code.rows.dense(), steps, run) == counts
    assert covering.radius_and_minimum(code, steps, run, ignore)[1] == least
    if transform := Transform.of(ring, code.weight):
        rows, tags = code.matrix_rows("dual").dense(), transform.tags(code.length)
        dual = span_weights(ring.opposite, rows, tags, run)
        assert transform.apply(dual, code.length, ignore) == counts


@pytest.mark.parametrize(
    ("ring", "length", "rows", "weight"),
    [
        ("F2", 44, 22, "hamming"), ("F3", 25, 13, "hamming"), ("Z4", 22, 11, "lee"),
        ("F9", 13, 6, "hamming"), ("Z6", 16, 8, "homogeneous"), ("Z9", 13, 7, "homogeneous"),
        ("M2(F2)", 10, 5, "rank"), ("F4[u;frobenius]/(u^2)", 10, 5, "homogeneous"),
    ],
)  # fmt: skip
def test_the_methods_agree_on_larger_codes_for_any_threads(ring, length, rows, weight, monkeypatch):
    monkeypatch.setattr(packed, "_MOST_SUMS", 300)
    matrix = random_code(ring, length, rows).generator_matrix
    table = linear_code(ring, matrix).ring
    matrix[-1] = table.mul[table.ideals.gamma[-1], matrix[-1]]
    code = linear_code(ring, matrix, weight=weight)
    steps, transform = code.weight.steps, Transform.of(table, code.weight)
    counts = span_weights(table, code.rows.dense(), steps, Run(threads=1))
    checks, run = code.matrix_rows("dual").dense(), Run(threads=3)
    dual = span_weights(table.opposite, checks, transform.tags(length), run)
    assert transform.apply(dual, length, ignore) == counts
    assert sum(counts.values()) == code.size
    least = sorted(counts)[1]
    assert covering.radius_and_minimum(code, steps, run, ignore)[1] == least
    assert enclose_minimum(table, matrix, steps, run)[:2] == (least, least)


def test_macwilliams_is_not_used_where_it_does_not_hold():
    for ring, weight in (("Z8", "lee"), (RINGS[-3], "hamming"), (RINGS[-2], "hamming")):
        code = linear_code(ring, [[1]], weight=weight)
        assert Transform.of(code.ring, code.weight) is None


def test_a_long_hamming_code_by_its_dual():
    n = 1023
    counts = lexicode("F2", n, 3).weight_distribution()
    assert (counts[3], counts[4]) == (n * (n - 1) // 6, n * (n - 1) * (n - 3) // 24)
    assert sum(counts.values()) == 2 ** (n - 10)


def test_a_part_out_of_reach_is_null_with_its_reason():
    found = analyze(random_code("F2", 100, 12))
    assert found["covering_radius"] is None
    assert "no method could finish" in found["skipped"]["covering_radius"]
    assert sum(map(int, found["weight_distribution"].values())) == 2**12
    assert not found["limited"]
    with pytest.raises(LimitExceeded, match="no method could finish"):
        random_code("F2", 100, 12).covering_radius()


def test_limits_null_only_what_they_stop():
    code = random_code("F2", 44, 16)
    found = analyze(code, limits={"memory_bytes": 1 << 26})
    assert "past the limit of 64 MiB" in found["skipped"]["covering_radius"]
    assert (found["limited"], found["limit"]) == (True, "memory_bytes")
    assert found["weight_distribution"]
    found = analyze(random_code("F2", 300, 150), limits={"seconds": 0.2})
    assert (found["limited"], found["limit"], found["minimum_weight"]) == (True, "seconds", None)
    assert found["size"] == str(2**150)


def test_an_analysis_reports_progress_and_stops():
    request = engine.request_for(random_code("F2", 90, 44), {"parts": ["weight_distribution"]})
    seen = []

    def watch(progress):
        seen.append(progress)
        threading.Thread(target=run.stop).start()

    run = Run(on_progress=watch)
    with pytest.raises(Stopped):
        engine.analyze(request, run)
    assert (seen[0].level, seen[0].levels, seen[0].method) == (0, 1, "listing the words")
    assert seen[0].seconds_left > 60


def test_the_longest_code_is_analysed_as_far_as_it_can_be():
    condition = {"weight": "hamming", "min": 2}
    found = analyze(lexicode("F2", 65536, 2), property=condition)
    assert (found["minimum_weight"], found["covering_radius"], found["is_maximal"]) == (2, 1, True)
    assert set(found["skipped"]) == {"weight_distribution", "partial_lexicode"}


@seeded(400)
@given(brute.linear_codes(), st.data())
def test_satisfies_and_is_maximal_agree_with_the_definitions(code, data):
    ring, words = code.ring, words_of(code)
    own = [code.spec.condition.document] if hasattr(code, "spec") else []
    options = {"zero_satisfies": data.draw(st.booleans()), "parts": []}
    given_property = properties(ring, code.length)
    options["property"] = data.draw(
        st.sampled_from(own) | given_property if own else given_property
    )
    if data.draw(st.booleans()):
        options["parts"] = ["minimum_weight", "covering_radius"]
    # By making the words look cheap or dear, each way to check the property is forced.
    seconds = data.draw(st.sampled_from([0.0, 1e5]))

    class Priced(verify.WordSearch):
        def cost(self):
            return super().cost()._replace(seconds=seconds)

    with patch.object(verify, "WordSearch", Priced):
        condition, found = engine.request_for(code, options).condition, analyze(code, **options)

    def admissible(vector):
        sums = ring.add[ring.mul[1:, None, vector], words].reshape(-1, code.length)
        return np.where(sums.any(axis=1), condition.holds(sums), options["zero_satisfies"]).all()

    members, witness = as_set(words), found["witness"]
    assert found["satisfies"] == condition.holds(words[1:]).all()
    if not found["satisfies"]:
        assert found["is_maximal"] is False
        assert any(witness) and tuple(witness) in members
        assert not condition.holds(np.array([witness]))[0]
    elif found["is_maximal"] is not False:
        assert found["is_maximal"] or not (
            options["zero_satisfies"] or ring.ideals.free_codes_split
        )
        outside = (v for v in space(ring, code.length) if tuple(v.tolist()) not in members)
        assert witness is None
        assert not any(map(admissible, outside))
    else:
        assert tuple(witness) not in members
        assert admissible(witness)


def test_maximal_among_free_codes_is_claimed_only_where_it_follows():
    """R^2 is free and has the property, though no vector can be added to this code freely."""
    code = linear_code(TRIANGULAR, [[1, 2]])
    found = analyze(code, property={"weight": "hamming", "min": 1}, zero_satisfies=False)
    assert (found["free"], found["satisfies"], found["is_maximal"]) == (True, True, None)
    assert "no proof" in found["skipped"]["property"]


def test_small_cases_run_uncompiled():
    script = """
import numpy as np
from lexengine import analyze, get_ring, linear_code
from lexengine.analysis import covers, levels, minimum, packed
from lexengine.base.control import Run

rows = np.array([[1, 0, 0, 1, 1, 1, 2], [0, 1, 0, 1, 2, 0, 1], [0, 0, 1, 0, 1, 2, 2]], np.uint16)
found = analyze(linear_code("F3", np.vstack([np.eye(4, 7, dtype=int), rows])))
print(found, linear_code("Z4", [[1] * 61], weight="lee").covering_radius())
grades = levels.grades_for(packed.packing_for(get_ring("F3"), np.array([0, 1, 1])))
for cover in list(covers.covers_of(rows, grades))[:4]:
    search = minimum.MinimumSearch(iter([cover]), levels.Word(8, rows[0]), Run())
    search.advance()
    print(search.enclosure.ceiling)
words = linear_code("F3", np.vstack([rows, [1] * 7])).words()
search = minimum.MinimumSearch.of_words(get_ring("F3"), words, np.array([0, 1, 2]), Run())
search.advance()
print(search.enclosure)
print(linear_code("F2", np.eye(11, 13, dtype=int) + np.eye(11, 13, 2, int)).weight_distribution())
"""

    def output(**more):
        command = [sys.executable, "-c", script]
        return subprocess.run(
            command, env=os.environ | more, capture_output=True, check=True
        ).stdout

    assert output(NUMBA_DISABLE_JIT="1") == output()


def test_a_word_that_is_no_row_can_be_the_witness():
    golay = lexicode("F2", 24, 8).generator_matrix
    rows = np.vstack([golay, [[1] * 3 + [0] * 21] ^ golay[-1] ^ golay[3] ^ golay[7]])
    found = analyze(linear_code("F2", rows), property={"weight": "hamming", "min": 4})
    assert (found["satisfies"], found["witness"]) == (False, [1] * 3 + [0] * 21)


@seeded(200)
@given(brute.matrix_codes())
def test_a_free_code_is_a_partial_lexicode(code):
    found, ring = analyze(code, parts=["partial_lexicode"])["partial_lexicode"], code.ring
    if found is None:
        assert not code.free or not (ring.is_commutative or ring.ideals.all_principal)
        return
    spec = {"ring": ring, "length": code.length, "basis": found["basis"], "order": found["order"]}
    condition = {"weight": "hamming", "min": code.minimum_weight("hamming") or 1}
    search = {} if ring.ideals.all_principal else {"search": "first"}
    built = build({**spec, "property": condition, **search})
    partial = built.generator_matrix[built.row_levels <= found["levels"]]
    assert partial.tolist() == found["basis"][: code.rank]
    assert as_set(span(ring, partial)) == as_set(words_of(code))


def test_spelling_does_not_change_a_requests_hash():
    plain = parse_analysis({"ring": "Z4", "generator_matrix": [[1, 3]], "property": LEE_6})
    other = {
        "Ring": "z/4z", "generator_matrix": ["1, -1"], "length": 2, "weight": "Hamming",
        "property": {"min": "6", "weight": "lee"}, "zero_satisfies": False,
        "limits": {"seconds": 9},
    }  # fmt: skip
    assert parse_analysis(other).hash == parse_analysis(plain.document).hash == plain.hash
    changes = ({"weight": "lee"}, {"zero_satisfies": True}, {"parts": []}, {"length": None})
    assert len({parse_analysis(other | change).hash for change in changes}) == 4
    code = lexicode("Z4", 8, 6, weight="lee")
    stored = parse_analysis({"code": code.hash.upper(), "weight": "lee"}, {code.hash: code}.get)
    assert (stored.document, stored.in_own_weight) == ({"code": code.hash}, True)
    empty = {"ring": "F2", "generator_matrix": [], "length": 3}
    assert parse_analysis(empty).document == empty


@pytest.mark.parametrize(
    ("data", "pointer", "words"),
    [
        ({}, "/code", "generator_matrix"),
        ({"code": "abc"}, "/code", "64 hexadecimal"),
        ({"code": "a" * 64}, "/code", "no code is stored"),
        ({"code": "a" * 64, "ring": "Z4"}, "/ring", "either"),
        ({"ring": "Z4"}, "/generator_matrix", "give one of"),
        ({"ring": "Z4", "generator_matrix": []}, "/length", "without rows"),
        ({"ring": "Z4", "generator_matrix": [[]]}, "/generator_matrix/0", "from 1 to"),
        ({"ring": "Z4", "generator_matrix": [1, 2]}, "/generator_matrix/0", "must be a list"),
        ({"ring": "Z4", "generator_matrix": [[1], [1, 2]]}, "/generator_matrix/1", "1 entries"),
        ({"ring": "Z4", "generator_matrix": [[1, 4]]}, "/generator_matrix/0/1", "element of Z4"),
        ({"ring": "F2", "generator_matrix": [[0] * 2000] * 600}, "/generator_matrix", "at most"),
        ({"ring": "F4", "generator_matrix": [[1]], "weight": "lee"}, "/weight", "no lee weight"),
        ({"ring": "F4", "generator_matrix": [[1]], "parts": ["radius"]}, "/parts/0", "unknown"),
        ({"ring": "F4", "generator_matrix": [[1]], "parts": ["property"]}, "/property", "required"),
        (
            {"ring": "F4", "generator_matrix": [[1]], "zero_satisfies": True},
            "/zero_satisfies",
            "without",
        ),
    ],
)
def test_a_bad_request_names_its_field(data, pointer, words):
    with pytest.raises(SpecError, match=words) as caught:
        parse_analysis(data)
    assert caught.value.pointer == pointer


def test_an_estimate_counts_only_what_is_within_reach():
    def seconds(length, rows, **options):
        return engine.estimate(engine.request_for(random_code("F2", length, rows), options)).seconds

    assert seconds(24, 12) < 0.1
    assert seconds(100, 12) < 0.1
    assert seconds(116, 58, parts=["minimum_weight"]) < 2
    assert seconds(180, 90, parts=["minimum_weight"]) > 60
    assert seconds(90, 44) < 200 < seconds(90, 44, parts=["weight_distribution"])
