"""The Flask application. Each resource is a module here, with a `blueprint`."""

from __future__ import annotations

from flask import Flask
from flask.json.provider import DefaultJSONProvider

import lexengine
from service.api import (
    analyses,
    barcodes,
    batches,
    code_matrices,
    code_queries,
    code_words,
    codes,
    health,
    hunts,
    jobs,
    metrics,
    page,
    plans,
    readings,
    rings,
    standing,
)
from service.api.context import Parts
from service.api.document import GateRules, add_explorer
from service.api.gate import Gate
from service.api.problems import ProblemApi
from service.settings import Settings

RESOURCES = (
    jobs,
    plans,
    codes,
    code_queries,
    code_matrices,
    code_words,
    analyses,
    readings,
    barcodes,
    batches,
    hunts,
    standing,
    rings,
    health,
    metrics,
    page,
)


class _Json(DefaultJSONProvider):
    sort_keys = False


def create_app(settings: Settings) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.json = _Json(app)
    app.config.update(
        API_TITLE="Lexicode",
        API_VERSION=lexengine.__version__,
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/",
        STOPPING=lambda: False,  # the server replaces it
    )
    parts = app.extensions["lexicode"] = Parts.connect(settings)
    api = ProblemApi(app, spec_kwargs={"extra_plugins": [GateRules(settings)]})
    for resource in RESOURCES:
        api.register_blueprint(resource.blueprint)
    add_explorer(app)
    app.wsgi_app = Gate(app.wsgi_app, settings, parts.turns)  # type: ignore[method-assign]
    return app
