"""Adds one orbit of rows to a code: draws candidates, and drops each at its first light word.

A row has a 1 in its own information column, and a tail on the check columns. Its multiples are
*atoms*, each a packed tail with the weight of its information entry. A word of the new code can be
shifted until it uses the last new row, so only sums that begin with an atom of that row are
weighed, those of fewest atoms first. Nothing here is a proof: a survivor gets one afterwards.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Elements, Integers
from lexengine.base.jit import kernel, lean
from lexengine.base.llvm import ones
from lexengine.hunts.orbits.factors import Tables, divide
from lexengine.linalg.packing import Fields, plus

_MODULUS, _MULTIPLIER = 2**31 - 1, 48271
_RECORD_SPAN = 4
"""A stage goes on until this many times the tries that its most promising candidate took."""


class Scale(NamedTuple):
    """Weighs a packed word. With the Hamming weight, `high` has each entry's top bit and `low` its
    others. Else `high` is 0, and `weights` has the weight of any `chunk` bits."""

    fields: Fields
    low: int
    high: int
    chunk: int
    weights: Integers


class Alphabet(NamedTuple):
    """Element x is `symbols[x]`, of `width` bits, and a word holds `columns` of them.
    The `generators` span the ring under addition."""

    tables: Tables
    generators: Integers
    symbols: Integers
    elements: Elements
    width: int
    columns: int


class Board(NamedTuple):
    """The code so far. Modulo it, x in a column equals the tail `equivalents[column, x]`. The shift
    moves a column to its `followers` entry, times its `twists` entry. `rows[atom]` is the first
    atom of that atom's row."""

    equivalents: Integers
    followers: Integers
    twists: Integers
    atoms: Integers
    costs: Integers
    rows: Integers


class Orbit(NamedTuple):
    """The new rows. For a vector s on earlier columns, row t is `factors[t]` times s, with `own[t]`
    on its block's checks. Its atoms are the multiples by `scalars`, which weigh `costs`, and the
    first `leaders` of those stand for the rest."""

    factors: Elements
    own: Elements
    scalars: Integers
    costs: Integers
    leaders: int


class Place(NamedTuple):
    """Where the orbit goes: after the earlier `checks` columns, from that `atom` on, with its
    information columns from `column` on, or -1 if it has none. The vector s is the same in a column
    and in its `images` entry."""

    checks: Integers
    images: Integers
    atom: int
    column: int


class Demand(NamedTuple):
    """No sum of up to `depth` + 1 atoms is lighter than `distance`, as far as `scrutiny` sums show.
    Weights are multiples of `divisor`."""

    distance: int
    divisor: int
    orthogonal: bool
    depth: int
    scrutiny: int


class Effort(NamedTuple):
    """Between `least` and `most` sums are weighed, for at most so many `tries`."""

    least: int
    most: int
    tries: int
    seed: int


class _Stack(NamedTuple):
    """At each level of a sum: the raised tail so far, its cost, and the atom that was added."""

    tails: Integers
    costs: Integers
    picks: Integers


@lean
def _weight(scale: Scale, word: int) -> int:
    if scale.high:
        return ones(((word & scale.low) + scale.low | word) & scale.high)
    total = 0
    while word:
        total += scale.weights[word & (1 << scale.chunk) - 1]
        word >>= scale.chunk
    return total


@lean
def _sum_weight(scale: Scale, board: Board, atom: int, raised: Integers) -> int:
    total: int = board.costs[atom]
    for w in range(len(raised)):
        total += _weight(scale, plus(scale.fields, board.atoms[atom, w], raised[w]))
    return total


@lean
def _add(fields: Fields, total: Integers, term: Integers) -> None:
    for w in range(len(total)):
        total[w] = plus(fields, total[w], term[w] + fields.gaps)


@lean
def _push(fields: Fields, board: Board, stack: _Stack, level: int, atom: int) -> None:
    stack.picks[level], stack.costs[level] = atom, stack.costs[level - 1] + board.costs[atom]
    for w in range(stack.tails.shape[1]):
        total = plus(fields, board.atoms[atom, w], stack.tails[level - 1, w])
        stack.tails[level, w] = total + fields.gaps


