"""Looks for a heavy independent set in a graph whose vertices are groups of words.

A move puts a vertex into the set and takes its neighbours out. It is made if that loses no words,
and otherwise with a chance that falls with the loss. A vertex's neighbours are listed when it first
moves, by going down the tree of all candidates as far as they stay near to it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexengine.base.arrays import Array, Elements, Flags, Integers
from lexengine.base.jit import kernel
from lexengine.base.llvm import borrowed
from lexengine.search.classic.draws import next_random
from lexengine.search.classic.edits import advance, first_rises, mark

_CLASH = -1 << 24  # the gain of a vertex whose own words are too near to one another
_LISTING_WORK = 20_000


class Tree(NamedTuple):
    """Words read from their ends, as nodes in preorder. A node has a letter at a depth, and its
    subtree ends before node `skips`. A leaf has the number of its word's vertex, or -1."""

    metric: int
    radius: int
    letters: Elements
    depths: Array
    skips: Array
    vertices: Array


class Graph(NamedTuple):
    """Vertex v stands for `weights[v]` words. Its neighbours are those near to its `strands[v]`,
    and once listed they are `lists[starts[v]:][:degrees[v]]`. `used[0]` is the end of the lists."""

    tree: Tree
    strands: Elements
    weights: Array
    starts: Integers
    degrees: Array
    lists: Array
    used: Integers
    matches: Integers
    is_listed: Flags


class State(NamedTuple):
    """`gains[v]` is what moving v would add to the words, which are `sizes[0]` now. `best` is the
    set that had the most, `sizes[1]`."""

    chosen: Flags
    gains: Array
    best: Flags
    sizes: Integers
    random: Integers


@kernel
def _list_near(graph: Graph, vertex: int, word: Elements, end: int) -> tuple[int, int]:
    """Add the vertices near a word to the list that ends at `end`. Returns its new end, and how
    many of the vertex's own words are near."""
    graph = borrowed(graph)
    metric, radius, letters, depths, skips, vertices = graph.tree
    gaps, rises, falls = np.zeros((3, len(word) + 1), np.int64)
    mark(graph.matches, word)
    rises[0], node, own = first_rises(metric), 0, 0
    while node < len(letters):
        t = depths[node]
        level, rises[t + 1], falls[t + 1] = advance(
            metric, graph.matches[letters[node]], rises[t], falls[t]
        )
        gaps[t + 1] = gaps[t] + (~level >> t & 1)
        if gaps[t + 1] > radius:
            node = skips[node]
            continue
        other, node = vertices[node], node + 1
        if other == vertex:
            own += 1
        elif other >= 0 and not graph.is_listed[other]:
            graph.is_listed[other], graph.lists[end] = True, other
            end += 1
    return end, own


@kernel
def _neighbours(graph: Graph, vertex: int) -> bool:
    """See that the vertex's list is there. False if it clashes with itself."""
    if graph.starts[vertex] >= 0:
        return True
    if graph.used[0] + len(graph.weights) > len(graph.lists):  # full, so all lists are forgotten
        graph.starts[:], graph.used[0] = -1, 0
    start = end = graph.used[0]
    sound = True
    for word in graph.strands[vertex]:
        end, own = _list_near(graph, vertex, word, end)
        sound = own == 1 or graph.strands.shape[1] == 2  # a word may be near its own other strand
    for other in graph.lists[start:end]:
        graph.is_listed[other] = False
    if sound:
        graph.starts[vertex], graph.degrees[vertex], graph.used[0] = start, end - start, end
    return sound


@kernel
def _flip(graph: Graph, state: State, vertex: int, leaving: Integers) -> int:
    """Put the vertex in or take it out. Writes its chosen neighbours, and returns their number."""
    chosen, gains, count = state.chosen, state.gains, 0
    _neighbours(graph, vertex)
    near = graph.lists[graph.starts[vertex] :][: graph.degrees[vertex]]
    change = graph.weights[vertex] * (-1 if chosen[vertex] else 1)
    chosen[vertex] ^= True
    state.sizes[0] += change
    for other in near:
        gains[np.uint32(other)] -= change
    if change > 0 and gains[vertex] < change:
        for other in near:
            if chosen[np.uint32(other)]:
                leaving[count] = other
                count += 1
    return count


@kernel
def _move(graph: Graph, state: State, vertex: int, leaving: Integers) -> int:
    """Put the vertex in and take its neighbours out. Returns the work that it took."""
    was_listed = graph.starts[vertex] >= 0
    if not _neighbours(graph, vertex):
        state.gains[vertex] = _CLASH
        return _LISTING_WORK
    if state.gains[vertex] < 0 and state.sizes[0] > state.sizes[1]:
        state.sizes[1] = state.sizes[0]
        for other in range(len(state.best)):
            state.best[other] = state.chosen[other]
    for k in range(_flip(graph, state, vertex, leaving)):
        _flip(graph, state, leaving[k], leaving)
    return int(
        4 * graph.degrees[vertex] if was_listed else _LISTING_WORK + 64 * graph.degrees[vertex]
    )


@kernel
def settle(graph: Graph, state: State, vertices: Integers, fuel: int) -> int:
    """Put in each of the vertices that has no chosen neighbour, while fuel lasts. Returns how many
    of them were looked at."""
    graph, state = borrowed((graph, state))
    for looked, vertex in enumerate(vertices):
        if fuel <= 0:
            return looked
        if (
            vertex >= 0
            and not state.chosen[vertex]
            and state.gains[vertex] == graph.weights[vertex]
        ):
            fuel -= _move(graph, state, vertex, vertices)  # none leaves
    return len(vertices)


@kernel
def anneal(graph: Graph, state: State, chances: Integers, fuel: int) -> int:
    """Offer a move to the vertices in turn, from a random one on, while fuel lasts. A loss of k
    words is taken with `chances[k]` in 2^31, and a greater one never. Returns the moves made."""
    graph, state = borrowed((graph, state))
    chosen, gains, _, _, random = state
    leaving = np.empty(len(chosen), np.int64)
    vertex, moves = next_random(random) % len(chosen), 0
    while fuel > 0:
        loss, fuel = -gains[vertex], fuel - 1
        is_open = loss < len(chances) and not chosen[vertex]
        if is_open and (loss < 0 or next_random(random) < chances[loss]):
            fuel, moves = fuel - _move(graph, state, vertex, leaving), moves + 1
        vertex = vertex + 1 if vertex + 1 < len(chosen) else 0
    return moves
