"""A property as a program for kernels: a list of tests, each naming the next on yes and on no."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers
from lexengine.base.jit import inlined, kernel
from lexengine.linalg.modules import Span
from lexengine.rings import Ring
from lexengine.search.echelon import Arithmetic, Echelon, echelon_of, empty_echelon, sift
from lexengine.spec.properties import (
    AllOf,
    AnyOf,
    InSpan,
    Not,
    Property,
    SumInIdeal,
    WeightCondition,
)

_YES, _NO = -1, -2
_WEIGHT, _ISOTROPIC, _SUM, _SPAN = range(4)
_KIND, _ON_YES, _ON_NO, _TABLE, _LOW, _HIGH, _MODULUS, _FIRST, _LAST = range(9)


class Program(NamedTuple):
    """Evaluation begins at the last test. `tables` holds weights and ideals, `allowed` the lists
    of `in`, and `span_at` and `span_rows` the echelon forms of `in_span`."""

    tests: Integers
    tables: Integers
    allowed: Integers
    span_at: Array
    span_rows: Elements


class _Compiler:
    def __init__(self, ring: Ring, mirrored: bool) -> None:
        self.ring, self.mirrored = ring, mirrored
        self.tests: list[list[int]] = []
        self.tables: dict[bytes, int] = {}
        self.allowed: list[int] = []
        self.spans: list[Echelon] = []

    def table(self, values: Array) -> int:
        return self.tables.setdefault(values.astype(np.int64).tobytes(), len(self.tables))

    def emit(self, part: Property, yes: int, no: int) -> int:
        """Emit the tests of `part`, last first, and return where they begin."""
        if isinstance(part, Not):
            return self.emit(part.member, no, yes)
        if isinstance(part, AllOf):
            for member in reversed(part.members):
                yes = self.emit(member, yes, no)
            return yes
        if isinstance(part, AnyOf):
            for member in reversed(part.members):
                no = self.emit(member, yes, no)
            return no
        kind, *operands = self.operands(part)
        self.tests.append([kind, yes, no, *operands, *[0] * (6 - len(operands))])
        return len(self.tests) - 1

    def operands(self, atom: Property) -> list[int]:
        if isinstance(atom, WeightCondition):
            first = -1 if atom.allowed is None else len(self.allowed)
            self.allowed += [] if atom.allowed is None else atom.allowed.tolist()
            table = self.table(atom.weight.steps)
            return [_WEIGHT, table, atom.low, atom.high, atom.modulus, first, len(self.allowed)]
        if isinstance(atom, SumInIdeal):
            return [_SUM, self.table(atom.ideal)]
        if isinstance(atom, InSpan):
            at, rows = echelon_of(
                Span(self.ring, atom.rows[:, ::-1]) if self.mirrored else atom.span
            )
            at[at >= 0] += sum(len(span.rows) for span in self.spans)
            self.spans.append(Echelon(at, rows))
            return [_SPAN, len(self.spans) - 1]
        return [_ISOTROPIC]


def compile_property(ring: Ring, condition: Property, mirrored: bool = False) -> Program:
    """The program of a property. If `mirrored`, it is given each vector last entry first."""
    compiler = _Compiler(ring, mirrored)
    compiler.emit(condition, _YES, _NO)
    spans = compiler.spans or [empty_echelon(ring, 0, 0)]
    return Program(
        np.array(compiler.tests, np.int64),
        np.frombuffer(b"".join(compiler.tables), np.int64).reshape(-1, ring.size).copy(),
        np.array(compiler.allowed, np.int64),
        np.stack([span.at for span in spans]),
        np.concatenate([span.rows for span in spans], dtype=ELEMENT),
    )


@inlined
def _is_listed(allowed: Integers, first: int, last: int, weight: int) -> bool:
    while last - first > 1:
        middle = (first + last) // 2
        first, last = (first, middle) if weight < allowed[middle] else (middle, last)
    return bool(first < last and allowed[first] == weight)


@kernel
def _in_span(ring: Arithmetic, program: Program, span: int, word: Elements) -> bool:
    return sift(ring, Echelon(program.span_at[span], program.span_rows), word.copy()) < 0


@inlined
def holds(ring: Arithmetic, program: Program, word: Elements) -> bool:
    """The property's own value on a vector. With `in_span` the vector must have its full length."""
    tests, tables = program.tests, program.tables
    at, weighed, weight = len(tests) - 1, -1, 0
    while at >= 0:
        kind, table = tests[at, _KIND], tests[at, _TABLE]
        if kind == _WEIGHT:
            if table != weighed:
                weighed, weight = table, 0
                for j in range(len(word)):
                    weight += tables[table, word[j]]
            verdict = tests[at, _LOW] <= weight <= tests[at, _HIGH]
            if verdict and tests[at, _MODULUS] > 1:
                verdict = weight % tests[at, _MODULUS] == 0
            if verdict and tests[at, _FIRST] >= 0:
                verdict = _is_listed(program.allowed, tests[at, _FIRST], tests[at, _LAST], weight)
        elif kind == _SPAN:
            verdict = _in_span(ring, program, table, word)
        else:
            total = 0
            for j in range(len(word)):
                total = ring.add[total, word[j] if kind == _SUM else ring.mul[word[j], word[j]]]
            verdict = tables[table, total] != 0 if kind == _SUM else total == 0
        at = tests[at, _ON_YES if verdict else _ON_NO]
    return at == _YES
