"""/v1/codes/{hash}: a stored code."""

from __future__ import annotations

import hashlib
import re
from contextlib import suppress

from flask import Response, request
from flask_smorest import Blueprint

from lexengine.base import show
from lexengine.codes import Code
from service.api.code_schemas import CodeSchema
from service.api.context import parts
from service.api.problems import Problem
from service.store import codes, removal

blueprint = Blueprint("codes", __name__, url_prefix="/v1/codes", description="Stored codes")

_HASH = re.compile(r"[0-9a-f]{64}")


def _missing(code_hash: str) -> Problem:
    return Problem(404, f"no code is stored under the hash {show(code_hash)}")


def code_document(code_hash: str) -> str | None:
    """A stored code's JSON text."""
    with parts().database.connect() as connection:
        return codes.document(connection, code_hash)


def _load(code_hash: str) -> Code:
    with parts().database.connect() as connection:
        code = codes.load(connection, code_hash)
    if code is None:
        raise _missing(code_hash)  # and so it is not remembered
    return code


def load_code(code_hash: str) -> Code:
    """A stored code itself, or a 404."""
    code_hash = code_hash.lower()
    with parts().database.connect() as connection:  # another process may have deleted it
        if not (_HASH.fullmatch(code_hash) and codes.stored(connection, [code_hash])):
            raise _missing(code_hash)
    return parts().loaded.get(code_hash, lambda: _load(code_hash))


def find_code(code_hash: str) -> Code | None:
    with suppress(Problem):
        return load_code(code_hash)
    return None


def answer_code(code_hash: str) -> Response:
    document = code_document(code_hash) if _HASH.fullmatch(code_hash) else None
    if document is None:
        raise _missing(code_hash)
    body = document.encode()
    # Facts are filled in later, so the tag is the text's own, and a cache has to ask each time.
    tag = hashlib.sha256(body).hexdigest()[:32]
    headers = [("ETag", f'"{tag}"'), ("Cache-Control", "no-cache")]
    if "HTTP_IF_NONE_MATCH" in request.environ and request.if_none_match.contains_weak(tag):
        return Response(status=304, headers=headers)
    return Response(body, headers=headers, content_type="application/json")


@blueprint.get("/<code_hash>")
@blueprint.response(200, CodeSchema)
@blueprint.alt_response(304, description="The code is the one with the ETag given")
@blueprint.alt_response(404, "NOT_FOUND")
def read_code(code_hash: str) -> Response:
    """A code

    Its `ETag` changes when an analysis adds a fact.
    """
    return answer_code(code_hash.lower())


@blueprint.delete("/<code_hash>")
@blueprint.response(204, description="The code is gone")
@blueprint.alt_response(404, "NOT_FOUND")
def delete_code(code_hash: str) -> Response:
    """Delete a code

    Its job and its analyses go with it, and those under way are cancelled. A batch or a hunt keeps
    its result, with a null `hash`. The same spec then builds the code again.
    """
    code_hash, cancelled = code_hash.lower(), None
    if _HASH.fullmatch(code_hash):
        cancelled = removal.delete_code(parts().database, code_hash)
    if cancelled is None:
        raise _missing(code_hash)
    parts().broker.announce(*cancelled)
    return Response(status=204)
