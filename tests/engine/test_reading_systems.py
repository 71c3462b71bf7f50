"""What Magma, GAP, Sage, MATLAB, NumPy, galois and LaTeX print, and what people write in them."""

import io
import subprocess

import galois
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import lexengine
from lexengine import SpecError, get_ring, read_matrix_file
from lexengine.spec.reading import read_code_file
from tests.support import gap
from tests.support.file_samples import (
    ALIST,
    CHECKS,
    FLAT,
    MODULI,
    NAMING_THE_RING,
    PMATRIX,
    POLYNOMIALS,
    PRINTED,
    ROWS,
    SPACED,
    WITHOUT_A_RING,
    G,
)


@pytest.mark.parametrize("text", NAMING_THE_RING)
def test_a_file_that_names_its_ring(text):
    for ring in (None, "F3"):
        reading = read_code_file(text, ring)
        assert reading.summary == "2 rows of length 4 over F3, as a generator matrix"
        assert reading.matrix.tolist() == G
    with pytest.raises(SpecError, match=r"must be (over|an element of) F5"):
        read_code_file(text, "F5")


@pytest.mark.parametrize("text", WITHOUT_A_RING)
def test_a_file_that_does_not(text):
    for data in (text, text.replace("\n", "\r\n").encode("utf-16")):
        reading = read_code_file(data, "F3")
        assert (reading.matrix.tolist(), reading.role) == (G, "generator")
    with pytest.raises(SpecError, match="does not name its ring"):
        read_code_file(text)


@pytest.mark.parametrize("text", CHECKS)
def test_a_file_that_gives_checks(text):
    reading = read_code_file(text, "F3")
    assert (reading.role, reading.matrix.tolist()) == ("parity-check", G)
    rows = reading.spanning_rows()
    assert len(rows) == 2 and not (rows.astype(int) @ np.transpose(G) % 3).any()
    assert "is read as told" in read_code_file(text, "F3", role="generator").warnings[0]


def test_the_matrix_of_a_dual_is_its_generator():
    assert read_matrix_file("F2", "Dual(LinearCode<GF(2), 2 | [1,0]>)").tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("ring", "text", "rows"),
    [
        ("F4", "[ 1, w ]\n[ 0, w^2 ] where w:=Root(x^2 + x + 1)[1,1];", [[1, 2], [0, 3]]),
        ("F4", "F<b> := GF(2, 2); W := b^2;\nMatrix(F, [[F.1, W, F!1]]);", [[2, 3, 1]]),
        ("F4", "K = GF(4, 't'); s = K.gen()\nmatrix(K, [[t, s + 1, K.gen()^2]])", [[2, 3, 3]]),
        ("F4", "w := Z(4);; G := [[1, 0, w]] * w;", [[2, 0, 3]]),
        ("F4", "G := Matrix(F, [[w, 1]]) where w := PrimitiveElement(GF(4));", [[2, 1]]),
        ("F16", "z = Z(4)\n z^1   1\n   . z^2", [[6, 1], [0, 7]]),
        ("F4", "np.array([[1, 2, 3]])", [[1, 2, 3]]),
        ("F9", "GF([[ 1, α, 2α + 1]], order=3^2)", [[1, 3, 7]]),
        ("F4", "G = gf([1 2 3], 2)", [[1, 2, 3]]),
        ("F4", r"\begin{pmatrix} \omega & \bar{\omega} & z_{2} + 1 \end{pmatrix}", [[2, 3, 3]]),
        ("F27", "a*2 a2 a² a^-1*a", [[6, 9, 9, 1]]),
        ("F2[x]/(x^3)", "1 x x^2+1", [[1, 2, 5]]),
        ("F2+tF2", "1, t, 1+t", [[1, 2, 3]]),
        ("F2+uF2", "1, U, 1+U", [[1, 2, 3]]),
        ("F2[v]/(v^2)[u]/(u^2)", "v u uv", [[2, 4, 8]]),
        ("F4[y]/(y^2)", "w y wy+1", [[2, 4, 9]]),
        ("F2+uF2", "R.<x> = GF(2)[]\nS.<e> = R.quotient(x^2)\nmatrix(S, [[1, e]])", [[1, 2]]),
        ("F2+uF2", "P<t> := PolynomialRing(GF(2)); R<u> := quo<P | t^2>; Matrix(R, [[u]]);", [[2]]),
        ("M2(F2)", "[[1,0],[0,1]]", [[1, 0], [0, 1]]),
        ("M2(F2)", "[[ [[1,0],[0,1]], 0 ]]", [[9, 0]]),
        ("Z4 x F3", "[[(1,1), (0,2)]]", [[4, 2]]),
        ("Z12", "00 01 11", [[0, 1, 11]]),
        ("F2", "1000 011\n0100 101", [[1, 0, 0, 0, 0, 1, 1], [0, 1, 0, 0, 1, 0, 1]]),
        ("F2", "[[ True False]]", [[1, 0]]),
        ("F2", "1 1 0\n2 0 1\n3 1 1", [[1, 0], [0, 1], [1, 1]]),
    ],
)  # fmt: skip
def test_elements_keep_their_meaning(ring, text, rows):
    assert read_matrix_file(ring, text).tolist() == rows


