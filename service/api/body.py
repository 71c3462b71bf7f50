"""Reads a request's body, in bounded time and memory."""

from __future__ import annotations

import time
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import Any

from flask import request
from gunicorn.http.errors import ParseException

from lexengine.spec import Spec, parse_spec, reading
from service.api.context import parts
from service.api.problems import Problem
from service.settings import variable

_SMALL_BYTES = 32 << 10  # a larger body waits on disk for its turn
_BYTES_PER_VALUE = 6


def read_json(most: int | None = None) -> Any:
    """The body as JSON, whatever its content type says: `curl -d` calls it a form.

    `most` replaces the usual limit on its bytes.
    """
    most = most or parts().settings.max_body_bytes
    data = _receive(most)
    # Two bytes of JSON can become a hundred in memory, so values are counted before they are made.
    allowed = max(most // _BYTES_PER_VALUE, _SMALL_BYTES)
    if len(data) > allowed and (values := sum(map(data.count, (b",", b"[", b"{")))) > allowed:
        raise Problem(413, f"the body may hold {allowed:,} values, but holds about {values:,}")
    return reading.read_json(data, "the body")


def read_bytes() -> bytes:
    return _receive(parts().settings.max_body_bytes)


def read_spec() -> Spec:
    return parse_spec(read_json(), parts().settings.bounds)


def _receive(most: int) -> bytes:
    if (declared := request.content_length or 0) > most:
        raise _too_large(most, f"{declared:,}")
    if (coding := request.headers.get("Content-Encoding", "identity")).lower() != "identity":
        raise Problem(415, f"the body must not be compressed, but its encoding is {coding!r}")
    with SpooledTemporaryFile(_SMALL_BYTES) as body:
        for piece in _pieces():
            if (size := body.tell() + len(piece)) > most:
                raise _too_large(most, "more")
            if size > _SMALL_BYTES:
                parts().turns.line_up()
            body.write(piece)
        if body.tell() < declared:
            raise Problem(400, f"the body ended after {body.tell():,} of its {declared:,} bytes")
        if body.tell() > _SMALL_BYTES:
            parts().turns.take()
        body.seek(0)
        return body.read()


def _pieces() -> Iterator[bytes]:
    seconds = parts().settings.client_timeout_seconds
    stalled = Problem(408, f"the body stopped arriving for {seconds:g} s")
    while True:
        began = time.monotonic()
        try:
            piece = request.stream.read(_SMALL_BYTES)
        except (BlockingIOError, TimeoutError):
            raise stalled from None
        except (OSError, ParseException):
            raise Problem(400, "the body is cut short, or its chunks are broken") from None
        if not piece:
            return
        if time.monotonic() - began > seconds:
            raise stalled
        yield piece


def _too_large(most: int, size: str) -> Problem:
    settings = parts().settings
    setting = "max_body_bytes" if most == settings.max_body_bytes else "max_batch_bytes"
    return Problem(413, f"the body may have {most:,} bytes ({variable(setting)}), but has {size}")
