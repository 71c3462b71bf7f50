"""What a spec or an analysis would cost here: whether to take it, and on which queue."""

from __future__ import annotations

import math

from lexengine import analysis
from lexengine.base import Progress, SpecError, to_digits
from lexengine.search import Plan, plan
from lexengine.spec import Limits, Spec
from service.settings import Settings
from service.store import checkpoints
from service.store.analyses import ANALYSIS
from service.store.database import Database
from service.store.jobs import Json, NewJob, Queue

CODE = "code"  # the kind of job that builds a lexicode
BARCODES = "barcodes"  # the kind that chooses a count of barcodes


def plan_here(spec: Spec, settings: Settings) -> Plan:
    """The plan under the server's limits. A job's own limits stop it, but never refuse it."""
    return plan(spec, settings.job_memory_bytes, settings.cores, settings.job_seconds)


def queue_for(seconds: float, memory_bytes: int, settings: Settings) -> Queue:
    """Where a client's job of this predicted cost belongs."""
    if seconds <= settings.short_seconds and memory_bytes <= settings.short_memory_bytes:
        return Queue.SHORT
    return Queue.MEDIUM if seconds <= settings.medium_seconds else Queue.LONG


def code_job(
    spec: Spec, database: Database, settings: Settings, parent: str | None = None
) -> NewJob:
    """The job that builds `spec`, for a client or for the batch `parent`.

    Raises `SpecError` if no method could finish it.
    """
    predicted = plan_here(spec, settings)
    seconds = min(predicted.seconds, spec.limits.seconds or math.inf)
    queue = queue_for(seconds, predicted.memory_bytes, settings)
    if queue is not Queue.SHORT or predicted.verdict == "infeasible":
        with database.connect() as connection:
            known = checkpoints.levels_known(connection, spec)
        if known == spec.length:  # it only has to be cut from a longer code
            queue = Queue.SHORT
        elif predicted.verdict == "infeasible":
            raise Infeasible(predicted)
    return NewJob(
        kind=CODE,
        hash=spec.hash,
        request=spec.document,
        queue=queue if parent is None else Queue.BATCH_LONG,
        limits=limits_json(spec.limits),
        progress=progress_json(Progress(0, spec.length, 1, predicted.method, predicted.seconds)),
        parent=parent,
    )


def analysis_job(request: analysis.Request, settings: Settings) -> NewJob:
    cost = analysis.estimate(request, settings.job_memory_bytes)
    queue = queue_for(cost.seconds, cost.memory_bytes, settings)
    return NewJob(ANALYSIS, request.hash, request.document, queue, limits_json(request.limits))


def limits_json(limits: Limits) -> Json:
    return {name: limit for name, limit in vars(limits).items() if limit is not None}


def finished_progress(spec: Spec, size: str) -> Json:
    """The progress of a job whose code, of `size` words, was stored by other means."""
    return progress_json(Progress(spec.length, spec.length, 1, "", 0.0)) | {"size": size}


class Infeasible(SpecError):
    """No method could finish the spec within the server's limits."""

    def __init__(self, predicted: Plan) -> None:
        super().__init__("/length", str(predicted.refusal))
        self.plan = predicted


def progress_json(progress: Progress) -> Json:
    left = progress.seconds_left
    return {
        "level": int(progress.level),
        "levels": int(progress.levels),
        "size": to_digits(int(progress.size)),
        "method": progress.method,
        "seconds_left": round(left, 3) if left is not None and math.isfinite(left) else None,
    }
