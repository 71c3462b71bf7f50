"""Codes made from a user's rows, or from another code."""

from __future__ import annotations

from typing import Any

import numpy as np

from lexengine.base.arrays import ELEMENT, Array, Elements, Integers, row_keys
from lexengine.base.errors import SpecError
from lexengine.base.values import read_integer, read_list, whole
from lexengine.codes import coding
from lexengine.codes.block import BlockCode, MatrixCode
from lexengine.codes.given import given_code
from lexengine.linalg.linear import fewest_generators
from lexengine.linalg.module_type import chain_of, factors_of
from lexengine.linalg.modules import Solver
from lexengine.linalg.rows import Rows
from lexengine.rings import Ring, get_ring
from lexengine.rings.weights import Weight, get_weight
from lexengine.spec import parse_spec
from lexengine.spec.bounds import check_dense_length
from lexengine.spec.reading import Reading, check_entries


def code_of_words(ring: Ring, words: Array, weight: Weight) -> BlockCode:
    fields = {"ring": ring, "length": words.shape[1], "weight": weight.document}
    return given_code(parse_spec({"construction": "words", "codewords": words, **fields}))


def code_of_reading(reading: Reading, weight: object = "hamming", pointer: str = "") -> BlockCode:
    ring, rows = reading.ring, reading.spanning_rows(pointer)
    make = code_of_words if reading.role == "words" else MatrixCode.of
    return make(ring, rows, get_weight(ring, weight))


def spec_of(code: BlockCode) -> dict[str, Any]:
    """The spec that gives these very rows or words, normalized."""
    name = "codewords" if code.lists_words else "start"
    fields = {"ring": code.ring, "length": code.length, "weight": code.weight.document}
    kind = {"construction": "words" if code.lists_words else "span", name: _dense(code.rows)}
    return parse_spec(fields | kind).document


def spec_of_reading(reading: Reading, weight: object = "hamming") -> dict[str, Any]:
    if reading.role != "words":
        check_dense_length("", reading.length)
    return spec_of(code_of_reading(reading, weight))


def _dense(rows: Rows) -> Elements:
    check_entries("", len(rows), rows.length)
    return rows.dense()


def same_words(code: BlockCode, other: BlockCode) -> bool:
    """Linear codes are equal exactly when their echelon forms are, which stay sparse."""
    ring, theirs = code.ring, other.ring
    if (code.length, code.size, code.linear) != (other.length, other.size, other.linear):
        return False
    if ring is not theirs and not (
        np.array_equal(ring.add, theirs.add) and np.array_equal(ring.mul, theirs.mul)
    ):
        return False
    return bool(np.array_equal(_fingerprint(code), _fingerprint(other)))


def _fingerprint(code: BlockCode) -> Array:
    if not code.linear:
        return np.sort(row_keys(code.rows.dense()))
    rows = code.matrix_rows("echelon")
    owners = np.repeat(np.arange(len(rows)), np.diff(rows.starts))
    return np.sort((owners * rows.length + rows.columns) * code.ring.size + rows.values)


def dual(code: BlockCode) -> MatrixCode:
    if not code.ring.is_commutative:
        raise SpecError(
            "",
            f"{code.ring} is not commutative, so the dual is a right module and no code of ours; "
            "its generators are the rows of the parity-check matrix, `parity_check_matrix`",
        )
    return MatrixCode.of(code.ring, _dense(code.matrix_rows("dual")), code.weight)


def _positions(code: BlockCode, value: object) -> Integers:
    n = code.length
    listed = [value] if whole(value) is not None else [*value] if isinstance(value, set) else value
    positions = {
        read_integer(x, "positions", -n, n - 1) % n for x in read_list(listed, "positions")
    }
    if len(positions) == n:
        raise SpecError("positions", f"must leave at least one of the {n:,} positions, got all")
    return np.array(sorted(positions), np.int64)


def without_positions(code: BlockCode, value: object, *, shorten: bool) -> BlockCode:
    """The words with those entries deleted. With `shorten`, only the words that are 0 there."""
    ring, positions, rows = code.ring, _positions(code, value), _dense(code.rows)
    if code.lists_words:
        words = np.delete(rows[~rows[:, positions].any(axis=1) | (not shorten)], positions, axis=1)
        if not len(words):
            raise SpecError("positions", f"no word is 0 in the positions {positions.tolist()}")
        firsts = np.sort(np.unique(row_keys(words), return_index=True)[1])
        return code_of_words(ring, words[firsts], code.weight)
    if shorten and len(rows):
        touched = rows[:, positions].any(axis=1)
        messages = fewest_generators(ring, Solver(ring, rows[touched][:, positions]).kernel)
        rows = np.vstack([rows[~touched], ring.matmul(messages, rows[touched])])
    rows = np.delete(rows, positions, axis=1)
    return MatrixCode.of(ring, rows[rows.any(axis=1)], code.weight)


def _gray_map(ring: Ring, field: Ring) -> Elements:
    """Row x is the image of x. If x has the digits t_0 ... t_s in powers of the radical's
    generator, that is the list of values of t_s + v_0 t_0 + ... + v_(s-1) t_(s-1) over all v."""
    powers = [ring.one, *factors_of(ring)[0].powers[:-1]]
    residues = np.unique(ring.add[ring.ideals.radical].min(axis=0))
    digits = np.indices([field.size] * len(powers)).reshape(len(powers), -1).T
    elements = ring.dot(residues[digits], powers)
    points = np.vstack(
        [digits[:: field.size, -2::-1].T, np.full(ring.size // field.size, field.one)]
    )
    return field.matmul(digits, points)[np.argsort(elements)]


def gray_image(code: BlockCode) -> BlockCode:
    """Its words, or its generators where the map is linear over a prime field."""
    ring = code.ring
    size, depth = chain_of(ring) or (0, 0)
    if depth < 2:
        raise SpecError("", f"a Gray image needs a chain ring that is no field, as Z4; got {ring}")
    field = get_ring(f"F{size}")
    table, weight = _gray_map(ring, field), get_weight(field, "hamming")
    length, steps = code.length * table.shape[1], ring.series.generators
    is_additive = all(np.array_equal(table[ring.add[x]], field.add[table[x], table]) for x in steps)
    if not code.lists_words and field.is_residue_ring and is_additive:
        check_entries("", len(steps) * len(code.generators), length)
        multiples = ring.mul[steps[:, None, None], code.generators.dense()]
        rows = fewest_generators(field, table[multiples].reshape(-1, length))
        return MatrixCode.of(field, rows, weight)
    check_entries("", code.size, length)
    words = table[coding.codewords(code, 0, code.size)].reshape(-1, length)
    return code_of_words(field, words.astype(ELEMENT), weight)
