"""The functions of GAP, Magma, Sage, MATLAB, NumPy, galois and komm whose meaning we know.

To teach the reader another, add its name to `FUNCTIONS`, or to `METHODS` if it follows a dot.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from lexengine.spec.reading.programs import ring_calls
from lexengine.spec.reading.programs.call import Call
from lexengine.spec.reading.programs.values import Answer, Listing, Space, Text, Value

Function = Callable[[Call], Value]


def _space(call: Call, *, of_matrices: bool = False) -> Value:
    call.algebraic_ring()
    if data := call.listed():  # GAP spans vectors so
        return replace(call.shapes.matrix(call.line, data), role="generator")
    first = call.size()
    return Space(first, call.integer() or first) if of_matrices else Space(1, first)


def _matrix(call: Call) -> Value:
    """Given one number, Magma takes it for the columns and Sage for the rows."""
    call.algebraic_ring()
    data = call.data("entries", "data")
    columns = call.integer("ncols") if "ncols" in call.keywords else None
    rows, columns = call.integer("nrows"), columns or call.integer()
    if rows is None and columns is None:
        return call.shapes.matrix(call.line, data)
    if columns is None and call.name[0].isupper() and isinstance(data, Listing) and data.is_flat:
        rows, columns = None if call.is_magma else rows, rows
    return call.shapes.shaped(call.line, data, rows, columns)


def _immutable(call: Call) -> Value:
    """GAP lets a field's size stand for the field."""
    if size := call.integer():
        call.found.claim_ring(call.line, f"GF({size})")
    return _matrix(call)


def _vector(call: Call) -> Value:
    call.algebraic_ring()
    if text := call.take(Text):
        return call.shapes.stacked([(call.line, text)])
    return call.shapes.shaped(call.line, call.data(), 1, call.integer())


def _array(call: Call) -> Value:
    """A change of storage. The entries stay element numbers."""
    data = call.data("data")
    call.keywords.pop("order", None)  # in memory
    if "shape" in call.keywords:
        call.spread_shape()
        return call.shapes.shaped(call.line, data, call.size(), call.size())
    if call.name.startswith("cs") and isinstance(data, Listing) and data.token.text == "(":
        raise call.refuse("must be given its rows in square brackets")
    if not call.take(Text):
        call.undefined_name(r"(?:\w+\.)?(?:u?int|float|bool)\w*")
    return data


def _element_numbers(call: Call) -> Value:
    """What stands for the frame of one of our own scripts."""
    call.found.integers = False
    return call.shapes.shaped(call.line, call.data(), call.integer(), call.integer())


def _reshape(call: Call) -> Value:
    """NumPy's, which fills row after row. MATLAB's has no dot before it, and is not known."""
    data = call.data()
    call.spread_shape()
    if call.arguments[:1] == ["-1"]:
        del call.arguments[0]
        return call.shapes.shaped(call.line, data, None, call.size())
    rows = call.size()
    return call.shapes.shaped(
        call.line, data, rows, None if call.undefined_name("-1") else call.size()
    )


def _remainder(call: Call) -> Value:
    data = call.data()
    call.found.claim_ring(call.line, f"Zmod({call.size()})")
    call.found.reduces = True
    return data


def _identity(call: Call) -> Value:
    call.ring()
    return call.shapes.identity(call.line, call.size())


def _filled(text: str, call: Call) -> Value:
    call.ring()
    call.spread_shape()
    return call.shapes.filled(call.line, call.size(), call.size(), text)


def _joined(axis: int, call: Call) -> Value:
    blocks, call.arguments = call.arguments, []
    if len(blocks) == 1 and isinstance(blocks[0], Listing):
        blocks = blocks[0].items
    elif len(blocks) == 1:
        raise call.refuse("needs its blocks listed in the call itself")
    return call.shapes.joined(call.line, blocks, axis)


def _transposed(call: Call) -> Value:
    return call.shapes.transposed(call.line, call.data())


def _code(role: str, call: Call) -> Value:
    """From a matrix, or as LinearCode<R, n | rows> from its rows."""
    call.algebraic_ring()
    named = call.take(Text)  # GUAVA's name for the code, or our own for the ring
    if named and call.name == "linear_code":
        call.found.claim_ring(call.line, named.text)
    for key in [key for key in call.keywords if key.endswith("check_matrix")]:
        call.arguments.append(call.keywords.pop(key))
        role = "parity-check"
    space = call.take(Space)
    if (length := space.columns if space else call.integer("length")) is not None:
        call.found.claim_length(call.line, length)
    if len(call.arguments) > 1:
        matrix = call.shapes.stacked([(call.line, row) for row in call.arguments])
        call.arguments = []
    else:
        matrix = call.matrix(*("generator", "generator_matrix") * (not call.arguments))
    if matrix.role and role != "generator":
        raise call.refuse("needs a matrix, but is given a code")
    return matrix if matrix.role else replace(matrix, role=role)


