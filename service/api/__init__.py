"""The Flask application. Each resource is a module here, with a `blueprint`."""

from __future__ import annotations

from importlib.metadata import version

from flask import Flask
from flask.json.provider import DefaultJSONProvider
from flask_swagger_ui import get_swaggerui_blueprint

from service.api import codes, health, jobs, plans, rings
from service.api.context import Parts
from service.api.problems import ProblemApi
from service.settings import Settings

RESOURCES = (
    jobs,
    plans,
    codes,
    rings,
    health,
)


class _Json(DefaultJSONProvider):
    sort_keys = False


def create_app(settings: Settings) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.json = _Json(app)
    app.config.update(
        API_TITLE="Lexicode",
        API_VERSION=version("lexicode"),
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/",
        STOPPING=lambda: False,  # the server replaces it
    )
    app.extensions["lexicode"] = Parts.connect(settings)
    api = ProblemApi(app)
    for resource in RESOURCES:
        api.register_blueprint(resource.blueprint)
    explorer = {"app_name": "Lexicode API", "layout": "BaseLayout", "validatorUrl": None}
    app.register_blueprint(get_swaggerui_blueprint("/docs", "/openapi.json", explorer))
    for rule in app.url_map.iter_rules("swagger_ui.show"):
        rule.strict_slashes = False  # /docs answers itself, without a redirect
    return app
