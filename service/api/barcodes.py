"""/v1/barcodes: a set of DNA barcodes, asked for in a biologist's words."""

from __future__ import annotations

from typing import Any

from flask import Response
from flask_smorest import Blueprint
from marshmallow import Schema, fields, validate

from lexengine.dna import Design, check_reach, parse_design
from lexengine.hunts import parse_hunt
from lexengine.spec import METRICS, parse_spec
from service import planning
from service.api.body import read_json
from service.api.context import parts
from service.api.hunt_json import HuntSchema
from service.api.hunts import answer_hunt
from service.api.job_json import JobSchema
from service.api.jobs import answer_submission, enqueue, job_for
from service.api.schemas import TEXT, WaitQuery, about, either, json_body
from service.store.jobs import NewJob

blueprint = Blueprint("barcodes", __name__, url_prefix="/v1/barcodes", description="DNA barcodes")

_SECONDS_A_WORD, _BYTES_A_WORD = 2e-4, 500
_WORK = {"content": {"application/json": {"schema": {"anyOf": [JobSchema, HuntSchema]}}}}


def _sequences(description: str) -> fields.List[str]:
    return fields.List(fields.String(), metadata=about(description))


class BarcodesSchema(Schema):
    """For the document only: the rules are in `lexengine.dna`."""

    length = fields.Integer(metadata=about("With `count` and without this, as short as is found"))
    distance = fields.Integer(metadata=about("The least between two barcodes; or give `errors`"))
    errors = fields.Integer(metadata=about("The errors to correct: the distance is 2e + 1"))
    metric = fields.String(validate=validate.OneOf(METRICS))
    gc = fields.String(metadata=about("G and C in percent: `40-60` (the default), `50` or `any`"))
    max_run = either(
        "The longest run of one letter, by default 2; or `any`", {"type": "integer"}, TEXT
    )
    avoid = _sequences("Motifs that no barcode holds")
    allow_self_complementary = fields.Boolean()
    reverse_complements = fields.Boolean(metadata=about("Keep the distance from both strands"))
    start = _sequences("Barcodes to add to")
    pool = _sequences("Choose only from these, in their order")
    letters = fields.String(metadata=about("Their order, least first; by default ACGT"))
    basis = fields.String(validate=validate.OneOf(["reverse", "standard"]))
    count = fields.Integer(metadata=about("This many, with even use of the letters"))
    seconds = fields.Float(metadata=about("Look this long for a larger set than the lexicode"))
    seed = fields.Integer()


def _counting_job(request: Design, count: int) -> NewJob:
    seconds = (request.seconds or 0) + _SECONDS_A_WORD * count
    queue = planning.queue_for(seconds, _BYTES_A_WORD * count, parts().settings)
    return NewJob(planning.BARCODES, request.hash, request.document, queue)


@blueprint.post("")
@blueprint.doc(requestBody=json_body(BarcodesSchema, {"length": 8, "errors": 1, "count": 96}))
@blueprint.doc(responses={202: {"description": "It is under way", **_WORK}})
@blueprint.doc(responses={200: {"description": "It has ended", **_WORK}})
@blueprint.arguments(WaitQuery, location="query")
@blueprint.alt_response(400, "BAD_REQUEST")
def design_barcodes(query: dict[str, Any]) -> Response:
    """Design DNA barcodes

    The answer is a job, whose `code` is the stored set. With `seconds` and no `count` it is a hunt.
    """
    request, bounds = parse_design(read_json()), parts().settings.bounds
    if request.length is not None:
        parse_spec(request.spec().document, bounds)
    if request.count is not None:
        return answer_submission(enqueue(_counting_job(request, request.count)), query["wait"])
    if request.seconds is not None:
        hunt = {"spec": request.spec().document, "seconds": request.seconds, "seed": request.seed}
        return answer_hunt(parse_hunt(hunt, bounds), query["wait"])
    check_reach(request)
    return answer_submission(job_for(request.spec()), query["wait"])
