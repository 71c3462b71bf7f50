"""Lets a server watch the work that checking a client's input takes.

The loops whose length the input decides call `check`, where a watcher may wait or raise.
"""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

watcher: ContextVar[Callable[[bool], None] | None] = ContextVar("watcher", default=None)


def check(*, large: bool = False) -> None:
    """`large` announces a step that takes much memory."""
    if watch := watcher.get():
        watch(large)