def _dual(call: Call) -> Value:
    matrix = call.matrix()
    if matrix.role == "words":
        raise call.refuse("needs a linear code, but is given a list of words")
    return replace(matrix, role="generator" if matrix.role == "parity-check" else "parity-check")


def _number(call: Call) -> Value:
    return call.take(str) or call.data()


def _question(call: Call) -> Value:
    about, call.arguments, call.keywords = call.arguments, [], {}
    return Answer(about)


def _by_name(functions: dict[str, Function]) -> dict[str, Function]:
    return {name: function for names, function in functions.items() for name in names.split()}


FUNCTIONS = _by_name({
    "GF GF2 FiniteField GaloisField": ring_calls.field,
    "gf": ring_calls.matlab_field,
    "Integers IntegerRing IntegerModRing Zmod ZmodnZ ResidueClassRing": ring_calls.residues,
    "PolynomialRing": ring_calls.polynomials,
    "Indeterminate polygen var": ring_calls.indeterminate,
    "ext quo": ring_calls.extension,
    "PrimitiveElement PrimitiveRoot": partial(ring_calls.generator, primitive=True),
    "One": partial(ring_calls.constant, "1"),
    "Zero": partial(ring_calls.constant, "0"),
    "CyclicCode GeneratorPolCode": ring_calls.cyclic,
    "Poly Str": ring_calls.galois_polynomial,
    "KMatrixSpace RMatrixSpace MatrixSpace MatrixAlgebra": partial(_space, of_matrices=True),
    "VectorSpace KSpace RSpace FreeModule": _space,
    "Matrix matrix ChangeRing": _matrix,
    "ImmutableMatrix": _immutable,
    "Vector vector Codeword": _vector,
    "array asarray asmatrix mat Mat tensor DataFrame sparse logical double": _array,
    "list tuple csr_matrix csc_matrix csr_array csc_array": _array,
    "int int8 int16 int32 int64 uint8 uint16 uint32 uint64 float64": _number,
    "ElementNumbers": _element_numbers,
    "mod": _remainder,
    "eye identity identity_matrix IdentityMatrix IdentityMat": _identity,
    "ones ones_matrix": partial(_filled, "True"),
    "zeros zero_matrix ZeroMatrix NullMat": partial(_filled, "0"),
    "hstack horzcat HorizontalJoin": partial(_joined, 1),
    "vstack vertcat VerticalJoin": partial(_joined, 0),
    "Transpose TransposedMat transpose": _transposed,
    "LinearCode GeneratorMatCode BlockCode linear_code span sub": partial(_code, "generator"),
    "GeneratorMatrix GeneratorMat": partial(_code, "generator"),
    "CheckMatCode from_parity_check_matrix LDPCCode": partial(_code, "parity-check"),
    "LinearCodeFromCheckMatrix": partial(_code, "parity-check"),
    "ElementsCode": partial(_code, "words"),
    "Dual DualCode": _dual,
    "print Print Display disp show LoadPackage Length Dimension Size Rank rank size": _question,
    "MinimumDistance MinimumWeight MinimumLeeWeight MinimumLeeDistance CoveringRadius": _question,
    "WeightDistribution WeightEnumerator LeeWeightDistribution": _question,
    "IsSelfDual IsSelfOrthogonal ParityCheckMatrix CheckMat AutomorphismGroup": _question,
})  # fmt: skip

METHODS = _by_name({
    "extension quotient quo": ring_calls.extension,
    "gen 0 1": ring_calls.generator,
    "primitive_element multiplicative_generator": FUNCTIONS["PrimitiveElement"],
    "one": FUNCTIONS["One"],
    "zero": FUNCTIONS["Zero"],
    "change_ring": _matrix,
    "astype tolist copy": _array,
    "reshape": _reshape,
    "augment": FUNCTIONS["hstack"],
    "stack": FUNCTIONS["vstack"],
    "T transpose": _transposed,
    "generator_matrix row_space subspace submodule span": FUNCTIONS["span"],
    "dual_code right_kernel": _dual,
    "minimum_distance weight_distribution weight_enumerator covering_radius spectrum": _question,
    "dimension length cardinality rank shape parity_check_matrix is_self_dual": _question,
})  # fmt: skip
