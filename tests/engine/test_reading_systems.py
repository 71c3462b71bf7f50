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

G = [[1, 0, 0, 2], [0, 1, 1, 1]]  # over F3
ROWS, FLAT, SPACED = "[[1,0,0,2],[0,1,1,1]]", "[1,0,0,2, 0,1,1,1]", "1 0 0 2\n0 1 1 1"
PRINTED, COLUMNS = "[1 0 0 2]\n[0 1 1 1]", "[[1,0],[0,1],[0,1],[2,1]]"
CELLS = "1 & 0 & 0 & 2 \\\\\n0 & 1 & 1 & 1"
PMATRIX = f"\\begin{{pmatrix}}{CELLS}\\end{{pmatrix}}"

NAMING_THE_RING = [
    # Magma
    f"G := Matrix(GF(3), 2, 4, {FLAT});",
    f"G := Matrix(FiniteField(3), 4, \\{FLAT});",
    f"q := 3; F := GF(q);\nM := KMatrixSpace(F, 2, 4);\nG := M ! {FLAT};\nC := LinearCode(G);\nC;",
    f"G := RMatrixSpace(Integers(3), 2, 4)!\n{FLAT}; /* a comment\nof two lines: 1 1 1 1 */",
    "C := LinearCode<GF(3), 4 |\n [1,0,0,2], // one\n [0,1,1,1]\n>;\nMinimumDistance(C);",
    f"C := LinearCode<GF(3), 4 | {ROWS}>;\nprint WeightDistribution(C);",
    "V := VectorSpace(GF(3), 4);\nC := LinearCode(sub<V | V![1,0,0,2], V![0,1,1,1]>);",
    "F := GF(3);\nG := Matrix([[F | 1,0,0,2], [F | 0,1,1,1]]);",
    f"G := Matrix(K, {ROWS}) where K is GF(3);",
    f"G := Transpose(Matrix(GF(3), {COLUMNS}));",
    f"C := Dual(Dual(LinearCode(Matrix(GF(3), {ROWS}))));",
    "F := GF(3); A := Matrix(F, 2, 2, [0,2,1,1]);\nG := HorizontalJoin(IdentityMatrix(F, 2), A);",
    f"> G := Matrix(GF(3), 2, 4, [1,0,0,2,\n>  0,1,1,1]);\n> G;\n{PRINTED}\n> Rank(G);\n2",
    f"> C := BKLC(GF(3), 4, 2);\n> C;\n[4, 2] Linear Code over GF(3)\nGenerator matrix:\n{PRINTED}",
    "[4, 2, 2] Cyclic Linear Code over GF(3)\nGenerator matrix:\n[1 0\n  0 2]\n[0 1\n  1 1]",
    f"(4, 9, 2) Linear Code over IntegerRing(3)\nGenerator matrix:\n{PRINTED}",
    "Vector space of degree 4, dimension 2 over GF(3)\nEchelonized basis:\n(1 0 0 2)\n(0 1 1 1)",
    # codetables.de
    "Construction of a linear code [4,2,2] over GF(3):\n[1]:  [4, 2, 2] Linear Code over GF(3)\n"
    "     Code found by A. Person\n     Construction from a stored generator matrix:\n\n"
    "[ 1, 0, 0,\n2 ]\n[ 0, 1, 1,\n1 ]\n\nlast modified: 2001-12-17",
    # GAP
    f'LoadPackage("guava");\nC := GeneratorMatCode({ROWS} * Z(3)^0, "mine", GF(3));',
    "G := [[2,0,0,1],[0,2,2,2]] * Z(3);;",
    f"G := Z(3)^0 * {ROWS};",
    f"F := GF(3);; G := One(F) * TransposedMat({COLUMNS});",
    f"gap> G := {ROWS} * One(GF(3));\n[ [ Z(3)^0, 0*Z(3) ] ]",
    "[ [ Z(3)^0, 0*Z(3), 0*Z(3), Z(3) ], \n  [ 0*Z(3), Z(3)^0, Z(3)^0, Z(3)^0 ] ]",
    "gap> C := MyCode(GF(3));\na linear [4,2,2]1 code over GF(3)\ngap> Display(G);\n"
    " 1 . . 2\n . 1 1 1",
    f"matrix over Integers mod 3:\n{ROWS}",
    # Sage
    f"from sage.all import *\nG = matrix(GF(3), 2, {FLAT})",
    f"G = Matrix(Zmod(3), nrows=2, ncols=4, entries={FLAT}, sparse=True)",
    f"MS = MatrixSpace(GF(3), 2, 4)\nC = LinearCode(MS({ROWS}))\nd = C.minimum_distance()",
    f"G = matrix(GF(3), {COLUMNS})\nG = G.transpose()",
    f"G = matrix(ZZ, {COLUMNS}).T.change_ring(GF(3))",
    "F = GF(3)\nG = identity_matrix(F, 2).augment(matrix(F, [[0, -1], [1, F(1)]]))",
    "F = GF(3)\nC = span([vector(F, [1,0,0,2]), vector(F, (0,1,1,1))])",
    f"sage: C = codes.MyCode(GF(3), 2)\nsage: C.generator_matrix()\n{PRINTED}",
    f"[4, 2] linear code over Finite Field of size 3\n{PRINTED}",
    # Python
    f"GF({ROWS}, order=3)",
    f"import galois\nGF = galois.GF(3)\nG = GF(np.array({ROWS}, dtype=int))",
    "G = np.array([[4,3,0,5],[0,1,1,-2]]) % 3",
    f'lexengine.linear_code("F3", {ROWS})',
    f'{{"ring": "F3", "generator_matrix": {ROWS}}}',
    # Prose
    f"# Generator matrix over F3\n{SPACED}",
    f"ring: Z3\n{SPACED}",
    f"A ternary code over F_3, from Table 2\n{SPACED}",
    f"The code over $\\mathbb{{F}}_3$ has the matrix\n\\[ G_{{4}} = {PMATRIX}. \\]\nIt is small.",
    f"$G = {PMATRIX} \\in \\mathbb{{F}}_3^{{2 \\times 4}}$",
]

