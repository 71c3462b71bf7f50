"""What a set of barcodes is like: its closest pairs, GC share, runs, balance and repeats."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from lexengine.base.arrays import Elements
from lexengine.base.control import Run
from lexengine.base.values import read_choice
from lexengine.codes import Code
from lexengine.dna.sets import NamedSet, SetSource, read_set
from lexengine.spec.classic import METRICS, Rules, longest_runs
from lexengine.spec.elements import DNA_LETTERS

SHOWN = 100
"""The most entries of each list in a report."""

_STRANDS = Rules(complement=(2, 3, 0, 1))


def metric_for(barcodes: object, metric: object) -> str:
    """The one that is asked for; or else a code's own, or Hamming's."""
    if metric is None:
        return barcodes.spec.rules.metric if isinstance(barcodes, Code) else "hamming"
    return read_choice(metric, "/metric", METRICS)


def _repeats(sequences: list[str]) -> list[list[int]]:
    places = defaultdict(list)
    for number, sequence in enumerate(sequences):
        places[sequence].append(number)
    return [numbers for numbers in places.values() if len(numbers) > 1]


def _balance(words: Elements) -> list[dict[str, int]]:
    uses = (np.bincount(place, minlength=4).tolist() for place in words.T)
    return [dict(sorted(zip(DNA_LETTERS, use, strict=True))) for use in uses]


def check_barcodes(
    barcodes: SetSource | NamedSet, *, metric: str | None = None, column: str | None = None
) -> dict[str, Any]:
    """A report on a set: a file, a code, or a list of sequences. Its lists have up to 100 entries.

    >>> report = check_barcodes(["ACGTAC", "acgtgg", "TTGACA"])
    >>> report["distance"], report["pair_count"], report["pairs"][0]["sequences"]
    (2, 1, ['ACGTAC', 'ACGTGG'])
    """
    from lexengine.search.classic.nearest import closest_pairs

    metric, found = metric_for(barcodes, metric), read_set(barcodes, column)
    words, sequences = found.words, found.sequences
    distance, pair_count, pairs = closest_pairs(metric, 4, words, SHOWN, Run())
    gc = (words & 1).sum(axis=1) * 100 / words.shape[1]
    runs, repeats = longest_runs(words), _repeats(sequences)
    own = np.flatnonzero((words == _STRANDS.reverse_complement(words)).all(axis=1))

    def entry(numbers: list[int]) -> dict[str, list[str]]:
        numbers = numbers[:SHOWN]
        return {"names": [*map(found.name, numbers)], "sequences": [sequences[i] for i in numbers]}

    return {
        "count": len(words),
        "length": words.shape[1],
        "metric": metric,
        "distance": distance,
        "errors_corrected": (distance - 1) // 2 if distance else None,
        "pair_count": pair_count,
        "pairs": [*map(entry, pairs)],
        "gc": {
            name: round(float(share), 1)
            for name, share in (("least", gc.min()), ("mean", gc.mean()), ("most", gc.max()))
        },
        "longest_run": int(runs.max()),
        "longest_runs": entry(np.flatnonzero(runs == runs.max()).tolist()),
        "self_complementary": entry(own.tolist()),
        "balance": _balance(words),
        "repeat_count": len(repeats),
        "repeats": [*map(entry, repeats[:SHOWN])],
    }