@pytest.mark.parametrize("text", MODULI)
def test_a_fields_own_modulus(text):
    ring, reading = get_ring("F8"), read_code_file(text, "F8")
    ((root, cube),) = reading.matrix.tolist()
    assert cube == ring.mul[root, ring.mul[root, root]] == ring.add[ring.mul[root, root], 1]
    assert "a root of" in reading.warnings[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (f"G := {ROWS};\nG := Reversed(G);", 2, "do not know what .Reversed"),
        (f"G = matrix(GF(3), {ROWS})\nG.swap_columns(0, 1)", 2, "swap_columns"),
        (f"sage: G = matrix(GF(3), {ROWS})\nG.swap_columns(0, 1)", 2, "swap_columns"),
        (f"G = np.array({ROWS})\nG[0, 0] = 2", 2, "not understood"),
        (f"G = np.array({ROWS})[:, :3]", 1, "not understood"),
        (f"G = np.array({ROWS}) + 1", 1, "not understood"),
        (f"G := ExtendCode(LinearCode(Matrix(GF(3), {ROWS})));", 1, "ExtendCode"),
        (f"komm.BlockCode(parity_submatrix={ROWS})", 1, "matrix of BlockCode"),
        (f"G = reshape({FLAT}, 2, 4)", 1, "reshape"),
        (f"G = np.array({FLAT}).reshape(2, 4, order='F')", 1, "order"),
        (f"G = {ROWS}\nH = {ROWS}", 2, "second matrix"),
        (f"G =\n{SPACED}\nH =\n{SPACED}", 4, "second matrix"),
        ("G: 1 0 0 2\n0 1 1 1\nH: 1 0 0 2\n0 1 1 1", 3, "second matrix"),
        (f"{PRINTED}\n{SPACED}", 3, "only one matrix"),
        (f"[1]: [4, 2] Code\n{PRINTED}\n[2]: [3, 2] Puncturing of [1]", 4, "not understood"),
        (f"[4, 3, 2] Linear Code over GF(3)\n{PRINTED}", 1, "3 rows are announced"),
        (f"[4, 2 : 4] GF(3)-Additive Code over GF(3^2)\n{PRINTED}", 1, "Additive"),
        (f"Matrix(GF(3), 3, 4, {FLAT})", 1, "rows and columns"),
        (f"Matrix(GF(3), 4, 2, {ROWS})", 1, "shape"),
        ("matrix(GF(3), [1, 0, 0, 2,\n 0, 1, 1, 1])", 1, "rows, or one long row"),
        ("G = [1 0 0 2\n 0 1 1]", 2, "4 entries"),
        ("[[1 0 0 ... 2]\n [0 1 1 ... 1]]", 1, "left out"),
        ("1 0 0 2\n...\n0 1 1 1", 2, "entry 1"),
        ("[[i for i in range(4)]]", 1, "entry 1"),
        ("1 0 0 2 first block\n0 1 1 1", 1, "looks like a row"),
        ("first block 1 0 0 2\n0 1 1 1", 1, "looks like a row"),
        ("1 O 0 2 first block\n0 1 1 1", 1, "looks like a row"),
        ("1002 first\n0111", 1, "looks like a row"),
        ("x = 1002\n0111", 1, "looks like a row"),
        ("[1 0 0 2] first\n[0 1 1 1]", 1, "looks like a row"),
        ("1 0 0 : 2\n0 1 1 : 1", 1, "entry 4"),
        ("01 00\n00 01", 1, "two ways"),
        ("c1,c2,c3,weight\n1,0,0,1\n0,1,1,2", 1, "no coordinate"),
        ("1,0,#N/A\n0,1,#N/A", 1, "entry 3"),
        (f"[{ROWS}, {ROWS}]", 1, "must be an element"),
        ("np.full((2, 2), 1)", 1, "full"),
        ("G = [1 1 1]\nG = [1 0 1]", 2, "second matrix"),
        ("id,c1,c2\n2,0,1\n1,1,1", 1, "no coordinate"),
        ("1002 0111", 1, "entry 1"),
        ("G: [1 0 0 2]\n[0 1 1 1]\nH: [1 1 1 1]", 3, "not understood"),
        (f"Order: 0 1 2 0\n{SPACED}", 1, "looks like a row"),
        (f"weights = [1, 0, 0, 2]\n{PRINTED}", 1, "may or may not"),
        (f"G^T = {PMATRIX}", 1, "not understood"),
        (f"G = {ROWS}\nH = {ROWS}\nboth = [G, H]", 3, "list of matrices"),
        ("c1,c2,row\n0,1,1\n1,1,2", 1, "no coordinate"),
        (f"/* never closed\n{SPACED}", 1, "never ends"),
        (f"2{PMATRIX}", 1, "not understood"),
        (f"G = \\left( I_2 \\mid {PMATRIX} \\right)", 1, "not understood"),
        (f"{PMATRIX}^{{-1}}", 2, "not understood"),
        (f"{PMATRIX}\n{PMATRIX}", 3, "second matrix"),
        (r"\begin{pmatrix} 1 & \cdots & 1 \end{pmatrix}", 1, "entry 2"),
        (r"\begin{pmatrix} 1 & & 1 \end{pmatrix}", 1, "entry 2"),
        ("x^2 + 1", 1, "generator polynomial"),
        ("__import__('os').system('[1]')", 1, "system"),
    ],
)  # fmt: skip
def test_a_refusal_names_its_line(text, line, cause):
    with pytest.raises(SpecError, match=cause) as caught:
        read_code_file(text, "F3")
    assert f"line {line}" in caught.value.message


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"H = {ROWS}", "may be a parity-check matrix"),
        (f"H =\n{SPACED}", "may be a parity-check matrix"),
        (f"# lifted to a code over Z9\n{SPACED}", "a comment speaks of"),
        ("0 1 0\n1 0 1\n2 0 0", "may be row numbers"),
        ("000\n110\n011", "list of words"),
        ("1100\n0011\n1111", "list of words"),
    ],
)
def test_what_is_read_with_a_warning(text, warning):
    assert warning in " ".join(read_code_file(text, "F3").warnings)


