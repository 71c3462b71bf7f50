"""What the commands that talk to a service share: its address, its errors, and waiting."""

from __future__ import annotations

import functools
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from service.cli import output, remote_views
from service.cli.output import Exit, Failure

if TYPE_CHECKING:
    from lexengine.client import Client

Json = dict[str, Any]
Command = Callable[..., None]

STATUSES = click.Choice(("queued", "running", "succeeded", "failed", "cancelled"), False)

wait_option = click.option(
    "--wait/--no-wait", default=True, help="Wait for the end, or print the id and leave."
)
timeout_option = click.option(
    "--timeout",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help="Stop waiting after this long. The work goes on.",
)
limit_option = click.option(
    "--limit", type=click.IntRange(0, 10**9), default=50, help="The most to list; 0 lists all."
)

_EXITS = {401: Exit.DENIED, 403: Exit.DENIED, 404: Exit.NOT_FOUND, 413: Exit.LIMIT}
_EXITS |= dict.fromkeys((429, 502, 503, 504), Exit.UNREACHABLE)
_JOB_EXITS = {"limit": Exit.LIMIT, "input": Exit.BAD_INPUT}


def connected(command: Command) -> Command:
    """Give a command --url and --key. It receives `client`."""

    @click.option("--url", help="The service.  [default: LEXICODE_URL, or http://127.0.0.1:8000]")
    @click.option("--key", help="The API key.  [default: LEXICODE_API_KEY]")
    @functools.wraps(command)
    def with_client(url: str | None, key: str | None, **arguments: Any) -> None:
        from lexengine.client import Client

        with output.reported(), _service_errors(), Client(url, key) as client:
            command(client=client, **arguments)

    return with_client


@contextmanager
def _service_errors() -> Iterator[None]:
    from lexengine.client import JobFailed, ServiceError, Unreachable, WaitTimeout

    try:
        yield
    except Unreachable as error:
        hint = "start `lexicode serve`, or set LEXICODE_URL"
        raise Failure(f"{error}; {hint}", Exit.UNREACHABLE) from None
    except ServiceError as error:
        raise Failure(str(error), _EXITS.get(error.status, Exit.FAILED)) from None
    except JobFailed as error:
        kind = (error.job["error"] or {}).get("type", "")
        raise Failure(str(error), _JOB_EXITS.get(kind, Exit.FAILED)) from None
    except WaitTimeout as error:
        raise Failure(f"{error}; {_going_on(error.job)}", Exit.STILL_RUNNING) from None


def _going_on(work: Json) -> str:
    return f"see `lexicode wait {work['id']}`, or `lexicode cancel` with that id"


class Pace:
    """Shows how far a batch has come, and how long the rest would take at its pace so far."""

    def __init__(self, update: output.Update) -> None:
        self._update = update
        self._first: tuple[float, int] | None = None

    def show(self, batch: Json) -> None:
        counts, now = batch["counts"], time.monotonic()
        left = counts["queued"] + counts["running"]
        began, left_then = self._first = self._first or (now, left)
        seconds = (now - began) * left / (left_then - left) if left < left_then else None
        best = [f"best size {output.cell(batch['best']['size'])}"] if batch["best"] else []
        note = ", ".join([*best, *remote_views.running_members(batch)[:2]])
        self._update(batch["total"] - left, batch["total"], note, seconds)


class Sightings:
    """Shows a hunt's time, and a line for each code that is the best so far."""

    def __init__(self, update: output.Update) -> None:
        self._update = update
        self._seen = 0

    def show(self, hunt: Json) -> None:
        best = remote_views.hunt_best(hunt)
        if hunt["improvements"] > self._seen:
            self._seen = hunt["improvements"]
            click.echo(f"{hunt['seconds']:7.1f} s  {best}", file=sys.stderr)
        note = "queued" if hunt["status"] == "queued" else best
        note = "compiling" if hunt.get("compiling") and not hunt["found"] else note
        self._update(hunt["seconds"], hunt["request"]["seconds"], note, None)


def follow(client: Client, work: Json, timeout: float | None) -> Json:
    """A job, a batch or a hunt once it has ended, with a progress bar meanwhile."""
    from lexengine.client import noun

    kind = noun(work)
    with output.progress_bar({"batch": "members", "hunt": "seconds"}.get(kind, "levels")) as update:

        def show_job(job: Json) -> None:
            at = job["progress"] or {"level": 0, "levels": 1, "seconds_left": None}
            note = "queued" if job["status"] == "queued" else at.get("method", "")
            note = "compiling" if job.get("compiling") else note
            update(at["level"], at["levels"], note, at["seconds_left"])

        watchers = {"job": show_job, "batch": Pace(update).show, "hunt": Sightings(update).show}
        try:
            return client.wait(work, timeout, watchers[kind])
        except KeyboardInterrupt:
            raise Failure(f"the work goes on; {_going_on(work)}", Exit.INTERRUPTED) from None


def with_finds(client: Client, work: Json) -> Json:
    """A hunt with its best `code`, or with the `results` of its table. Other work is as it was."""
    if work.get("sought") == "table":
        return work | {"results": list(client.hunt_results(work))}
    if "sought" in work and work["best"] and work["best"]["hash"]:
        return work | {"code": client.fetch(work["best"])}
    return work


def add_standing(client: Client, code: Json | None) -> None:
    """Say beside a stored code how it stands, unless the service is too busy to tell."""
    from lexengine.client import ServiceError

    if code:
        with suppress(ServiceError):
            click.echo(f"\n{remote_views.standing_text(client.standing(code))}", err=True)


def check(work: Json) -> None:
    """End the command with the exit code that the work deserves."""
    from lexengine.client import JobFailed

    if work["status"] in ("failed", "cancelled"):
        raise JobFailed(work)
    if work["status"] == "succeeded" and "total" in work:
        missing = work["total"] - work["counts"]["succeeded"]
        if missing:
            raise Failure(f"{missing:,} of {work['total']:,} members have no code", Exit.PARTLY)


def print_list(
    items: Iterable[Json],
    limit: int,
    as_json: bool,
    header: Sequence[str],
    row: Callable[[Json], Sequence[object]],
) -> None:
    """A table; or one JSON object to a line, each as soon as it has come."""
    rest = iter(items)
    shown = islice(rest, limit or None)
    if as_json:
        for item in shown:
            output.print_json(item)
    else:
        output.print_table(header, map(row, shown))
    if next(rest, None) is not None:
        click.echo(f"These are the first {limit:,}; --limit 0 lists all.", err=True)


def write(pieces: Iterable[bytes], path: str | None) -> None:
    """A download, to a file or to standard output."""
    from lexengine.client import save

    if path is None or path == "-":
        sys.stdout.buffer.writelines(pieces)
        return
    try:
        save(pieces, path)
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None
