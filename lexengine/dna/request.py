"""A request for barcodes in a biologist's words, and the classic spec that it stands for."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from lexengine.base.errors import SpecError, show
from lexengine.base.values import (
    known_fields,
    plain,
    read_choice,
    read_flag,
    read_integer,
    read_list,
    read_seconds,
)
from lexengine.dna.letters import check_sequence, read_sequences, spelled
from lexengine.spec import Spec, hash_document, parse_spec
from lexengine.spec.classic import MAX_ENTRIES, MAX_MOTIFS, MAX_PACKED_LENGTH, METRICS
from lexengine.spec.elements import DNA_LETTERS

DEFAULTS: dict[str, Any] = {
    "metric": "hamming",
    "gc": "40-60",
    "max_run": 2,
    "allow_self_complementary": False,
    "letters": "ACGT",
    "basis": "reverse",
    "avoid": (),
    "reverse_complements": False,
    "seed": 0,
}
FIELDS = ("length", "distance", "errors", *DEFAULTS, "start", "pool", "count", "seconds")

_PERCENT = r"([0-9]{1,3}(?:\.[0-9]{1,6})?) *%?"
_GC = re.compile(rf"{_PERCENT}(?: *(?:[-–—:]|\.\.|to) *{_PERCENT})?")


def _is_any(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() == "any"


def _read_gc(value: object) -> str:
    """As "any", or as "40-60"."""
    if _is_any(value):
        return "any"
    ends = value if isinstance(value, list | tuple) and len(value) == 2 else [value]
    is_plain = all(isinstance(end, str | float) or end in range(101) for end in ends)
    match = is_plain and _GC.fullmatch(plain("-".join(map(str, ends))[:80]))
    low, high = (float(match[1]), float(match[2] or match[1])) if match else (1, 0)
    if not low <= high <= 100 or 0 < high < 1:
        rule = 'must be a share in percent, such as "40-60" or "50", or "any"'
        raise SpecError("/gc", f"{rule}; got {show(value)}")
    return "-".join(f"{end:.6f}".rstrip("0").rstrip(".") for end in (low, high))


def _read_distance(fields: dict[str, Any]) -> int:
    if ("distance" in fields) == ("errors" in fields):
        got = "both" if "errors" in fields else "neither"
        raise SpecError("/distance", f"give the distance or the errors to correct; got {got}")
    if "errors" in fields:
        return 2 * read_integer(fields["errors"], "/errors", 0, MAX_PACKED_LENGTH // 2 - 1) + 1
    return read_integer(fields["distance"], "/distance", 1, MAX_PACKED_LENGTH)


def _read_letters(value: object) -> str:
    if not isinstance(value, str) or sorted(value.strip().upper()) != sorted(DNA_LETTERS):
        raise SpecError("/letters", f"must be A, C, G and T in some order; got {show(value)}")
    return value.strip().upper()


def _read_motifs(value: object) -> list[str]:
    motifs = read_list([value] if isinstance(value, str) else value, "/avoid", most=MAX_MOTIFS)
    return sorted({check_sequence(text, f"/avoid/{i}").upper() for i, text in enumerate(motifs)})


def _read_lists(fields: dict[str, Any]) -> dict[str, Any]:
    """The start words and the pool, if any; and the length, which they tell too."""
    found: dict[str, Any] = {}
    if "length" in fields:
        found["length"] = read_integer(fields["length"], "/length", 1, MAX_PACKED_LENGTH)
    for name in ("start", "pool"):
        texts = read_list(fields.get(name, ()), f"/{name}")
        if texts or (name == "pool" and name in fields):  # no start words are no fault
            words = read_sequences(texts, f"/{name}")
            if found.setdefault("length", words.shape[1]) != words.shape[1]:
                rule = f"must hold sequences of length {found['length']}"
                raise SpecError(f"/{name}", f"{rule}, got {show(texts[0])}")
            found[name] = [text.decode() for text in spelled(words)]
    return found


@dataclass(frozen=True)
class Design:
    """`document` is the request with every default filled in."""

    document: dict[str, Any]

    @property
    def hash(self) -> str:
        return hash_document(self.document)

    @property
    def length(self) -> int | None:
        return self.document.get("length")

    @property
    def count(self) -> int | None:
        return self.document.get("count")

    @property
    def seconds(self) -> float | None:
        return self.document.get("seconds")

    @property
    def seed(self) -> int:
        return int(self.document["seed"])

    def gc_range(self, length: int) -> range:
        """How many of a word's letters may be G or C."""
        low, high = map(Fraction, self.document["gc"].replace("any", "0-100").split("-"))
        return range(math.ceil(low * length / 100), math.floor(high * length / 100) + 1)

    def spec(self, length: int | None = None) -> Spec:
        """The classic spec, at the request's own length or at another."""
        own, length = self.document, length or self.document["length"]
        gc = self.gc_range(length)
        units = {"weight": "units", "min": gc.start, "max": gc.stop - 1}  # over Z4, G and C
        return parse_spec(
            {
                "ring": "Z4",
                "length": length,
                "property": {"weight": "hamming", "min": own["distance"]},
                "construction": "classic",
                "order": own["letters"],
                "words": None if len(gc) > length else units,
                "max_run": None if own["max_run"] == "any" else own["max_run"],
                "self_complementary": own["allow_self_complementary"],
                **{name: own.get(name) for name in _SHARED},
            }
        )


