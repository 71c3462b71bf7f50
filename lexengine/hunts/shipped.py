"""The atlas: the best codes that table hunts have found over some small rings.

Its file is compressed JSON. For each ring it lists the codes as their minimum weight in steps, how
they were found, and their rows with one hexadecimal digit for each entry.
"""

from __future__ import annotations

import json
import lzma
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np

from lexengine.base.arrays import ELEMENT
from lexengine.base.errors import SpecError, show
from lexengine.hunts.found import Found
from lexengine.rings import get_ring
from lexengine.rings.weights import get_weight

ATLAS = Path(__file__).with_name("atlas.json.xz")

TABLES = {
    "F2": ("hamming", 64),
    "F3": ("hamming", 32),
    "F4": ("hamming", 32),
    "F5": ("hamming", 32),
    "F7": ("hamming", 16),
    "F8": ("hamming", 16),
    "F9": ("hamming", 16),
    "Z4": ("lee", 32),
    "Z6": ("lee", 16),
    "Z8": ("homogeneous", 16),
    "Z9": ("homogeneous", 16),
    "F2[u]/(u^2)": ("lee", 32),
    "GR(4,2)": ("homogeneous", 16),
    "M2(F2)": ("rank", 16),
}
"""Each ring's weight and greatest length."""

Entry = tuple[int, str, list[str]]


def ring_names(rings: Iterable[str] | None) -> list[str]:
    """Those rings as the atlas names them, or all that it has."""
    names = list(TABLES) if rings is None else [str(get_ring(ring, "rings")) for ring in rings]
    for name in names:
        if name not in TABLES:
            raise SpecError("rings", f"the atlas has {', '.join(TABLES)}; got {show(name)}")
    return names


def _read(path: Path) -> dict[str, list[Entry]]:
    tables: dict[str, list[Entry]] = json.loads(lzma.decompress(path.read_bytes()))
    return tables


def atlas(rings: Iterable[str] | None = None, path: Path = ATLAS) -> Iterator[Found]:
    """The codes of the atlas, by ring, length and distance. Nothing is searched or proved again.

    >>> max(found.size for found in atlas(["Z4"]) if (found.length, found.minimum_weight) == (8, 6))
    256
    """
    tables = _read(path)
    for name in ring_names(rings):
        ring = get_ring(name)
        weight = get_weight(ring, TABLES[name][0])
        for steps, how, texts in tables.get(name, ()):
            digits = bytes.fromhex("0" + "0".join("".join(texts)))
            rows = np.frombuffer(digits, np.uint8).astype(ELEMENT).reshape(len(texts), -1)
            yield Found.of_rows(ring, weight, rows, steps, how)


def _entry(found: Found) -> Entry:
    code = found.code()
    texts = ["".join(f"{x:x}" for x in row) for row in code.rows.dense().tolist()]
    return int((found.minimum_weight or 0) / code.weight.unit), found.how, texts


def replace_tables(tables: Mapping[str, Iterable[Found]], path: Path = ATLAS) -> None:
    """Write those rings' codes in place of what the file has for them, if it exists."""
    entries = _read(path) if path.exists() else {}
    entries |= {name: [*map(_entry, founds)] for name, founds in tables.items()}
    draft = path.with_suffix(".part")
    draft.write_bytes(lzma.compress(json.dumps(entries, sort_keys=True).encode()))
    draft.replace(path)
