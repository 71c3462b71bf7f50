"""HTTP for the client: the key, retries, and problems turned into errors."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from lexengine.base.errors import SpecError, show
from lexengine.client.errors import Json, NotFound, ServiceError, Unreachable

TRANSIENT = (429, 502, 503, 504)

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_CHUNK_BYTES = 1 << 16


def _address(url: str) -> str:
    url = url.strip()
    with suppress(ValueError):
        parts = urlsplit(url if "://" in url else f"http://{url}")
        plain = "@" not in parts.netloc and not parts.query and not parts.fragment
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and plain:
            return parts.geturl().rstrip("/")
    given = "one with a password" if "@" in url else show(url)
    raise SpecError("", f"the service's address must be like http://HOST:PORT, got {given}")


def _as_json(value: Any) -> Any:
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        return value.tolist()
    if isinstance(value, Fraction | Decimal):
        return str(value)
    if isinstance(value, Mapping | range):
        return dict(value) if isinstance(value, Mapping) else list(value)
    raise SpecError("", f"only JSON can be sent to the service, got {show(value)}")


def _parameter(value: object) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_parameter, value))
    return json.dumps(value) if isinstance(value, bool) else str(value)


def _cause(error: BaseException) -> str:
    """The system's own words, without the layers that wrap them."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return getattr(error, "strerror", None) or str(error) or type(error).__name__


class Transport:
    def __init__(self, url: str, key: str | None, retries: int, timeout: float) -> None:
        self.url, self._timeout = _address(url), timeout
        self._key = (key or "").strip()
        if not (self._key.isascii() and self._key.isprintable()):
            raise SpecError("", "an API key must be made of ASCII letters, digits and signs")
        # Every method may be repeated: a request in flight gives the same job or batch again.
        retry = Retry(
            total=retries,
            connect=min(retries, 2),
            other=0,
            allowed_methods=None,
            status_forcelist=TRANSIENT,
            backoff_factor=0.25,
            backoff_jitter=0.25,
            backoff_max=10,
            raise_on_status=False,
        )
        self._session = requests.Session()
        self._session.mount(self.url.partition("//")[0] + "//", HTTPAdapter(max_retries=retry))
        self._session.trust_env = urlsplit(self.url).hostname not in _LOOPBACK  # for proxies
        self._session.auth = self._authorize  # as a mere header, ~/.netrc would replace it

    def _authorize(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        if self._key:
            request.headers["Authorization"] = f"Bearer {self._key}"
        return request

    def close(self) -> None:
        self._session.close()

    def call(self, method: str, path: str, body: Any = None, /, **query: Any) -> Json:
        """The JSON of the answer."""
        response = self._send(method, path, body, query, stream=False)
        if response.status_code == 204:
            return {}
        with suppress(ValueError):
            if isinstance(document := response.json(), dict):
                return document
        raise self._stranger(response)

    def stream(self, path: str, /, **query: Any) -> Iterator[bytes]:
        """The answer in pieces. A refusal is raised here, and not at the first piece."""
        response = self._send("GET", path, None, query, stream=True)
        if levels := response.headers.get("Lexicode-Partial"):
            reached = f"{levels} of its levels were searched"
            warnings.warn(f"this is a stopped job's partial code: {reached}", stacklevel=3)

        def pieces() -> Iterator[bytes]:
            with self._reaching(), response:
                yield from response.iter_content(_CHUNK_BYTES)

        return pieces()

    def items(self, path: str, /, **query: Any) -> Iterator[Any]:
        """The items of every page, each page fetched when it is reached."""
        while True:
            page = self.call("GET", path, **query)
            yield from page["items"]
            if page["next"] is None:
                return
            query["cursor"] = page["next"]

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        try:
            yield
        except requests.RequestException as error:
            raise Unreachable(f"no answer from {self.url}: {_cause(error)}") from error

    def _send(
        self, method: str, path: str, body: Any, query: Json, *, stream: bool
    ) -> requests.Response:
        data = None if body is None else json.dumps(body, separators=(",", ":"), default=_as_json)
        with self._reaching():
            response = self._session.request(
                method,
                self.url + path,
                params={name: _parameter(x) for name, x in query.items() if x is not None},
                data=data,
                headers={} if data is None else {"Content-Type": "application/json"},
                timeout=(self._timeout, self._timeout + (query.get("wait") or 0)),
                allow_redirects=False,  # a redirect would turn a POST into a GET
                stream=stream,
            )
            if response.status_code >= 300:
                raise self._error(response)
        return response

    def _stranger(self, response: requests.Response) -> ServiceError:
        status, moved = response.status_code, response.headers.get("Location")
        answer = f"a redirect to {show(moved)}" if moved else f"{status} {response.reason}"
        return ServiceError(f"{self.url} answered {answer}, not as a Lexicode service", status)

    def _error(self, response: requests.Response) -> Exception:
        status = response.status_code
        try:
            problem = response.json()
            detail, fault = problem["detail"], problem["errors"][0]
            refusal = SpecError(fault["pointer"], fault["message"])
        except (ValueError, LookupError, TypeError):
            return self._stranger(response)
        if status in (400, 422):
            return refusal
        if status == 401 and not self._key:
            detail = f"{self.url} needs an API key; set LEXICODE_API_KEY"
        return (NotFound if status == 404 else ServiceError)(detail, status, problem)
