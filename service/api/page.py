"""The web page: the files of service/web, as they are."""

from __future__ import annotations

from pathlib import Path

from flask import Response, send_from_directory
from flask_smorest import Blueprint

FILES = Path(__file__).parent.parent / "web"

# Only this service's own files run, and no string can become markup.
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)

# A browser refuses a module of the wrong type, and the host's own table of types varies.
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}


class _Undocumented(Blueprint):  # type: ignore[misc]
    def register_views_in_doc(self, *args: object, **options: object) -> None:
        """The page is no part of the API's description."""


blueprint = _Undocumented("page", __name__)


@blueprint.get("/")
@blueprint.get("/static/<path:name>")
def read_file(name: str = "index.html") -> Response:
    """Browsers revalidate each file, so an upgrade never mixes old modules with new ones."""
    response = send_from_directory(FILES, name, mimetype=_TYPES.get(Path(name).suffix))
    response.headers["Content-Security-Policy"] = POLICY
    response.headers["Referrer-Policy"] = "same-origin"
    return response
