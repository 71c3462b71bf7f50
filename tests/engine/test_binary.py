"""Every binary search selects exactly the vectors of the literal algorithm."""

import os
import subprocess
import sys
from functools import cache, partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexengine
from lexengine import Code, LimitExceeded, parse_spec
from lexengine.base.control import Run
from lexengine.base.errors import Stopped
from lexengine.search.binary import lowrate
from lexengine.search.binary.builder import BinaryBuilder
from lexengine.search.binary.planes import Planes
from lexengine.search.binary.sieve import Sieve
from lexengine.search.construct import code_of, construct
from lexengine.search.general.builder import GeneralBuilder
from lexengine.search.reference import literal_search
from tests.engine.strategies import seeded
from tests.support.specs import hamming


def numbers(rows):
    return [int("".join(map(str, row)), 2) for row in rows]


def finished(builder, length, distance, **controls):
    builder.complete(Run(**controls))
    return numbers(code_of(parse_spec(hamming(length, distance)), builder.selection()).rows.dense())


@cache
def literal(length, distance):
    return numbers(row for row, _ in literal_search(parse_spec(hamming(length, distance))))


@cache
def over_any_ring(length, distance):
    return finished(GeneralBuilder(parse_spec(hamming(length, distance))), length, distance)


def scanned(length, distance, scanner, threads=1):
    builder = BinaryBuilder(length, distance, scanner=scanner)
    return finished(builder, length, distance, threads=threads)


def without_a_table(length, distance, sieves, threads=1):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lowrate, "sieves", lambda *_: sieves)
        search = lowrate.LowRate(distance)
        search.advance(Run(threads=threads), length)
    return list(search.state[0])


def every_method(length, distance, threads=1, classes=True):
    yield numbers(lexengine.build(hamming(length, distance), threads=threads).generator_matrix)
    if distance in (5, 6):
        for bits in (1, 4, 15):
            yield scanned(length, distance, partial(Sieve, window_bits=bits), threads)
    if distance >= 7:
        for lag in (1, 2, 5):
            yield scanned(length, distance, partial(Planes, lag=lag), threads)
    if distance >= 3:
        yield without_a_table(length, distance, True, threads)
        if classes:
            yield without_a_table(length, distance, False, threads)


@pytest.mark.parametrize("distance", range(1, 15))
def test_every_method_is_the_literal_search(distance):
    length = min(distance + 8, 15)
    for rows in every_method(length, distance):
        assert rows == literal(length, distance)


@seeded(60)
@given(st.integers(1, 16), st.integers(1, 30), st.integers(1, 3))
def test_every_method_is_the_search_over_any_ring(distance, length, threads):
    expected = over_any_ring(length, distance)
    for rows in every_method(length, distance, threads, classes=len(expected) < 9):
        assert rows == expected


# Long enough for threads to share the ranges, and for the planes to lag.
@pytest.mark.parametrize(("length", "distance"), [(600, 5), (601, 6), (110, 7), (62, 10), (47, 12)])
def test_the_scans_agree_with_the_coset_table(length, distance):
    for threads in (1, 3):
        assert scanned(length, distance, None, threads) == over_any_ring(length, distance)


@pytest.mark.parametrize(("length", "distance"), [(42, 13), (44, 16)])
def test_the_tree_agrees_with_the_planes(length, distance):
    expected = scanned(length, distance, Planes)
    for threads in (1, 3):
        assert without_a_table(length, distance, True, threads) == expected


@pytest.mark.parametrize(("length", "distance"), [(45, 20), (50, 23), (58, 27)])
def test_the_two_trees_agree(length, distance):
    assert without_a_table(length, distance, True) == without_a_table(length, distance, False, 3)


# Rows of Bob Jenkins' Tables of Lexicodes; and the end of redundancy 26 in CatsAreFluffy/lexicodes.
@pytest.mark.parametrize(
    ("length", "rank", "distance"),
    [(2149, 2122, 5), (305, 275, 7), (108, 78, 9), (47, 8, 21), (69, 6, 33), (2018, 1992, 5)],
)
def test_published_dimensions(length, rank, distance):
    assert lexengine.build(hamming(length, distance)).rank == rank


class StopsAfter(Run):
    def __init__(self, checks):
        super().__init__(threads=1)
        self.left = checks

    def check(self):
        self.left -= 1
        if self.left < 0:
            raise Stopped("on purpose")


@pytest.mark.parametrize("basis", ["reverse", "standard"])
@pytest.mark.parametrize(("length", "distance"), [(300, 6), (60, 7), (40, 12), (38, 14), (50, 23)])
def test_a_checkpoint_resumes_to_the_same_code(length, distance, basis):
    spec = parse_spec(hamming(length, distance, basis=basis))
    counter = StopsAfter(10**9)
    whole, reached = construct(spec, counter), set()
    total = 10**9 - counter.left
    for checks in (0, total // 3, total // 2, total - 2):
        with pytest.raises(Stopped) as caught:
            construct(spec, StopsAfter(checks))
        checkpoint = Code.from_bytes(spec, caught.value.partial.to_bytes())
        reached.add(checkpoint.searched)
        assert construct(spec, resume=checkpoint).to_json() == whole.to_json()
    assert len(reached) > 1


def test_with_less_memory_the_planes_lag_further():
    spec, roomy = parse_spec(hamming(80, 9)), Run(threads=1)
    expected = construct(spec, roomy).to_json()
    small = Run(threads=1, memory_bytes=roomy.memory.peak // 2)
    assert construct(spec, small).to_json() == expected
    assert small.memory.peak <= small.memory.limit


def test_without_any_method_the_message_gives_the_need_and_the_level():
    with pytest.raises(LimitExceeded, match=r"needs .*iB.* after level \d+ of 3000") as caught:
        lexengine.build(hamming(3000, 5, limits={"memory_bytes": 2 << 20}))
    partial_code = caught.value.partial
    shorter = lexengine.build(hamming(partial_code.searched, 5))
    assert partial_code.searched > 100 and partial_code.size == shorter.size


def test_a_processor_without_vector_extensions_selects_the_same_vectors(tmp_path):
    cases = [(300, 5), (60, 9), (40, 13)]
    script = (
        "import lexengine\n"
        f"for n, d in {cases}: print(lexengine.lexicode('F2', n, d).to_bytes().hex())"
    )
    plain = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", script], env=os.environ | plain)
    expected = [lexengine.lexicode("F2", n, d).to_bytes().hex() for n, d in cases]
    assert printed.decode().split() == expected


def test_every_method_runs_uncompiled():
    script = (
        "from tests.engine.test_binary import every_method\n"
        "for n, d in (17, 5), (21, 7): print([*every_method(n, d)])"
    )
    plain = {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=os.environ | plain)
    assert printed.decode().splitlines() == [str([*every_method(*c)]) for c in ((17, 5), (21, 7))]
