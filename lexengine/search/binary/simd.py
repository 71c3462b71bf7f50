"""The vector instructions of the bit planes and of the pair sieve.

Moving 512 syndromes by a sum takes two instructions with AVX-512 VBMI and GFNI, and look-ups in
small tables without. The rest is portable LLVM, which each processor's back end lowers itself.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from lexengine.base.arrays import Array
from lexengine.base.jit import instruction
from lexengine.base.llvm import call, pointer, row, splat

_BYTE, _SHORT, _INT, _WORD = (ir.IntType(bits) for bits in (8, 16, 32, 64))
_WORDS, _BYTES = ir.VectorType(_WORD, 8), ir.VectorType(_BYTE, 64)
_QUARTER, _SHORTS = ir.VectorType(_BYTE, 16), ir.VectorType(_SHORT, 32)

_IDENTITY_MATRIX = 0x0102040810204080
_SWAPS = ((1, 0x5555555555555555), (2, 0x3333333333333333), (4, 0x0F0F0F0F0F0F0F0F))

_PICKS = np.arange(16)[:, None] ^ np.arange(16)
# By the term's low bits, where those of a byte's low half go, and those of its high half.
_NIBBLES = (1 << _PICKS[:8, :8].reshape(8, 2, 4)).swapaxes(0, 1) @ (
    np.arange(16) >> np.arange(4)[:, None] & 1
)


def _move_bits(builder: Any, value: Any, term: Any) -> Any:
    """Within each byte, bit i takes bit i ^ (term & 7)."""
    for step, pattern in _SWAPS:
        shift = builder.and_(term, _WORD(step))
        mask = builder.select(builder.icmp_signed("==", shift, _WORD(0)), _WORD(-1), _WORD(pattern))
        shift, mask = (splat(builder, word, value.type) for word in (shift, mask))
        up = builder.shl(builder.and_(value, mask), shift)
        value = builder.or_(up, builder.and_(builder.lshr(value, shift), mask))
    return value


def _moved_natively(builder: Any, block: Any, term: Any) -> Any:
    loaded = builder.load(builder.bitcast(block, _BYTES.as_pointer()), align=8)
    step = builder.and_(builder.lshr(term, _WORD(3)), _WORD(63))
    picks = builder.xor(_BYTES(list(range(64))), splat(builder, step, _BYTES))
    picked = call(builder, "llvm.x86.avx512.permvar.qi.512", _BYTES, loaded, picks)
    matrix = splat(builder, _move_bits(builder, _WORD(_IDENTITY_MATRIX), term), _WORDS)
    operands = picked, builder.bitcast(matrix, _BYTES), _BYTE(0)
    return builder.bitcast(call(builder, "llvm.x86.vgf2p8affineqb.512", _BYTES, *operands), _WORDS)


def _joined(builder: Any, parts: list[Any], width: int) -> list[Any]:
    while (count := 2 * parts[0].type.count) <= width:
        order = ir.VectorType(_INT, count)(list(range(count)))
        parts = [builder.shuffle_vector(*parts[i : i + 2], order) for i in range(0, len(parts), 2)]
    return parts


def _looked_up(builder: Any, table: Any, picks: Any) -> Any:
    """Within 16 bytes, which is the widest table that every vector unit has. AVX2 takes two."""
    if table.type.count == 32:
        return call(builder, "llvm.x86.avx2.pshuf.b", table.type, table, picks)
    found = _QUARTER(None)
    for lane in map(_INT, range(16)):
        byte = builder.extract_element(table, builder.extract_element(picks, lane))
        found = builder.insert_element(found, byte, lane)
    return found


def _moved_by_tables(width: int, builder: Any, block: Any, term: Any) -> Any:
    kind, quarters = ir.VectorType(_BYTE, width), builder.bitcast(block, _QUARTER.as_pointer())
    step = builder.and_(builder.lshr(term, _WORD(7)), _WORD(3))
    places = (builder.gep(quarters, [builder.xor(step, _WORD(index))]) for index in range(4))
    picks = row(builder, _PICKS, builder.lshr(term, _WORD(3)), kind)
    lows, highs = (row(builder, rows, term, kind) for rows in _NIBBLES)
    parts = []
    for loaded in _joined(builder, [builder.load(place, align=8) for place in places], width):
        picked = _looked_up(builder, loaded, picks)
        low = _looked_up(builder, lows, builder.and_(picked, kind([15] * width)))
        high = _looked_up(builder, highs, builder.lshr(picked, kind([4] * width)))
        parts.append(builder.or_(low, high))
    return builder.bitcast(_joined(builder, parts, 64)[0], _WORDS)


def _cover(_: Any, target: Any, at: Any, planes: Any, block: Any, terms: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        features = set(context.codegen().magic_tuple()[2].split(","))
        by_tables = partial(_moved_by_tables, 32 if "+avx2" in features else 16)
        moved = _moved_natively if {"+avx512vbmi", "+gfni"} <= features else by_tables
        start = builder.shl(values[1], _WORD(3))
        cell = pointer(context, builder, target, values[0], start, _WORDS)
        union = builder.load(cell, align=8)
        for term in cgutils.unpack_tuple(builder, values[4]):
            start = builder.shl(builder.xor(builder.lshr(term, _WORD(9)), values[3]), _WORD(3))
            source = pointer(context, builder, planes, values[2], start, _WORDS)
            union = builder.or_(union, moved(builder, source, term))
        builder.store(union, cell, align=8)
        gaps = builder.bitcast(builder.icmp_signed("!=", union, _WORDS([-1] * 8)), _BYTE)
        return builder.icmp_signed("!=", gaps, _BYTE(0))

    return types.boolean(target, types.int64, planes, types.int64, terms), generate


def _matches(_: Any, entries: Any, at: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        line = builder.load(
            pointer(context, builder, entries, values[0], values[1], _SHORTS), align=2
        )
        equal = builder.icmp_signed("==", line, splat(builder, values[2], _SHORTS))
        return builder.zext(builder.bitcast(equal, _INT), _WORD)

    return types.int64(entries, types.int64, types.int64), generate


@instruction(_cover)
def cover(target: Array, at: int, planes: Array, block: int, terms: tuple[int, ...]) -> bool:
    """Bit i of the target's block `at` takes in bit (512 * block + i) ^ term of the planes, for
    each of the terms. Tells whether the block still has a clear bit."""
    own = target[8 * at : 8 * at + 8].view(np.uint8)
    for term in terms:
        source = planes[8 * (block ^ term >> 9) :][:8].view(np.uint8)
        bits = np.unpackbits(source, bitorder="little")[np.arange(512) ^ term & 511]
        own |= np.packbits(bits, bitorder="little")
    return bool((own != 255).any())


@instruction(_matches)
def matches(entries: Array, at: int, value: int) -> int:
    """A bit for each of the 32 entries from `at` on that equals the value."""
    return int((entries[at : at + 32] == value) @ (1 << np.arange(32)))
