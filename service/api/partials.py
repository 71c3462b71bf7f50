"""The partial code of a job that failed or was cancelled, for the routes that export a code.

Its rows are the first ones of the spec's checkpoint, which may have gone further since.
"""

from __future__ import annotations

from dataclasses import replace

from lexengine.codes import Code
from service.api.codes import find_code, load_code
from service.api.context import parts
from service.planning import CODE
from service.store import checkpoints, codes, jobs


def _partial(code_hash: str) -> Code | None:
    with parts().database.connect() as connection:
        # Whoever has sent the spec again is waiting for the whole code.
        if jobs.standing(connection, CODE, code_hash):
            return None
        job = jobs.last_stopped(connection, CODE, code_hash)
        if job is None or not (shown := (job.result or {}).get("partial")):
            return None
        spec = codes.stored_spec(job.request)
        saved = checkpoints.head_start(connection, spec)
    if saved is None or saved.searched < shown["searched"]:
        return None
    saved = saved if saved.hash == spec.hash else saved.cut(spec)
    count = min(len(saved.rows), int(shown["size"]) if saved.lists_words else len(shown["levels"]))
    return replace(
        saved,
        rows=saved.rows.head(count, spec.length),
        row_levels=saved.row_levels[:count],
        gains=saved.gains[:count],
        searched=shown["searched"],
        bookmarks={},
    )


def load_for_export(code_hash: str) -> Code:
    """The stored code, or else the partial one, or else a 404."""
    code = find_code(code_hash)
    if code is None and code_hash.isalnum() and code_hash.isascii():
        code = _partial(code_hash.lower())
    return load_code(code_hash) if code is None else code


def marks_of(code: Code) -> dict[str, str]:
    """The headers that tell a partial code from the whole one."""
    if code.complete:
        return {}
    return {"Lexicode-Partial": f"{code.searched}/{code.length}", "Cache-Control": "no-store"}
