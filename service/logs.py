"""Log lines, tagged with the job or request that they belong to.

They are JSON, one object a line, unless they go to a terminal. No key ever appears in one.
"""

from __future__ import annotations

import json
import logging
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType

from service.settings import Settings

TAGS: ContextVar[Mapping[str, object]] = ContextVar("tags", default=MappingProxyType({}))

_OUR_PACKAGES = ("service", "worker")


@contextmanager
def tagged(**tags: object) -> Iterator[None]:
    """Add `tags` to every line that this thread logs meanwhile."""
    token = TAGS.set({**TAGS.get(), **{name: tag for name, tag in tags.items() if tag is not None}})
    try:
        yield
    finally:
        TAGS.reset(token)


def request_id() -> str | None:
    """The id of the request that this thread works for."""
    found = TAGS.get().get("request_id")
    return None if found is None else str(found)


class Formatter(logging.Formatter):
    def __init__(self, keys: Sequence[str], *, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json
        # A client may put its key anywhere: in a path, or in a broken header that gunicorn quotes.
        any_key = "|".join(map(re.escape, sorted(keys, key=len, reverse=True)))
        self._keys = re.compile(rf"(?<![^\W_])(?:{any_key})(?![^\W_])") if keys else None

    def _hide(self, value: object) -> object:
        return self._keys.sub("[key]", value) if self._keys and isinstance(value, str) else value

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        message = self._hide(record.getMessage())
        tags = {name: self._hide(tag) for name, tag in TAGS.get().items()}
        trace = record.exc_info and self._hide(self.formatException(record.exc_info))
        if self._as_json:
            line = {"time": time, "level": record.levelname.lower(), "logger": record.name}
            ending = {"exception": trace} if trace else {}
            return json.dumps({**line, "message": message, **tags, **ending})
        text = f"{time[11:19]} {record.levelname} {message}"
        text += "".join(f" {name}={tag}" for name, tag in tags.items())
        return (text if text.isprintable() else repr(text)[1:-1]) + (f"\n{trace}" if trace else "")


def configure() -> None:
    """Send this process's logs to standard error, as the environment's settings say."""
    settings = Settings.from_env()
    form = settings.log_format.lower()
    handler = logging.StreamHandler()
    as_json = form == "json" or (form == "auto" and not sys.stderr.isatty())
    handler.setFormatter(Formatter(settings.keys, as_json=as_json))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for package in _OUR_PACKAGES:
        logging.getLogger(package).setLevel(settings.log_level.upper())
