"""A code and its analysis in the OpenAPI document."""

from __future__ import annotations

from marshmallow import fields

from service.api.schemas import OpenSchema, SpecSchema, about


def weight_field(description: str) -> fields.Raw:
    """An exact rational, or null."""
    kinds = ["integer", "string", "null"]
    return fields.Raw(metadata=about(f'{description}: an integer, or as "5/4"', type=kinds))


def matrix_field(description: str, *, nullable: bool = True) -> fields.List[list[int | None]]:
    rows = fields.List(fields.Integer())
    return fields.List(rows, allow_none=nullable, metadata=about(description))


class FactsSchema(OpenSchema):
    hash = fields.String(required=True)
    size = fields.String(required=True, metadata=about("The number of words, in decimal"))
    free = fields.Boolean(allow_none=True)
    rank = fields.Integer(allow_none=True, metadata=about("The fewest generators"))
    self_orthogonal = fields.Boolean(allow_none=True)
    self_dual = fields.Boolean(allow_none=True)
    minimum_weight = weight_field("In the spec's weight; null until it is known")


class CodeSchema(FactsSchema):
    spec = fields.Nested(SpecSchema, required=True)
    length = fields.Integer(required=True)
    maximal = fields.String(allow_none=True, metadata=about("`all`, `free` or null"))
    levels = fields.List(fields.Integer(allow_none=True), allow_none=True)
    generator_matrix = matrix_field("The selected vectors; null above 100,000 entries")
    codewords = matrix_field("The words of a classic code; null above 100,000 entries")
    module_type = fields.String(allow_none=True, metadata=about("Such as `4^3 2^1`"))
    covering_radius = weight_field("Null until an analysis has found it")
    sizes = fields.List(fields.String(), allow_none=True, metadata=about("At lengths 1, 2, ..."))
    gray_image = fields.Dict(allow_none=True)
    bounds = fields.Dict(allow_none=True)


class AnalysisSchema(OpenSchema):
    size = fields.String(required=True)
    rank = fields.Integer(required=True, allow_none=True)
    free = fields.Boolean(required=True, allow_none=True)
    minimum_weight = weight_field("Null for the zero code")
    weight_distribution = fields.Dict(fields.String(), fields.String(), allow_none=True)
    covering_radius = weight_field("The greatest distance from a vector to the code")
    self_orthogonal = fields.Boolean(allow_none=True)
    self_dual = fields.Boolean(allow_none=True)
    satisfies = fields.Boolean(allow_none=True, metadata=about("Given a property"))
    is_maximal = fields.Boolean(allow_none=True)
    witness = fields.List(fields.Integer(), allow_none=True, metadata=about("If either is false"))
    skipped = fields.Dict(
        fields.String(), fields.String(), metadata=about("Why each part that is null was left out")
    )
