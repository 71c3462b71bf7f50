"""What deleting needs: pointers to codes and jobs as columns, and totals that outlive their jobs.
Also the catalog's bands, and batches' names in a form that every encoding holds.

`service.store.migrate` then fills the bands and the totals, and withdraws doubtful facts.
"""

import json
from collections.abc import Callable
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_HASH, _ID = sa.String(64), sa.String(36)
_PAGE = 1000


def upgrade() -> None:
    op.add_column("jobs", sa.Column("code", _HASH))
    op.add_column("jobs", sa.Column("counted", sa.Boolean))
    op.add_column("batch_results", sa.Column("code", _HASH))
    op.add_column("batch_results", sa.Column("job", _ID))
    _rewrite("jobs", ["number"], "request", _code_of_job, "kind = 'analysis'")
    _rewrite("batch_results", ["batch", "member"], "result", _pointers_of_result, "1 = 1")
    _rewrite("batches", ["number"], "name", lambda n: {"name": json.dumps(n)}, "name IS NOT NULL")
    _create_indexes()
    op.create_table(
        "job_totals",
        sa.Column("measure", sa.String(16), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("bucket", sa.Integer, nullable=False),
        sa.Column("jobs", sa.BigInteger, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("measure", "kind", "status", "bucket", name="pk_job_totals"),
    )
    op.create_table(
        "code_bands",
        sa.Column(
            "ring", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        *(sa.Column(axis, sa.Integer, nullable=False) for axis in ("length", "size", "rank")),
        sa.PrimaryKeyConstraint("ring", "length", "size", "rank", name="pk_code_bands"),
    )


def _code_of_job(request: str) -> dict[str, Any]:
    return {"code": json.loads(request).get("code")}


def _pointers_of_result(text: str) -> dict[str, Any]:
    result = json.loads(text)
    code = result["hash"] if result["status"] == "succeeded" else None
    return {"code": code, "job": result["job"]}


def _rewrite(
    name: str, keys: list[str], source: str, values: Callable[[str], dict[str, Any]], where: str
) -> None:
    """Set columns from the text of `source`. Postgres's own JSON functions refuse some of it."""
    connection = op.get_bind()
    table = sa.table(name, *map(sa.column, {*keys, source, "code", "job"}))
    key = [table.c[column] for column in keys]
    update = table.update().where(*(part == sa.bindparam(f"own_{part.name}") for part in key))
    first = sa.select(*key, sa.cast(table.c[source], sa.Text)).where(sa.text(where))
    query = first = first.order_by(*key).limit(_PAGE)
    while page := connection.execute(query).all():
        rows = [
            {f"own_{column}": part for column, part in zip(keys, own, strict=True)} | values(text)
            for *own, text in page
        ]
        connection.execute(update, rows)
        query = first.where(sa.tuple_(*key) > tuple(page[-1][:-1]))


def _create_indexes() -> None:
    op.create_index(
        "ix_jobs_direct_kind_status_number", "jobs", ["direct", "kind", "status", "number"]
    )
    uncounted = "counted IS NULL AND direct AND attempts > 0 AND finished_at IS NOT NULL"
    for name, table, column, where in [
        ("ix_jobs_code", "jobs", "code", "code IS NOT NULL"),
        ("ix_jobs_stopped", "jobs", "hash", "status IN ('failed', 'cancelled')"),
        ("ix_jobs_uncounted", "jobs", "number", uncounted),
        ("ix_batch_results_code", "batch_results", "code", "code IS NOT NULL"),
        ("ix_batch_results_job", "batch_results", "job", "job IS NOT NULL"),
    ]:
        only = sa.text(where)
        op.create_index(name, table, [column], sqlite_where=only, postgresql_where=only)
