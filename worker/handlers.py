"""What each kind of job does."""

from __future__ import annotations

from service.planning import CODE
from worker.attempt import Handler
from worker.build import build_code

HANDLERS: dict[str, Handler] = {
    CODE: build_code,
}
