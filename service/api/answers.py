"""Answers that are JSON text already: one document, or a page of them."""

from __future__ import annotations

import re
from collections.abc import Iterable

from flask import Response

from lexengine.base import SpecError, show
from service.store.database import compact_json

WORK_ID = re.compile(r"[0-9a-f-]{36}")
"""Of a job or a batch."""

_PAGE_CHARACTERS = 4 << 20  # a page of long codes ends early


def json_answer(text: str | bytes, status: int = 200) -> Response:
    return Response(text, status, mimetype="application/json")


def page_answer(found: Iterable[tuple[object, str]], limit: int) -> Response:
    """`found` has each item's cursor and JSON, and one more than `limit` if there is more."""
    items: list[str] = []
    characters, last, cursor = 0, None, None
    for place, text in found:
        if len(items) == limit or characters > _PAGE_CHARACTERS:
            cursor = str(last)
            break
        items.append(text)
        last, characters = place, characters + len(text)
    return json_answer(f'{{"items":[{",".join(items)}],"next":{compact_json(cursor)}}}')


def read_number_cursor(cursor: str | None, most_digits: int) -> int | None:
    if cursor is not None and not re.fullmatch(f"[0-9]{{1,{most_digits}}}", cursor):
        raise SpecError("/cursor", f"must be the `next` of an earlier page, got {show(cursor)}")
    return None if cursor is None else int(cursor)
