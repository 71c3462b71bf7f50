"""Listing, encoding and decoding, in NumPy alone so that the API can do them inline."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Flags
from lexengine.base.errors import SpecError, show
from lexengine.base.numerals import rational_json
from lexengine.base.values import known_fields, read_integer, read_list, read_rational, required
from lexengine.codes.block import BlockCode
from lexengine.codes.coding.budget import Budget
from lexengine.codes.coding.decoder import Decoder, decoder_of
from lexengine.codes.coding.messages import messages_of
from lexengine.codes.coding.nearest import Nearest
from lexengine.rings.weights import Weight, get_weight
from lexengine.spec.elements import read_matrix
from lexengine.spec.properties import UNREACHABLE

INLINE_WORK = 2e8
"""Table lookups: about a second."""

_JSON_ENTRY = 60  # reading and writing one entry, in lookups


def codewords(code: BlockCode, start: int = 0, count: int = 100) -> Elements:
    """The words numbered from `start` on; fewer than `count` at the end."""
    for name, value in (("start", start), ("count", count)):
        if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < 0:
            raise SpecError(f"/{name}", f"must be a whole number of 0 or more, got {show(value)}")
    count = max(0, min(int(count), code.size - int(start)))
    if not count:
        return np.zeros((0, code.length), ELEMENT)
    if code.lists_words:
        return code.rows.dense(start, start + count)
    return messages_of(code).encode(messages_of(code).numbered(int(start), count))


def read_words(code: BlockCode, value: object, pointer: str, width: int) -> Elements:
    return read_matrix(code.ring, value, pointer, width)


def encode(code: BlockCode, messages: object) -> Elements:
    """Each message times the generator matrix. A classic code's message is [its word's index]."""
    if not code.lists_words:
        return messages_of(code).encode(
            read_words(code, messages, "/messages", messages_of(code).count)
        )
    indexes = []
    for i, message in enumerate(read_list(messages, "/messages")):
        listed = isinstance(message, list | tuple | np.ndarray)
        (index,) = read_list(message, f"/messages/{i}", exactly=1) if listed else (message,)
        indexes.append(read_integer(index, f"/messages/{i}", 0, code.size - 1))
    return code.rows.dense()[indexes]


@dataclass(frozen=True, eq=False)
class Decoding:
    """Row i of each array is for word i. Where it `failed`, no codeword is within `radius`, and
    the rows of `codewords` and `messages` are -1. `radius` is None if any distance was allowed.

    >>> import lexengine
    >>> lexengine.lexicode("F2", 4, 4).decode(["0001", "0011"]).outcomes
    ['unique', 'tie']
    """

    codewords: Array
    messages: Array
    distances: list[Fraction | None]
    ties: Flags
    failed: Flags
    weight: Weight
    radius: Fraction | None
    metric: str | None = None
    """The edit distance that was used in place of the weight."""

    @property
    def outcomes(self) -> list[str]:
        """For each word: "unique", "tie" or "failed"."""
        return list(np.where(self.failed, "failed", np.where(self.ties, "tie", "unique")).tolist())

    def to_json(self) -> dict[str, Any]:
        def listed(rows: Array) -> list[list[int] | None]:
            return [
                None if lost else row for row, lost in zip(rows.tolist(), self.failed, strict=True)
            ]

        return {
            "codewords": listed(self.codewords),
            "messages": listed(self.messages),
            "distances": [None if d is None else rational_json(d) for d in self.distances],
            "outcomes": self.outcomes,
            "weight": self.weight.document,
            "radius": None if self.radius is None else rational_json(self.radius),
            **({"metric": self.metric} if self.metric else {}),
        }


def _recovered(code: BlockCode, words: Elements) -> Array:
    if not code.lists_words:
        return messages_of(code).recover(words)
    index = {word.tobytes(): i for i, word in enumerate(code.rows.dense())}
    return np.array([index[word.tobytes()] for word in words], np.int64).reshape(-1, 1)


def _decoder_and_reach(
    code: BlockCode, weight: object, radius: object, work: float
) -> tuple[Decoder, int]:
    metric = code.edit_metric if weight is None else None
    own = "hamming" if metric else code.weight
    chosen = get_weight(code.ring, own if weight is None else weight)
    decoder = decoder_of(code, chosen, work, metric)
    if radius is None:
        return decoder, decoder.radius
    return decoder, min(decoder.radius, math.floor(read_rational(radius, "/radius") / chosen.unit))


def decode(
    code: BlockCode,
    words: object,
    weight: object = None,
    radius: object = None,
    work: float = INLINE_WORK,
) -> Decoding:
    """The codeword c nearest to each word y, which is the one for which y - c is lightest."""
    received = read_words(code, words, "/words", code.length)
    decoder, reach = _decoder_and_reach(code, weight, radius, work)
    found = decoder.decode(received, reach, lambda words, each: None)
    return _decoding(code, received, found, decoder, reach)


def _decoding(
    code: BlockCode, received: Elements, found: Nearest, decoder: Decoder, reach: int
) -> Decoding:
    ring, chosen = code.ring, decoder.weight
    failed = found.steps >= min(reach + 1, UNREACHABLE)
    nearest = ring.add[received[~failed], ring.neg[found.errors[~failed]]]

    def spread(rows: Array) -> Array:
        full = np.full((len(received), rows.shape[1]), -1)
        full[~failed] = rows
        return full

    steps = np.where(failed, -1, found.steps).tolist()
    distances = {s: s * chosen.unit if s >= 0 else None for s in set(steps)}
    return Decoding(
        spread(nearest), spread(_recovered(code, nearest)), [distances[s] for s in steps],
        found.ties & ~failed, failed, chosen, None if reach == UNREACHABLE else reach * chosen.unit,
        decoder.metric,
    )  # fmt: skip


def _most_in_request(code: BlockCode, work: float) -> int:
    """How many words can be read, turned into messages or back, and written."""
    each = _JSON_ENTRY * (code.length + 8) + (0 if code.lists_words else messages_of(code).work)
    return max(1, int(work / each))


def encode_json(code: BlockCode, body: object, work: float = INLINE_WORK) -> dict[str, Any]:
    """`encode` as the API offers it: refused if it would take more than `work`."""
    messages = required(known_fields(body, "", ("messages",)), "", "messages")
    most, count = _most_in_request(code, work), len(read_list(messages, "/messages"))
    if count > most:
        rule = f"this code takes at most {most:,} messages in one request"
        raise SpecError("/messages", f"{rule}, got {count:,}")
    return {"codewords": encode(code, messages).tolist()}


def decode_json(code: BlockCode, body: object, work: float = INLINE_WORK) -> dict[str, Any]:
    """`decode` as the API offers it: refused before it would pass `work`."""
    fields = known_fields(body, "", ("words", "weight", "radius"))
    words = required(fields, "", "words")
    count = len(read_list(words, "/words"))
    decoder, reach = _decoder_and_reach(code, fields.get("weight"), fields.get("radius"), work)
    budget = Budget(decoder, reach, count, _most_in_request(code, work))
    received = read_words(code, words, "/words", code.length)
    budget.rehearse(received)
    found = decoder.decode(received, reach, budget.spend)
    return _decoding(code, received, found, decoder, reach).to_json()
