"""Designing sets of barcodes: the lexicode, a count of words, and larger sets."""

import os
import subprocess
import sys
from collections import Counter
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given

import lexengine
from lexengine import SpecError, barcodes, parse_spec
from lexengine.base.control import Run
from lexengine.dna import parse_design
from lexengine.search.classic import larger
from lexengine.search.classic.graphs import Candidates, random_group
from lexengine.search.classic.literal import are_words, is_apart
from lexengine.spec.classic import METRICS, constant_weight, distances
from tests.engine.strategies import seeded
from tests.engine.test_word_rules import classic, ruled_specs

UNFILTERED = {"gc": "any", "max_run": "any", "allow_self_complementary": True}


def other_strand(text):
    return text[::-1].translate(str.maketrans("ACGT", "TGCA"))


def least_distance(metric, texts):
    words = np.array([[*text.encode()] for text in texts])
    first, second = np.triu_indices(len(words), 1)
    return distances(metric, words[first], words[second]).min()


def assert_default_filters(texts):
    for text in texts:
        assert 0.4 <= sum(map(text.count, "GC")) / len(text) <= 0.6
        assert max(len([*run]) for _, run in groupby(text)) <= 2
        assert text != other_strand(text)


def assert_valid(spec, words):
    start = [] if spec.rules.start is None else spec.rules.start.tolist()
    assert words[: len(start)].tolist() == start
    assert are_words(spec, words[len(start) :]).all()
    assert all(is_apart(spec, word, words[:i]) for i, word in enumerate(words))


@pytest.mark.parametrize(("metric", "size"), [("hamming", 9154), ("seqlev", 2072)])
def test_the_sizes_of_dnabarcodes(metric, size):
    """What DNABarcodes 1.37 gives with its heuristic "conway"."""
    found = barcodes(10, 3, metric=metric, letters="AGCT", basis="standard")
    assert (len(found), found[0]) == (size, "GGAAGAAGAA")


def test_a_request_is_a_classic_spec_and_every_export_has_its_letters():
    found = barcodes(6, errors=1, metric="seqlev", avoid="ggc", letters="acgt")
    assert found.spec.document == classic(
        6, 3, order=[0, 3, 1, 2], words={"weight": "units", "min": 3, "max": 3}, metric="seqlev",
        max_run=2, avoid=[[1, 1, 3]], self_complementary=False,
    )  # fmt: skip
    assert_default_filters(found)
    assert list(found) == sorted(found)
    assert b"".join(found.export("fasta")).decode().split()[1::2] == found.sequences
    assert found[3] in found
    assert found.decode([found[3].lower()]).messages.tolist() == [[3]]


@pytest.mark.parametrize("gc", ["50", 50, "45.5 – 50%", (41, 59), "50%-50%"])
def test_ways_to_write_a_share(gc):
    assert parse_design({"length": 10, "distance": 3, "gc": gc}).gc_range(10) == range(5, 6)


@pytest.mark.parametrize("metric", METRICS)
def test_both_strands_keep_their_distance(metric):
    found = barcodes(7, 3, metric=metric, reverse_complements=True)
    assert 10 < len(found) < len(barcodes(7, 3, metric=metric))
    for i, text in enumerate(found):
        assert least_distance(metric, [other_strand(text), *found[:i], *found[i + 1 :]]) >= 3


def test_start_words_are_kept_and_a_pool_is_taken_in_its_order():
    pool = ["TTTTTT", "tgtgca", "TGTGCT", "AAACCG", "ACACGT"]
    assert barcodes(distance=3, start=["AAAAAA"], pool=pool)[:] == ["AAAAAA", "TGTGCA", "ACACGT"]
    with pytest.raises(SpecError, match=r"/start/2: .* word 3 is too near"):
        barcodes(distance=3, start=["AAAA", "CCCC", "AACA"])


@pytest.mark.parametrize(
    ("length", "metric"), [(8, "hamming"), (12, "seqlev"), (24, "levenshtein")]
)
def test_a_count_uses_the_letters_evenly(length, metric):
    found = barcodes(length, 3, metric=metric, count=96)
    assert len(found) == 96
    assert_default_filters(found)
    assert least_distance(metric, found) >= 3
    for place in zip(*found, strict=True):
        assert all(22 <= Counter(place)[letter] <= 26 for letter in "ACGT")
    assert found.hash == barcodes(length, 3, metric=metric, count=96).hash
    assert found.hash != barcodes(length, 3, metric=metric, count=96, seed=1).hash
    listed = classic(length, 3, metric=metric) | {"construction": "words", "codewords": found[:]}
    assert lexengine.build(listed).hash == found.hash


def test_a_count_with_start_words_and_rare_letters():
    start = ["A" * 30, "C" * 30]
    found = barcodes(distance=9, count=40, start=start, gc="70-80", max_run=1)
    assert (len(found), found[:2]) == (40, start)
    assert all(21 <= sum(map(text.count, "GC")) <= 24 for text in found[2:])
    assert all(len([*groupby(text)]) == 30 for text in found[2:])


def test_a_count_that_draws_do_not_reach_comes_from_the_lexicode():
    whole = barcodes(11, 6)
    assert barcodes(11, 6, count=len(whole))[:] == whole[:]


