"""Classical binary lexicodes: beside other programs, at published sizes, and as they grow."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from functools import partial

import numpy as np
from komm._error_control_block.Lexicode import lexicode_generator_matrix

from benchmarks.guava import guava
from benchmarks.harness import agree, duration, ratio, table, timed, verdict
from benchmarks.searches import HEADER, Measured, measure
from lexengine.base.numerals import format_bytes
from lexengine.search.binary import costs
from lexengine.search.binary.builder import warm_up
from lexengine.search.construct import construct
from lexengine.search.reference import literal_search
from lexengine.spec import Spec, parse_spec

Lines = Iterator[list[object]]

MIB, GIB = 1 << 20, 1 << 30

# [n, k, d], and the seconds and bytes allowed. Those with 600 s are the largest of Bob Jenkins'
# Tables of Lexicodes; the other two are counted from the logs of CatsAreFluffy/lexicodes.
PUBLISHED = [
    (2149, 2122, 5, 600, 8 * GIB),
    (305, 275, 7, 600, GIB),
    (108, 78, 9, 600, GIB),
    (69, 38, 11, 600, GIB),
    (60, 26, 13, 600, 8 * GIB),
    (62, 25, 15, 600, 8 * GIB),
    (52, 14, 17, 600, 8 * GIB),
    (54, 14, 19, 600, 8 * GIB),
    (47, 8, 21, 600, 8 * GIB),
    (41, 3, 23, 600, 8 * GIB),
    (52, 6, 25, 600, 8 * GIB),
    (48, 3, 27, 600, 8 * GIB),
    (56, 4, 29, 600, 8 * GIB),
    (31, 1, 31, 600, 8 * GIB),
    (69, 6, 33, 600, 8 * GIB),
    (5376, 5346, 5, None, 512 * MIB),
]
RECORD = (18090, 18055, 5, 1928, 8 * GIB)

GROWTH = {4: [4096, 65536], 5: [500, 1000, 2000, 4000], 8: [100, 200, 300], 10: [60, 80, 100]}
GROWTH |= {12: [50, 60, 70], 16: [50, 55, 60]}


def spec_of(length: int, distance: int) -> Spec:
    condition = {"weight": "hamming", "min": distance}
    return parse_spec({"ring": "F2", "length": length, "property": condition})


def matrix_of(length: int, distance: int) -> list[list[int]]:
    """All that the other programs do: from two numbers to the generator matrix."""
    rows: list[list[int]] = construct(spec_of(length, distance)).generator_matrix.tolist()
    return rows


def _komm(length: int, distance: int) -> tuple[list[list[int]], float]:
    matrix, seconds = timed(lambda: lexicode_generator_matrix(length, distance), budget=3)
    return matrix.tolist(), seconds


def _literal(length: int, distance: int) -> tuple[list[list[int]], float]:
    selected, seconds = timed(lambda: literal_search(spec_of(length, distance)))
    return [row for row, _ in selected], seconds


def _guava(length: int, distance: int) -> tuple[list[list[int]], float] | None:
    rows = "List(GeneratorMat(result), row -> List(row, IntFFE))"
    return guava("", f"LexiCode({length}, {distance}, GF(2))", rows)


def _words(matrix: list[list[int]]) -> set[int]:
    words = {0}
    for row in matrix:
        number = int("".join(map(str, row)), 2)
        words |= {word ^ number for word in words}
    return words


def _others(quick: bool) -> Lines:
    cases = [
        ("komm 0.37", _komm, 44, 12, 200),
        ("komm 0.37", _komm, 60, 10, 200),
        ("GUAVA", _guava, 20, 8, 10_000),
        ("the literal search", _literal, 14, 6, None),
    ]
    for name, other, full, distance, target in cases:
        length = full * 2 // 3 if quick else full
        ours, seconds = timed(partial(matrix_of, length, distance))
        code = f"[{length},{len(ours)},{distance}]"
        if (result := other(length, distance)) is None:
            yield [code, name, "not installed", duration(seconds), "", "", ""]
            continue
        theirs, their_seconds = result
        # GUAVA keeps a basis of its own choice, so there the codewords are compared.
        agree(_words(ours) == _words(theirs) if other is _guava else ours == theirs, code)
        gain = their_seconds / seconds
        aim = [ratio(target), verdict(gain >= target)] if target and not quick else ["", ""]
        yield [code, name, duration(their_seconds), duration(seconds), ratio(gain), *aim]


def _measure(length: int, distance: int) -> tuple[Measured, list[object]]:
    found = measure(spec_of(length, distance))
    return found, [f"[{length},{found.code.rank},{distance}]", *found.cells]


def _published(cases: list[tuple[int, int, int, int | None, int]]) -> None:
    def lines() -> Lines:
        for length, dimension, distance, most_seconds, most_bytes in cases:
            found, line = _measure(length, distance)
            agree(found.code.rank == dimension, f"[{length},{dimension},{distance}]")
            target = f"{most_seconds:,} s, " if most_seconds else ""
            met = found.seconds < (most_seconds or np.inf) and found.process_bytes < most_bytes
            yield [*line, target + format_bytes(most_bytes), verdict(met)]

    table("Published binary codes", [*HEADER, "Target", "Verdict"], lines())


def longest(redundancy: int) -> None:
    """Build distance 5 a little past that redundancy, and see where its last column was."""
    length = int(costs.longest(5, redundancy) * 1.01) + 10
    found, line = _measure(length, 5)
    checks = np.setdiff1d(np.arange(1, length + 1), found.code.row_levels)
    if len(checks) <= redundancy:
        raise SystemExit(f"length {length} still has redundancy {len(checks)}")
    table("Distance 5", HEADER, [line])
    first = max(4, redundancy - 6)
    lines = ([r, f"{checks[r] - 1:,}"] for r in range(first, redundancy + 1))
    table("The longest lexicodes of distance 5", ["Redundancy", "Length"], lines)


def main(quick: bool) -> None:
    warm_up()
    header = ["Code", "Beside", "Its time", "Lexicode", "Ratio", "Target", "Verdict"]
    table("Binary codes beside other programs", header, _others(quick))
    _published(PUBLISHED[:1] if quick else PUBLISHED)
    cases = [(n, d) for d, lengths in GROWTH.items() for n in lengths[: 1 if quick else None]]
    table("Growth with length", HEADER, (_measure(*case)[1] for case in cases))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small cases, to see that it runs")
    parser.add_argument("--reach", action="store_true", help="only [18090,18055,5]: minutes")
    parser.add_argument(
        "--longest", type=int, metavar="R", help="only the longest code of distance 5, redundancy R"
    )
    options = parser.parse_args()
    if options.longest:
        warm_up()
        longest(options.longest)
    elif options.reach:
        warm_up()
        _published([RECORD])
    else:
        main(options.quick)
