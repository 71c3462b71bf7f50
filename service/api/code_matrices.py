"""/v1/codes/{hash}/generator and the other matrices, streamed in the formats of other tools."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from flask import Response
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from lexengine.analysis import request_for
from lexengine.base import SpecError, read_choice
from lexengine.codes import FORMATS, MAX_JSON_ENTRIES, PAPER_PARTS, Code, export, paper
from service.api.context import parts
from service.api.partials import load_for_export, marks_of
from service.api.schemas import about
from service.store import jobs
from service.store.analyses import ANALYSIS

blueprint = Blueprint("matrices", __name__, url_prefix="/v1/codes", description="A code's matrices")

_SUMMARIES = {
    "generator": "The selected vectors, or the words of a classic code that is not linear",
    "parity_check": "The fewest rows h such that the words are the c with c.h = 0 for each",
    "dual": "The fewest generators of the dual, even where it does not determine the code",
    "echelon": "The reduced echelon form, which two codes share exactly when they are equal",
    "minimal_generators": "A generator matrix with only `rank` rows",
}
_NAMES = [*FORMATS, "paper"]
_ROWS = {"type": "array", "items": {"type": "array", "items": {"type": "integer"}}}
_OTHER_CONTENT = {
    form.media_type: {"schema": {"type": "string"}}
    for name, form in FORMATS.items()
    if name != "json"
}


class MatrixQuery(Schema):
    format = fields.String(load_default="json", metadata=about("The format", enum=_NAMES))
    download = fields.Boolean(load_default=False, metadata=about("Have a browser save it"))


def load_for_work(code_hash: str) -> Code:
    """A stored or partial code that the request is to work on. A large one waits for its turn."""
    code = load_for_export(code_hash)
    if len(code.rows) * code.length > MAX_JSON_ENTRIES:
        parts().turns.take()
    return code


def file_response(
    pieces: Iterable[bytes], media_type: str, code: Code, ending: str, download: bool
) -> Response:
    """The file's name is the code's, then `ending`."""
    disposition = "attachment" if download else "inline"
    name = f"lexicode-{code.hash[:12]}-{'' if code.complete else 'partial-'}{ending}"
    headers = {"Content-Disposition": f'{disposition}; filename="{name}"', **marks_of(code)}
    return Response(pieces, mimetype=media_type, headers=headers)


def _stored_weights(code: Code) -> dict[str, Any]:
    """An analysis that has the code's weight distribution. The API itself runs none."""
    with parts().database.connect() as connection:
        for named in (None, PAPER_PARTS, PAPER_PARTS[1:]):
            job = jobs.standing(connection, ANALYSIS, request_for(code, {"parts": named}).hash)
            found = job.result[ANALYSIS] if job and job.result else {}
            if found.get("weight_distribution"):
                return dict(found)
    raise SpecError(
        "/format",
        f"paper needs the weights of this code; first run `lexicode analyze {code.hash}`, or post "
        "its hash to /v1/analyses",
    )


def _add_route(matrix: str) -> None:
    route = matrix.replace("_", "-")

    @blueprint.get(f"/<code_hash>/{route}", endpoint=f"read_{matrix}")
    @blueprint.doc(summary=_SUMMARIES[matrix], responses={200: {"content": _OTHER_CONTENT}})
    @blueprint.arguments(MatrixQuery, location="query")
    @blueprint.response(200, _ROWS)
    def read_matrix(query: dict[str, Any], code_hash: str) -> Response:
        name = read_choice(query["format"], "/format", _NAMES)
        code, form = load_for_work(code_hash), FORMATS.get(name, FORMATS["latex"])
        if name == "paper":
            pieces = paper(code, matrix, lambda: _stored_weights(code))
        else:
            pieces = export(code, name, matrix)
        return file_response(pieces, form.media_type, code, route + form.suffix, query["download"])


for _matrix in _SUMMARIES:
    _add_route(_matrix)
