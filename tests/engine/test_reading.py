"""Files as people make them give the clean value, or a message that names the cause."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexengine import SpecError, get_ring, read_matrix_file
from lexengine.spec.reading import NotJson, read_json

MATRIX = [[1, 0, 3], [0, 2, 2]]


def matrix(ring, text):
    return read_matrix_file(get_ring(ring), text.encode(), "/basis").tolist()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_in_any_encoding(encoding):
    assert read_json('{"ring": "ℤ₄"}'.encode(encoding)) == {"ring": "ℤ₄"}
    assert read_matrix_file(get_ring("Z4"), "1 0 −1\n0 2 2".encode(encoding)).tolist() == MATRIX


def test_no_decimal_is_rounded():
    text = b"[1.25, 2e3, 1.0000000000000000001, 1e999999, 1e-999999]"
    assert read_json(text) == [1.25, 2000, "1.0000000000000000001", "1e999999", "1e-999999"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" ", "is empty"),
        (b"{'ring': 1}", "straight double quotes"),
        ("{“ring”: 1}".encode(), "straight double quotes"),
        (b'{"a": 1,\n}', "line 2, column 1|line 1, column 8"),  # Python 3.13 points at the comma
        (b'{"a": 1 // why\n}', "no comments"),
        (b'{"a": True}', "write true"),
        (b'{"a": NaN}', "NaN is no JSON number"),
        (b'{"a": ' + b"1" * 5000 + b"}", "thousands of digits"),
        ('{"a": "×"}'.encode("cp1252"), "0xd7 on line 1 is not UTF-8"),
    ],
)
def test_broken_json_names_its_cause(data, cause):
    with pytest.raises(NotJson, match=cause):
        read_json(data)


def test_a_repeated_field_is_refused():
    with pytest.raises(SpecError, match='"min" is given twice'):
        read_json(b'{"min": 1, "min": 2}')


def test_depth_counts_brackets_outside_text_only():
    assert read_json(b'["\\"[[[[", "\\\\", [1]]', most_depth=2) == ['"[[[[', "\\", [1]]
    with pytest.raises(SpecError, match="may nest 128 deep, but nests 100,000 deep"):
        read_json(b"[" * 100_000)


@pytest.mark.parametrize(
    "text",
    [
        "1 0 3\n0 2 2\n",
        "  1\t0\t-1\r\n\r\n0\t2\t2",
        "103\n022",
        "1,0,3\r0,2,2\r",
        "sep=;\r\nGenerator matrix of a [3,2] code;;\r\n;;\r\n1;0;3\r\n0;2;2\r\n;;\r\n",
        "c1,c2,c3\n1,0,3\n0,2,2",
        "Basis\nx1 x2 x3\n1 0 3\n0 2 2",
        "Code (length 3), found in 2024\n1 0 3\n0 2 2",
        "Matrix for n = 3\n1 0 3\n0 2 2",
        '"1","0","3"\n"0","2","2"',
        ",1,0,3,,\n,0,2,2,,",
        "1,0;0,0;3,0\n0,0;2,0;2,0",
        "1.0 0.0 3.0\n0.0 2.0 2.0",
        "# a comment\n 1 . 3\n . 2 2",
        "[[1,0,3],[0,2,2]]",
        '["103", "022"]',
        "[\n  [\n 1,\n 0,\n 3\n ],\n [0, 2, 2],\n]",
        "[1, 0, 3]\n[0, 2, 2]",
        "[1 0 3]\n[0 2 2]",
        "[[1 0 3]\n [0 2 2]]",
        "[1 0 3; 0 2 2]",
        "(1, 0, 3)\n(0, 2, 2)",
        "My basis\n[1 0 3]\n[0 2 2]",
        "gap> G := [ [ 1, 0, 3 ], \n  [ 0, 2, \\\n2 ] ] * One(Integers mod 4);;",
        "[ [ ZmodnZObj( 1, 4 ), ZmodnZObj( 0, 4 ), ZmodnZObj( 3, 4 ) ], [ 0, 2, 2 ] ]",
        "G := Matrix(Integers(4), 2, 3, [1,0,3, 0,2,2]);",
        "G = matrix(Zmod(4),\n  [(1, 0, 3), (0, 2, 2)])",
    ],
)
def test_every_form_gives_the_same_matrix(text):
    assert matrix("Z4", text) == MATRIX


@pytest.mark.parametrize(
    ("ring", "text", "rows"),
    [
        ("F4", "[ [ Z(2)^0, 0*Z(2), Z(2^2)^2 ] ]", [[1, 0, 3]]),
        ("F7", "[ [ Z(7), Z(7)^2, 0*Z(7) ] ]", [[3, 2, 0]]),
        ("F16", "[ [ Z(2^2), Z(2^4) ] ]", [[6, 2]]),
        ("F4", "[    1     w   w^2]\n[    0   $.1 F.1^2]", [[1, 2, 3], [0, 2, 3]]),
        ("F9", "[     1 2*z2 + 1     z2]", [[1, 7, 3]]),
        ("F4", "1 a a + 1\n0 0 1", [[1, 2, 3], [0, 0, 1]]),
        ("F4", "a,b,c\n1,a,3", [[1, 2, 3]]),
        ("F2+uF2", "1;u;1+u", [[1, 2, 3]]),
        ("M2(F2)", "[[1,0],[0,1]] 0\n0 9", [[9, 0], [0, 9]]),
        ("Z4 x F3", "(1,1), (0,2)\n0, 4", [[4, 2], [0, 4]]),
        ("Z12", "[[11]]", [[11]]),
    ],
)
def test_elements_keep_their_meaning(ring, text, rows):
    assert matrix(ring, text) == rows


@pytest.mark.parametrize(
    ("ring", "text", "cause"),
    [
        ("Z4", "", "at least one row"),
        ("Z4", "1 0 l\n0 2 2", 'line 1, entry 3: .* got "l"'),
        ("Z4", "one,0,3\n0,2,2", "line 1, entry 1"),
        ("Z4", "1,,3\n0,2,2", "line 1, entry 2"),
        ("Z4", "1 0 4\n0 2 2", "line 1, entry 3: .* from 0 to 3"),
        ("Z4", "103\n\n22", "must have 3 entries; line 3 has 2"),
        ("Z4", "1 0 3\n0 2 2\nTotal 2 5", "line 3, entry 1"),
        ("Z4", "1;0,5;3\n0;2;2", "line 1, entry 2"),
        ("Z12", "103\n022", "two ways"),
        ("Z4", "[[1,0,3],[0,2,", "cut off"),
        ("Z4", "[[1,0,3]] * Z(3)", "over Z4"),
        ("Z4", "[[1,0,3]] * Z(5)^0", "over Z4"),
        ("Z4", "matrix(GF(4), [[1,0,1]])", r"over Z4, but is over GF\(4\)"),
        ("F4", "matrix(GF(4), [[1,0,2]])", "two ways"),
        ("F4", "[[Z(3), Z(2)]]", "row 1, entry 1"),
        ("Z4", "Matrix(Integers(4), 3, [1,0,3,0,2,2])", "rows and columns"),
        ("Z4 x F3", "[(1,1), (0,2)]", "a row or an element"),
    ],
)
def test_what_is_doubtful_is_refused(ring, text, cause):
    with pytest.raises(SpecError, match=cause) as caught:
        matrix(ring, text)
    assert caught.value.pointer == "/basis"


@settings(derandomize=True, deadline=None, max_examples=500, database=None)
@given(
    st.sampled_from(["Z4", "F4", "M2(F2)", "Z4 x F3"]),
    st.lists(st.sampled_from([*"[](),; \n\"'=*^.0129awZ\0", "Z(2)", "Code", "GF(4)"])).map("".join),
)
def test_any_text_gives_elements_or_a_message(ring, text):
    try:
        rows = matrix(ring, text)
    except SpecError as error:
        assert error.pointer == "/basis"
    else:
        assert all(row and max(row) < get_ring(ring).size for row in rows)


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NAME?", "#WERT!", "####"])
@pytest.mark.parametrize("mark", ",;\t ")
def test_a_spreadsheets_error_is_no_comment(error, mark):
    text = f"# A comment, 1\n#1 1\n{error}{mark}1\n0{mark}1"
    with pytest.raises(SpecError, match="line 3, entry 1"):
        read_matrix_file(get_ring("Z4"), text.encode())


def test_numpys_own_text_is_read_if_its_numbers_are_whole():
    def read(rows):
        np.savetxt(file := io.BytesIO(), rows)
        return read_matrix_file(get_ring("Z12"), b"```\n" + file.getvalue() + b"```").tolist()

    assert read([[0, 11], [-1, 2]]) == [[0, 11], [11, 2]]
    with pytest.raises(SpecError, match="line 2, entry 2"):
        read([[0, 1.5]])
