"""Random small specs over many rings, for comparisons with the literal searches."""

import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from lexengine import get_ring
from lexengine.rings.orders import from_linear_extension
from lexengine.rings.weights import WEIGHT_NAMES, named_weight


def seeded(examples):
    return settings(
        derandomize=True,
        database=None,
        deadline=None,
        max_examples=examples,
        suppress_health_check=list(HealthCheck),
    )


def _square_zero_ring():
    """F2[x, y]/(x, y)^2 of Example 5.2(b), with a + bx + cy numbered a + 2b + 4c."""
    x, y = np.indices((8, 8))
    product = (x & y & 1) | ((x & 1) * y ^ (y & 1) * x) & 6
    return {"add": (x ^ y).tolist(), "mul": product.tolist()}


def _triangular_ring():
    """Upper triangular 2 x 2 matrices over F2: neither commutative nor principal."""
    full, members = get_ring("M2(F2)"), [x for x in range(16) if not x & 2]
    tables = {"add": full.add, "mul": full.mul}
    return {
        name: np.searchsorted(members, table[np.ix_(members, members)]).tolist()
        for name, table in tables.items()
    }


SQUARE_ZERO, TRIANGULAR = _square_zero_ring(), _triangular_ring()
PRINCIPAL = (
    "Z4", "F2", "F3", "F4", "F5", "Z6", "Z8", "Z9", "Z12", "F8", "F2[u]/(u^2)", "F2 x F2",
    "Z4 x F2", "F3[u]/(u^2)", "GR(4,2)", "Z4[x]/(x^2+2)", "M2(F2)", "F4[u;frobenius]/(u^2)", "Z36",
)  # fmt: skip
RINGS = (*PRINCIPAL, SQUARE_ZERO, TRIANGULAR, "Z4[x]/(x^2)")


def vectors(ring, length):
    return st.lists(st.integers(0, ring.size - 1), min_size=length, max_size=length)


@st.composite
def bases(draw, ring, length):
    """A named basis, or one made from the identity by random row operations."""
    if draw(st.booleans()):
        return draw(st.sampled_from(["reverse", "standard"]))
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    rows = np.diag(random.choice(ring.units, length))
    for i, j in random.integers(length, size=(3 * length * length, 2)):
        if i != j:
            rows[i] = ring.add[rows[i], ring.mul[random.integers(ring.size), rows[j]]]
    return rows.tolist()


@st.composite
def respectful_orders(draw, ring):
    """Theorem 3.5, with each ideal's generators shuffled and 0 anywhere."""
    ideals = ring.ideals
    chain = sorted(draw(st.permutations(ideals.gamma.tolist())), key=lambda x: ideals.size[x])
    blocks = [ideals.generator[x] for x in from_linear_extension(ring, chain)[1:]]
    shuffled = draw(st.permutations(range(1, ring.size)))
    order = sorted(shuffled, key=lambda x: blocks.index(ideals.generator[x]))
    order.insert(draw(st.sampled_from([0, 0, 1, ring.size - 1])), 0)
    return order


@st.composite
def weight_conditions(draw, ring, length, invariant=False, minimum=False):
    names = [name for name in WEIGHT_NAMES if named_weight(ring, name)]
    if invariant:
        names = [name for name in names if named_weight(ring, name).is_left_invariant(ring)]
    listed = st.lists(st.sampled_from([1, 2, 0, "1/2", 3]), min_size=ring.size, max_size=ring.size)
    named = st.sampled_from(names)
    weight = draw(named if invariant else st.one_of(named, named, named, listed))
    if isinstance(weight, list):
        weight[0] = 0
    value = st.sampled_from([2, 3, 1, 4, "3/2", *range(length + 2)])
    conditions = {
        "min": value,
        "max": value,
        "in": st.lists(value, min_size=1, max_size=4),
        "multiple_of": st.sampled_from([2, 3, 4, "3/2"]),
    }
    others = st.lists(st.sampled_from([*conditions]), min_size=1, max_size=2)
    chosen = ["min"] if minimum or draw(st.booleans()) else draw(others)
    return {"weight": weight, **{name: draw(conditions[name]) for name in chosen}}


def properties(ring, length, invariant=False):
    """With `invariant`, only left multiplicative ones."""
    weights = weight_conditions(ring, length, invariant)
    others = [
        st.fixed_dictionaries({"sum_in_ideal": st.integers(0, ring.size - 1)}),
        st.fixed_dictionaries({"in_span": st.lists(vectors(ring, length), max_size=3)}),
    ]
    if ring.is_commutative or not invariant:
        others.append(st.just({"isotropic": True}))
    leaf = st.booleans().flatmap(lambda first: weights if first else st.one_of(others))
    part = st.one_of(leaf, st.fixed_dictionaries({"not": leaf}))
    members = st.lists(part, min_size=2, max_size=3)
    combined = st.one_of(*(st.fixed_dictionaries({name: members}) for name in ("all", "any")))
    return st.integers(0, 3).flatmap(lambda kind: (weights, weights, part, combined)[kind])


@st.composite
def spaces(draw, rings=RINGS, vectors_at_most=1300):
    """A ring, as a spec gives it and as a `Ring`, and a length near the longest that is quick."""
    given = draw(st.sampled_from(rings))
    ring = get_ring(given)
    longest = max(n for n in range(1, 10) if ring.size**n <= vectors_at_most)
    return given, ring, max(1, longest - draw(st.sampled_from([0, 0, 0, 1, 2])))


@st.composite
def paper_specs(draw):
    """The paper's setting: a principal ideal ring, a respectful order, a multiplicative P."""
    given, ring, length = draw(spaces(PRINCIPAL, 300))
    return {
        "ring": given,
        "length": length,
        "property": draw(properties(ring, length, invariant=True)),
        "order": draw(respectful_orders(ring)),
        "basis": draw(bases(ring, length)),
        "zero_satisfies": draw(st.booleans()),
    }


@st.composite
def linear_specs(draw, minimum=False):
    """Any ring, order, basis, property and search."""
    given, ring, length = draw(spaces())
    condition = (
        weight_conditions(ring, length, minimum=True) if minimum else properties(ring, length)
    )
    return {
        "ring": given,
        "length": length,
        "property": draw(condition),
        "order": draw(st.one_of(respectful_orders(ring), st.permutations(range(ring.size)))),
        "basis": draw(bases(ring, length)),
        "zero_satisfies": draw(st.booleans()),
        "search": draw(st.sampled_from(["exhaustive", "first"])),
        "self_orthogonal": ring.is_commutative and draw(st.integers(0, 5)) == 5,
    }


@st.composite
def classic_specs(draw):
    given, ring, length = draw(spaces(("F2", *RINGS), 750))
    return {
        "ring": given,
        "length": length,
        "construction": "classic",
        "property": draw(properties(ring, length)),
        "words": draw(properties(ring, length)) if draw(st.booleans()) else None,
        "order": draw(st.one_of(st.none(), st.permutations(range(ring.size)))),
        "basis": draw(bases(ring, length)),
    }
