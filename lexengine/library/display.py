"""How a code shows itself: in a line of text, and in a notebook."""

from __future__ import annotations

import math
from html import escape

from lexengine.base.numerals import to_digits
from lexengine.codes.block import BlockCode
from lexengine.codes.facts.minimum import evident_minimum, floor_of

_SHOWN_ROWS, _SHOWN_COLUMNS = 32, 64
_PLAIN_BITS = 2000  # Python can be set to print no more than 640 digits


class Count(int):
    """A number of words that prints, however many digits it has."""

    def __repr__(self) -> str:
        return to_digits(self)

    def __format__(self, form: str) -> str:
        return super().__format__(form) if form else repr(self)


def printable(count: int) -> int:
    return count if count.bit_length() < _PLAIN_BITS else Count(count)


def size_text(code: BlockCode) -> str:
    """A long number is shown as a power."""
    size = code.size
    if size < 10**15:
        return str(size)
    for base in (code.ring.size, int(code.ring.series.primes[0])):
        if base ** (exponent := round(math.log(size, base))) == size:
            return f"{base}^{exponent}"
    return f"about 10^{math.log10(size):.1f}"


def distance_text(code: BlockCode) -> str:
    """What is known without an analysis, or from one that has been made."""
    weight = code.weight
    name = "distance" if weight.name == "hamming" else f"{weight.name or 'weighted'} distance"
    if code.size <= 1:
        return f"no {name}"
    if (found := code.kept.get("minimum_weight")) is not None:
        return f"{name} {found}"
    if (steps := evident_minimum(code, weight)) is not None:
        return f"{name} {steps * weight.unit}"
    if (floor := floor_of(code, weight)) > weight.steps[1:].min():
        return f"{name} at least {floor * weight.unit}"
    return f"{name} not yet known"


def line(code: BlockCode) -> str:
    rows = "" if code.lists_words else f"{len(code.rows)} row{'s' * (len(code.rows) != 1)}, "
    words = f"{size_text(code)} word{'s' * (code.size != 1)}"
    facts = f"length {code.length}, {rows}{words}, {distance_text(code)}"
    return f"<{type(code).__name__} over {code.ring}: {facts}>"


def html(code: BlockCode) -> str:
    """The line, and the corner of the matrix. Labels may be a user's own text."""
    rows, labels = code.rows, code.ring.labels
    is_cut = rows.length > _SHOWN_COLUMNS
    table = [
        [labels[x] for x in row] + ["⋯"] * is_cut
        for row in rows.dense(0, _SHOWN_ROWS)[:, :_SHOWN_COLUMNS].tolist()
    ]
    table += [["⋮"]] * (len(rows) > _SHOWN_ROWS)
    cell = '<td style="padding:0 0.3em">{}</td>'.format
    body = "".join(f"<tr>{''.join(cell(escape(x)) for x in row)}</tr>" for row in table)
    caption = "Words" if code.lists_words else "Generator matrix"
    return f"<p><b>{escape(line(code)[1:-1])}</b></p><p>{caption}:</p><table>{body}</table>"
