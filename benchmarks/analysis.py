"""A classical lexicode and a weight distribution, beside GUAVA's."""

from __future__ import annotations

from typing import Any

import lexengine
from benchmarks import harness
from benchmarks.guava import guava
from benchmarks.harness import agree, duration, ratio, timed, verdict
from lexengine.library.warmup import warm_up


def _line(
    work: str, ours: tuple[Any, float], theirs: tuple[Any, float] | None, target: int
) -> list[object]:
    if theirs is None:
        return [work, "not installed", duration(ours[1]), "", "", ""]
    agree(ours[0] == theirs[0], work)
    gain = theirs[1] / ours[1]
    times = duration(theirs[1]), duration(ours[1])
    return [work, *times, ratio(gain), ratio(target), verdict(gain >= target)]


def _classic(length: int) -> list[object]:
    def words() -> list[list[int]]:
        return list(lexengine.lexicode("F3", length, 4, construction="classic").words().tolist())

    answer = "Set(AsSSortedList(result), word -> List(VectorCodeword(word), IntFFE))"
    theirs = guava("", f"LexiCode({length}, 4, GF(3))", answer)
    return _line(f"Classic lexicode, F3, n = {length}, d = 4", timed(words), theirs, 500)


def _distribution(length: int) -> list[object]:
    """Of a self-dual code. Each run starts from the matrix, so that nothing is remembered."""
    condition = {"weight": "hamming", "min": 8, "multiple_of": 4}
    built = lexengine.lexicode("F2", length, property=condition, self_orthogonal=True)
    rows = built.generator_matrix.tolist()

    def counts() -> list[int]:
        found = lexengine.linear_code("F2", rows).weight_distribution()
        return [found.get(weight, 0) for weight in range(length + 1)]

    code = f"code := GeneratorMatCode({rows} * Z(2), GF(2));;"
    theirs = guava(code, "WeightDistribution(code)", "List(result)")
    return _line(f"Weight distribution, binary [{length},{len(rows)}]", timed(counts), theirs, 1)


def main(quick: bool) -> None:
    warm_up()
    header = ["Work", "GUAVA", "Lexicode", "Ratio", "Target", "Verdict"]
    lines = [_classic(7 if quick else 12), _distribution(24 if quick else 48)]
    harness.table("Beside GUAVA", header, lines)


if __name__ == "__main__":
    harness.run(main)
