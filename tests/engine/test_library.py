"""The library as a notebook uses it. Derived codes are compared with their definitions."""

import itertools
import signal
from fractions import Fraction

import numpy as np
import pytest

import lexengine
from lexengine import LimitExceeded, SpecError, get_ring, lexicode, linear_code, read_code
from lexengine.rings import get_weight
from tests.engine.brute import random_code
from tests.engine.strategies import TRIANGULAR

COMMUTATIVE = ("F2", "F4", "Z4", "Z6", "F2[u]/(u^2)", "Z4 x F2")
RINGS = (*COMMUTATIVE, "F4[u;frobenius]/(u^2)", "M2(F2)", TRIANGULAR)


def words(code):
    return {*map(tuple, code.words().tolist())}


def space(ring, length):
    return np.array([*itertools.product(range(ring.size), repeat=length)])


def word_list(ring, rows):
    return lexengine.build({"construction": "words", "ring": ring, "codewords": rows})


@pytest.mark.parametrize("name", RINGS, ids=lambda name: str(name)[:22])
@pytest.mark.parametrize("seed", range(3))
def test_checks_shortening_and_puncturing(name, seed):
    code = random_code(name, 3, 2, seed)
    ring, rows = code.ring, code.generator_matrix
    vectors = space(ring, 3)
    passing = {*map(tuple, vectors[~ring.matmul(vectors, rows.T).any(axis=1)].tolist())}
    assert words(linear_code(ring, rows, role="parity-check")) == passing
    if ring.is_commutative:
        assert words(code.dual()) == passing
    else:
        with pytest.raises(SpecError, match="parity_check_matrix"):
            code.dual()
    for given in (code, word_list(ring, code.words()[: max(1, code.size - 1)])):
        assert words(given.puncture(1)) == {(x, z) for x, _, z in words(given)}
        assert words(given.shorten([0, -1])) == {(y,) for x, y, z in words(given) if x == z == 0}


@pytest.mark.parametrize("positions", [3, [0, 1, 2], "first", [[0]]])
def test_positions_that_are_refused(positions):
    with pytest.raises(SpecError, match="positions"):
        lexicode("F2", 3, 2).puncture(positions)


@pytest.mark.parametrize(
    ("name", "polynomial", "length"),
    [
        ("F4", "x + w", 3),
        ("Z4", "x^3 + 2x^2 + x - 1", 7),
        ("Z4", "2x + 2", 4),
        ("F3", "x^2 - 1", 2),
    ],
)
def test_a_polynomial_spans_its_shifts(name, polynomial, length):
    code = linear_code(name, polynomial, role="polynomial", length=length)
    assert {word[1:] + word[:1] for word in words(code)} == words(code)
    assert code.size == {"x + w": 16, "2x + 2": 8, "x^2 - 1": 1}.get(polynomial, 256)


@pytest.mark.parametrize("name", RINGS, ids=lambda name: str(name)[:22])
def test_same_words(name):
    codes = [random_code(name, 2, 1, seed) for seed in range(5)]
    codes += [word_list(name, code.words()[::-1]) for code in codes[:2]]
    codes += [word_list(name, rows) for rows in ([[0, 1], [1, 1]], [[1, 1], [0, 1]])]
    for one, other in itertools.product(codes, repeat=2):
        assert one.same_words(other) == (words(one) == words(other))
        assert (one == other) == (one is other)


def test_same_words_of_long_codes_and_of_other_rings():
    assert lexicode("F2", 20_000, 4).same_words(lexicode("F2", 20_000, 4))
    assert not lexicode("F2", 20_000, 4).same_words(lexicode("F2", 20_000, 4, basis="standard"))
    assert not linear_code("Z4", ["11"]).same_words(linear_code("F4", ["11"]))


@pytest.mark.parametrize(
    "name", ["Z4", "Z8", "Z9", "F2[u]/(u^2)", "F2[u]/(u^3)", "GR(4,2)", "F4[u;frobenius]/(u^2)"]
)
def test_the_gray_map_keeps_every_distance(name):
    ring = get_ring(name)
    image = word_list(ring, space(ring, 1)).gray_image()
    q, weight = image.ring.size, get_weight(ring, "homogeneous")
    mapped, scale = image.words(), Fraction(image.length * (q - 1), q)
    for x, y in itertools.product(range(ring.size), repeat=2):
        assert (mapped[x] != mapped[y]).sum() == weight.of([ring.add[x, ring.neg[y]]]) * scale
    code = random_code(name, 3, 2, 1)
    counts = {w * scale: n for w, n in code.weight_distribution("homogeneous").items()}
    assert code.gray_image().weight_distribution() == counts


