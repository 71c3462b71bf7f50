"""The rules of a classic spec: edit distances, runs, motifs, strands, start words and pools."""

import os
import subprocess
import sys
from functools import cache
from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexengine
from lexengine import Code, SpecError, parse_spec
from lexengine.base.control import Run
from lexengine.codes.classic import ClassicCode
from lexengine.search.classic.builder import build_classic
from lexengine.search.classic.estimate import SIEVE, SUPPORTS, WALK, has_constant_weight
from lexengine.search.classic.index import Index, find
from lexengine.search.classic.literal import literal_words
from lexengine.search.construct import construct
from lexengine.spec.classic import METRICS, constant_weight, distances
from tests.engine.strategies import seeded
from tests.support.specs import hamming

ALPHABETS = {"F2": (2, 8), "F3": (3, 5), "Z4": (4, 5), "Z5": (5, 3)}  # with the longest length


def classic(length, distance, ring="Z4", **fields):
    return hamming(length, distance, ring) | {"construction": "classic", **fields}


def listed(code):
    return list(zip(code.rows.dense().tolist(), code.row_levels.tolist(), strict=True))


def vectors(size, least, most):
    return st.lists(st.integers(0, size - 1), min_size=least, max_size=most)


@st.composite
def ruled_specs(draw):
    ring = draw(st.sampled_from(list(ALPHABETS)))
    size, longest = ALPHABETS[ring]
    length = longest - draw(st.integers(0, longest - 1))
    spec = classic(length, draw(st.sampled_from([2, 3, 4, 1, 5])), ring)
    maybe = {
        "metric": st.sampled_from(METRICS[::-1]),
        "order": st.permutations(range(size)),
        "basis": st.just("standard"),
        "max_run": st.integers(1, 3),
        "avoid": st.lists(vectors(size, 2, 3), max_size=2),
        "self_complementary": st.just(False),
        "reverse_complements": st.just(True),
        "words": st.integers(1, length).map(constant_weight),
        "start": st.lists(vectors(size, length, length), max_size=2),
        "pool": st.lists(vectors(size, length, length), max_size=40),
    }
    for name, values in maybe.items():
        if draw(st.integers(0, 9)) < {"metric": 8, "pool": 1}.get(name, 3):
            spec[name] = draw(values)
    if size % 2 and ("self_complementary" in spec or "reverse_complements" in spec):
        spec["complement"] = list(range(size))[::-1]
    return spec


def table_distance(metric, a, b):
    @cache
    def entry(i, j):
        if not i or not j:
            return i + j
        swap = entry(i - 1, j - 1) + (a[i - 1] != b[j - 1])
        return min(swap, entry(i - 1, j) + 1, entry(i, j - 1) + 1)

    last = [entry(len(a), j) for j in range(len(b) + 1)] + [entry(i, len(b)) for i in range(len(a))]
    return min(last) if metric == "seqlev" else entry(len(a), len(b))


@seeded(200)
@given(st.sampled_from(METRICS[1:]), vectors(3, 1, 8), vectors(3, 1, 8))
def test_the_edit_distances_are_those_of_the_table(metric, a, b):
    assert distances(metric, np.array(a), np.array(b)) == table_distance(metric, a, b)


def test_which_words_the_rules_admit():
    rules = parse_spec(
        classic(4, 1, max_run=2, avoid=["GAT", "cc"], self_complementary=False)
    ).rules
    texts = ["".join(letters) for letters in product("AGTC", repeat=4)]
    expected = [
        max(len([*run]) for _, run in groupby(text)) <= 2
        and not ("GAT" in text or "CC" in text)
        and text != text[::-1].translate(str.maketrans("ACGT", "TGCA"))
        for text in texts
    ]
    assert rules.admits(np.array([*product(range(4), repeat=4)])).tolist() == expected


@seeded(200)
@given(ruled_specs())
def test_each_method_keeps_the_literal_words_from_any_checkpoint(document):
    spec = parse_spec(document)
    assert parse_spec(spec.document).hash == spec.hash
    try:
        expected = literal_words(spec)
    except SpecError as error:
        with pytest.raises(SpecError, match=f"{error.pointer}: the start words must keep"):
            construct(spec)
        return
    whole = construct(spec)
    assert listed(whole) == expected
    if spec.rules.pool is not None:
        return
    level = spec.length // 2
    early = whole.row_levels <= level
    half = ClassicCode.of(spec, whole.rows.dense()[early], whole.row_levels[early], level)
    half = Code.from_bytes(spec, half.to_bytes())
    methods = [WALK] + [SIEVE] * (not spec.rules.edit_metric)
    for method, known in product(methods + [SUPPORTS] * has_constant_weight(spec), (None, half)):
        assert listed(build_classic(spec, Run(), known, method)) == expected, method


def test_rules_under_another_property_and_a_basis_of_rows():
    document = classic(3, 0, max_run=1, avoid=["12"], start=["333"], basis=["110", "012", "001"])
    document["property"] = {"weight": "lee", "min": 2}
    for pool in (None, [*product((3, 0, 1), repeat=3)]):
        spec = parse_spec(document | {"pool": pool})
        expected = literal_words(spec)
        assert len(expected) > 3
        for method in (SIEVE, WALK):
            assert listed(build_classic(spec, Run(), method=method)) == expected


