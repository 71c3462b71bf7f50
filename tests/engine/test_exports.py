"""Exports mean the same in the tools that load them, and analyses agree with GUAVA's."""

import ast
import csv
import io
import json
import re
import tracemalloc

import galois
import numpy as np
import pytest
import scipy.io

import lexengine
from lexengine import SpecError, get_ring, linear_code, read_matrix_file
from lexengine.codes.exports import FORMATS
from tests.engine.brute import random_code
from tests.engine.strategies import TRIANGULAR
from tests.support import gap
from tests.support.specs import OCTACODE, hamming

needs_gap = pytest.mark.skipif(not gap.PROGRAM, reason=gap.MISSING)
FIELDS = ("F2", "F3", "F4", "F5", "F8", "F9", "Nim16")
RINGS = ("Z4", "Z6", "GR(4,2)", "F2[u]/(u^2)", "M2(F2)", "Z4 x F2", TRIANGULAR)
CODES = [
    hamming(9, 4, "F9"),
    hamming(7, 3, "Z12", order=[5, 7, 11, 1, 2, 10, 3, 9, 4, 8, 6, 0], zero_satisfies=True),
    hamming(6, 3, "F256", basis="standard"),
]


def exported(code, format, matrix="generator"):
    return b"".join(code.export(format, matrix))


@pytest.mark.parametrize("spec", CODES, ids=lambda spec: spec["ring"])
@pytest.mark.parametrize("matrix", ["generator", "parity_check"])
def test_formats_of_numbers_load_in_their_tools(spec, matrix):
    code = lexengine.build(spec)
    rows = getattr(code, f"{matrix}_matrix").tolist()

    def file(format):
        return io.BytesIO(exported(code, format, matrix))

    assert json.load(file("json")) == rows
    assert np.loadtxt(file("txt"), int, ndmin=2).tolist() == rows
    assert [[*map(int, row)] for row in csv.reader(io.TextIOWrapper(file("csv")))] == rows
    assert np.load(file("npy")).tolist() == rows
    assert scipy.io.mmread(file("mtx"), spmatrix=False).toarray().tolist() == rows


@pytest.mark.parametrize("size", [4, 8, 9])
def test_galois_sees_the_same_code(size):
    code, field = (
        lexengine.build(hamming(7, 4, f"F{size}")),
        galois.GF(size, compile="python-calculate"),
    )
    generator = field(np.load(io.BytesIO(exported(code, "npy"))))
    checks = scipy.io.mmread(io.BytesIO(exported(code, "mtx", "parity_check")), spmatrix=False)
    assert not (generator @ field(checks.toarray()).T).any()
    assert np.array_equal(generator.row_reduce(), code.echelon_form)
    message = np.arange(code.rank)[None] % size
    assert np.array_equal(field(message) @ generator, code.encode(message))


@needs_gap
def test_in_gap_the_elements_add_and_multiply_as_ours_do():
    script, expected = "", []
    for name in (*FIELDS, *RINGS):
        ring, code = get_ring(name), lexengine.lexicode(name, 3, 2, search="exhaustive")
        script += re.sub(r";\n", ";;\n", exported(code, "gap").decode())
        script += "at := x -> Position(elements, x) - 1;; Say(List(G, row -> List(row, at)));\n"
        for sign in "+*":
            script += f"Say(List(elements, x -> List(elements, y -> at(x {sign} y))));\n"
        expected += [code.generator_matrix.tolist(), ring.add.tolist(), ring.mul.tolist()]
    assert gap.ask_gap(script) == expected


# GUAVA 3.17's table of syndromes gives too small a radius over GF(8), so this is the definition.
RADIUS = """radius := function(H, R) local steps, reached, r;
    steps := SetX(TransposedMat(H), R, \\*); reached := [0 * steps[1]]; r := 0;
    while Length(reached) < Size(R)^Length(H) do
        reached := SetX(reached, steps, \\+); r := r + 1; od;
    return r; end;;
"""


@needs_gap
def test_guava_finds_the_same_weights_checks_and_radius():
    script, expected = RADIUS, []
    for seed, name in enumerate(FIELDS[:-1] * 2):
        code = random_code(name, 6, 2 + seed % 2, seed)
        rows = code.generator_matrix.tolist()
        code = linear_code(name, [*rows, rows[0], [0] * 6])
        for matrix in ("minimal_generators", "parity_check"):
            script += re.sub(r";\n", ";;\n", exported(code, "gap", matrix).decode())
        script += """C := GeneratorMatCode(G, R);;
            Say([Size(C), List(WeightDistribution(C)), C = CheckMatCode(H, R)]);
            Say(radius(H, R));\n"""
        counts = code.weight_distribution()
        expected += [[code.size, [counts.get(w, 0) for w in range(7)], True]]
        expected += [code.covering_radius()]
    assert gap.ask_gap(script) == expected


