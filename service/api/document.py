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
    """Adds to each operation what is decided before its handler runs."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def init_spec(self, spec: APISpec) -> None:
        spec.components.security_scheme(_KEY_SCHEME, {"type": "http", "scheme": "bearer"})

    def operation_helper(
        self, path: str | None = None, operations: dict[str, Any] | None = None, **kwargs: Any
    ) -> None:
        if path is None or access.is_public(path):
            return
        for method, operation in (operations or {}).items():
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
    app.register_blueprint(get_swaggerui_blueprint("/docs", "/openapi.json", options))
    for rule in app.url_map.iter_rules("swagger_ui.show"):
        rule.strict_slashes = False  # /docs answers itself, without a redirect
