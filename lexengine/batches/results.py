"""What came of each member, and of a batch as a whole."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import Any

from lexengine.base.errors import LimitExceeded, SpecError, StartError

Json = dict[str, Any]

FACTS = ("hash", "ring", "length", "size", "rank", "free", "minimum_weight")
"""What a result says of its code."""

_MOST_SIZES = 200
_MOST_SIZE_DIGITS = 100_000  # in the whole spread
_CSV_CHUNK_CHARACTERS = 1 << 16
# Where a spreadsheet could take a cell to begin, whichever separator it is set to.
_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[ \"]*[-+=@＝＋－＠])|^(?=[\t\r])")


def result(index: int, values: Json, status: str, **known: Any) -> Json:
    """A member as it is reported. What is not `known` is null."""
    blank = dict.fromkeys((*FACTS, "source", "job", "error"))
    return {"index": index, "status": status, "values": values, **blank, **known}


def facts_of(code: Mapping[str, Any]) -> Json:
    """The `FACTS` in a code's JSON. A ring given by tables has no name."""
    ring = code["spec"]["ring"]
    return {name: code.get(name) for name in FACTS} | {
        "ring": ring if isinstance(ring, str) else None
    }


def error_json(error: SpecError | LimitExceeded) -> Json:
    if isinstance(error, LimitExceeded):
        return {"type": "limit", "limit": error.limit, "message": str(error)}
    witness = {"witness": error.witness} if isinstance(error, StartError) else {}
    return {"type": "input", "pointer": error.pointer, "message": error.message, **witness}


def _magnitude(digits: str) -> tuple[int, str]:
    return len(digits), digits


def merit(member: Json) -> tuple[tuple[int, str], Fraction, int]:
    """Greater is better: by size, then by known minimum weight, then the earlier member."""
    weight = member["minimum_weight"]
    return _magnitude(member["size"]), Fraction(-1 if weight is None else weight), -member["index"]


@dataclass
class Tally:
    """A summary of ended members that does not depend on their order. Its fields are plain JSON.

    `sizes` counts the codes of each of the largest sizes. `unweighed` is the largest size of
    a code whose minimum weight is not known.
    """

    counts: dict[str, int] = field(
        default_factory=lambda: dict.fromkeys(("succeeded", "failed", "cancelled"), 0)
    )
    sizes: dict[str, int] = field(default_factory=dict)
    best: Json | None = None
    unweighed: str = ""
    first_failure: Json | None = None

    @property
    def ended(self) -> int:
        return sum(self.counts.values())

    def add(self, member: Json) -> None:
        self.counts[member["status"]] += 1
        if member["status"] == "succeeded":
            self._add_code(member)
        elif member["error"] and member["index"] <= (self.first_failure or member)["index"]:
            self.first_failure = {"index": member["index"], "error": member["error"]}

    def _add_code(self, member: Json) -> None:
        size = member["size"]
        if self.best is None or merit(member) > merit(self.best):
            self.best = member
        if member["minimum_weight"] is None and size != "1":
            self.unweighed = max(self.unweighed, size, key=_magnitude)
        self.sizes[size] = self.sizes.get(size, 0) + 1
        # The room never grows, so a size that was dropped cannot come back with too low a count.
        room = min(_MOST_SIZES, 1 + _MOST_SIZE_DIGITS // len(self.best["size"]))
        while len(self.sizes) > room:
            del self.sizes[min(self.sizes, key=_magnitude)]

    @property
    def status(self) -> str:
        """The status of a batch whose members have all ended."""
        return next(
            status for status in ("succeeded", "failed", "cancelled") if self.counts[status]
        )

    def to_json(self) -> Json:
        top = self.best["size"] if self.best else None
        return {
            "best": self.best,
            "best_is_certain": top is not None and (self.unweighed != top or self.sizes[top] == 1),
            "sizes": [
                {"size": size, "count": self.sizes[size]}
                for size in sorted(self.sizes, key=_magnitude)
            ],
        }

    @property
    def error(self) -> Json | None:
        """Why a batch failed."""
        if self.first_failure is None:
            return None
        index, error = self.first_failure["index"], self.first_failure["error"]
        return {**error, "message": f"no member succeeded; member {index}: {error['message']}"}


def _cell(value: object) -> str:
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
    return text if isinstance(value, int | float) else _FORMULA.sub("'", text)


def _csv_row(varies: Sequence[str], member: Json) -> list[object]:
    error = member["error"] or {}
    fault = ": ".join(filter(None, (error.get("pointer"), error.get("message"))))
    values = (member["values"][pointer] for pointer in varies)
    return [member["index"], member["status"], *values, *map(member.get, FACTS), fault]


def csv_chunks(varies: Sequence[str], members: Iterable[Json]) -> Iterator[bytes]:
    """Results as UTF-8 CSV. An apostrophe goes before what a spreadsheet would run as a formula."""
    text = io.StringIO()
    writer = csv.writer(text)

    def take() -> bytes:
        chunk = text.getvalue().replace("\0", "\\x00").encode(errors="backslashreplace")
        text.seek(0)
        text.truncate()
        return chunk

    header: list[object] = ["index", "status", *varies, *FACTS, "error"]
    for row in chain([header], (_csv_row(varies, member) for member in members)):
        writer.writerow(map(_cell, row))
        if text.tell() >= _CSV_CHUNK_CHARACTERS:
            yield take()
    yield take()