@pytest.mark.parametrize(("weight", "distance"), [(1, 2), (3, 1), (3, 7), (4, 3), (4, 6), (6, 8)])
def test_the_two_walks_agree_on_constant_weight(weight, distance):
    spec = parse_spec(classic(17, distance, "F2", words=constant_weight(weight)))
    by_ones, by_places = (build_classic(spec, Run(), method=m) for m in (SUPPORTS, WALK))
    assert listed(by_ones) == listed(by_places)


@pytest.mark.parametrize(("length", "distance", "size"), [(53, 6, 11_761), (30, 10, 287)])
def test_published_constant_weight_sizes(length, distance, size):
    """OEIS A031504 and A031502."""
    spec = classic(length, distance, "F2", words=constant_weight(distance))
    assert lexengine.plan(spec).method == SUPPORTS
    assert lexengine.build(spec).size == size


@seeded(120)
@given(
    st.sampled_from(METRICS), st.integers(0, 4), st.integers(2, 4), st.integers(1, 12), st.data()
)
def test_the_index_finds_exactly_the_near_words(metric, radius, letters, length, data):
    random = np.random.default_rng(data.draw(st.integers(0, 99)))
    words = random.integers(0, letters, (600, length), np.uint16)
    index = Index(metric, radius, letters, words.shape, Run())
    index.add(words)
    search = index.new_search()
    for word in words[:12]:
        query = np.insert(word, random.integers(length), random.integers(letters + 1))
        for _ in range(random.integers(min(3, length + 1)) if metric == "levenshtein" else 1):
            query = np.delete(query, random.integers(len(query)))
        found = search.found[: find(index.tables, search, query, len(words))]
        gaps = distances(metric, query, words).tolist()
        assert sorted(found.tolist()) == [[i, gap] for i, gap in enumerate(gaps) if gap <= radius]


def test_the_hash_names_each_rule_and_no_default():
    plain = {"metric": "Hamming", "max_run": 4, "avoid": ["AAAAA"], "self_complementary": True}
    plain |= {"reverse_complements": False, "start": []}
    assert parse_spec(classic(4, 2, **plain)).document == classic(4, 2)
    rules = {"metric": "seqlev", "max_run": 2, "self_complementary": False}
    rules |= {"reverse_complements": True, "avoid": [[0, 3], [1, 1]], "start": [[0, 1, 2, 3]]}
    rules |= {"pool": [[3, 3, 0, 0], [0, 0, 1, 1]]}
    written = {"avoid": ["GG", "ac", "11"], "pool": ["CCAA", "AAGG", "3300"], "complement": "TCAG"}
    assert parse_spec(classic(4, 2, **rules | written)).document == classic(4, 2, **rules)


@pytest.mark.parametrize(
    ("fields", "pointer", "text"),
    [
        ({"metric": "levenstein"}, "/metric", 'did you mean "levenshtein"'),
        ({"metric": "seqlev", "property": {"weight": "lee", "min": 2}}, "/metric", '"hamming"'),
        ({"metric": "seqlev", "length": 63}, "/metric", "at most 62"),
        ({"reverse_complements": True, "basis": ["11", "01"]}, "/reverse_complements", "basis"),
        ({"max_run": 0}, "/max_run", "got 0"),
        ({"avoid": [[]]}, "/avoid/0", "needs an entry"),
        ({"ring": "F3", "self_complementary": False}, "/complement", "F3 has 3"),
        ({"self_complementary": False, "complement": "1230"}, "/complement", "0 to 1, and 1 to 2"),
        ({"complement": "2301"}, "/complement", "only with"),
        ({"start": ["01"], "property": {"isotropic": True}}, "/start", "second time"),
        ({"pool": ["AGT"]}, "/pool/0", "2 entries"),
        ({"construction": "linear", "max_run": 1}, "/max_run", "classic"),
    ],
)
def test_refusals(fields, pointer, text):
    with pytest.raises(SpecError, match=text) as caught:
        parse_spec(classic(2, 2) | fields)
    assert caught.value.pointer == pointer


def test_an_edit_distance_has_facts_of_its_own():
    document = lexengine.build(classic(5, 3, metric="seqlev")).to_json()
    assert (document["metric"], document["minimum_distance"]) == ("seqlev", 3)
    assert document["bounds"] is None
    given_words = {"construction": "words", "codewords": ["AGTCAG", "GTCAGT"]}
    document = lexengine.build(classic(6, 1, metric="levenshtein") | given_words).to_json()
    assert (document["minimum_distance"], document["minimum_weight"]) == (2, 6)
    assert lexengine.build(classic(5, 3)).to_json()["metric"] is None


def test_decode_takes_letters_and_the_codes_own_metric():
    code = lexengine.build(classic(6, 3, metric="seqlev", start=["AGTCAG"]))
    found = code.decode(["gtcagt"])
    assert (found.messages.tolist(), found.distances, found.metric) == ([[0]], [1], "seqlev")
    assert code.decode(["GTCAGT"], weight="hamming").messages.tolist() != [[0]]


def test_the_kernels_run_uncompiled():
    script = f"""
from tests.engine.test_word_rules import *
for fields, methods in [
    (dict(metric="seqlev", reverse_complements=True, start=["0123"], max_run=2), [WALK]),
    (dict(reverse_complements=True, avoid=["01"]), [SIEVE, WALK]),
    (dict(ring="F2", words=constant_weight(2)), ["{SUPPORTS}"]),
]:
    spec = parse_spec(classic(4, 2) | fields)
    for method in methods:
        assert listed(build_classic(spec, Run(), method=method)) == literal_words(spec)
"""
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, "-c", script], env=env, check=True)
