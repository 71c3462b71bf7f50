"""Barcodes and constant-weight codes, beside the package `barcode` where it is installed."""

from __future__ import annotations

import argparse
import io
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import lexengine
from benchmarks.harness import agree, duration, peak_memory, ratio, table, timed, verdict
from lexengine.base import format_bytes
from lexengine.dna import assignment_lines, read_set
from lexengine.dna.letters import spelled
from lexengine.search.classic import builder, larger, nearest
from lexengine.spec import METRICS, constant_weight

Row = tuple[object, ...]

UNFILTERED: dict[str, Any] = {"gc": "any", "max_run": "any", "allow_self_complementary": True}
# The last terms of OEIS A031504, A031502 and A031503: the distance, the length and the size.
LAST_TERMS = ((6, 53, 11_761), (10, 44, 3698), (12, 36, 465))


def _once(work: Callable[[], Any]) -> tuple[Any, float]:
    return timed(work, most=1)


def _sequences(length: int, fields: dict[str, Any]) -> list[str]:
    return lexengine.barcodes(length, 3, **fields).sequences


def _beside_the_peer(quick: bool) -> Iterator[Row]:
    try:
        import barcode
    except ImportError:
        return

    def theirs(length: int) -> list[str]:
        return list(
            barcode.filter_distance(barcode.filter_stretches(barcode.all_barcodes(length), 2), 3)
        )

    for length in (5,) if quick else (8, 9):
        fields: dict[str, Any] = UNFILTERED | {"max_run": 2, "metric": "levenshtein"}
        ours, seconds = timed(partial(_sequences, length, fields))
        words, peer_seconds = _once(partial(theirs, length))
        agree(ours == words, f"length {length}")
        target = verdict(peer_seconds > 200 * seconds) if peer_seconds > 10 else ""
        times = duration(seconds), duration(peer_seconds), ratio(peer_seconds / seconds)
        yield length, f"{len(ours):,}", *times, target


def _in_the_order_of_dnabarcodes(quick: bool) -> Iterator[Row]:
    for metric in METRICS:
        fields: dict[str, Any] = {"metric": metric, "letters": "AGCT", "basis": "standard"}
        found, seconds = timed(partial(lexengine.barcodes, 6 if quick else 10, 3, **fields))
        yield found.length, metric, f"{len(found):,}", duration(seconds)


def _whole(quick: bool) -> Iterator[Row]:
    for metric in METRICS:
        for distance in (3, 5):
            work = partial(lexengine.barcodes, 8 if quick else 14, distance, metric=metric)
            (found, seconds), peak = peak_memory(partial(_once, work))
            met = verdict(seconds <= 60 and peak <= 1 << 30)
            size, length = f"{len(found):,}", found.length
            del found
            yield length, metric, distance, size, duration(seconds), format_bytes(peak), met


def _counts(quick: bool) -> Iterator[Row]:
    for count, length, metric, distance in (
        (10**6, 16, "hamming", 3),
        (10**4, 24, "levenshtein", 7),
    ):
        count //= 100 if quick else 1
        found, seconds = _once(
            partial(lexengine.barcodes, length, distance, metric=metric, count=count)
        )
        yield f"{len(found):,}", length, metric, distance, duration(seconds), verdict(seconds <= 10)


def _larger(seconds: float, quick: bool) -> Iterator[Row]:
    for length, metric, target in (
        (10, "seqlev", 2201),
        (8, "levenshtein", 1132),
        (10, "levenshtein", 11_743),
    ):
        fields: dict[str, Any] = {"metric": metric} | ({} if metric == "seqlev" else UNFILTERED)
        design = partial(lexengine.barcodes, length - 3 * quick, 3, **fields)
        found = design(seconds=seconds)
        agree(lexengine.check_barcodes(found)["distance"] >= 3, "the distance of a larger set")
        sizes = f"{len(design()):,}", f"{len(found):,}", f"{target:,}"
        yield found.length, metric, duration(seconds), *sizes, verdict(len(found) >= target)