def test_a_whole_code_or_a_basis_is_no_cause_for_a_warning():
    assert not read_code_file("000\n110\n011\n101", "F2").warnings
    assert not read_code_file("100\n110\n111", "F2").warnings


@pytest.mark.parametrize(("text", "length"), POLYNOMIALS)
def test_a_generator_polynomial(text, length):
    reading = read_code_file(text, "F2", role=length and "polynomial", length=length)
    assert reading.summary == "x^3 + x + 1 for length 7 over F2, as a generator polynomial"
    assert reading.spanning_rows().tolist()[::3] == [[1, 1, 0, 1, 0, 0, 0], [0, 0, 0, 1, 1, 0, 1]]


@pytest.mark.parametrize(
    ("ring", "text", "length", "cause"),
    [
        ("F2", "x^3 + x + 1", 8, "must divide x\\^8 - 1"),
        ("Z4", "x^3 + x + 1", 7, "must divide"),
        ("F2", "x^999999999 + 1", 7, "degree"),
        ("F2", "(x + 1)^999999999", 7, "too long"),
        ("F2", "x^3 + y", 7, "must be a polynomial"),
        ("F2", "x + 1\nx^3 + x + 1", 7, "second polynomial"),
        ("F2", "x + 1", None, "length"),
        ("F2[x]/(x^2)", "x + 1", 4, "needs a letter"),
    ],
)
def test_a_polynomial_that_is_refused(ring, text, length, cause):
    with pytest.raises(SpecError, match=cause):
        read_code_file(text, ring, role="polynomial", length=length)


