"""/healthz, /readyz and /v1/status."""

from __future__ import annotations

from flask import Response, current_app, jsonify
from flask_smorest import Blueprint
from marshmallow import fields

from service.api.context import parts
from service.api.problems import Problem
from service.api.schemas import OpenSchema, about
from service.broker import BROKER_ERRORS
from service.store import readiness

blueprint = Blueprint("health", __name__, description="Liveness and readiness")

OK = "ok"


class HealthSchema(OpenSchema):
    status = fields.String(required=True)
    checks = fields.Dict(keys=fields.String(), values=fields.String())


class StatusSchema(OpenSchema):
    version = fields.String(required=True)
    compiling = fields.Boolean(
        required=True, metadata=about("A worker is compiling its kernels, so jobs may be slow")
    )


@blueprint.get("/healthz")
@blueprint.response(200, HealthSchema)
def check_liveness() -> Response:
    """Whether this process answers"""
    return jsonify(status=OK)


@blueprint.get("/readyz")
@blueprint.response(200, HealthSchema)
@blueprint.alt_response(503, "SERVICE_UNAVAILABLE")
def check_readiness() -> Response:
    """Whether a job would be done, and if not, which part is at fault"""
    checks = {"database": readiness.fault(parts().database) or OK, **_broker_and_workers()}
    if missing := [f"{part}: {state}" for part, state in checks.items() if state != OK]:
        raise Problem(503, "; ".join(missing), headers={"Retry-After": "2"}, checks=checks)
    return jsonify(status=OK, checks=checks)


@blueprint.get("/v1/status")
@blueprint.response(200, StatusSchema)
def read_status() -> Response:
    """The release, and whether kernels are being compiled"""
    version = current_app.config["API_VERSION"]
    return jsonify(version=version, compiling=parts().broker.is_compiling())


def _broker_and_workers() -> dict[str, str]:
    broker = parts().broker
    if fault := broker.fault():
        return {"broker": fault, "workers": "unknown"}
    try:
        unserved = broker.unserved()
    except BROKER_ERRORS:
        return {"broker": readiness.NOT_REACHABLE, "workers": "unknown"}
    return {"broker": OK, "workers": f"none for {', '.join(unserved)} jobs" if unserved else OK}
