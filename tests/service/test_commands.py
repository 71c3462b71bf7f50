"""The commands that need no service."""

import json
import os
import pty
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest

import lexengine
from lexengine import parse_spec
from lexengine.codes.exports import FORMATS, MATRICES
from lexengine.spec.reading import ROLES
from service.cli import code_files, export_options, main
from tests.support.commands import lexicode, lexicode_json
from tests.support.processes import LEXICODE
from tests.support.specs import GOLAY, OCTACODE, hamming

FLAGS = ("--ring", "Z4", "-n", 8, "--weight", "lee", "-d", 6)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", main.commands)
def test_help_loads_nothing_heavy(command):
    script = (
        "import sys; from service.cli import main\n"
        f"main([{command!r}, '--help'], standalone_mode=False); print(*sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert printed[0] == "Usage:" and not {"numpy", "numba", "flask", "requests"} & set(printed)


def test_a_spec_by_flags_by_file_and_by_both(tmp_path):
    expected = lexengine.build(OCTACODE).to_json()
    (tmp_path / "spec.json").write_text(json.dumps(OCTACODE | {"length": 5}), "utf-16")
    assert lexicode_json("build", *FLAGS) == expected
    assert lexicode_json("build", "-", input=json.dumps(OCTACODE)) == expected
    assert lexicode_json("build", "spec.json", "-n", 8) == expected
    shown = lexicode("build", *FLAGS).stdout
    assert "0 0 0 1 1 1 1 2" in shown and expected["hash"] in shown


@pytest.mark.parametrize(
    "text",
    [
        "1 1 0\n0 1 3\n0 0 1\n",
        "\ufeffMy basis;;\r\n1;1;0\r\n\r\n0;1;-1\r\n0;0;1\r\n",
        "110\n013\n001",
        "B := [ [ 1, 1, 0 ], [ 0, 1, 3 ], [ 0, 0, 1 ] ];",
    ],
)
def test_a_basis_in_any_form_gives_the_same_hash(tmp_path, text):
    (tmp_path / "basis").write_text(text)
    spec = hamming(3, 2, "Z4", basis=[[1, 1, 0], [0, 1, 3], [0, 0, 1]], order=[1, 3, 2, 0])
    flags = "-r", "ℤ₄", "-n", 3, "-d", 2, "--basis", "basis", "--order", "1<3<2<0"
    assert lexicode_json("plan", *flags)["hash"] == parse_spec(spec).hash


def test_build_writes_a_matrix(tmp_path):
    assert tuple(ROLES) == code_files.ROLES
    assert set(export_options.FORMATS) == {*FORMATS, "paper", "fasta"}
    assert [name.replace("-", "_") for name in export_options.MATRICES] == list(MATRICES)
    lexicode("build", *FLAGS, "--matrix", "parity-check", "-o", "check.npy")
    assert np.array_equal(np.load("check.npy"), lexengine.build(OCTACODE).parity_check_matrix)
    assert lexicode("build", *FLAGS, "-f", "fasta").stdout.count(">") == 256


@pytest.mark.parametrize(
    ("arguments", "exits", "message"),
    [
        (("build",), 2, "give a spec file"),
        (("build", "-r", "Z4", "-n", 0, "-d", 2), 2, "/length: must be"),
        (("build", "-r", "F6", "-n", 3, "-d", 2), 2, "Z6"),
        (("build", *FLAGS, "--basis", "missing"), 2, "cannot read the file"),
        (("build", *FLAGS, "--json", "-f", "gap"), 2, "--json goes with none"),
        (("build", *FLAGS, "-o", "no/folder"), 1, "cannot write"),
        (("build", "-r", "F9", "-n", 4000, "-d", 30), 3, "the longest length that would do"),
        (("rings", "\x1b[2J"), 2, "\\u001b"),
        (("analyze", "missing", "-r", "F2"), 2, "cannot read the file"),
        (("fetch", "a" * 64, "--url", "ftp://127.0.0.1"), 2, "http"),
    ],
)
def test_errors_and_exit_codes(arguments, exits, message):
    assert message in lexicode(*arguments, exits=exits).stderr


def test_past_a_limit_the_code_reached_is_printed():
    partial = lexicode_json("build", "-r", "F2", "-n", 3000, "-d", 5, "--memory", "2M", exits=3)
    assert 100 < partial["searched"] < 3000 and partial["maximal"] is None


def test_long_work_shows_a_bar_on_a_terminal():
    ours, terminal = pty.openpty()
    command = [*LEXICODE, "build", "-r", "F3", "-n", "64", "-d", "27", "--seconds", "3", "--json"]
    env = os.environ | {"TERM": "xterm", "COLUMNS": "150"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=env) as process:
        os.close(terminal)
        drawn = b""
        with suppress(OSError):
            while piece := os.read(ours, 1 << 16):
                drawn += piece
        assert json.load(process.stdout)["searched"] < 64
    os.close(ours)
    assert process.returncode == 3 and b" of 64" in drawn and "━".encode() in drawn


def test_rings():
    assert "Z12" in lexicode("rings").stdout
    assert lexicode_json("rings", "M2(F2)")["one"] == 9


def test_a_matrix_or_a_spec_is_analysed(tmp_path):
    lexicode("build", *FLAGS, "-o", "octacode.csv")
    (tmp_path / "code.json").write_text(lexicode("build", *FLAGS, "--json").stdout)
    found = lexicode_json("analyze", "octacode.csv", "-r", "Z4", "-w", "lee", "-d", 6)
    assert found["weight_distribution"]["6"] == "112" and found["is_maximal"]
    assert lexicode_json("analyze", "code.json", "-d", 6) == found
    assert "112" in lexicode("analyze", "code.json").stdout
    assert "--ring" in lexicode("analyze", "octacode.csv", exits=2).stderr


@pytest.mark.parametrize(
    ("text", "flags", "said", "size"),
    [
        ("Matrix(GF(2), [[1,1,1]]);", (), "1 row of length 3 over F2, as a generator matrix", 2),
        ("111", ("-r", "F2", "--as", "parity-check"), "as a parity-check matrix", 4),
        ("110\n011\n111", ("-r", "F2", "--as", "words"), "as a list of words", 3),
        ("000\n110\n011", ("-r", "F2"), "Warning: the rows look like a list of words", 4),
        ("x + 1", ("-r", "F2", "--as", "polynomial", "-n", 3), "x + 1 for length 3 over F2", 4),
        ('{"ring": "F2", "codewords": ["110"]}', (), "as a list of words", 1),
        ("{{1, 1, 0}}", ("-r", '{"add": [[0,1],[1,0]], "mul": [[0,0],[0,1]]}'), "by tables", 2),
    ],
)
def test_a_users_own_code(tmp_path, text, flags, said, size):
    (tmp_path / "code").write_text(text)
    result = lexicode("analyze", "code", *flags, "--json")
    assert said in result.stderr and json.loads(result.stdout)["size"] == str(size)
    spec = lexicode("keep", "code", *flags, "--spec").stdout
    assert lexicode_json("build", "-", input=spec)["size"] == str(size)
    assert len(lexicode_json("decode", "code", "-", *flags, input="110")["codewords"]) == 1


def test_words_may_use_the_users_variable(tmp_path):
    (tmp_path / "code").write_text("1 t")
    assert lexicode("encode", "code", "-", "-r", "F2[t]/(t^2)", input="t+1").stdout == "3 2\n"


def test_a_part_that_was_named_and_not_found_is_exit_code_3():
    rows = str(np.random.default_rng(1).integers(9, size=(30, 90)).tolist())
    missing = lexicode("analyze", "-", "-r", "F9", "--part", "covering_radius", input=rows, exits=3)
    assert "not found: covering_radius" in missing.stderr


def test_encode_and_decode(tmp_path):
    (tmp_path / "golay.json").write_text(json.dumps(GOLAY))
    sent = lexicode("encode", "golay.json", "-", input="100000000001\n").stdout
    received = sent.replace("1", "0", 3)
    line = lexicode("decode", "golay.json", "-", input=received).stdout
    assert line == f"unique\t3\t{sent.strip()}\t1 0 0 0 0 0 0 0 0 0 0 1\n"
    failed = lexicode_json("decode", "golay.json", "-", "--radius", 2, input=received, exits=8)
    assert failed["outcomes"] == ["failed"]

    (tmp_path / "classic.json").write_text(json.dumps(hamming(3, 2, construction="classic")))
    assert lexicode("encode", "classic.json", "-", input="3\n").stdout == "1 1 0\n"


def test_a_local_batch():
    flags = "-r", "F2", "-d", 3, "--vary", "length=5..7", "--local"
    batch = lexicode_json("batch", *flags)
    assert [member["rank"] for member in batch["results"]] == [2, 3, 4]
    assert batch["best"]["values"] == {"/length": 7}
