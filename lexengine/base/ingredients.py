"""A fingerprint of all that a kernel is made of.

Compiling copies a kernel's helpers and constants into its machine code, wherever they are written.
numba stamps that code by the kernel's own file alone, and would go on using it after they change.
"""

from __future__ import annotations

import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_PLAIN = (bool, int, float, complex, str, bytes, np.generic, np.dtype, type(None))


@cache
def _source_digest(module: str) -> bytes:
    return hashlib.sha256(Path(sys.modules[module].__file__ or "").read_bytes()).digest()


def _names(code: CodeType) -> set[str]:
    """The globals and attributes that code names, in its inner functions too."""
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _named_by(definition: Any, package: str) -> Iterator[object]:
    """What a function or a class refers to. Annotations name the tuples that kernels are given."""
    names = set(re.findall(r"\w+", str(list(definition.__annotations__.values()))))
    if isinstance(definition, FunctionType):
        names |= _names(definition.__code__)
        yield from definition.__defaults__ or ()
        yield from (cell.cell_contents for cell in definition.__closure__ or ())
    spaces = [sys.modules[definition.__module__]]
    for space in spaces:  # grows by the modules that are named, for `module.helper`
        for value in (vars(space)[name] for name in sorted(names & vars(space).keys())):
            if not isinstance(value, ModuleType):
                yield value
            elif value.__name__.partition(".")[0] == package and value not in spaces:
                spaces.append(value)


def fingerprint(*functions: Callable[..., Any]) -> str:
    """Changes with any constant that the functions reach, and with any file of the first one's
    package in which they reach a function or a class."""
    package = functions[0].__module__.partition(".")[0]
    digest, seen = hashlib.sha256(), set()
    values: list[Any] = list(functions)
    for value in values:  # grows as more is reached
        while isinstance(getattr(value, "__wrapped__", None), FunctionType):
            value = value.__wrapped__  # compiled helpers and instructions wrap their definitions
        if isinstance(value, _PLAIN):
            digest.update(repr(value).encode())
        elif isinstance(value, np.ndarray):
            digest.update(f"{value.dtype}{value.shape}".encode() + value.tobytes())
        elif isinstance(value, tuple | list):
            values.extend(value)
        elif not isinstance(value, FunctionType | type):
            if type(value).__module__.startswith(("numba.core.types", "llvmlite.ir")):
                digest.update(str(value).encode())
        elif value not in seen:
            seen.add(value)
            digest.update(value.__qualname__.encode())
            if value.__module__.partition(".")[0] == package or value in functions:
                digest.update(_source_digest(value.__module__))
                values.extend(_named_by(value, package))
    return digest.hexdigest()
