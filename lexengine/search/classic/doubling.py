"""Over F2, in the natural order, the classical lexicode is the linear one, whatever the property.

Its words in a level are a + c, for the level's selected vector a and the earlier words c. The
vector a is least in its coset, so they come in the order of the c.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lexengine.base.arrays import ELEMENT
from lexengine.codes.classic import ClassicCode
from lexengine.codes.code import Code
from lexengine.linalg.rows import Rows
from lexengine.spec import Spec
from lexengine.spec.classic import MAX_ENTRIES


def linear_twin(spec: Spec) -> Spec | None:
    """The linear spec with the same words, where one is known."""
    if spec.order == (0, 1) and spec.words is None and not spec.rules.document:
        return replace(spec, construction="linear")
    return None


def doubled(spec: Spec, linear: Code) -> ClassicCode:
    """The words of the twin's code, as far as the limit on entries lets its levels go."""
    count = min(len(linear.rows), (MAX_ENTRIES // spec.length).bit_length() - 1)
    words = np.zeros((1, spec.length), ELEMENT)
    for row in linear.rows.dense(0, count):
        words = np.vstack([words, words ^ row])
    levels = np.repeat([0, *linear.row_levels[:count]], [1, *2 ** np.arange(count)])
    searched = linear.searched if count == len(linear.rows) else linear.row_levels[count] - 1
    return replace(ClassicCode.of(spec, words, levels, int(searched)), bookmarks=linear.bookmarks)


def halved(twin: Spec, code: Code) -> Code:
    """The inverse of `doubled`."""
    firsts = 2 ** np.arange(code.size.bit_length() - 1)
    rows = Rows.from_dense(code.rows.dense()[firsts])
    gains = np.full(len(firsts), 2)
    return Code(twin, rows, code.row_levels[firsts], gains, code.searched, code.bookmarks)