_SHARED = ("metric", "basis", "avoid", "reverse_complements", "start", "pool")


def _check(request: Design) -> None:
    length, count, own = request.length, request.count, request.document
    if length is None and count is None:
        raise SpecError("/length", "give the length of the barcodes, their count, or both")
    if count is not None and count < len(own.get("start", ())):
        rule = f"includes the {len(own['start']):,} start words, and must be at least that"
        raise SpecError("/count", f"{rule}; got {count:,}")
    if length is None:
        if not any(map(request.gc_range, range(1, MAX_PACKED_LENGTH + 1))):
            raise SpecError("/gc", f"no word of any length has that share; got {show(own['gc'])}")
    elif own["distance"] > length:
        rule = f"must be at most the length, {length}"
        raise SpecError("/distance", f"{rule}; got {own['distance']}")
    elif not (gc := request.gc_range(length)):
        nearest = " and ".join(f"{100 * k / length:.3g}%" for k in (gc.stop - 1, gc.start))
        rule = f"no word of length {length} has that share, and the nearest are {nearest}"
        raise SpecError("/gc", f"{rule}; got {show(own['gc'])}")


def parse_design(data: object) -> Design:
    """Check a request and fill in its defaults, or raise `SpecError`.

    >>> parse_design({"length": 10, "errors": 1}).spec().document["words"]
    {'weight': 'units', 'min': 4, 'max': 6}
    """
    fields = DEFAULTS | known_fields(data, "", FIELDS)
    run = fields["max_run"]
    document: dict[str, Any] = _read_lists(fields) | {
        "distance": _read_distance(fields),
        "metric": read_choice(fields["metric"], "/metric", METRICS),
        "gc": _read_gc(fields["gc"]),
        "max_run": "any" if _is_any(run) else read_integer(run, "/max_run", 1, MAX_PACKED_LENGTH),
        "letters": _read_letters(fields["letters"]),
        "basis": read_choice(fields["basis"], "/basis", ("reverse", "standard")),
        "avoid": _read_motifs(fields["avoid"]),
        "seed": read_integer(fields["seed"], "/seed", 0, 2**32 - 1),
    }
    for name in ("allow_self_complementary", "reverse_complements"):
        document[name] = read_flag(fields[name], f"/{name}")
    if "count" in fields:
        most = MAX_ENTRIES // document.get("length", 16)
        document["count"] = read_integer(fields["count"], "/count", 1, most)
    if "seconds" in fields:
        document["seconds"] = read_seconds(fields["seconds"], "/seconds")
    _check(request := Design(document))
    return request
