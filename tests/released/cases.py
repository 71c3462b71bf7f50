"""The specs and requests behind the files in `data/`. A change here needs `make.py` to be run."""


def spec(ring, length, distance, weight="hamming", **more):
    return {"ring": ring, "length": length, "property": {"weight": weight, "min": distance}} | more


def _twice(left, right):
    """The matrix [left I | right I] of 17 rows."""
    return [[(j == i) * left + (j == i + 17) * right for j in range(34)] for i in range(17)]


# [[a, b], [0, c]] over F2 is the element 4a + 2b + c.
_ENTRIES = [(x >> 2, x >> 1 & 1, x & 1) for x in range(8)]
TRIANGULAR = {
    "add": [[x ^ y for y in range(8)] for x in range(8)],
    "mul": [
        [4 * a * d + 2 * (a * e ^ b * f) + c * f for d, e, f in _ENTRIES] for a, b, c in _ENTRIES
    ],
}
LOPSIDED = [0, 1, 2]  # over F3, so that w(x) is not w(-x)

OCTACODE = spec("Z4", 8, 6, "lee")
SOUND = {
    "octacode": OCTACODE,
    "golay": spec("F2", 24, 8),
    "long": spec("F2", 800, 4),
    "ordered": spec("Z4", 5, 3, "lee", order=[1, 3, 2, 0], zero_satisfies=True),
    "basis": spec("Z4", 3, 2, "lee", basis=[[1, 1, 0], [0, 1, 3], [0, 0, 1]]),
    "standard": spec("F4", 6, 4, basis="standard"),
    "extended": spec("F2", 7, 3, start=["1111111"]),
    "orthogonal": spec("F2", 8, 4, self_orthogonal=True),
    "rational": spec("Z6", 4, "5/2", "homogeneous"),
    "matrices": spec("M2(F2)", 2, 2, "rank"),
    "first": spec("Z4", 3, 2, order=[0, 2, 1, 3], search="first"),
    "composed": {
        "ring": "Z4",
        "length": 4,
        "property": {"any": [{"isotropic": True}, {"not": {"sum_in_ideal": 2}}]},
    },
    "classic": spec("F4", 6, 4, construction="classic"),
    "octads": spec("F2", 9, 4, construction="classic", words={"weight": "hamming", "in": [3]}),
}
# The release stored a wrong fact about each of these.
SPOILED = {
    "minimum": {
        "ring": "F3",
        "length": 34,
        "property": {"all": [{"in_span": _twice(2, 2)}, {"weight": LOPSIDED, "min": 1}]},
        "start": _twice(2, 2),
    },
    "distance": spec("F3", 9, 5, [0, 3, 2], construction="classic"),
    "plotkin": spec("Z9", 3, 27, "euclidean", zero_satisfies=True),
    "maximal": spec(TRIANGULAR, 2, 1, start=[[1, 2]]),
}
SPECS = SOUND | SPOILED

# A "code" is named as in SPECS.
ANALYSES = {
    "octacode": {"code": "octacode"},
    "long": {"code": "long", "parts": ["covering_radius"]},
    "octads": {"code": "octads"},
    "euclidean": {"code": "octacode", "weight": "euclidean", "parts": ["minimum_weight"]},
    "matrix": {
        "ring": "F2",
        "generator_matrix": ["111000"],
        "property": {"weight": "hamming", "min": 3},
    },
    "plotkin": {"code": "plotkin"},
    "maximal": {"code": "maximal", "property": {"weight": "hamming", "min": 1}},
    "minimum": {"code": "minimum", "parts": ["minimum_weight"]},
    "lopsided": {
        "ring": "F3",
        "generator_matrix": _twice(1, 2),
        "weight": LOPSIDED,
        "parts": ["minimum_weight"],
    },
}
TRUE_MINIMUM = {"minimum": 2, "lopsided": 3}  # the release found 3 and 2

BATCHES = {
    "lengths": {
        "name": 'ℤ₄, "Lee" \\ 4',
        "spec": spec("Z4", 6, 4, "lee"),
        "vary": {"/length": {"from": 4, "to": 7}},
    },
    "listed": {"specs": [SPOILED["minimum"], OCTACODE, spec("F2", 7, 3, start=["1100000"])]},
}
FAILING = spec("F2", 6, 3, start=["110000"])
CANCELLED = spec("F3", 14, 4)
UNFINISHED = spec("F3", 15, 5)
HALF_WAY = 9  # the level at which the last two were stopped
UNFINISHED_BATCH = {"specs": [spec("F5", 5, 3), spec("F3", 15, 6)]}
