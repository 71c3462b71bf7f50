"""The API under gunicorn."""

from __future__ import annotations

import errno
import socket
import time
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication

from service.processes import die_with_parent
from service.settings import Settings, SetupError

_BIND_SECONDS = 2.0  # a server that was just killed may hold its port a moment longer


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


def run(app: Flask, listener: socket.socket, settings: Settings) -> None:
    """Serve until a stop signal. The processes fork, so `app` must hold no connection yet."""

    def after_fork(_: Any, process: Any) -> None:
        die_with_parent(process.ppid)
        app.config["STOPPING"] = lambda: not process.alive

    options = {
        "bind": f"fd://{listener.detach()}",
        "worker_class": "gthread",
        "workers": settings.api_processes,
        "threads": settings.api_threads,
        "graceful_timeout": max(1, int(settings.stop_seconds / 2)),
        "control_socket_disable": True,
        "loglevel": "warning",
        "post_fork": after_fork,
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return app

    Server().run()
