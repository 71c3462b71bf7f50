"""LaTeX for a paper: a code's parameters and weight enumerator, and one of its matrices."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from lexengine.base.numerals import to_digits
from lexengine.base.values import read_choice
from lexengine.codes import coding
from lexengine.codes.block import MATRICES, BlockCode
from lexengine.codes.exports.plain import CHECKS, latex_array
from lexengine.codes.facts.minimum import evident_minimum

PAPER_PARTS = ("minimum_weight", "weight_distribution")
"""What it needs of an analysis."""

_LISTED_ENTRIES = 1 << 20
_TERMS_A_LINE = 6


def _glance(code: BlockCode) -> dict[str, Any] | None:
    """Those parts, for a code so small that its words can be listed here."""
    if code.size * code.length > _LISTED_ENTRIES:
        return None
    weight = code.weight
    steps = np.sort(weight.steps[coding.codewords(code, 0, code.size)].sum(axis=1))
    least = int(steps[1]) if code.linear and code.size > 1 else evident_minimum(code, weight)
    if least is None and code.size > 1:
        return None
    counts = zip(*(x.tolist() for x in np.unique(steps, return_counts=True)), strict=True)
    return {
        "minimum_weight": None if least is None else least * weight.unit,
        "weight_distribution": {w * weight.unit: str(count) for w, count in counts},
    }


def _ring(code: BlockCode) -> str:
    if code.ring.name is None:
        return f"a ring of {code.ring.size} elements"
    name = re.sub(r"\^(\d+)", r"^{\1}", code.ring.name).replace(" x ", r" \times ")
    name = re.sub(r"(Nim|[FZM])(\d+)", r"\\mathbf{\1}_{\2}", name)
    return "$" + re.sub("GR|frobenius", r"\\mathrm{\g<0>}", name) + "$"


def _enumerator(distribution: Mapping[Any, str]) -> str:
    """Inline, so that TeX can break it at each plus."""
    terms = [
        count if Fraction(w) == 0 else f"{'' if count == '1' else count}y^{{{w}}}"
        for w, count in distribution.items()
    ]
    lines = (" + ".join(terms[k : k + _TERMS_A_LINE]) for k in range(0, len(terms), _TERMS_A_LINE))
    return "\n  + ".join(lines)


def paper(
    code: BlockCode, matrix: str, analyze: Callable[[], Mapping[str, Any]]
) -> Iterator[bytes]:
    """A paragraph that needs no package. `analyze` gives the `PAPER_PARTS` of a larger code."""
    matrix = read_choice(matrix, "/matrix", MATRICES)
    rows, found = code.matrix_rows(matrix), _glance(code) or analyze()
    by_rank = code.ring.is_field and code.linear
    numbers = [code.length, code.rank if by_rank else to_digits(code.size), found["minimum_weight"]]
    listed = ", ".join(str(number) for number in numbers if number is not None)
    parameters = f"[{listed}]" if by_rank else f"({listed})"
    weight = code.weight.name or "given"
    weight = weight.title() if weight in ("hamming", "lee", "euclidean") else weight
    name, kind = ("H", "parity-check") if matrix in CHECKS else ("G", "generator")
    title = f"It has the {kind} matrix" if code.linear else "The list of codewords:"
    text = (
        f"% Over {code.ring}.\n"
        f"This code over {_ring(code)} has the parameters ${parameters}$ in the {weight} weight,\n"
        f"and the weight enumerator $W(y) = {_enumerator(found['weight_distribution'])}$.\n"
        f"{title}\n\\[ {name} =\n"
    )
    return chain([text.encode()], latex_array(code.ring, rows), [b"\\]\n"])