@pytest.mark.parametrize("format", ["magma", "sage"])
@pytest.mark.parametrize("ring", ["Z4", "F9", "GR(4,2)", "M2(F2)", "Z4 x F2"])
def test_scripts_that_cannot_be_run_here_hold_the_matrix(format, ring):
    code = lexengine.lexicode(ring, 4, 2)
    text = exported(code, format).decode()
    if format == "sage":
        ast.parse(text)
    entries = re.findall(r"\d+", text.rpartition(" in [\n")[2])
    assert [*map(int, entries)] == code.generator_matrix.ravel().tolist()
    assert text.count("[") == text.count("]") and text.count("(") == text.count(")")


def test_a_fields_scripts_name_the_conway_polynomial():
    code = lexengine.lexicode("F9", 3, 2)
    assert "ext<GF(3) | P ! [2, 2, 1]>" in exported(code, "magma").decode()
    assert 'modulus=PolynomialRing(GF(3), "x")([2, 2, 1])' in exported(code, "sage").decode()


def test_latex_shows_labels_but_never_a_users_own():
    assert "a+1 & 0" in exported(linear_code("F4", [[3, 0]]), "latex").decode()
    tables = {"add": [[0, 1], [1, 0]], "mul": [[0, 0], [0, 1]], "labels": ["o", r"\input{x}"]}
    for format in FORMATS:
        assert b"input" not in exported(linear_code(tables, [[1, 0]]), format)


@pytest.mark.parametrize("format", ["json", "txt", "csv"])
def test_an_export_can_be_read_again(format):
    code = lexengine.build(OCTACODE)
    assert np.array_equal(
        read_matrix_file(code.ring, exported(code, format)), code.generator_matrix
    )


def test_the_zero_code():
    code = lexengine.build(hamming(3, 4))
    assert (exported(code, "json"), exported(code, "txt")) == (b"[]", b"")
    assert np.load(io.BytesIO(exported(code, "npy"))).shape == (0, 3)


@pytest.mark.parametrize("format", FORMATS)
def test_the_longest_code_is_streamed_in_bounded_memory(format):
    code = lexengine.build(hamming(65_536, 4))
    tracemalloc.start()
    sizes = [len(piece) for piece, _ in zip(code.export(format), range(20), strict=False)]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sum(sizes) > 1 << 20 and peak < 64 << 20


def test_the_longest_code_is_small_as_mtx():
    code = lexengine.build(hamming(65_536, 4))
    generator, checks = (
        scipy.io.mmread(io.BytesIO(exported(code, "mtx", name)), spmatrix=False).tocsr()
        for name in ("generator", "parity_check")
    )
    assert (generator.shape, checks.shape) == ((65_519, 65_536), (17, 65_536))
    assert not ((generator @ checks.T).data % 2).any()


def test_dna_of_constant_gc_content():
    words = {"weight": "units", "in": [2]}
    code = lexengine.build(hamming(4, 3, "Z4", construction="classic", words=words))
    lines = exported(code, "fasta").decode().split()
    assert lines[:2] == [">0", "AAGG"] and len(lines) == 2 * code.size
    assert {word.count("G") + word.count("C") for word in lines[1::2]} == {2}
    assert b"".join(code.export("fasta", letters="acgt")).split()[1] == b"aacc"


@pytest.mark.parametrize(
    ("spec", "options", "pointer"),
    [
        (OCTACODE, {"format": "xlsx"}, "/format"),
        (OCTACODE, {"matrix": "inverse"}, "/matrix"),
        (OCTACODE, {"format": "fasta", "letters": "AAGT"}, "/letters"),
        (hamming(4, 2), {"format": "fasta"}, "/format"),
        (hamming(40, 2, "Z4"), {"format": "fasta"}, "/limit"),
    ],
)
def test_a_refusal_comes_before_the_first_piece(spec, options, pointer):
    with pytest.raises(SpecError) as caught:
        lexengine.build(spec).export(**options)
    assert caught.value.pointer == pointer
