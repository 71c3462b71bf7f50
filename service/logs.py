"""Log lines, tagged with the job or request that they belong to."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_tags: ContextVar[tuple[tuple[str, str], ...]] = ContextVar("tags", default=())


@contextmanager
def tagged(**tags: str | None) -> Iterator[None]:
    """Add `tags` to every line that this thread logs meanwhile."""
    token = _tags.set((*_tags.get(), *((name, tag) for name, tag in tags.items() if tag)))
    try:
        yield
    finally:
        _tags.reset(token)


class _Formatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        return super().formatMessage(record) + "".join(f" {k}={v}" for k, v in _tags.get())


def configure() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter("%(asctime)s %(levelname)s %(name)s %(message)s"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    for package in ("service", "worker"):
        logging.getLogger(package).setLevel(logging.INFO)
