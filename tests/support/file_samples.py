"""One small code, as people and their systems write it."""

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
    f"(A small code)\nSize: 2 x 4\n{PRINTED}",
    "(1) 1 0 0 2 ; first row\n(2) 0 1 1 1",
    "1002,\n0111",
    f"const G = {ROWS};",
    f'G = np.array({ROWS}, order="C")\nprint(f"{{G}}")',
    f"\\begin{{align*}} G &= [I \\mid A] = {PMATRIX}_{{2 \\times 4}} \\tag{{1}} \\end{{align*}}",
    f"\\begin{{table}}[h] \\centering {PMATRIX} \\caption{{A code}} \\end{{table}}",
    f"n=4 k=2 d=2\n{SPACED}",
    f"Length: 4\nParameters: [4,2,2]\nWeights: 2 3\n{SPACED}",
    f"A [4,2,2] code\n-------\n{SPACED}",
    f"[4,2,2] code\n{PRINTED}",
    f"# G := Matrix(GF(5), [[1]]);\n{SPACED}",
]


CHECKS = [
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
]

MODULI = [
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
]

POLYNOMIALS = [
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
]

ALIST = "3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3"
OTHERS = [*CHECKS, *MODULI, *(text for text, _ in POLYNOMIALS), ALIST]
