"""Checking a user's set of barcodes, and assigning reads to one."""

import gzip
import io
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexengine import SpecError, assign_reads, barcodes, check_barcodes
from lexengine.dna import assignment_lines, read_set, streams
from lexengine.spec.classic import METRICS, distances
from tests.engine.strategies import seeded

SET = ["ACGTAC", "TTGACA", "GGCATT"]
SHEET = """[Header],,,
Investigator Name,Tag,,
[Reads],,,
151,,,

[Data],,,
Lane,Sample_ID,index,index2
1,a,ACGTAC,AA
1,b,TTGACA,CC
1,c,GGCATT,GG
,,,
[Cloud_Settings],,,
Version,1,,
"""


def file(text, encoding="utf-8"):
    return io.BytesIO(text.encode(encoding))


def distance(metric, a, b):
    return int(distances(metric, *(np.array([*text.encode()], int) for text in (a, b))))


@pytest.mark.parametrize(
    ("text", "column", "names"),
    [
        ("acgtac\n\n# a comment\n TTGACA \r\nGGcatt", None, None),
        ("barcode\rACGTAC\rTTGACA\rGGCATT\r", None, None),
        (">a first\nACG\nTAC\n\n>b\nttgaca\n>c\nGGCATT\n", None, "abc"),
        ("a ACGTAC\nb  TTGACA\nc GGCATT\n", None, "abc"),
        ('My plate;\n\nTag;Name\nACGTAC;"a"\nTTGACA;b\nGGCATT;c\n', None, "abc"),
        ("a\tACGTAC\tAA\nb\tTTGACA\tCC\nc\tGGCATT\tGG\n", "2", "abc"),
        (SHEET, "Index", "abc"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_forms_of_a_set(text, column, names, encoding):
    for data in (text.encode(encoding), gzip.compress(text.encode(encoding))):
        found = read_set(io.BytesIO(data), column)
        assert (found.sequences, found.names) == (SET, names and list(names))


def test_two_columns_are_joined():
    assert read_set(file(SHEET), "index+index2").sequences[1] == "TTGACACC"


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("", None, "holds none"),
        (SHEET, None, 'several columns hold sequences: "index", "index2"'),
        (SHEET, "i7", 'one of "Lane", "Sample_ID"'),
        ("ACGTAX\nTTGACA\nGGCATT\n", None, 'line 1: .* "ACGTAX"'),
        ("ACGTAC\n\nTTNACA\n", None, 'line 3: .* "TTNACA"'),
        ("ACGTAC\nTTGAC\n", None, "line 2: all sequences must have one length"),
        ("ACGTAC\nTTGACA GGCATT\nCCATGA\n", None, "line 2: .* one sequence each"),
        ("id,index\na,ACGT\nb,\nc,TTGA\n", None, 'line 3: .* got ""'),
        ('id,index\n"a,ACGT\n', None, "line 2"),
        (">a\nACGT\n>b\n", None, 'line 3: .* got ""'),
        (">a\nACGT\n", "2", "no columns"),
        ("A" * 63, None, "a barcode 62"),
    ],
)
def test_what_is_not_a_set_is_refused(text, column, message):
    with pytest.raises(SpecError, match=message):
        read_set(file(text), column)


def test_a_report():
    report = check_barcodes(file("a,AAACCG\nb,ACGCGT\nc,aaaccg\nd,TTTTTA\n"))
    twins = {"names": ["a", "c"], "sequences": ["AAACCG"] * 2}
    assert (report["distance"], report["errors_corrected"], report["pair_count"]) == (0, None, 1)
    assert report["pairs"] == report["repeats"] == [twins]
    assert report["gc"] == {"least": 0, "mean": 41.7, "most": 66.7}
    assert (report["longest_run"], report["longest_runs"]["names"]) == (5, ["d"])
    assert report["self_complementary"]["names"] == ["b"]
    assert report["balance"][1] == {"A": 2, "C": 1, "G": 0, "T": 1}
    assert check_barcodes(["ACGT"])["distance"] is None


def sets(length):
    return st.lists(st.text("ACGT", min_size=length, max_size=length), min_size=2, max_size=12)


@seeded(60)
@given(st.sampled_from(METRICS), st.integers(1, 9).flatmap(sets))
def test_the_closest_pairs_are_those_of_all_pairs(metric, texts):
    gaps = {
        (str(i), str(j)): distance(metric, texts[i], texts[j])
        for i, j in combinations(range(len(texts)), 2)
    }
    report = check_barcodes(texts, metric=metric)
    closest = {pair for pair, gap in gaps.items() if gap == min(gaps.values())}
    assert (report["distance"], report["pair_count"]) == (min(gaps.values()), len(closest))
    assert {tuple(pair["names"]) for pair in report["pairs"]} == closest


@seeded(60)
@given(
    st.sampled_from(METRICS), sets(5), st.lists(st.text("ACGTN", max_size=9), min_size=1),
    st.integers(0, 3),
)  # fmt: skip
def test_each_read_gets_its_nearest_barcode(metric, texts, reads, errors):
    (block,) = assign_reads(
        texts, ["TG" + r for r in reads], metric=metric, errors=errors, offset=2
    )
    found = zip(block.outcomes, block.barcodes, block.distances, strict=True)
    for read, answer in zip(reads, found, strict=True):
        is_whole = metric == "levenshtein" and len(read) <= 5 + errors
        gaps = [
            distance(metric, text, read if is_whole else read.ljust(5, "N")[:5]) for text in texts
        ]
        outcome = "tie" if gaps.count(least := min(gaps)) > 1 else "unique"
        assert answer == (
            (outcome, gaps.index(least), least) if least <= errors else ("failed", -1, -1)
        )


def test_a_code_brings_its_metric_and_the_errors_that_it_corrects():
    found = barcodes(8, 3, metric="seqlev")
    reads = [text[:3] + text[4:] + "ACGT" for text in found]
    (block,) = assign_reads(found, reads)
    assert (block.errors, block.barcodes.tolist()) == (1, list(range(len(found))))


READS = {
    "text": "\nACGTACGG\nttnaca\n# a comment\nGGGGGGGG\n",
    "fasta": ">ACGTACGG one\nACG\nTACGG\n>ttnaca\r\nttnaca\r\n>GGGGGGGG\nGGGGGGGG",
    "fastq": "@ACGTACGG 1\nACGTACGG\n+\n@@@@@@@@\n@ttnaca\nttnaca\n+\n++++++\n"
    "@GGGGGGGG\r\nGGGGGGGG\r\n+\r\nIIIIIIII\r\n\n\n\n\n\n",
}


@pytest.mark.parametrize("form", READS)
@pytest.mark.parametrize("piece", [5, 1 << 20])
def test_the_forms_of_reads(form, piece, monkeypatch):
    monkeypatch.setattr(streams, "_PIECE_BYTES", piece)
    text = READS[form]
    for data in (text.encode(), gzip.compress(text.encode()), text.encode("utf-16")):
        lines = assignment_lines(read_set(SET), assign_reads(SET, io.BytesIO(data), errors=1))
        assert b"".join(lines).decode().splitlines()[1:] == [
            "unique\t0\tACGTAC\t0\tACGTACGG",
            "unique\t1\tTTGACA\t1\tttnaca",
            "failed\t\t\t\tGGGGGGGG",
        ]


def test_reads_come_as_a_stream():
    endless = (text for _ in iter(int, 1) for text in SET)
    assert next(assign_reads(SET, endless)).barcodes[:4].tolist() == [0, 1, 2, 0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"ACGTAC\nAC1TAC\n", 'read 2: .* "AC1TAC"'),
        (b"@a\nACGTAC\n+\nIIIIII\n@b\nACGTAC\n", "ends inside record 2"),
        (b"@a\nACGTAC\n+\nIII\n", 'record 1, "@a", is not'),
        (b"@a\nACG\nTAC\n+\nIIIIII\n", 'record 1, "@a", is not'),
        (gzip.compress(b"ACGTAC\n" * 99)[:-9], "cut short"),
    ],
)
def test_damaged_reads_are_refused(data, message):
    with pytest.raises(SpecError, match=message):
        list(assign_reads(SET, io.BytesIO(data)))


def test_names_stay_text():
    named = read_set(file("=1\x1b+1,ACGTAC\nb,TTGACA\n"))
    lines = assignment_lines(named, assign_reads(named, file(">-a\x1b[2J\nACGTAC\n")))
    assert b"".join(lines).splitlines()[1] == b"unique\t0\tACGTAC\t'=1?+1\t'-a"
