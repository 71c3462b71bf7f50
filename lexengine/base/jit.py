"""How every kernel is compiled. Importing this module loads numba.

With NUMBA_DISABLE_JIT=1 nothing is compiled, and small cases can be followed in a debugger.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, Protocol, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from lexengine.base.ingredients import fingerprint

F = TypeVar("F", bound=Callable[..., Any])


@cache
def _announce() -> None:
    """Once. Where logging is not set up, Python writes a warning to standard error."""
    logging.getLogger("lexengine").warning(
        "Lexicode is compiling for this processor. That takes some seconds for each kind of work, "
        "and is done once."
    )


class _Decorator(Protocol):
    def __call__(self, plain: F, /) -> F: ...


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, stamped with all that the kernel is made of and not just with its file."""

    _has_turn = False

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Not sooner: when a kernel is defined, the helpers below it do not exist yet.
        self._cache_file._source_stamp = fingerprint(self._py_func, _compiled)
        if (found := super().load_overload(signature, context)) is None:
            _announce()
        return found

    def in_turn(self, compile_for: Callable[[Any], Any], signature: Any) -> Any:
        """One process at a time: the index bears no two writers, and the next one need only load.
        Kernels call one another without circles, so the locks cannot deadlock."""
        with global_compiler_lock, ExitStack() as held:
            if not self._has_turn:  # a recursive kernel comes here again
                with suppress(OSError, ImportError):  # a folder to read only, or Windows
                    import fcntl

                    lock = Path(self.cache_path, f"{self._impl.filename_base}.lock")
                    fcntl.flock(held.enter_context(lock.open("a")), fcntl.LOCK_EX)
                self._has_turn = True
                held.callback(setattr, self, "_has_turn", False)
            return compile_for(signature)


def _compiled(function: F, **options: Any) -> Any:
    return numba.njit(nogil=True, error_model="numpy", **options)(function)


def _interpreted(function: F) -> F:
    @wraps(function)
    def wrapping(*arguments: Any, **keywords: Any) -> Any:
        with np.errstate(over="ignore"):  # machine integers wrap, and kernels count on it
            return function(*arguments, **keywords)

    return cast(F, wrapping)


def kernel(function: F, **options: Any) -> F:
    """Compile on first use and cache on disk. Releasing the GIL lets plain threads share work."""
    if numba.config.DISABLE_JIT:
        return _interpreted(function)
    compiled = _compiled(function, **options)
    with suppress(RuntimeError):  # no folder can be written, so each process compiles for itself
        compiled._cache = _Cache(function)
        compiled.compile = partial(compiled._cache.in_turn, compiled.compile)
    return cast(F, compiled)


def lean(function: F) -> F:
    """A kernel that makes no array, and so counts no references. It is merged into its callers, so
    short functions can hand each other tuples of arrays at no cost."""
    return kernel(function, _nrt=False, forceinline=True)


def inlined(function: F) -> F:
    """A helper that is compiled into each kernel that calls it."""
    return cast(F, _compiled(function, inline="always"))


def instruction(definition: Callable[..., Any]) -> _Decorator:
    """Decorates a function that says in Python what a machine instruction does. Compiled kernels
    get `definition`, a numba intrinsic, in its place."""
    return lambda plain: plain if numba.config.DISABLE_JIT else intrinsic(definition)
