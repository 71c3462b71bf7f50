"""What the routes of batches and of hunts have in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flask import Response
from marshmallow import fields
from webargs.fields import DelimitedList

from lexengine.base import show
from service import logs
from service.api import limits
from service.api.answers import WORK_ID, json_answer, page_answer, read_number_cursor
from service.api.context import parts
from service.api.problems import Problem
from service.api.schemas import PageQuery, about, one_of
from service.store import batch_tasks, batches
from service.store.batches import BatchRow, NewBatch
from service.store.database import Connection, compact_json
from service.store.jobs import Json, Queue, Status


class BatchesQuery(PageQuery):
    status = DelimitedList(
        fields.String(validate=one_of(*(status.value for status in Status))),
        metadata=about("One status, or several with commas"),
    )


@dataclass(frozen=True)
class Collection:
    """The batches of one `kind`, which lie under `path`. `describe` gives one as clients see it."""

    kind: str
    path: str
    describe: Callable[[Connection, BatchRow], Json]

    def find(self, work_id: str) -> BatchRow:
        with parts().database.connect() as connection:
            row = batches.get(connection, work_id) if WORK_ID.fullmatch(work_id) else None
        if row is None or row.kind != self.kind:
            raise Problem(404, f"there is no {self.kind} {show(work_id)}")
        return row

    def _wait(self, row: BatchRow, seconds: float) -> BatchRow:
        return parts().waiters.wait(row, seconds, lambda: self.find(row.id))

    def _text(self, row: BatchRow) -> str:
        with parts().database.connect() as connection:
            return compact_json(self.describe(connection, row))

    def submit(self, new: NewBatch, wait: float) -> Response:
        most = parts().settings.max_live_batches
        with parts().database.write() as connection:
            row, made = batches.add(connection, new, logs.request_id())
            if made:
                if batches.count_live(connection) > most:
                    raise limits.too_many(f"{most:,} batches and hunts are under way", 10)
                batch_tasks.add_slice(connection, row, range(row.total))
        parts().broker.wake(Queue.BATCH)
        limits.end_turn()
        row = self._wait(row, wait)
        response = json_answer(self._text(row), 200 if row.ended else 202)
        response.headers["Location"] = f"{self.path}/{row.id}"
        return response

    def page(self, query: dict[str, Any]) -> Response:
        before, limit = read_number_cursor(query["cursor"], 9), query["limit"]
        with parts().database.connect() as connection:
            found = batches.newest(connection, self.kind, query.get("status"), before, limit + 1)
        return page_answer(((row.number, self._text(row)) for row in found), limit)

    def read(self, work_id: str, wait: float = 0) -> Response:
        return json_answer(self._text(self._wait(self.find(work_id), wait)))

    def cancel(self, work_id: str) -> Response:
        if not (row := self.find(work_id)).ended:
            with parts().database.write() as connection:
                live = batches.lock(connection, work_id)
                cancelled = batch_tasks.stop(connection, live, Status.CANCELLED) if live else []
            parts().broker.announce(work_id, *cancelled)
            with parts().database.write() as connection:
                batch_tasks.cancel_slices(connection, row)
        return self.read(work_id)
