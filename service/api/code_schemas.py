"""A code and its analysis in the OpenAPI document."""

from __future__ import annotations

from marshmallow import fields

from service.api.schemas import OpenSchema, SpecSchema, about, ring_field, weighting_field


def weight_field(description: str) -> fields.Raw:
    """An exact rational, or null."""
    kinds = ["integer", "string", "null"]
    return fields.Raw(metadata=about(f'{description}: an integer, or as "5/4"', type=kinds))


def matrix_field(description: str, *, nullable: bool = True) -> fields.List[list[int | None]]:
    rows = fields.List(fields.Integer())
    return fields.List(rows, allow_none=nullable, metadata=about(description))


class _BoundSchema(OpenSchema):
    met = fields.Boolean(required=True)
    holds_for = fields.String(metadata=about("`all` codes, or only `linear` ones"))


class SizeBoundSchema(_BoundSchema):
    size = fields.String(required=True, metadata=about("The bound on the words, in decimal"))
    gap = fields.Float(required=True, metadata=about("log(bound / size), to the ring's size"))


class LengthBoundSchema(_BoundSchema):
    length = fields.Integer(required=True, metadata=about("The least length"))
    gap = fields.Integer(required=True)


class BoundsSchema(OpenSchema):
    """Each is null where its proof does not apply, or where it takes an analysis."""

    singleton = fields.Nested(SizeBoundSchema, allow_none=True)
    sphere_packing = fields.Nested(SizeBoundSchema, allow_none=True)
    plotkin = fields.Nested(SizeBoundSchema, allow_none=True)
    griesmer = fields.Nested(LengthBoundSchema, allow_none=True)
    gilbert_varshamov = fields.Nested(SizeBoundSchema, allow_none=True)


class GrayImageSchema(OpenSchema):
    alphabet = fields.Integer(required=True, metadata=about("The size of the residue field"))
    length = fields.Integer(required=True)
    size = fields.String(required=True)
    minimum_distance = fields.Integer(required=True, allow_none=True)
    linear = fields.Boolean(required=True, allow_none=True)


class _MeasuresSchema(OpenSchema):
    size = fields.String(required=True, metadata=about("The number of words, in decimal"))
    free = fields.Boolean(allow_none=True)
    rank = fields.Integer(allow_none=True, metadata=about("The fewest generators"))
    self_orthogonal = fields.Boolean(allow_none=True)
    self_dual = fields.Boolean(allow_none=True)
    minimum_weight = weight_field("Null until it is known, and for the zero code")


class FactsSchema(_MeasuresSchema):
    hash = fields.String(required=True)


class _DetailsSchema(_MeasuresSchema):
    """What a code and an analysis both tell."""

    length = fields.Integer(required=True)
    weight = weighting_field("The weight that the figures are in")
    module_type = fields.String(allow_none=True, metadata=about("Such as `4^3 2^1`"))
    type_ii = fields.Boolean(allow_none=True)
    covering_radius = weight_field("The greatest distance from a vector to the code, if known")
    gray_image = fields.Nested(GrayImageSchema, allow_none=True)
    bounds = fields.Nested(BoundsSchema, allow_none=True)


class CodeSchema(FactsSchema, _DetailsSchema):
    spec = fields.Nested(SpecSchema, required=True)
    maximal = fields.String(allow_none=True, metadata=about("`all`, `free` or null"))
    levels = fields.List(fields.Integer(allow_none=True), allow_none=True)
    found_by = fields.String(metadata=about("How a hunt found it"))
    gains = fields.List(fields.Integer(), metadata=about("By how much each row enlarged the code"))
    sizes = fields.List(fields.String(), allow_none=True, metadata=about("At lengths 1, 2, ..."))
    generator_matrix = matrix_field("The selected vectors; null above 100,000 entries")
    codewords = matrix_field("Of a code that lists its words; null above 100,000 entries")
    metric = fields.String(allow_none=True, metadata=about("Of listed words: the edit distance"))
    minimum_distance = fields.Integer(allow_none=True, metadata=about("In `metric`, if known"))
    additive = fields.Boolean(metadata=about("Of listed words: each sum of two is one of them"))
    linear = fields.Boolean(metadata=about("Of listed words: they are a left module"))


class PartialCodeSchema(CodeSchema):
    searched = fields.Integer(required=True, metadata=about("The last level that is done"))


class PartialLexicodeSchema(OpenSchema):
    basis = matrix_field("With `order`, its first `levels` levels build the code", nullable=False)
    order = fields.List(fields.Integer())
    levels = fields.Integer()


class MinimumBoundsSchema(OpenSchema):
    at_least = weight_field("Proved of every nonzero word")
    at_most = weight_field("The weight of `lightest_word`")
    lightest_word = fields.List(fields.Integer(), required=True)


class AnalysisSchema(_DetailsSchema):
    ring = ring_field()
    minimum_weight_bounds = fields.Nested(
        MinimumBoundsSchema, allow_none=True, metadata=about("Of a search that has not ended")
    )
    weight_distribution = fields.Dict(fields.String(), fields.String(), allow_none=True)
    partial_lexicode = fields.Nested(PartialLexicodeSchema, allow_none=True)
    satisfies = fields.Boolean(allow_none=True, metadata=about("Given a property"))
    is_maximal = fields.Boolean(allow_none=True)
    witness = fields.List(fields.Integer(), allow_none=True, metadata=about("If either is false"))
    skipped = fields.Dict(
        fields.String(), fields.String(), metadata=about("Why each part that is null was left out")
    )
    limited = fields.Boolean(metadata=about("More time or memory would have told more"))
    limit = fields.String(allow_none=True, metadata=about("If so, which: seconds or memory_bytes"))
    pending = fields.List(fields.String(), metadata=about("While it runs: the parts to come"))
