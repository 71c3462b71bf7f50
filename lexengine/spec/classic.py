"""The rules that only a list of words can follow: edit distances, runs, motifs and strands.

Each is evaluated here as it is defined. The compiled searches are judged against these forms.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lexengine.base.arrays import ELEMENT, Array, Elements, Flags, Integers
from lexengine.base.errors import SpecError, show
from lexengine.base.values import read_choice, read_flag, read_integer, read_list
from lexengine.rings import Ring
from lexengine.spec.elements import read_matrix, read_vector
from lexengine.spec.properties import Property, WeightCondition

METRICS = ("hamming", "levenshtein", "seqlev")
RULES = (
    "metric", "max_run", "avoid", "self_complementary", "reverse_complements", "complement", "pool",
)  # fmt: skip
"""The fields that only a classic spec has. It reads `start` in its own way too."""

MAX_ENTRIES = 1 << 25
"""The limit on a list's words times their length."""

MAX_PACKED_LENGTH = 62
"""Up to here a machine word has a bit for each place, which edit distances need."""

MAX_MOTIFS = 1024

_COMPLEMENTS = {2: (1, 0), 4: (2, 3, 0, 1)}  # over four elements A, G, T, C


def distances(metric: str, words: Array, others: Array) -> Integers:
    """The distance of each word from the other one in its place; the two arrays are broadcast.

    Entry (i, j) of the Levenshtein table is the fewest substitutions, insertions and deletions
    that turn the first i letters of one word into the first j of the other. "levenshtein" is its
    last entry, and "seqlev" the least in its last row and column.

    >>> [int(distances(m, np.array([0, 1, 2, 3]), np.array([1, 2, 3, 3]))) for m in METRICS]
    [3, 2, 1]
    """
    if metric == "hamming":
        return np.asarray(np.count_nonzero(words != others, axis=-1))
    places = np.arange(others.shape[-1] + 1, dtype=np.int16)
    row = (
        np.zeros((*np.broadcast_shapes(words.shape[:-1], others.shape[:-1]), 1), np.int16) + places
    )
    last_column = row[..., -1]
    for i in range(words.shape[-1]):
        above, row = row, row + 1
        row[..., 1:] = np.minimum(row[..., 1:], above[..., :-1] + (words[..., i, None] != others))
        row = np.minimum.accumulate(row - places, axis=-1) + places  # the insertions
        last_column = np.minimum(last_column, row[..., -1])
    found = np.minimum(last_column, row.min(axis=-1)) if metric == "seqlev" else row[..., -1]
    return np.asarray(found, np.int64)


def hamming_distance(condition: Property) -> int | None:
    """The d, if all that the property asks is that d places or more differ."""
    if isinstance(condition, WeightCondition) and condition.is_minimum and condition.low:
        return condition.low if (condition.weight.steps[1:] == 1).all() else None
    return None


def constant_weight(weight: object) -> dict[str, Any]:
    """The `words` of a constant-weight code.

    >>> constant_weight(4)
    {'weight': 'hamming', 'in': [4]}
    """
    return {"weight": "hamming", "in": [weight]}


@dataclass(frozen=True, eq=False)
class Rules:
    """What a classic spec asks beyond its properties. `complement` is None if it is not used."""

    metric: str = "hamming"
    max_run: int | None = None
    avoid: tuple[tuple[int, ...], ...] = ()
    self_complementary: bool = True
    reverse_complements: bool = False
    complement: tuple[int, ...] | None = None
    start: Elements | None = None
    pool: Elements | None = None

    @property
    def edit_metric(self) -> str | None:
        return None if self.metric == "hamming" else self.metric

    @property
    def filters(self) -> bool:
        """Whether some words are ruled out by their own letters."""
        return bool(self.max_run or self.avoid or not self.self_complementary)

    @property
    def document(self) -> dict[str, Any]:
        """The fields that do not have their defaults."""
        named = self.complement and self.complement != _COMPLEMENTS.get(len(self.complement))
        fields = {
            "metric": self.edit_metric,
            "max_run": self.max_run,
            "avoid": [*map(list, self.avoid)] or None,
            "self_complementary": None if self.self_complementary else False,
            "reverse_complements": self.reverse_complements or None,
            "complement": list(self.complement or ()) if named else None,
            "start": None if self.start is None else self.start.tolist(),
            "pool": None if self.pool is None else self.pool.tolist(),
        }
        return {name: value for name, value in fields.items() if value is not None}

    def reverse_complement(self, words: Elements) -> Elements:
        return np.array(self.complement, ELEMENT)[words[..., ::-1]]

    def strands(self, words: Elements) -> Elements:
        """The rows that keep their distance: each word, then its reverse complement if asked."""
        if not self.reverse_complements:
            return words
        return np.hstack([words, self.reverse_complement(words)]).reshape(-1, words.shape[1])

    def admits(self, words: Elements) -> Flags:
        """For each row, whether its own letters follow the rules."""
        verdict = np.ones(len(words), bool)
        if self.max_run:
            verdict &= longest_runs(words) <= self.max_run
        for motif in self.avoid:
            verdict &= ~(sliding_window_view(words, len(motif), 1) == motif).all(2).any(1)
        if not self.self_complementary:
            verdict &= (words != self.reverse_complement(words)).any(axis=1)
        return verdict


