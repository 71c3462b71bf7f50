"""The API under gunicorn."""

from __future__ import annotations

import errno
import functools
import gc
import ipaddress
import logging
import socket
import struct
import sys
import time
from contextlib import suppress
from typing import Any

from flask import Flask
from gunicorn import util
from gunicorn.app.base import BaseApplication
from gunicorn.http import message as http_message
from gunicorn.workers.gthread import ThreadWorker

from service.api import heap
from service.api.problems import Problem
from service.processes import die_with_parent
from service.settings import Settings, SetupError

log = logging.getLogger(__name__)

_BIND_SECONDS = 2.0  # a server that was just killed may hold its port a moment longer
_LINGER_SECONDS = 5.0
_SEND_PATIENCE = 20  # times the client timeout: a person may be paging through an export
_STRONG_KEY_LENGTH = 16
_REQUEST_LINE_BYTES = 512 << 10  # room for a query between two sizes of 4096^65536, in digits


def check_exposure(host: str, settings: Settings) -> None:
    """Refuse to listen beyond this machine without keys, unless that is asked for."""
    if _is_loopback(host):
        return
    if any(len(key) < _STRONG_KEY_LENGTH for key in settings.keys):
        log.warning("a key has fewer than %d characters, so it may be guessed", _STRONG_KEY_LENGTH)
    if not settings.keys and not settings.allow_keyless:
        raise SetupError(
            f"{host or 'every address'} can be reached from other machines, and there are no keys: "
            "set LEXICODE_API_KEYS, or pass --allow-keyless to let anyone in"
        )


def _is_loopback(host: str) -> bool:
    try:
        found = socket.getaddrinfo(host or None, 0, flags=socket.AI_PASSIVE)
    except (OSError, UnicodeError):
        raise SetupError(f"cannot listen on {host}: no such address") from None
    return all(ipaddress.ip_address(place[0]).is_loopback for *_, place in found)


def listen(host: str, port: int) -> socket.socket:
    """A listening socket. Port 0 takes any free port."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    deadline = time.monotonic() + _BIND_SECONDS
    while True:
        try:
            return socket.create_server((host, port), family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE or time.monotonic() > deadline:
                cause = (error.strerror or str(error)).partition(" (while")[0]
                raise SetupError(f"cannot listen on {host} port {port}: {cause}") from None
        time.sleep(0.1)


def address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


class _Worker(ThreadWorker):  # type: ignore[misc]
    def handle(self, connection: Any) -> Any:
        """Serve one request, in a thread. False means that the connection is to be closed."""
        outcome = super().handle(connection)
        if outcome is False:
            _linger(connection.sock)
        return outcome


def _linger(client: socket.socket) -> None:
    """Discard what a client still sends, or it would see a reset in place of our refusal.

    gunicorn does so only for 64 KiB, and in the one thread that accepts connections.
    """
    deadline = time.monotonic() + _LINGER_SECONDS
    with suppress(OSError):
        client.shutdown(socket.SHUT_WR)
        client.settimeout(_LINGER_SECONDS / 5)
        while client.recv(1 << 16) and time.monotonic() < deadline:
            pass
    with suppress(OSError):
        client.shutdown(socket.SHUT_RD)


def _write_problem(client: socket.socket, status: int, reason: str, message: str) -> None:
    """Stands in for gunicorn's HTML page about a request that is not HTTP."""
    response = Problem(status, message or reason, headers={"Connection": "close"}).response()
    head = f"HTTP/1.1 {response.status}\r\n{response.headers}"
    util.write_nonblock(client, head.encode() + response.get_data())


def _limit_stalls(listener: socket.socket, seconds: float) -> None:
    """A silent client must not hold a thread for ever. Connections inherit these timeouts."""
    for option, limit in ((socket.SO_RCVTIMEO, 1), (socket.SO_SNDTIMEO, _SEND_PATIENCE)):
        timeval = struct.pack("ll", *divmod(round(limit * seconds * 1e6), 1_000_000))
        listener.setsockopt(socket.SOL_SOCKET, option, timeval)


def _unlock_cached_properties() -> None:
    """Python 3.11 computes a cached property under one lock for all instances, so a large spec
    would hold up every small one. Later versions have no lock, and this does as they do."""

    def get(self: Any, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self
        return vars(instance).setdefault(self.attrname, self.func(instance))

    if sys.version_info < (3, 12):
        functools.cached_property.__get__ = get  # type: ignore[method-assign]


def _use_our_logs(_: Any) -> None:
    errors = logging.getLogger("gunicorn.error")
    errors.handlers, errors.propagate = [], True


def run(app: Flask, listener: socket.socket, settings: Settings) -> None:
    """Serve until a stop signal. The processes fork, so `app` must hold no connection yet."""

    def after_fork(_: Any, process: Any) -> None:
        die_with_parent(process.ppid)
        app.config["STOPPING"] = lambda: not process.alive

    _limit_stalls(listener, settings.client_timeout_seconds)
    _unlock_cached_properties()
    util.write_error = _write_problem  # gunicorn has no setting for it
    http_message.MAX_REQUEST_LINE = _REQUEST_LINE_BYTES  # nor for a limit above 8,190
    heap.share_one_heap()
    gc.freeze()  # so that collecting after a large request takes no time
    options = {
        "bind": f"fd://{listener.detach()}",
        "worker_class": _Worker,
        "workers": settings.api_processes,
        "threads": settings.api_threads,
        "limit_request_line": _REQUEST_LINE_BYTES,
        "keepalive": settings.keep_alive_seconds,
        "graceful_timeout": max(1, int(settings.stop_seconds / 2)),
        "control_socket_disable": True,
        "loglevel": "warning",
        "on_starting": _use_our_logs,
        "post_fork": after_fork,
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return app

    Server().run()
