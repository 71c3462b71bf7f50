"""Lexicodes over finite rings.

The names here and `lexengine.client` are the public surface. Each is loaded on first use, so that
the client and the command line start without NumPy or numba.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lexengine.base import LexicodeError as LexicodeError
    from lexengine.base import LimitExceeded as LimitExceeded
    from lexengine.base import Progress as Progress
    from lexengine.base import SpecError as SpecError
    from lexengine.base import StartError as StartError
    from lexengine.batches import build_batch as build_batch
    from lexengine.batches import expand_batch as expand_batch
    from lexengine.codes import Decoding as Decoding
    from lexengine.dna import Assignment as Assignment
    from lexengine.dna import Barcodes as Barcodes
    from lexengine.dna import assign_reads as assign_reads
    from lexengine.dna import barcodes as barcodes
    from lexengine.dna import check_barcodes as check_barcodes
    from lexengine.hunts import hunt as hunt
    from lexengine.hunts import hunt_table as hunt_table
    from lexengine.hunts import lexicode_spec as lexicode_spec
    from lexengine.library import BlockCode as BlockCode
    from lexengine.library import Code as Code
    from lexengine.library import analyze as analyze
    from lexengine.library import build as build
    from lexengine.library import lexicode as lexicode
    from lexengine.library import linear_code as linear_code
    from lexengine.library import plan as plan
    from lexengine.library import read_code as read_code
    from lexengine.rings import Ring as Ring
    from lexengine.rings import get_ring as get_ring
    from lexengine.search import Plan as Plan
    from lexengine.spec import Spec as Spec
    from lexengine.spec import parse_spec as parse_spec
    from lexengine.spec import read_matrix_file as read_matrix_file

__version__ = "0.2.0"

_HOMES = {
    "Assignment": "dna",
    "Barcodes": "dna",
    "BlockCode": "library",
    "Code": "library",
    "Decoding": "codes",
    "LexicodeError": "base",
    "LimitExceeded": "base",
    "Plan": "search",
    "Progress": "base",
    "Ring": "rings",
    "Spec": "spec",
    "SpecError": "base",
    "StartError": "base",
    "analyze": "library",
    "assign_reads": "dna",
    "barcodes": "dna",
    "build": "library",
    "build_batch": "batches",
    "check_barcodes": "dna",
    "expand_batch": "batches",
    "get_ring": "rings",
    "hunt": "hunts",
    "hunt_table": "hunts",
    "lexicode": "library",
    "lexicode_spec": "hunts",
    "linear_code": "library",
    "parse_spec": "spec",
    "plan": "library",
    "read_code": "library",
    "read_matrix_file": "spec",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lexengine' has no attribute {name!r}")
    found = getattr(import_module(f"lexengine.{_HOMES[name]}"), name)
    globals()[name] = found  # so that it is looked up once
    return found


def __dir__() -> list[str]:
    return __all__