WITHOUT_A_RING = [
    # MATLAB and Octave
    "G = [1 0 0 2\n     0 1 1 1];",
    "% generator\nG = [1, 0, 0, -1; % first\n     0, 1, 1, 1];",
    "G = [1 0 ...\n 0 -1; ...\n 0 1 1 1]",
    "G = [1, 0, 0, 2\n 0, 1, 1, 1]",
    "G = [1, 0, 0, 2,\n 0, 1, 1, 1]",
    "G = [1 0; 0 1; 0 1; 2 1]';",
    "clear; clc\nP = [0 1; 2 1];\nG = [eye(2) P'];",
    "A = [0 2; 1 1]\nG = [I|A]",
    "A = [1 0\n 0 1];\nB = [0 2\n 1 1];\nG = [A, B];",
    "a = [1 0 0 2];\nG = [a; 0 1 1 1];",
    f"Generator matrix from Table\n{SPACED}",
    f"Code of least weight\n{SPACED}",
    f"import numpy as np; G = np.array({ROWS}, np.uint8)",
    f"G = matrix(GF(q), {ROWS})",
    "G = [[1 0; 0 1], -[0 1; 2 2]];",
    ">> G\n\nG =\n\n  2×4 uint8 matrix\n\n     1     0     0     2\n     0     1     1     1\n",
    f">> G = [1 0 0 2; 0 1 1 1]\nG =\n{SPACED}",
    "G =\n  Columns 1 through 3\n 1 0 0\n 0 1 1\n  Column 4\n 2\n 1",
    f"# Created by Octave\n# name: G\n# type: matrix\n# rows: 2\n# columns: 4\n{SPACED}",
    # NumPy, pandas, SymPy and others
    "array([[1., 0., 0., 2.],\n       [0., 1., 1., 1.]], dtype=float32)",
    "[[1 0 0\n  2]\n [0 1 1\n  1]]",
    "1.000000 0.000000 0.000000 2.000000\n0.000000 1.000000 1.000000 1.000000",
    f"G = np.array({FLAT}, dtype=np.uint8).reshape(2, -1)",
    f"G = np.array({COLUMNS}).T",
    "G = np.hstack((np.eye(2, dtype=int), np.array([[0, 2], [1, 1]])))",
    "[array([1, 0, 0, 2]), array([0, 1, 1, 1])]",
    "[[np.int64(1), np.int64(0), np.int64(0), np.int64(2)], [0, 1, 1, 1]]",
    f">>> G = np.array([[1,0,0,2],\n...    [0,1,1,1]])\n>>> G\narray({ROWS})",
    f"In [3]: G\nOut[3]:\narray({ROWS})",
    "In [1]: G = np.array([[1,0,0,2],\n   ...: [0,1,1,1]])",
    f'"""My code."""\nimport numpy as np\nn = 4\nG = np.asarray({ROWS})\nprint(G)',
    f"code = komm.BlockCode(generator_matrix={ROWS})",
    ",0,1,2,3\n0,1,0,0,2\n1,0,1,1,1",
    "   0  1  2  3\n0  1  0  0  2\n1  0  1  1  1",
    "⎡1  0  0  2⎤\n⎢          ⎥\n⎣0  1  1  1⎦",
    "{{1, 0, 0, 2}, {0, 1, 1, 1}} (* Mathematica *)",
    "2×4 Matrix{Int64}:\n 1  0  0  2\n 0  1  1  1",
    "[1 0|0 2]\n[---+---]\n[0 1|1 1]",
    # Papers and notes
    PMATRIX,
    "\\begin{equation}\\label{g}\n\\mathbf{G} = \\left[\\begin{array}{cc|cc} % [I|A]\n"
    "1&0&0&-1\\\\[2pt] \\hline 0&1&1&1\\\\\n\\end{array}\\right],\n\\end{equation}",
    "$\\begin{bmatrix}1&0\\\\0&1\\\\0&1\\\\2&1\\end{bmatrix}^{\\mathsf{T}}$",
    f"\\[\n{PMATRIX}\n\\]",
    CELLS,
    "1 0 | 0 2\n0 1 | 1 1",
    "10|02\n01|11",
    "1,0,|,0,2\n0,1,|,1,1",
    "| a | b | c | d |\n|---|---|---|---|\n| 1 | 0 | 0 | 2 |\n| 0 | 1 | 1 | 1 |",
    "1 0 0 2 % first\n0 1 1 1 // second",
    "1 0 0 2 (first row)\n0 1 1 1 <- all but one",
    "G = 1 0 0 2\n    0 1 1 1",
    "G: 1002\n   0111",
    "Generator matrix: 1 0 0 2\n0 1 1 1",
    "G = [1 0 0 2]\n    [0 1 1 1]",
    "first row: [1, 0, 0, 2]\n[0, 1, 1, 1]",
    "g1 = (1, 0, 0, 2)\ng2 = (0, 1, 1, 1)",
    "g1 = 1002\ng2 = 0111",
    "Row 1: 1 0 0 2\nRow 2: 0 1 1 1",
    "1) 1,0,0,2\n2) 0,1,1,1",
    "1. 1 0 0 2\n2. 0 1 1 1",
    "r1 1 0 0 2\nr2 0 1 1 1",
    "name;x1;x2;x3;x4\nfirst;1;0;0;2\nsecond;0;1;1;1",
    "#,c1,c2,c3,c4\n1,1,0,0,2\n2,0,1,1,1",
    "No.\tc1\tc2\tc3\tc4\n1\t1\t0\t0\t2\n2\t0\t1\t1\t1",
    "row,1,2,3,4\n1,1,0,0,2\n2,0,1,1,1",
    f"2 4\n{SPACED}",
    f"n=4 k=2 d=2\n{SPACED}",
    f"Length: 4\nParameters: [4,2,2]\nWeights: 2 3\n{SPACED}",
    f"A [4,2,2] code\n-------\n{SPACED}",
    f"[4,2,2] code\n{PRINTED}",
    f"# G := Matrix(GF(5), [[1]]);\n{SPACED}",
]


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


