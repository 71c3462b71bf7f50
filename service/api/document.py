"""The API's description: what holds for every route, and the explorer at /docs."""

from __future__ import annotations

from http import HTTPStatus
from typing import Any

from apispec import APISpec, BasePlugin
from flask import Flask
from flask_swagger_ui import get_swaggerui_blueprint

from service.api import access
from service.settings import Settings

_KEY_SCHEME = "key"


class GateRules(BasePlugin):
    """Names each operation after its handler, and adds what is decided before that runs."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def init_spec(self, spec: APISpec) -> None:
        spec.options["servers"] = [{"url": self._settings.url_prefix or "/"}]
        spec.components.security_scheme(_KEY_SCHEME, {"type": "http", "scheme": "bearer"})

    def operation_helper(
        self, path: str | None = None, operations: dict[str, Any] | None = None, **kwargs: Any
    ) -> None:
        for method, operation in (operations or {}).items():
            operation["operationId"] = kwargs["rule"].endpoint.rpartition(".")[2]
            if path is None or access.is_public(path):
                continue
            is_open = self._settings.open_reading and access.only_reads(method.upper(), path)
            without_key: list[object] = [{}] if is_open or not self._settings.keys else []
            operation["security"] = [{_KEY_SCHEME: []}, *without_key]
            statuses = [401, 403, 429, 503]
            statuses += [404] if "{" in path else []
            statuses += [400, 408, 413, 415, 422] if "requestBody" in operation else []
            refusals = {str(status): HTTPStatus(status).name for status in statuses}
            responses = {str(status): how for status, how in operation["responses"].items()}
            operation["responses"] = dict(sorted((refusals | responses).items()))


def add_explorer(app: Flask) -> None:
    """Swagger UI from its own files, with the badge that calls another host turned off."""
    options = {"app_name": "Lexicode API", "layout": "BaseLayout", "validatorUrl": None}
    prefix = app.extensions["lexicode"].settings.url_prefix
    options["oauth2RedirectUrl"] = f"{prefix}/docs/oauth2-redirect.html"
    explorer = get_swaggerui_blueprint(f"{prefix}/docs", f"{prefix}/openapi.json", options)
    app.register_blueprint(explorer, url_prefix="/docs")
    for rule in app.url_map.iter_rules("swagger_ui.show"):
        rule.strict_slashes = False  # /docs answers itself, without a redirect
