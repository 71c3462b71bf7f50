"""The JSON of an analysis as it grows, and the checkpoint that goes with it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from lexengine.analysis.reach import Limit
from lexengine.analysis.request import Request
from lexengine.base.arrays import Elements
from lexengine.base.numerals import rational_json, to_digits
from lexengine.codes.facts import duality_facts, weight_facts
from lexengine.codes.facts.gray import image_is_linear
from lexengine.rings import ring_document

_MOST_PRODUCTS = 1 << 28
_MOST_TERMS = 1 << 15
_BOUNDS = "minimum_weight_bounds"


@dataclass(frozen=True)
class Unfinished:
    """An analysis that is under way.

    `analysis` is the answer so far, with the parts still to come in "pending". `saved` is JSON to
    give to `analyze`, which then goes on from here. `advances` grows whenever that changes.
    """

    analysis: Mapping[str, Any]
    saved: Mapping[str, Any]

    @property
    def advances(self) -> int:
        return int(self.saved.get("advances", 0))


class Report:
    """Its dictionaries are replaced and never changed, since other threads read them."""

    def __init__(
        self, request: Request, saved: Mapping[str, Any], tell: Callable[[Unfinished], None]
    ) -> None:
        self._request, self.saved, self._tell = request, saved, tell
        code, self._unit = request.code, request.weight.unit
        self._is_linear_image = cache(partial(image_is_linear, code, _MOST_PRODUCTS))
        self.found: dict[str, Any] = {
            "ring": ring_document(code.ring),
            "length": code.length,
            "weight": request.weight.document,
            "size": to_digits(code.size),
            "rank": code.rank,
            "free": code.free,
            "module_type": code.module_type,
            **self._by_weight(None),
            **dict.fromkeys((_BOUNDS, "weight_distribution", "covering_radius")),
            **duality_facts(code, _MOST_PRODUCTS),
            "partial_lexicode": None,
            **dict.fromkeys(("satisfies", "is_maximal", "witness") if request.condition else ()),
            "skipped": {},
            "limited": False,
            "limit": None,
            "pending": request.parts,
        }
        self._offer()

    def _offer(self) -> None:
        self._tell(Unfinished(self.found, self.saved))

    def update(self, members: Mapping[str, Any]) -> None:
        if any(self.found[name] != value for name, value in members.items()):
            self.found = {**self.found, **members}
            self._offer()

    def save(self, method: str, state: Mapping[str, Any]) -> None:
        self.saved = {**self.saved, method: state, "advances": self.saved.get("advances", 0) + 1}
        self._offer()

    def _by_weight(self, minimum: int | None) -> dict[str, Any]:
        facts = weight_facts(self._request.code, self._request.weight, minimum, _MOST_TERMS)
        if facts["gray_image"]:
            facts["gray_image"]["linear"] = self._is_linear_image()
        return facts

    def minimum(self, steps: int) -> None:
        skipped = {p: why for p, why in self.found["skipped"].items() if p != "minimum_weight"}
        self.update({**self._by_weight(steps), _BOUNDS: None, "skipped": skipped})

    def enclose(self, enclosure: tuple[int, int, Elements]) -> None:
        floor, ceiling, word = enclosure
        low, high = rational_json(floor * self._unit), rational_json(ceiling * self._unit)
        self.update({_BOUNDS: {"at_least": low, "at_most": high, "lightest_word": word.tolist()}})

    def distribution(self, counts: Mapping[int, int]) -> None:
        shown = {str(steps * self._unit): to_digits(count) for steps, count in counts.items()}
        self.update({"weight_distribution": shown})

    def radius(self, steps: int) -> None:
        self.update({"covering_radius": rational_json(steps * self._unit)})

    def between(self, low: int, high: int) -> str:
        return _between(low * self._unit, high * self._unit)

    def skip(self, part: str, reason: str, limit: Limit | None) -> None:
        """If both limits have stood in the way, the time limit is the one named."""
        if part == "minimum_weight" and (bounds := self.found[_BOUNDS]):
            reason = f"{_between(bounds['at_least'], bounds['at_most'])}; {reason}"
        limit = limit if limit == "seconds" else self.found["limit"] or limit
        skipped = {**self.found["skipped"], part: reason}
        self.update({"skipped": skipped, "limited": limit is not None, "limit": limit})

    def end(self, part: str) -> None:
        self.update({"pending": [other for other in self.found["pending"] if other != part]})

    def final(self) -> dict[str, Any]:
        return {name: value for name, value in self.found.items() if name != "pending"}


def _between(low: object, high: object) -> str:
    return f"it is at least {low} and at most {high}"