def test_too_few_and_the_shortest_length():
    sizes = {length: len(barcodes(length, 3)) for length in (6, 7, 8)}
    assert sizes[7] < 384 <= sizes[8]
    assert barcodes(distance=3, count=384).length == 8
    with pytest.raises(SpecError, match=f"only {sizes[6]} barcodes, not 384; length 8 would do"):
        barcodes(6, 3, count=384)


@pytest.mark.parametrize(
    ("fields", "pointer", "text"),
    [
        ({"length": None}, "/length", "length of the barcodes"),
        ({"errors": 1}, "/distance", "got both"),
        ({"distance": 9}, "/distance", "at most the length, 8"),
        ({"gc": "0.4-0.6"}, "/gc", "in percent"),
        ({"gc": "60-40"}, "/gc", '"60-40"'),
        ({"gc": True}, "/gc", "true"),
        ({"gc": "40-45"}, "/gc", "37.5% and 50%"),
        ({"max_run": 0}, "/max_run", "got 0"),
        ({"letters": "ACGU"}, "/letters", "ACGU"),
        ({"avoid": ["GNC"]}, "/avoid/0", "GNC"),
        ({"pool": []}, "/pool", "none"),
        ({"start": ["ACG"]}, "/start", "length 8"),
        ({"start": ["ACGTACGT", "ACG"]}, "/start/1", "one length"),
        ({"start": ["AAAAAAAA", "CCCCCCCC"], "count": 1}, "/count", "2 start words"),
        ({"length": 20}, "/length", "give a count"),
        ({"lenght": 8}, "/lenght", 'did you mean "length"'),
    ],
)
def test_refusals(fields, pointer, text):
    with pytest.raises(SpecError, match=text) as caught:
        barcodes(**{"length": 8, "distance": 3} | fields)
    assert caught.value.pointer == pointer


def search(spec, enough, seconds=60.0, known=None):
    found = []
    run = Run(seconds=seconds, threads=1)
    larger.larger_sets(spec, 1, run, known, lambda words, how: found.append(words), enough)
    assert [*map(len, found)] == sorted({*map(len, found)})
    return found


@seeded(40)
@given(ruled_specs())
def test_a_larger_set_follows_every_rule(document):
    spec = parse_spec(document)
    try:
        lexicode = lexengine.build(spec)
    except SpecError:
        return
    larger.warm_up()
    starts = lexicode.rows.dense()[lexicode.row_levels == 0]
    for words in search(spec, None, 0.03, starts)[-1:]:
        assert_valid(spec, words)


@seeded(40)
@given(ruled_specs())
def test_the_groups_keep_distances_and_their_orbits_are_closed(document):
    spec = parse_spec(
        document | {"reverse_complements": None, "complement": None, "self_complementary": None}
    )
    group = random_group(spec, np.random.default_rng(spec.length))
    candidates = Candidates(spec, Run())
    words, orbits = candidates.words, candidates.orbits(group)
    for letters, places in group:
        images = letters[words[:, places]]
        before, after = (distances(spec.rules.metric, w[:9, None], w) for w in (words, images))
        assert np.array_equal(before, after)
        assert np.array_equal(
            candidates.words[candidates.numbers(images[orbits >= 0])], images[orbits >= 0]
        )
        assert np.array_equal(orbits[candidates.numbers(images)][orbits >= 0], orbits[orbits >= 0])


def test_annealing_passes_the_lexicode():
    """26 words are a Steiner triple system on 13 points, and the most that there can be."""
    edits = parse_design({"length": 6, "distance": 3, "metric": "levenshtein", **UNFILTERED}).spec()
    triples = parse_spec(classic(13, 4, "F2", words=constant_weight(3)))
    for spec, size in ((edits, 108), (triples, 26)):
        first, *_, last = search(spec, size)
        assert len(first) == lexengine.build(spec).size < size <= len(last)
        assert_valid(spec, last)


def test_where_the_candidates_are_too_many(monkeypatch):
    monkeypatch.setattr(larger, "_MOST_CANDIDATES", 0)
    spec = parse_design(
        {"length": 6, "distance": 3, "metric": "seqlev", "basis": "standard"}
    ).spec()
    long = parse_design({"length": 30, "distance": 9, "metric": "seqlev"}).spec()
    for each, size in ((spec, lexengine.build(spec).size + 1), (long, 150)):
        last = search(each, size)[-1]
        assert len(last) >= size
        assert_valid(each, last)


def test_seconds_give_a_checked_list_of_words():
    size = len(barcodes(7, 3, metric="seqlev"))
    found = barcodes(7, 3, metric="seqlev", seconds=60, count=size + 2)
    assert len(found) == size + 2
    assert least_distance("seqlev", found) == found.minimum_distance == 3
    found = barcodes(7, 3, metric="seqlev", seconds=0.2)
    assert len(found) >= size
    assert lexengine.build(found.spec.document).hash == found.hash


def test_the_kernels_run_uncompiled():
    script = """
import lexengine
from lexengine.search.classic import draws, larger
draws._SWAPS, draws.BLOCK, larger._FUEL = 50, 16, 2000
found = lexengine.barcodes(20, 3, metric="seqlev", count=3)
print(found[:], lexengine.check_barcodes(found)["distance"])
print(next(lexengine.assign_reads(found, found[::-1], errors=1)).barcodes)
assert len(lexengine.barcodes(3, 2, gc="any", seconds=0.1)) >= 12
"""
    compiled, uncompiled = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | more)
        for more in ({}, {"NUMBA_DISABLE_JIT": "1"})
    )
    assert compiled == uncompiled
