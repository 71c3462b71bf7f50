"""A cache that is bounded by bytes, for values that grow: rings and codes make tables on demand."""

from __future__ import annotations

import gc
import sys
import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

V = TypeVar("V")

_LEAST_BYTES = 1 << 19  # what any value counts as, so that there are never very many
_LONG = 64


def footprint(value: object, seen: set[int] | None = None) -> int:
    """About how many bytes `value` holds, through containers and the engine's own objects.

    >>> import numpy as np
    >>> footprint({"table": np.zeros(1 << 20, np.uint8)[:5]}) >> 20
    1
    """
    seen = set() if seen is None else seen
    if id(value) in seen:
        return 0
    seen.add(id(value))
    own = sys.getsizeof(value)
    if hasattr(value, "__array_interface__"):  # a view's bytes are its base's
        members = [getattr(value, "base", None)]
    elif isinstance(value, dict):
        members = list(value.values())
    elif isinstance(value, list | tuple):
        if len(value) > _LONG:  # its members are alike
            return own + len(value) * footprint(value[-1], seen)
        members = list(value)
    elif type(value).__module__.startswith("lexengine") and hasattr(value, "__dict__"):
        members = [vars(value)]
    else:
        return own
    return own + sum(footprint(member, seen) for member in members)


class Kept(Generic[V]):
    """The values used last: as many as fit in `most_bytes`, and always the very last.

    >>> kept = Kept(3 << 20)
    >>> for key in "abac":
    ...     _ = kept.get(key, lambda: bytes(1 << 20))
    >>> [key in kept for key in "abc"]
    [True, False, True]
    """

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = most_bytes
        self._lock = threading.Lock()
        self._values: dict[Hashable, V] = {}
        self._sizes: dict[Hashable, int] = {}  # of those that have not been used since

    def __contains__(self, key: Hashable) -> bool:
        return key in self._values

    def get(self, key: Hashable, make: Callable[[], V]) -> V:
        """The value of `key`. `make` runs outside the lock, so no other thread waits for it."""
        with self._lock:
            if key in self._values:
                self._sizes.pop(key, None)
                value = self._values[key] = self._values.pop(key)
                return value
        value = make()
        with self._lock:
            value = self._values.setdefault(key, value)
        self.trim()
        return value

    def trim(self) -> None:
        """Measure what may have grown, and drop what no longer fits."""
        with self._lock:
            sizes = {
                key: self._sizes.get(key) or max(_LEAST_BYTES, footprint(value))
                for key, value in self._values.items()
            }
            total, dropped = sum(sizes.values()), [0]
            while total - sum(dropped) > self._most_bytes and len(sizes) > 1:
                oldest = next(iter(sizes))
                del self._values[oldest]
                dropped.append(sizes.pop(oldest))
            # The last may still be in use, and a large one can grow by much.
            settled = list(sizes.items())[:-1]
            self._sizes = {key: size for key, size in settled if size == _LEAST_BYTES}
        if max(dropped) > 4 * _LEAST_BYTES:
            gc.collect()  # a value and its tables refer to each other, and would linger
