"""/healthz and /readyz."""

from __future__ import annotations

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from service.api.context import parts
from service.api.problems import Problem
from service.broker import BROKER_ERRORS
from service.store.database import DatabaseAway
from service.store.migrate import current_revision, revisions

blueprint = Blueprint("health", __name__, description="Liveness and readiness")

OK = "ok"


class HealthSchema(Schema):
    status = fields.String(required=True)
    checks = fields.Dict(keys=fields.String(), values=fields.String())


@blueprint.get("/healthz")
@blueprint.response(200, HealthSchema)
def liveness() -> Response:
    """Whether this process answers"""
    return jsonify(status=OK)


@blueprint.get("/readyz")
@blueprint.response(200, HealthSchema)
@blueprint.alt_response(503, "SERVICE_UNAVAILABLE")
def readiness() -> Response:
    """Whether a job would be done, and if not, which part is missing"""
    checks = {"database": _database(), **_broker_and_workers()}
    if missing := [f"{part}: {state}" for part, state in checks.items() if state != OK]:
        raise Problem(503, "; ".join(missing), headers={"Retry-After": "2"}, checks=checks)
    return jsonify(status=OK, checks=checks)


def _database() -> str:
    try:
        with parts().database.connect() as connection:
            revision = current_revision(connection)
    except DatabaseAway:
        return "not reachable"
    return OK if revision == revisions()[-1] else "not migrated; run `lexicode migrate`"


def _broker_and_workers() -> dict[str, str]:
    try:
        unserved = parts().broker.unserved()
    except BROKER_ERRORS:
        return {"broker": "not reachable", "workers": "unknown"}
    return {"broker": OK, "workers": f"none for {', '.join(unserved)} jobs" if unserved else OK}
