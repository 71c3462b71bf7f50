"""/v1/analyses: what takes work to know about a stored code, or about a user's own."""

from __future__ import annotations

from typing import Any

from flask import Response
from flask_smorest import Blueprint
from marshmallow import fields

from lexengine.analysis import PARTS, parse_analysis
from service import planning
from service.api.body import read_json
from service.api.codes import find_code
from service.api.context import parts
from service.api.job_json import JobSchema
from service.api.jobs import answer_submission, enqueue
from service.api.schemas import (
    INTEGER,
    TEXT,
    LimitsSchema,
    OpenSchema,
    PropertySchema,
    WaitQuery,
    about,
    array_of,
    either,
    json_body,
    one_of,
    ring_field,
    rows_field,
    weighting_field,
)
from service.store import jobs
from service.store.analyses import ANALYSIS

blueprint = Blueprint("analyses", __name__, url_prefix="/v1/analyses", description="Analyses")

_EXAMPLE = {"ring": "Z4", "generator_matrix": [[1, 1, 1, 1], [0, 2, 0, 2]], "weight": "lee"}


class AnalysisRequestSchema(OpenSchema):
    """For the document only: the rules are in `lexengine.analysis`."""

    code = fields.String(metadata=about("A stored code's hash; or else give a ring and the code"))
    ring = ring_field()
    generator_matrix = rows_field("Any rows that span the code")
    parity_check_matrix = rows_field("Rows h such that the words are the c with c.h = 0 for each")
    codewords = rows_field("The words of a code that need not be linear")
    generator_polynomial = either(
        'Of a cyclic code: "x^3 + x + 1", or the coefficients, the constant first',
        TEXT,
        array_of(INTEGER),
    )
    length = fields.Integer(metadata=about("For a polynomial, or a matrix without rows"))
    weight = weighting_field("By default the spec's own weight, or else Hamming's")
    property = fields.Nested(
        PropertySchema, metadata=about("To ask whether it holds, and the code is maximal")
    )
    zero_satisfies = fields.Boolean()
    parts = fields.List(
        fields.String(validate=one_of(*PARTS)),
        metadata=about("Only these, however long they take. By default, all that are quick"),
    )
    limits = fields.Nested(LimitsSchema)


@blueprint.post("")
@blueprint.doc(requestBody=json_body(AnalysisRequestSchema, _EXAMPLE))
@blueprint.arguments(WaitQuery, location="query")
@blueprint.response(202, JobSchema, description="The job is under way")
@blueprint.alt_response(200, schema=JobSchema, description="The job has ended", success=True)
def submit_analysis(query: dict[str, Any]) -> Response:
    """Analyse a code

    The answer is a job, with `analysis` once it has ended. A request that was answered before is
    answered at once.
    """
    settings = parts().settings
    request = parse_analysis(read_json(), find_code, settings.bounds)
    with parts().database.connect() as connection:
        job = jobs.standing(connection, ANALYSIS, request.hash)
    if job is None:
        parts().turns.take()  # a prediction has to reduce the matrix
        job = enqueue(planning.analysis_job(request, settings))
    return answer_submission(job, query["wait"])
