"""Real Chromium, for the tests of the web page."""

from __future__ import annotations

import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlencode

from playwright.sync_api import (
    Browser,
    ConsoleMessage,
    Locator,
    Page,
    Request,
    expect,
    sync_playwright,
)

from tests.support.processes import PATIENCE

PROGRAM = shutil.which("chromium") or shutil.which("chromium-browser")
PHONE: dict[str, Any] = {
    "viewport": {"width": 360, "height": 700},
    "is_mobile": True,
    "has_touch": True,
}

_PATIENCE_MS = 1000 * PATIENCE / 6
# Otherwise Chromium calls its maker's servers.
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
]
# Chromium logs each refusal as an error. The page's own files are never refused.
_REFUSAL = re.compile(r"Failed to load resource: .* status of 4\d\d")


@contextmanager
def running_chromium() -> Iterator[Browser]:
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=PROGRAM, args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def watched_page(browser: Browser, origin: str, **options: Any) -> Iterator[Page]:
    """A page whose test fails on an error in the console, or on a request to another origin."""
    faults: list[str] = []

    def hear(message: ConsoleMessage) -> None:
        refused = _REFUSAL.match(message.text) and "/v1/" in message.location["url"]
        if message.type == "error" and not refused:
            faults.append(message.text)

    def check(request: Request) -> None:
        if not request.url.removeprefix("blob:").startswith(f"{origin}/"):
            faults.append(f"a request to {request.url}")

    with browser.new_context(base_url=origin, **options) as context:
        context.set_default_timeout(_PATIENCE_MS)
        context.on("console", hear)
        context.on("weberror", lambda event: faults.append(str(event.error.stack)))
        context.on("request", check)
        yield context.new_page()
        assert not faults, faults


def editor_link(spec: Any) -> str:
    return "/#/build?" + urlencode({"spec": json.dumps(spec, separators=(",", ":"))})


def field(page: Page | Locator, label: str) -> Locator:
    return page.get_by_label(label, exact=True)


def button(page: Page | Locator, name: str) -> Locator:
    return page.get_by_role("button", name=name, exact=True)


def card(page: Page, title: str) -> Locator:
    return page.locator("section", has=page.get_by_role("heading", name=title))


def fact(place: Page | Locator, name: str) -> Locator:
    return place.locator(f"dt:text-is({json.dumps(name)}) + dd")


def rows(table: Locator) -> list[list[str]]:
    """The text of each cell of a table's body, once it has one."""
    expect(table.locator("tbody tr").first).to_be_visible()
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return list(table.locator("tbody tr").evaluate_all(cells))
