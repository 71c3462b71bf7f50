"""Whatever the parsers are given, they answer with a value that reads back, or with a SpecError."""

import json
import subprocess
import sys
import tracemalloc
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexengine.base import effort
from lexengine.base.errors import SpecError
from lexengine.rings import catalog, get_ring
from lexengine.search.planner import plan
from lexengine.spec import Bounds, parse_spec
from lexengine.spec.reading import read_code_file, read_json
from tests.engine.strategies import classic_specs, linear_specs, seeded
from tests.support.specs import OCTACODE

SMALL_RINGS = 128  # the larger ones take the same paths, only more slowly
NUMERALS = ["0", "1", "2", "3", "4", "8", "9", "16", "007", "4097", "9" * 40, "²", "₄", "٣", "½"]
PIECES = [
    *NUMERALS,
    *[
        "Z",
        "F",
        "GF",
        "GR",
        "M",
        "Nim",
        "Zmod",
        "frobenius",
        "u",
        "v",
        "x",
        "a",
        "ℤ",
        "𝔽",
        "×",
        "\\times",
        "\\mathbb",
        "**",
        "İ",
        "ß",
        "�",
        "\x00",
    ],
    *"()[]{}<>/^+-*,;_$ ",
]


def joined(*parts):
    return st.tuples(*(st.just(p) if isinstance(p, str) else p for p in parts)).map("".join)


numerals = st.sampled_from(["2", "4", "3", "1", "2", "0", "8", "9", "6", "99999999999"])
letters = st.sampled_from("xxxua")
terms = joined(st.sampled_from(["", "", "2", "a", "u", "3*"]), letters, "^", numerals) | numerals
grammatical = st.recursive(
    joined(st.sampled_from(["Z", "F", "Nim", "Z/"]), numerals)
    | joined("GR(", numerals, ",", numerals, ")"),
    lambda ring: st.one_of(
        joined("M", numerals, "(", ring, ")"),
        joined(ring, " x ", ring),
        joined("(", ring, ")"),
        joined(ring, "+u", ring),
        joined(ring, "[x]/(x^", numerals, st.sampled_from("+-"), terms, ")"),
        joined(ring, "[u]/(u^", numerals, ")"),
        joined(ring, "[u;frobenius]/(u^", numerals, ")"),
    ),
    max_leaves=3,
)


@st.composite
def mistyped(draw):
    name = draw(grammatical)
    at = draw(st.integers(0, len(name)))
    return name[:at] + draw(st.sampled_from(["", *PIECES])) + name[at + draw(st.integers(0, 1)) :]


names = grammatical | mistyped() | st.lists(st.sampled_from(PIECES)).map("".join) | st.text()

WORDS = [
    *[
        "ring",
        "length",
        "property",
        "order",
        "basis",
        "start",
        "search",
        "words",
        "limits",
        "seconds",
        "memory_bytes",
    ],
    *[
        "weight",
        "min",
        "max",
        "in",
        "multiple_of",
        "all",
        "any",
        "not",
        "in_span",
        "sum_in_ideal",
        "isotropic",
    ],
    *[
        "add",
        "mul",
        "labels",
        "lee",
        "rank",
        "classic",
        "first",
        "standard",
        "zero_satisfies",
        "self_orthogonal",
    ],
    *[
        "1/0",
        "5/4",
        "-1",
        "1e99",
        "1e999999",
        "0123",
        "1<3<2<0",
        "0,1",
        "u+1",
        "(0,1",
        "[[1,0],[0,1]]",
        "−",
        "1_0",
        ".",
    ],
    *NUMERALS,
    "",
    "\ud800",
]
NUMBERS = [-1, 0, 1, 2, 3, 0.5, 513, 65_536, 10**9, 2**63, -(2**63) - 1, 10**400, 1e308, 5e-324]
json_values = st.recursive(
    st.sampled_from([*NUMBERS, None, True, False]) | st.sampled_from(WORDS) | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=3)
    ),
    max_leaves=6,
)