@lean
def _sums(scale: Scale, board: Board, stack: _Stack, depth: int, distance: int, most: int) -> int:
    """Weigh the sums of the atom at level 1 and `depth` more from earlier rows, or about `most`
    of them. Returns how many, negated if the last was light."""
    level, atom, count = 1, 0, 0
    while level and count < most:
        end, room = board.rows[stack.picks[level]], distance - stack.costs[level]
        if level == depth and room > 0:
            raised = stack.tails[level]
            for last in range(end):
                if _sum_weight(scale, board, last, raised) < room:
                    return -(count + last + 1)
            count += end
        elif atom < end and room > 0:
            level += 1
            _push(scale.fields, board, stack, level, atom)
            atom, count = 0, count + 1
            continue
        atom, level = stack.picks[level] + 1, level - 1
    return count


@lean
def _is_divisible(scale: Scale, board: Board, stack: _Stack, leader: int, divisor: int) -> bool:
    if _sum_weight(scale, board, leader, stack.tails[0]) % divisor:
        return False
    _push(scale.fields, board, stack, 1, leader)
    for atom in range(board.rows[leader]):
        if (board.costs[leader] + _sum_weight(scale, board, atom, stack.tails[1])) % divisor:
            return False
    return True


@lean
def _is_orthogonal(alphabet: Alphabet, board: Board, leader: int, square: int) -> bool:
    """Whether the leader's row is orthogonal to each. Its information entry has that `square`."""
    add, mul, mask = alphabet.tables.add, alphabet.tables.mul, (1 << alphabet.width) - 1
    row, total = leader, square
    while True:
        for w in range(board.atoms.shape[1]):
            left, right = board.atoms[leader, w], board.atoms[row, w]
            while left and right:
                term = mul[alphabet.elements[left & mask], alphabet.elements[right & mask]]
                total = add[total, term]
                left, right = left >> alphabet.width, right >> alphabet.width
        if total or not row:
            return not total
        row = board.rows[row - 1]


@lean
def _screen(scale: Scale, board: Board, stack: _Stack, leaders: range, demand: Demand) -> int:
    """The number of words weighed, negated if the candidate fails."""
    if demand.divisor > 1 and not _is_divisible(scale, board, stack, leaders.start, demand.divisor):
        return -1
    for leader in leaders:
        if _sum_weight(scale, board, leader, stack.tails[0]) < demand.distance:
            return -1
    count = 1
    for depth in range(1, demand.depth + 1):
        for leader in leaders:
            _push(scale.fields, board, stack, 1, leader)
            more = _sums(scale, board, stack, depth, demand.distance, demand.scrutiny - count)
            if more < 0:
                return more - count
            count += more
    return count


@lean
def _add_product(
    fields: Fields, tables: Tables, board: Board, move: Integers, orbit: Orbit, at: tuple[int, int]
) -> None:
    """Add to each atom what the vector s with one entry, `at` = (column, value), gives it."""
    column, value = at
    count = len(orbit.scalars)
    for power in range(orbit.factors.shape[1]):
        for row in range(len(orbit.factors)):
            entry = tables.mul[value, orbit.factors[row, power]]
            if entry:
                for i in range(count):
                    tail = board.equivalents[column, tables.mul[orbit.scalars[i], entry]]
                    _add(fields, move[row * count + i], tail)
        column, value = board.followers[column], tables.mul[value, board.twists[column]]


@kernel
def _moves(
    fields: Fields, alphabet: Alphabet, board: Board, orbit: Orbit, place: Place
) -> Integers:
    """Differences between the atoms of two candidates, which lead from any one to any other."""
    shape = len(orbit.factors) * len(orbit.scalars), board.atoms.shape[1]
    moves = np.zeros((1 + len(place.checks) * len(alphabet.generators), *shape), np.int64)
    seen, count = np.zeros(len(place.images), np.bool_), 0
    for column in place.checks:
        first = count
        while not seen[column]:
            for i, generator in enumerate(alphabet.generators):
                at = column, generator
                _add_product(fields, alphabet.tables, board, moves[first + i], orbit, at)
            seen[column], column = True, place.images[column]
            count = first + len(alphabet.generators)
    return moves[: max(1, count)].reshape(-1, shape[0] * shape[1])