def _reads(quick: bool) -> Iterator[Row]:
    """Reads of 50 letters that begin with a barcode, in which one letter is drawn anew."""
    count, random = 10**4 if quick else 10**6, np.random.default_rng(0)
    for metric, target in (("hamming", 10**6), ("seqlev", 200_000)):
        found = lexengine.barcodes(12, 3, metric=metric, count=count // 100)
        sent, reads = (
            random.integers(len(found), size=count),
            random.integers(4, size=(count, 50), dtype=np.uint8),
        )
        reads[:, :12] = found.words()[sent]
        reads[np.arange(count), random.integers(12, size=count)] = random.integers(4, size=count)
        records = enumerate(spelled(reads))
        fastq = b"".join(b"@read%d 1:N\n%s\n+\n%s\n" % (i, read, b"I" * 50) for i, read in records)

        def assigned(found: Any = found, fastq: bytes = fastq) -> Iterator[lexengine.Assignment]:
            return lexengine.assign_reads(found, io.BytesIO(fastq))

        numbers, seconds = _once(lambda: np.concatenate([block.barcodes for block in assigned()]))
        agree(np.array_equal(numbers, sent), f"the barcodes of the reads under {metric}")
        _, writing = _once(partial(deque, assignment_lines(read_set(found), assigned()), 0))
        rates = (f"{count / time:,.0f}" for time in (seconds, writing))
        yield metric, f"{len(found):,}", *rates, verdict(count / seconds >= target)


def _constant_weight(quick: bool) -> Iterator[Row]:
    for distance, last, size in LAST_TERMS[: 1 if quick else 3]:
        words = constant_weight(distance)
        for length in (last,) if distance == 6 else (last, last + 5):
            build = partial(lexengine.lexicode, "F2", length, distance, words=words)
            code, seconds = _once(partial(build, construction="classic"))
            # A shorter length's code is the first levels of a longer one's.
            first, *more = np.searchsorted(code.row_levels, range(last, length + 1), side="right")
            agree(first == size, f"the size at length {last}")
            sizes = ", ".join(f"{each:,}" for each in more or [first])
            lengths, met = (
                (f"{last + 1} to {length}", "") if more else (last, verdict(seconds <= 60))
            )
            yield distance, lengths, sizes, duration(seconds), met


def main(quick: bool, seconds: float = 10.0) -> None:
    for warm_up in (builder.warm_up, larger.warm_up, nearest.warm_up):
        warm_up()
    header = ("Length", "Words", "Time", "`barcode`", "Faster by", "200×")
    table("Levenshtein distance 3, runs up to 2", header, _beside_the_peer(quick))
    header4 = ("Length", "Metric", "Words", "Time")
    table("Distance 3, in the order of DNABarcodes", header4, _in_the_order_of_dnabarcodes(quick))
    whole = ("Length", "Metric", "Distance", "Words", "Time", "Peak memory", "60 s, 1 GiB")
    table("Whole lexicodes, default filters", whole, _whole(quick))
    table("A count", ("Words", "Length", "Metric", "Distance", "Time", "10 s"), _counts(quick))
    sizes = ("Length", "Metric", "Time", "Lexicode", "Found", "Target", "Verdict")
    table("Larger sets at distance 3", sizes, _larger(0.2 if quick else seconds, quick))
    reads = ("Metric", "Barcodes", "Reads a second", "With the table written", "Verdict")
    table("Assigning reads from FASTQ", reads, _reads(quick))
    weights = ("Weight and distance", "Lengths", "Sizes", "Time", "60 s")
    table("Constant-weight lexicodes", weights, _constant_weight(quick))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small cases, to see that it runs")
    parser.add_argument("--seconds", type=float, default=10.0, help="for each larger set")
    main(**vars(parser.parse_args()))
