"""From the stored form back to a code of the kind that its spec makes."""

from __future__ import annotations

import json

import numpy as np

from lexengine.codes.classic import ClassicCode
from lexengine.codes.code import Code
from lexengine.codes.packing import unpack
from lexengine.linalg.rows import Rows
from lexengine.spec import Spec


def from_bytes(spec: Spec, blob: bytes) -> Code:
    """The inverse of `Code.to_bytes`."""
    numbers, arrays = unpack(blob)
    runs = arrays["runs"].astype(np.int64).reshape(-1, 2) if "runs" in arrays else None
    starts = np.concatenate([[0], np.cumsum(arrays["counts"], dtype=np.int64)])
    columns, values = (arrays[name].astype(np.uint16) for name in ("columns", "values"))
    rows = Rows(spec.length, starts, columns, values, numbers["fill"], runs)
    levels = np.cumsum(arrays["levels"], dtype=np.int64)
    kind = ClassicCode if spec.lists_words else Code
    marks = json.loads(arrays["bookmarks"].tobytes()) if "bookmarks" in arrays else {}
    return kind(spec, rows, levels, arrays["gains"].astype(np.int64), numbers["searched"], marks)
