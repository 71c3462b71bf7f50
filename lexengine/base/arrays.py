"""Names for the array types that the engine passes around."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

ELEMENT = np.uint16

Elements = NDArray[np.uint16]
"""Ring elements, by number."""

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Array = NDArray[Any]