@lean
def _mix(fields: Fields, moves: Integers, atoms: Integers, state: int) -> int:
    """Make each move a long one, and go to a random candidate. Returns the generator's state."""
    for turn in range(6 * len(moves)):
        state = state * _MULTIPLIER % _MODULUS
        other = state % len(moves)
        if other != turn % len(moves):
            _add(fields, moves[turn % len(moves)], moves[other])
        if state >> 20 & 1:
            _add(fields, atoms, moves[other])
    return state


@lean
def _lay(alphabet: Alphabet, board: Board, orbit: Orbit, place: Place) -> None:
    """The atoms for s = 0."""
    for row in range(len(orbit.own)):
        first = place.atom + row * len(orbit.scalars)
        for i, scalar in enumerate(orbit.scalars):
            board.costs[first + i], board.rows[first + i] = orbit.costs[i], first
            for j in range(orbit.own.shape[1]):
                word, column = divmod(len(place.checks) + j, alphabet.columns)
                symbol = alphabet.symbols[alphabet.tables.mul[scalar, orbit.own[row, j]]]
                board.atoms[first + i, word] |= symbol << column * alphabet.width


@lean
def _keep(tables: Tables, board: Board, orbit: Orbit, place: Place) -> None:
    for row in range(len(orbit.own) if place.column >= 0 else 0):
        for i, scalar in enumerate(orbit.scalars):
            for w in range(board.atoms.shape[1]):
                tail = board.atoms[place.atom + row * len(orbit.scalars) + i, w]
                board.equivalents[place.column + row, tables.neg[scalar], w] = tail


@kernel
def add_orbit(
    scale: Scale,
    alphabet: Alphabet,
    board: Board,
    orbit: Orbit,
    place: Place,
    demand: Demand,
    effort: Effort,
) -> tuple[bool, int, int]:
    """Whether a candidate survived and is on the board, the tries, and the words weighed."""
    fields, levels = scale.fields, demand.depth + 2
    end = place.atom + len(orbit.own) * len(orbit.scalars)
    atoms, leader = board.atoms[place.atom : end].reshape(-1), end - len(orbit.scalars)
    tails = np.full((levels, board.atoms.shape[1]), fields.gaps, np.int64)
    stack = _Stack(tails, np.zeros(levels, np.int64), np.zeros(levels, np.int64))
    square = alphabet.tables.mul[orbit.scalars[0], orbit.scalars[0]] * (place.column >= 0)
    _lay(alphabet, board, orbit, place)
    moves = _moves(fields, alphabet, board, orbit, place)
    state = _mix(fields, moves, atoms, effort.seed % (_MODULUS - 1) + 1)
    tries = spent = record = record_tries = 0
    while tries < effort.tries and spent < effort.most:
        if spent > effort.least and tries > _RECORD_SPAN * record_tries:
            break
        state, tries = state * _MULTIPLIER % _MODULUS, tries + 1
        _add(fields, atoms, moves[state * len(moves) >> 31])
        count = -1
        if not demand.orthogonal or _is_orthogonal(alphabet, board, leader, square):
            count = _screen(scale, board, stack, range(leader, leader + orbit.leaders), demand)
        spent += abs(count) + 8 + len(atoms) // 8
        if count > 0:
            _keep(alphabet.tables, board, orbit, place)
            return True, tries, spent
        if -count > record:
            record, record_tries = -count, tries
    return False, tries, spent


@kernel
def block_rows(
    tables: Tables, period: Elements, block: Elements, parity: Elements
) -> tuple[Elements, Elements]:
    """`Orbit.factors` and `Orbit.own` for the rows whose span the polynomial `parity` annihilates.

    `period` and `block` are the binomials of the shift and of the block. With g = block / parity,
    each row is x times the one before, less the multiple of the first that keeps it systematic.
    """
    cofactor, generator = divide(tables, period, parity)[0], divide(tables, block, parity)[0]
    factors = np.zeros((len(parity) - 1, len(period) - 1), np.uint16)
    own = np.zeros((len(parity) - 1, max(0, len(generator) - 1)), np.uint16)
    for row in range(len(own)):
        carry = period[-1] if row == 0 else tables.neg[own[row - 1, -1] if own.size else 0]
        for made, first in ((factors, cofactor), (own, generator)):
            for j in range(made.shape[1]):
                shifted = made[row - 1, j - 1] if row and j else 0
                made[row, j] = tables.add[
                    shifted, tables.mul[carry, first[j] if j < len(first) else 0]
                ]
    return factors, own