NO_RULES = Rules()


def longest_runs(words: Array) -> Integers:
    """For each row, the most equal entries that follow one another."""
    longest, run = np.ones((2, len(words)), np.int32)
    for repeats in (words[:, 1:] == words[:, :-1]).T:
        run = run * repeats + 1
        longest = np.maximum(longest, run)
    return longest.astype(np.int64)


def _read_motifs(ring: Ring, length: int, value: object) -> tuple[tuple[int, ...], ...]:
    motifs = set()
    for i, row in enumerate(read_list(value, "/avoid", most=MAX_MOTIFS)):
        if not (motif := read_vector(ring, row, f"/avoid/{i}")):
            raise SpecError(f"/avoid/{i}", f"a motif needs an entry, got {show(row)}")
        motifs.add(tuple(motif))
    return tuple(sorted(motif for motif in motifs if len(motif) <= length))


def _read_complement(ring: Ring, value: object, is_used: bool) -> tuple[int, ...] | None:
    if not is_used and value is not None:
        users = '"self_complementary": false or "reverse_complements": true'
        raise SpecError("/complement", f"has a meaning only with {users}; got {show(value)}")
    if not is_used:
        return None
    if value is None and ring.size not in _COMPLEMENTS:
        rule = f"only 2 or 4 elements have a complement by default, and {ring} has {ring.size:,}"
        raise SpecError("/complement", f"{rule}; list the complement of each element")
    if value is None:
        return _COMPLEMENTS[ring.size]
    partners = read_vector(ring, value, "/complement", ring.size)
    for x, partner in enumerate(partners):
        if partners[partner] != x:
            got = f"it takes {x} to {partner}, and {partner} to {partners[partner]}"
            raise SpecError("/complement", f"must pair the elements, but {got}")
    return tuple(partners)


def _read_words(ring: Ring, length: int, value: object, pointer: str) -> Elements:
    return read_matrix(ring, value, pointer, length, MAX_ENTRIES // length)


def _read_pool(ring: Ring, length: int, value: object) -> Elements:
    """In the order given. A word's second copy could never be chosen."""
    pool = _read_words(ring, length, value, "/pool")
    return pool[np.sort(np.unique(pool, axis=0, return_index=True)[1])]


def _check(rules: Rules, length: int, condition: Property, has_named_basis: bool) -> None:
    asked = {"metric": rules.edit_metric, "reverse_complements": rules.reverse_complements}
    for name, value in asked.items():
        if value and hamming_distance(condition) is None:
            needs = 'the property {"weight": "hamming", "min": d}, with a distance d of 1 or more'
        elif value and not has_named_basis:
            needs = 'the basis "reverse" or "standard"'
        elif value and length > MAX_PACKED_LENGTH:
            needs = f"a length of at most {MAX_PACKED_LENGTH}, and it is {length:,}"
        else:
            continue
        raise SpecError(f"/{name}", f"{show(value)} needs {needs}")
    if rules.start is not None and condition.holds(np.zeros((1, length), ELEMENT))[0]:
        rule = "needs a property that 0 does not have, or each word would be kept a second time"
        raise SpecError("/start", rule)


def read_rules(
    ring: Ring, length: int, condition: Property, fields: Mapping[str, Any], has_named_basis: bool
) -> Rules:
    """The `RULES` and the `start` among a spec's fields."""
    keeps_own = read_flag(fields.get("self_complementary", True), "/self_complementary")
    both = read_flag(fields.get("reverse_complements", False), "/reverse_complements")
    run = read_integer(fields.get("max_run", length), "/max_run", 1, MAX_ENTRIES)
    start = _read_words(ring, length, fields.get("start", ()), "/start")
    rules = Rules(
        metric=read_choice(fields.get("metric", "hamming"), "/metric", METRICS),
        max_run=run if run < length else None,
        avoid=_read_motifs(ring, length, fields.get("avoid", ())),
        self_complementary=keeps_own,
        reverse_complements=both,
        complement=_read_complement(ring, fields.get("complement"), both or not keeps_own),
        start=start if len(start) else None,
        pool=_read_pool(ring, length, fields["pool"]) if "pool" in fields else None,
    )
    _check(rules, length, condition, has_named_basis)
    return rules
