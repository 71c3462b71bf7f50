"""From a spec to its code: choose the builder, run it, and turn its rows into a `Code`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from lexengine.base.arrays import ELEMENT
from lexengine.base.control import Run
from lexengine.base.errors import Interrupted, StartError
from lexengine.codes.classic import ClassicCode, too_many_words
from lexengine.codes.code import Code
from lexengine.linalg.linear import gains_of
from lexengine.linalg.modules import inverse
from lexengine.linalg.rows import Rows
from lexengine.search.classic.doubling import doubled, halved, linear_twin
from lexengine.search.classic.literal import literal_words
from lexengine.search.given import checked_code
from lexengine.search.interface import Builder, Selection
from lexengine.search.planner import binary_distance, plan
from lexengine.search.reference import literal_search
from lexengine.spec import Spec


def code_of(spec: Spec, selection: Selection) -> Code:
    """The code whose rows have these coefficients."""
    rows, gains = selection.rows, selection.gains
    if not isinstance(spec.basis, str):
        rows = Rows.from_dense(spec.ring.matmul(rows.dense(), spec.basis))
    elif spec.basis == "reverse":
        rows = rows.mirrored()
    gains = np.full(len(rows), spec.ring.size) if gains is None else gains
    marks = selection.bookmarks if selection.searched < spec.length else {}
    return Code(spec, rows, selection.levels, gains, selection.searched, marks)


def _selection_of(code: Code) -> Selection:
    """The inverse of `code_of`."""
    spec, rows = code.spec, code.rows
    if not isinstance(spec.basis, str):
        rows = Rows.from_dense(spec.ring.matmul(rows.dense(), inverse(spec.ring, spec.basis)))
    elif spec.basis == "reverse":
        rows = rows.mirrored()
    return Selection(rows, code.row_levels, code.searched, code.gains, code.bookmarks)


def _literal_code(spec: Spec, run: Run) -> Code:
    run.tracker.method = "literal search"
    classic = spec.construction == "classic"
    selected = literal_words(spec, run) if classic else literal_search(spec, run)
    matrix = np.array([row for row, _ in selected], ELEMENT).reshape(-1, spec.length)
    levels = np.array([level or 0 for _, level in selected], np.int64)
    if classic:
        return ClassicCode.of(spec, matrix, levels, spec.length)
    gains = gains_of(spec.ring, matrix)
    return Code(spec, Rows.from_dense(matrix), levels, gains, spec.length)


def _builder(spec: Spec, known: Selection | None, run: Run) -> Builder:
    # Imported here, because numba takes a second to load and the API must never load it.
    if (distance := binary_distance(spec)) is not None:
        from lexengine.search.binary.builder import BinaryBuilder

        return BinaryBuilder(spec.length, distance, known)
    from lexengine.search.general.builder import GeneralBuilder

    if spec.start is not None and known is None:
        from lexengine.search.general.verify import broken_word

        if witness := broken_word(spec, run):
            raise StartError(witness)
    return GeneralBuilder(spec, known)


def _linear(
    spec: Spec, run: Run, resume: Code | None, shown: Callable[[Code], Code] = lambda code: code
) -> Code:
    builder = _builder(spec, _selection_of(resume) if resume else None, run)
    run.checkpoint.offer(lambda: shown(code_of(spec, builder.selection())))
    builder.complete(run)
    return shown(code_of(spec, builder.selection()))


def _classic(spec: Spec, run: Run, resume: Code | None) -> Code:
    if (twin := linear_twin(spec)) is None:
        from lexengine.search.classic.builder import build_classic

        return build_classic(spec, run, resume)
    code = _linear(twin, run, resume and halved(twin, resume), partial(doubled, spec))
    if not code.complete:
        raise too_many_words(spec.length, code.searched)
    return code


def construct(spec: Spec, run: Run | None = None, resume: Code | None = None) -> Code:
    """Build the code of a spec, under the controls of `run`, or else the spec's own limits.

    `resume` is a checkpoint of this spec, or a code of another length of its family. If the work
    is `Interrupted`, the error's `partial` is the code reached, and can be resumed from.
    """
    run = run or Run(seconds=spec.limits.seconds, memory_bytes=spec.limits.memory_bytes)
    run.tracker.levels = spec.length
    if spec.is_given:
        return checked_code(spec, run)
    if spec.is_python:
        return _literal_code(spec, run)
    if resume is not None and resume.spec is not spec and resume.hash != spec.hash:
        resume = resume.cut(spec)
    if resume is not None and resume.complete:
        return resume
    run.tracker.expected_seconds = cache(lambda: plan(spec, run.memory.limit, run.threads).seconds)
    try:
        return (_linear if spec.construction == "linear" else _classic)(spec, run, resume)
    except Interrupted as error:
        error.partial = run.checkpoint.take()
        raise