@pytest.mark.parametrize("size", [4, 8, 9])
@pytest.mark.parametrize("form", ["int", "poly", "power"])
def test_what_galois_prints(size, form):
    field = galois.GF(size, compile="python-calculate")
    matrix = field.Random((3, 30), seed=1)
    with field.repr(form):
        assert np.array_equal(read_code_file(repr(matrix)).matrix, matrix.view(np.ndarray))
        assert np.array_equal(read_matrix_file(f"F{size}", str(matrix)), matrix.view(np.ndarray))


@pytest.mark.parametrize("rows", [G, [[1, 2], [2, 0]], [[0, 1], [-1, 0]]])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("dtype", [int, float])
def test_what_scipy_and_numpy_save(rows, kind, dtype):
    scipy.io.mmwrite(market := io.BytesIO(), kind(np.array(rows, dtype)))
    np.save(saved := io.BytesIO(), np.asfortranarray(rows, dtype))
    for file in (market, saved):
        assert np.array_equal(read_matrix_file("F3", file.getvalue()), np.mod(rows, 3))


@pytest.mark.parametrize("text", [">0\nAG\nT\n>1\ncca", "AGT\nCCA", "name,sequence\n0,AGT\n1,CCA"])
def test_dna_words(text):
    reading = read_code_file(text)
    assert (reading.role, reading.matrix.tolist()) == ("words", [[0, 1, 2], [3, 3, 0]])


def test_an_alist_with_or_without_padding():
    for text in (ALIST, ALIST.replace(" 0", "")):
        reading = read_code_file(text)
        assert reading.summary == "2 rows of length 3 over F2, as a parity-check matrix"
        assert reading.spanning_rows().tolist() == [[1, 1, 1]]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (ALIST.replace("2 3", "1 3"), "same entries"),
        (ALIST[:-4], "must list 2 places"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 1", "cut off"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 1\n1 1 1", "come once"),
        ("%%MatrixMarket matrix coordinate complex general\n1 1 0", "this kind"),
        ("%%MatrixMarket matrix coordinate pattern general\n60000 60000 0", "too many"),
        (b"\x93NUMPY\1\0\0\0{'descr': '|O', 'fortran_order': False, 'shape': (1,), }\n", "numbers"),
        (">1\nACGT", "4 elements"),
    ],
)
def test_a_broken_file_of_fixed_layout(data, cause):
    with pytest.raises(SpecError, match=cause):
        read_code_file(data, "F2")


@pytest.mark.skipif(not gap.PROGRAM, reason=gap.MISSING)
def test_what_gap_prints():
    script, expected = "", []
    for name in ("F2", "F5", "F4", "F9", "Z4"):
        rows = np.random.default_rng(1).integers(get_ring(name).size, size=(2, 24)).tolist()
        script += (
            b"".join(lexengine.linear_code(name, rows).export("gap"))
            .decode()
            .replace(";\n", ";;\n")
        )
        script += 'Print("@@\\n", G, "\\n@@\\n"); Display(G); Print("@@\\n"); PrintArray(G);\n'
        expected += [(name, rows)] * 3
    done = subprocess.run([gap.PROGRAM, "-q", "-b"], input=script, capture_output=True, text=True)
    printed = done.stdout.split("@@\n")[1:]
    for text, (name, rows) in zip(printed, expected, strict=True):
        assert read_matrix_file(name, text).tolist() == rows
