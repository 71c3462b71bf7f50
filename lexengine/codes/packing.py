"""The bytes of a stored code: a mark, a version, then a zlib stream.

The stream is one line of JSON, with named numbers and each array's name, type and length, followed
by the arrays themselves: unsigned, little-endian, and as narrow as their values allow.
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping

import numpy as np

from lexengine.base.arrays import Array

MARK = b"LEXI"
VERSION = 1


def pack(numbers: Mapping[str, int], arrays: Mapping[str, Array]) -> bytes:
    narrow = {
        name: array.astype(np.min_scalar_type(int(array.max(initial=0))).newbyteorder("<"))
        for name, array in arrays.items()
    }
    layout = [[name, array.dtype.str, len(array)] for name, array in narrow.items()]
    header = json.dumps({"numbers": numbers, "arrays": layout}, separators=(",", ":")).encode()
    body = b"".join([header, b"\n", *(array.tobytes() for array in narrow.values())])
    return MARK + bytes([VERSION]) + zlib.compress(body, level=3)


def unpack(blob: bytes) -> tuple[dict[str, int], dict[str, Array]]:
    if blob[:4] != MARK or blob[4:5] != bytes([VERSION]):
        raise ValueError(f"not a stored code of format {VERSION}: it begins with {blob[:5]!r}")
    line, _, body = zlib.decompress(blob[5:]).partition(b"\n")
    header, arrays, offset = json.loads(line), {}, 0
    for name, dtype, count in header["arrays"]:
        arrays[name] = np.frombuffer(body, dtype, count, offset)
        offset += arrays[name].nbytes
    return header["numbers"], arrays
