"""Who may do what. With keys, a request must show one. Without, it must not come from a web page
of another origin, nor by a host name that somebody else could point at this machine."""

from __future__ import annotations

import hashlib
import hmac
import ipaddress
import re
from functools import lru_cache
from wsgiref.types import WSGIEnvironment

from lexengine.base import show
from service.api.problems import Problem
from service.settings import Settings

LIVENESS = "/healthz"
READING_METHODS = frozenset(("GET", "HEAD", "OPTIONS"))

_PUBLIC_PATHS = frozenset(("/", "/favicon.ico", "/docs", "/openapi.json", "/v1/status", LIVENESS))
_PUBLIC_FOLDERS = ("/static/", "/docs/")
_STORES_NOTHING = re.compile(
    r"/v1/readings|/v1/plans|/v1/rings|/v1/(?:batches|hunts)/plan|/v1/codes/[^/]+/(?:encode|decode)"
)
_AUTHORITY = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::[0-9]*)?")


def is_public(path: str) -> bool:
    """Liveness and status, the web page's files and the docs."""
    return path in _PUBLIC_PATHS or path.startswith(_PUBLIC_FOLDERS)


def only_reads(method: str, path: str) -> bool:
    return method in READING_METHODS or bool(method == "POST" and _STORES_NOTHING.fullmatch(path))


def _digest(key: str) -> bytes:
    """Keys are compared by digest, so that not even their length shows in the time taken."""
    return hashlib.sha256(key.encode()).digest()


class Keys:
    """The rules of a service with keys."""

    def __init__(self, settings: Settings) -> None:
        self._open_reading = settings.open_reading
        self._names = [
            *((_digest(key), f"key-{n}") for n, key in enumerate(settings.api_keys, 1)),
            *((_digest(key), f"read-key-{n}") for n, key in enumerate(settings.read_only_keys, 1)),
        ]

    def identify(self, environ: WSGIEnvironment) -> str | None:
        """The name of the request's key, which is its place in the settings."""
        scheme, _, key = environ.get("HTTP_AUTHORIZATION", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        shown, found = _digest(key.strip()), None
        for digest, name in self._names:  # all of them, whichever matches
            if hmac.compare_digest(digest, shown):
                found = name
        return found

    def check(self, environ: WSGIEnvironment, key_name: str | None) -> None:
        method, path = environ["REQUEST_METHOD"], environ["PATH_INFO"]
        if key_name is not None:
            if key_name.startswith("read") and not only_reads(method, path):
                raise Problem(403, "this key is read-only")
        elif not is_public(path) and not (self._open_reading and only_reads(method, path)):
            cause = "the key is not valid" if "HTTP_AUTHORIZATION" in environ else "a key is needed"
            detail = f"{cause}; send one as `Authorization: Bearer KEY`"
            raise Problem(401, detail, headers={"WWW-Authenticate": "Bearer"})


@lru_cache(maxsize=64)
def _host_name(authority: str) -> str:
    match = _AUTHORITY.fullmatch(authority.lower())
    return (match[1] or match[2]) if match else ""


@lru_cache(maxsize=64)
def _is_fixed(name: str) -> bool:
    """Whether no DNS server has a say in where `name` leads."""
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")
    return True


class Keyless:
    """The rules of a service without keys."""

    def __init__(self, settings: Settings) -> None:
        self._hosts = frozenset(map(_host_name, settings.allowed_hosts)) - {""}

    def identify(self, environ: WSGIEnvironment) -> None:
        return None

    def check(self, environ: WSGIEnvironment, key_name: str | None) -> None:
        host = environ.get("HTTP_HOST", "localhost")  # every browser sends it
        name = _host_name(host)
        if not _is_fixed(name) and name not in self._hosts and environ["PATH_INFO"] != LIVENESS:
            raise Problem(
                403,
                f"a service without keys does not answer to the host name {show(host)}; "
                "add the name to LEXICODE_ALLOWED_HOSTS, or set LEXICODE_API_KEYS",
            )
        if self._from_elsewhere(environ, host):
            raise Problem(403, "a service without keys is closed to pages of other origins")

    def _from_elsewhere(self, environ: WSGIEnvironment, host: str) -> bool:
        site = environ.get("HTTP_SEC_FETCH_SITE")
        if site in ("cross-site", "same-site"):  # following a link is all that such a page may do
            in_own_window = environ.get("HTTP_SEC_FETCH_DEST") == "document"
            return not (in_own_window and environ["REQUEST_METHOD"] == "GET")
        if "HTTP_ORIGIN" not in environ or site == "same-origin":  # a proxy may have changed Host
            return False
        return bool(environ["HTTP_ORIGIN"].partition("://")[2].lower() != host.lower())