def places(value):
    """Each member at any depth, as its container and its key there."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 2)):
            yield value, key
            yield from places(value[key])


@st.composite
def damaged_specs(draw):
    """A good spec, with a few members replaced, dropped or added."""
    spec = json.loads(json.dumps(draw(linear_specs() | classic_specs())))
    if draw(st.booleans()):
        spec |= {"basis": None, "limits": {"seconds": 1}, "start": [[0] * spec["length"]]}
    for _ in range(draw(st.integers(1, 2))):
        container, key = draw(st.sampled_from([*places(spec)]))
        if isinstance(container, dict) and draw(st.integers(0, 4)) == 4:
            key = draw(st.sampled_from(WORDS))
        container[key] = draw(st.sampled_from(NUMBERS) | json_values)
        if draw(st.integers(0, 9)) == 9:
            del container[key]
    return spec


def accepted(read, *arguments):
    """The value read, or None after a refusal that is fit to be sent."""
    try:
        return read(*arguments)
    except SpecError as error:
        assert error.pointer[:1] in ("", "/")
        assert 0 < len(str(error).encode()) < 2000
        return None


@seeded(1000)
@given(names)
def test_ring_names(name):
    if ring := accepted(get_ring, name, "/ring", SMALL_RINGS):
        assert ring.size <= SMALL_RINGS
        again = get_ring(ring.name)
        assert again.name == ring.name
        assert (again.mul == ring.mul).all()
        tables = get_ring({"add": ring.add.tolist(), "mul": ring.mul.tolist()})  # checks the axioms
        assert catalog.describe(ring)["units"] == tables.units.tolist()


@seeded(700)
@given(damaged_specs() | damaged_specs() | json_values)
def test_specs(document):
    if spec := accepted(parse_spec, document, Bounds(ring_size=SMALL_RINGS)):
        sent = read_json(json.dumps(spec.document).encode())
        assert parse_spec(sent).hash == spec.hash
        json.dumps(plan(spec).to_json(), allow_nan=False)


@seeded(300)
@given(st.binary(max_size=8), st.integers(0, 140), st.sampled_from(["utf-8", "utf-16"]))
def test_bytes(noise, at, encoding):
    data = json.dumps(OCTACODE).encode(encoding)
    accepted(lambda: parse_spec(read_json(data[:at] + noise + data[at + len(noise) :])))


@pytest.mark.skipif(not find_spec("atheris"), reason='install the extra "thorough"')
def test_any_file_gives_a_code_or_a_refusal(tmp_path):
    command = [sys.executable, "-m", "tests.support.fuzz_files", "-runs=4000", "-seed=1"]
    options = ["-max_len=400", f"-artifact_prefix={tmp_path}/"]
    done = subprocess.run([*command, *options], cwd=Path(__file__).parents[2], capture_output=True)
    assert done.returncode == 0, done.stdout[-3000:]
    assert (
        int(done.stderr.rpartition(b"Done ")[2].split()[0]) >= 4000
    )  # it may read its corpus again


@pytest.mark.parametrize(
    "text",
    [
        "G = eye(60000)",
        "A = [1 1; 1 1]\n" + "A = [A A; A A]\n" * 40,
        "a1 = 1 + w\n" + "".join(f"a{k + 1} = a{k} * a{k}\n" for k in range(1, 99)) + "[[a99]]",
        "A = [1 1]\n" + "A = [[A; A]]\n" * 2000,
        "[" * 10_000,
        "GF(999999999^999999999, 999999999)",
        "".join(f"A code over Z{m}\n" for m in range(4000, 4096)),
        "%%MatrixMarket matrix coordinate pattern general\n4096 4096 0",
        "CyclicCode(65536, x + 1)",
    ],
    ids=lambda text: text[:30],
)
def test_a_small_file_cannot_ask_for_much(text):
    tracemalloc.start()
    try:
        with pytest.raises(SpecError):
            read_code_file(text, "F4")
        assert tracemalloc.get_traced_memory()[1] < 16 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "change",
    [
        {"ring": "Z99999999999"},
        {"ring": "M9(M9(F2))"},
        {"ring": "GF(9^99999999999)"},
        {"ring": "GR(4,99999999999)"},
        {"ring": "F2[x]/(x^99999999999)"},
        {"ring": "M99999999999(F2)"},
        {"property": {"weight": "lee", "min": "1e999999"}},
        {"property": {"weight": [0, "1e-999999", 1, 1], "min": 1}},
        {"length": 65_536, "basis": [[]] * 65_536},
        {"length": 65_536, "start": ["0"]},
    ],
    ids=lambda change: str(change)[:50],
)
def test_a_few_bytes_cannot_ask_for_much(change):
    tracemalloc.start()
    try:
        with pytest.raises(SpecError):
            parse_spec(OCTACODE | change)
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("name", "large"),
    [("Z512", False), ("Z513", True), ("Z32 x Z32", True), ("M2(Z5)", True), ("Z4097", False)],
)
def test_a_watcher_hears_of_a_large_ring_first(name, large):
    heard = []
    token = effort.watcher.set(heard.append)
    with suppress(SpecError):
        get_ring(name)
    effort.watcher.reset(token)
    assert any(heard) == large
