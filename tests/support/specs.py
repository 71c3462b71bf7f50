"""Specs that many tests use."""

from __future__ import annotations

from typing import Any

OCTACODE = {"ring": "Z4", "length": 8, "property": {"weight": "lee", "min": 6}}


def hamming(length: int, distance: int, ring: str = "F2", **more: Any) -> dict[str, Any]:
    return {
        "ring": ring,
        "length": length,
        "property": {"weight": "hamming", "min": distance},
    } | more


GOLAY = hamming(24, 8)
