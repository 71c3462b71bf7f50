"""Reads LEXICODE_BROKER_URL, once, for both of the libraries that connect to the broker.

Left to themselves, redis-py and kombu read one URL in two ways, and kombu checks no certificate.
"""

from __future__ import annotations

import ssl
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from lexengine.base import show
from service.settings import SetupError, read_positive, read_switch

_SOCKET = "redis+socket"
_FORMS = (
    "must name a Redis server, as redis://HOST:6379/0, rediss://... or redis+socket:///PATH "
    "(only `lexicode serve` can start its own)"
)
_TIMEOUTS = {"socket_timeout": 2.0, "socket_connect_timeout": 2.0}


def _whole(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise ValueError(text)
    return int(text)


def _file(text: str) -> str:
    if not Path(text).is_file():
        raise ValueError(text)
    return text


def _verify_mode(text: str) -> ssl.VerifyMode:
    return ssl.VerifyMode["CERT_" + text.upper().removeprefix("CERT_")]


_OPTIONS: dict[str, tuple[Callable[[str], Any], str]] = {
    "db": (_whole, "a whole number"),
    "protocol": ({"2": 2, "3": 3}.__getitem__, "2 or 3"),
    "client_name": (str, "text"),
    "health_check_interval": (_whole, "a whole number"),
    **dict.fromkeys(_TIMEOUTS, (read_positive, "a positive number")),
    "ssl_cert_reqs": (_verify_mode, "required, optional or none"),
    "ssl_check_hostname": (read_switch, "true or false"),
    "ssl_ca_path": (str, "a folder"),
    **dict.fromkeys(("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"), (_file, "a file that exists")),
}


@dataclass(frozen=True, repr=False)
class BrokerUrl:
    """`place` is HOST:PORT or a socket's path. `tls` is empty unless the scheme is rediss."""

    scheme: str
    login: str
    place: str
    db: int
    options: dict[str, Any]
    tls: dict[str, Any]

    def for_redis(self) -> dict[str, Any]:
        """The arguments of `Redis.from_url`."""
        scheme = "unix" if self.scheme == _SOCKET else self.scheme
        url = f"{scheme}://{self.login}{self.place}"
        return {"url": url, "db": self.db, **self.options, **self.tls}

    def for_celery(self) -> dict[str, Any]:
        """Celery's settings."""
        db = f"?virtual_host={self.db}" if self.scheme == _SOCKET else f"/{self.db}"
        return {
            "broker_url": f"{self.scheme}://{self.login}{self.place}{db}",
            "broker_use_ssl": self.tls,
            "broker_transport_options": {**self.options, "max_retries": 0},
        }


def _wrong(rule: str) -> SetupError:
    """It never shows the URL, which may hold a password."""
    return SetupError(f"LEXICODE_BROKER_URL {rule}")


def _read_options(pairs: list[tuple[str, str]]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name, text in pairs:
        name = "db" if name == "virtual_host" else name
        if name not in _OPTIONS:
            raise _wrong(f"has no option {show(name)}; it takes {', '.join(_OPTIONS)}")
        read, rule = _OPTIONS[name]
        try:
            value = read(text)
        except (ValueError, KeyError):
            raise _wrong(f"must have {rule} as its {name}, got {show(text)}") from None
        if options.setdefault(name, value) != value:
            raise _wrong(f"gives {name} twice, as {options[name]} and as {value}")
    return options


def read_broker_url(text: str) -> BrokerUrl:
    try:
        url = urlsplit(text)
        host, port = url.hostname or "localhost", url.port or 6379
    except ValueError:
        raise _wrong(_FORMS) from None
    if "@" in url.path + url.query + url.fragment and url.scheme != _SOCKET:
        raise _wrong("must have each /, ? and # of its password written as %2F, %3F and %23")
    pairs = parse_qsl(url.query, keep_blank_values=True)
    if url.scheme == _SOCKET and url.path and not url.hostname:
        place = quote(unquote(url.path))
    elif url.scheme in ("redis", "rediss") and text.partition(":")[2].startswith("//"):
        place = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        pairs += [("db", db)] if (db := url.path.strip("/")) else []
    else:
        raise _wrong(_FORMS)
    options = _TIMEOUTS | _read_options(pairs)
    tls = {name: options.pop(name) for name in list(options) if name.startswith("ssl_")}
    if url.scheme == "rediss":
        verifies = tls.setdefault("ssl_cert_reqs", ssl.CERT_REQUIRED) != ssl.CERT_NONE
        tls["ssl_check_hostname"] = verifies and tls.get("ssl_check_hostname", True)
    elif tls:
        raise _wrong(f"must begin with rediss:// to have the option {next(iter(tls))}")
    user, password = (quote(unquote(part or ""), safe="") for part in (url.username, url.password))
    login = f"{user}:{password}@" if user or password else ""
    return BrokerUrl(url.scheme, login, place, int(options.pop("db", 0)), options, tls)