def test_the_gray_map_is_the_usual_one_and_needs_a_chain_ring():
    assert word_list("Z4", ["0123"]).gray_image().words().tolist() == [[0, 0, 0, 1, 1, 1, 1, 0]]
    assert linear_code("F2+uF2", np.eye(40, dtype=int)).gray_image().size == 2**80
    for code in (lexicode("Z6", 2, 1), lexicode("Z4", 40, 2)):
        with pytest.raises(SpecError, match=r"chain ring|may have"):
            code.gray_image()


def test_a_code_shows_its_size_and_distance():
    assert (
        repr(lexicode("F2", 24, 8)) == "<Code over F2: length 24, 12 rows, 4096 words, distance 8>"
    )
    assert repr(lexicode("Z4", 8, 6, weight="lee")).endswith("256 words, lee distance 6>")
    code = random_code("F2", 60, 22, 0)
    assert repr(code).endswith("distance not yet known>")
    least = code.minimum_weight()
    assert repr(code).endswith(f"distance {least}>")


def test_a_long_code_prints():
    code = lexicode("F2", 20_000, 4)
    assert "2^19984 words" in repr(code) and len(code._repr_html_()) < 200_000
    assert str(code.size) == f"{code.size}" == code.to_json()["size"]
    assert code.size == 2**19_984 and len(repr([code.size_at(19_000)])) > 4300


def test_a_users_labels_stay_text_in_a_notebook():
    tables = {"add": [[0, 1], [1, 0]], "mul": [[0, 0], [0, 1]], "labels": ["o", "<script>"]}
    shown = linear_code(tables, [[1, 0]])._repr_html_()
    assert "&lt;script&gt;" in shown and "<script>" not in shown


def test_one_word_alone():
    code = linear_code("F4", [["1", "0", "w^2"], "0 1 w"])
    for message in ([1, 2], "12", ("1", "a"), np.array([1, 2])):
        assert code.encode(message).tolist() == [1, 2, 0]
    for word in ([1, 2, 0], "120", ["1", "w", "0"], np.array([1, 2, 0])):
        assert code.decode(word).messages.tolist() == [[1, 2]]
    assert code.encode(["12", "00"]).shape == (2, 3)
    listed = word_list("F2", ["01", "11"])
    assert listed.encode(1).tolist() == [1, 1] and listed.encode([1, 0]).shape == (2, 2)


def test_what_could_not_end_is_refused_unless_one_insists():
    with pytest.raises(LimitExceeded, match=r"no method could finish.*insist") as refused:
        lexicode("F2", 200, 40)
    assert refused.value.partial is None
    with pytest.raises(LimitExceeded, match="time limit") as limited:
        lexicode("F2", 200, 40, limits={"seconds": 0.2})
    assert not limited.value.partial.complete


def test_ctrl_c_leaves_the_code_reached_and_no_bar(capsys):
    def interrupt(at):
        if at.size > 1:
            signal.raise_signal(signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as caught:
        lexicode("F2", 200, 40, insist=True, progress=True, on_progress=interrupt)
    signal.signal(signal.SIGINT, handler)
    assert caught.value.partial.minimum_weight() == 40
    drawn = capsys.readouterr().err
    assert " of 200" in drawn and drawn.endswith(" \r")


def test_a_file_by_its_path_its_bytes_or_its_text(tmp_path):
    (path := tmp_path / "code.m").write_text("Matrix(GF(2), [[1,1,0], [0,1,1]]);")
    for file in (path, path.read_bytes(), path.read_text()):
        assert read_code(file).same_words(lexicode("F2", 3, 2))
    with pytest.raises(SpecError, match="give Path"):
        read_code(str(path))
    with pytest.warns(UserWarning, match="list of words"):
        assert read_code("000\n110\n011", "F2").size == 4
    assert read_code("000\n110\n011", "F2", role="words").size == 3


def test_the_version():
    assert lexengine.__version__.count(".") == 2
