"""Exports mean the same in the tools that load them, and analyses agree with GUAVA's."""

import ast
import csv
import io
import json
import re
import shutil
import subprocess
import sys
import tracemalloc
from importlib.util import find_spec

import galois
import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import lexengine
from lexengine import SpecError, get_ring, linear_code
from lexengine.codes.derived import code_of_reading
from lexengine.codes.exports import FORMATS, MATRICES
from lexengine.codes.exports.plain import CHECKS
from lexengine.spec.reading import read_code_file
from tests.engine.brute import random_code
from tests.engine.strategies import TRIANGULAR, seeded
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
def test_scripts_are_well_formed_and_hold_the_matrix(format, ring):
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


EVERY_FAMILY = (
    *FIELDS, *RINGS, "Z12", "F64", "Z4[x]/(x^2+2)", "F4[u]/(u^2)", "Nim4[u]/(u^2)",
    "F4[u;frobenius]/(u^2)", "F2[x]/(x^2+x+1)", "F2 x F3 x F4", "(F2 x F2)[u]/(u^2)", "M2(Z4)",
    "GR(9,1)", "M1(F3)",
)  # fmt: skip
NAMING_THE_RING = ("mtx", "gap", "magma", "sage", "latex", "paper")
NAMING_THE_ROLE = ("gap", "magma", "sage", "paper")


@pytest.mark.parametrize("name", EVERY_FAMILY, ids=lambda name: str(name)[:22])
@seeded(8)
@given(data=st.data())
def test_every_export_reads_back_as_the_same_code(name, data):
    ring, length = get_ring(name), data.draw(st.integers(1, 4))
    row = st.lists(st.integers(0, ring.size - 1), min_size=length, max_size=length)
    rows = data.draw(st.lists(row, max_size=2 if ring.size < 20 else 1, unique_by=tuple))
    code, matrix = linear_code(ring, rows, length=length), data.draw(st.sampled_from(MATRICES))
    if rows and data.draw(st.booleans()):
        code = lexengine.build({"construction": "words", "ring": ring, "codewords": rows})
    if not code.linear or (name is TRIANGULAR and matrix in CHECKS):
        matrix = "generator"
    role = "parity-check" if matrix in CHECKS else "generator" if code.linear else "words"
    count = len(code.matrix_rows(matrix))
    for format in (*FORMATS, "paper"):
        is_bare = format in ("json", "txt", "csv") and (length == 1 or not count)
        is_said = role == "generator" or (role != "words" and format in NAMING_THE_ROLE)
        reading = read_code_file(
            exported(code, format, matrix),
            None if ring.name and format in NAMING_THE_RING else ring,
            role=None if is_said else role,
            length=length if is_bare else None,
        )
        assert reading.matrix.tolist() == code.matrix_rows(matrix).dense().tolist()
        assert code.same_words(code_of_reading(reading))


def test_fasta_reads_back_with_its_letters():
    code = lexengine.build(OCTACODE)
    reading = read_code_file(b"".join(code.export("fasta", letters="TGCA")), letters="TGCA")
    assert reading.role == "words" and code.same_words(code_of_reading(reading))


def test_a_script_of_ours_may_be_added_to_but_not_changed():
    script = exported(linear_code("F4", [[1, 2]]), "gap").decode()
    longer = f'LoadPackage("guava");\n{script}C := DualCode(GeneratorMatCode(G, R));'
    assert read_code_file(longer).summary == "1 row of length 2 over F4, as a parity-check matrix"
    with pytest.raises(SpecError, match="is changed"):
        read_code_file(script.replace("[0,1],", "[1,1],"))


def test_for_a_paper_the_parameters_and_the_enumerator():
    text = exported(lexengine.build(hamming(24, 8)), "paper").decode()
    assert "[24, 12, 8]" in text and "1 + 759y^{8} + 2576y^{12} + 759y^{16} + y^{24}$" in text
    assert "[32, 26, 4]" in exported(lexengine.build(hamming(32, 4)), "paper").decode()
    assert "(8, 256, 6)$ in the Lee" in exported(lexengine.build(OCTACODE), "paper").decode()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="install LaTeX (texlive-latex-base)")
def test_latex_compiles_without_a_package(tmp_path):
    codes = [random_code(name, 12, 2, 0) for name in EVERY_FAMILY if get_ring(name).size < 100]
    codes += [lexengine.build(hamming(3, 4)), linear_code("Z9", ["1234"], weight="homogeneous")]
    parts = [b"\\[%s\\]%s\n" % (exported(c, "latex"), exported(c, "paper")) for c in codes]
    document = b"\\documentclass{article}\\begin{document}\n%s\\end{document}" % b"".join(parts)
    (tmp_path / "codes.tex").write_bytes(document)
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "codes",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and (tmp_path / "codes.pdf").exists(), done.stdout[-2000:]


SAGE_SCRIPT = """
import json, operator, sys
from passagemath_modules import *
from passagemath_pari import *
for script in json.load(sys.stdin):
    exec(script)
    at = elements.index
    table = lambda f: [[at(f(x, y)) for y in elements] for x in elements]
    print(json.dumps([[[*map(at, row)] for row in G], table(operator.add), table(operator.mul)]))
"""


@pytest.mark.skipif(not find_spec("passagemath_modules"), reason='install the extra "thorough"')
def test_in_sage_the_elements_add_and_multiply_as_ours_do():
    names = (*FIELDS, "Z4", "Z6", "GR(4,2)", "F2[u]/(u^2)", "M2(F2)")
    codes = [random_code(name, 3, 2, 0) for name in names]
    scripts = json.dumps([exported(code, "sage").decode() for code in codes])
    printed = subprocess.check_output([sys.executable, "-c", SAGE_SCRIPT], input=scripts, text=True)
    assert [*map(json.loads, printed.splitlines())] == [
        [code.generator_matrix.tolist(), code.ring.add.tolist(), code.ring.mul.tolist()]
        for code in codes
    ]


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
