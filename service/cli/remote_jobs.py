"""The commands for work on a service: submit, wait, cancel and jobs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from service.cli import remote, remote_views
from service.cli.output import json_option
from service.cli.remote import Json, connected
from service.cli.spec_options import spec_options

if TYPE_CHECKING:
    from lexengine.client import Client


@click.command()
@spec_options
@remote.wait_option
@remote.timeout_option
@json_option
@connected
def submit(client: Client, spec: Json, wait: bool, timeout: float | None, as_json: bool) -> None:
    """Have the service build a lexicode.

    \b
    lexicode submit --ring Z4 -n 8 --weight lee -d 6
    lexicode submit spec.json --no-wait --json
    """
    job = client.submit(spec)
    if wait:
        job = remote.follow(client, job, timeout)
    remote_views.print_work(job, as_json)
    if not as_json:
        remote.add_standing(client, job["code"])
    remote.check(job)


@click.command()
@click.argument("work_id", metavar="ID")
@remote.timeout_option
@json_option
@connected
def wait(client: Client, work_id: str, timeout: float | None, as_json: bool) -> None:
    """Wait for a job, a batch or a hunt to end, and show it."""
    work = remote.follow(client, client.status(work_id), timeout)
    remote_views.print_work(remote.with_finds(client, work), as_json)
    remote.check(work)


@click.command()
@click.argument("work_id", metavar="ID")
@json_option
@connected
def cancel(client: Client, work_id: str, as_json: bool) -> None:
    """Cancel a job or a batch, or stop a hunt. One that has ended stays as it is."""
    work = client.cancel(work_id)
    if work["status"] != "cancelled":
        click.echo(f"It had already {work['status']}.", err=True)
    remote_views.print_work(work, as_json)


def _job_row(job: Json) -> list[object]:
    spec = job.get("spec") or {}
    ring = spec.get("ring")
    what = [job["kind"], "tables" if isinstance(ring, dict) else ring, spec.get("length")]
    return [job["id"], job["status"], *what, remote_views.job_progress(job), job["created_at"]]


def _batch_row(batch: Json) -> list[object]:
    best, counts = batch["best"] and batch["best"]["size"], remote_views.member_counts(batch)
    return [batch["id"], batch["status"], counts, best, batch["created_at"], batch["name"]]


def _hunt_row(hunt: Json) -> list[object]:
    ring = hunt["request"].get("spec", hunt["request"])["ring"]
    what = ["tables" if isinstance(ring, dict) else ring, hunt["sought"]]
    return [hunt["id"], hunt["status"], *what, remote_views.hunt_best(hunt), hunt["created_at"]]


@click.command()
@click.option("--batches", "of_batches", is_flag=True, help="List batches instead.")
@click.option("--hunts", "of_hunts", is_flag=True, help="List hunts instead.")
@click.option("--status", type=remote.STATUSES, multiple=True, help="May be repeated.")
@remote.limit_option
@json_option
@connected
def jobs(
    client: Client,
    of_batches: bool,
    of_hunts: bool,
    status: tuple[str, ...],
    limit: int,
    as_json: bool,
) -> None:
    """List the service's jobs, batches or hunts, newest first."""
    if of_batches and of_hunts:
        raise click.UsageError("give one of --batches and --hunts")
    if of_hunts:
        header = ["id", "status", "ring", "sought", "best", "created"]
        remote.print_list(client.hunts(status or None), limit, as_json, header, _hunt_row)
    elif of_batches:
        header = ["id", "status", "members", "best size", "created", "name"]
        remote.print_list(client.batches(status or None), limit, as_json, header, _batch_row)
    else:
        header = ["id", "status", "kind", "ring", "length", "progress", "created"]
        remote.print_list(client.jobs(status or None), limit, as_json, header, _job_row)


COMMANDS = (submit, wait, cancel, jobs)
