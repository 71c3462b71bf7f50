"""Lexicodes over finite rings.

The names here and `lexengine.client` are the public surface. Each is loaded on first use, so that
the client and the command line start without NumPy or numba.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lexengine.analysis.library import analyze as analyze
    from lexengine.analysis.library import linear_code as linear_code
    from lexengine.batches import build_batch as build_batch
    from lexengine.batches import expand_batch as expand_batch
    from lexengine.block import BlockCode as BlockCode
    from lexengine.code import Code as Code
    from lexengine.coding import Decoding as Decoding
    from lexengine.control import Progress as Progress
    from lexengine.errors import LexicodeError as LexicodeError
    from lexengine.errors import LimitExceeded as LimitExceeded
    from lexengine.errors import SpecError as SpecError
    from lexengine.errors import StartError as StartError
    from lexengine.library import build as build
    from lexengine.library import lexicode as lexicode
    from lexengine.library import plan as plan
    from lexengine.planner import Plan as Plan
    from lexengine.reading import read_matrix_file as read_matrix_file
    from lexengine.rings import Ring as Ring
    from lexengine.rings import get_ring as get_ring
    from lexengine.spec import Spec as Spec
    from lexengine.spec import parse_spec as parse_spec

_HOMES = {
    "BlockCode": "block",
    "Code": "code",
    "Decoding": "coding",
    "LexicodeError": "errors",
    "LimitExceeded": "errors",
    "Plan": "planner",
    "Progress": "control",
    "Ring": "rings",
    "Spec": "spec",
    "SpecError": "errors",
    "StartError": "errors",
    "analyze": "analysis.library",
    "build": "library",
    "build_batch": "batches",
    "expand_batch": "batches",
    "get_ring": "rings",
    "lexicode": "library",
    "linear_code": "analysis.library",
    "parse_spec": "spec",
    "plan": "library",
    "read_matrix_file": "reading",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lexengine' has no attribute {name!r}")
    return getattr(import_module(f"lexengine.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