@pytest.mark.parametrize(
    "text",
    [
        f"C = codes.from_parity_check_matrix(matrix(GF(3), {ROWS}))",
        f"C = LinearCode(matrix(GF(3), {ROWS})).dual_code()",
        f"H = matrix(GF(3), {ROWS})\nC = LinearCode(H.right_kernel())",
        f"H := Matrix(GF(3), {ROWS});\nC := Dual(LinearCode(H));",
        f"C := CheckMatCode({ROWS} * Z(3)^0, GF(3));",
        f"C := DualCode(GeneratorMatCode({ROWS}, GF(3)));",
        f"komm.BlockCode(check_matrix={ROWS})",
        f"check_matrix = np.array({ROWS})",
        f"Parity-check matrix:\n{SPACED}",
        f"> ParityCheckMatrix(C);\n{PRINTED}",
        f"The parity-check matrix is $H = {PMATRIX}$.",
    ],
)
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


@pytest.mark.parametrize(
    "text",
    [
        "K.<b> = GF(8, modulus=x^3 + x^2 + 1)\nG = matrix(K, [[b, b^3]])",
        "R.<t> = GF(2)[]\nf = t^3 + t^2 + 1\nK.<a> = GF(2**3, modulus=f)\nmatrix([[a, a^2 + 1]])",
        "K = GF(8, 'a', modulus=[1, 0, 1, 1])\nmatrix(K, [[a, a^3]])",
        "P<x> := PolynomialRing(GF(2));\nF<w> := ext<GF(2) | x^3+x^2+1>;\nMatrix(F, [[w, w^3]]);",
        'GF = galois.GF(8, irreducible_poly="x^3 + x^2 + 1")\nG = GF([[2, 5]])',
        "G = gf([2 5], 3, 13)",
        "G = GF(2^3) array. Primitive polynomial = D^3+D^2+1 (13 decimal)\nArray elements =\n 2 5",
        "[ w, w^3 ] where w:=Root(x^3 + x^2 + 1)[1,1];",
        "# here a^3 = a^2 + 1\na a^3",
        "a a^3\nwhere a^3 + a^2 + 1 = 0",
        r"$\begin{pmatrix}\alpha & \alpha^3\end{pmatrix}$ where $\alpha^3 + \alpha^2 + 1 = 0$.",
    ],
)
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
        ("[[i % 3 for i in range(4)]]", 1, "not understood"),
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


@pytest.mark.parametrize(
    ("text", "length"),
    [
        ("x^3 + x + 1", 7),
        ("g(x) = 1 + X + X^3", 7),
        ("1 + D +\nD^3", 7),
        ("x³ + x + 1", 7),
        ("$x^{3} + x + 1$", 7),
        ("1 1 0 1", 7),
        ("1101", 7),
        ("[1, 1, 0, 1]", 7),
        ("x_1^3+x_1+Z(2)^0", 7),
        ("$.1^3 + $.1 + 1", 7),
        ("Poly(x^3 + x + 1, GF(2))", 7),
        ("galois.Poly([1, 0, 1, 1])", 7),
        ("P<x> := PolynomialRing(GF(2));\ng := x^3 + x + 1;", 7),
        ("P<x> := PolynomialRing(GF(2));\ng := x^3 + x + 1;\nC := CyclicCode(7, g);", None),
        ("R.<x> = GF(2)[]\nC = codes.CyclicCode(length=7, generator_pol=x**3 + x + 1)", None),
        ("CyclicCode of length 7 with generating polynomial x^3\n + x + 1", None),
    ],
)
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


ALIST = "3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3"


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
