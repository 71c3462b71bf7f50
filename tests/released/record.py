"""Writes the files in `data/`. `make.py` runs it, with the released commit's packages."""

import gzip
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import lexengine
from tests.support.paced_jobs import SETTINGS, levels_saved
from tests.support.pacing import Pacer
from tests.support.processes import LEXICODE, until
from tests.support.service import SMALL, running_service

HERE = Path(__file__).parent


def save(name, content):
    data = content if isinstance(content, bytes) else json.dumps(content, indent=1).encode()
    (HERE / "data" / f"{name}.gz").write_bytes(gzip.compress(data, mtime=0))


def finished_work(service):
    """The address of each thing that the service is given to do, by its name."""
    hashes = {name: service.build(spec)["hash"] for name, spec in cases.SPECS.items()}
    paths = {f"code {name}": f"/v1/codes/{code}" for name, code in hashes.items()}
    jobs = {f"job {name}": service.submit(spec) for name, spec in cases.SPECS.items()}
    jobs["job failing"] = service.submit(cases.FAILING)
    for name, request in cases.ANALYSES.items():
        code = {"code": hashes[request["code"]]} if "code" in request else {}
        jobs[f"analysis {name}"] = service.submit(request | code, "/v1/analyses")
    paths |= {name: f"/v1/jobs/{service.finish(job)['id']}" for name, job in jobs.items()}
    for name, request in cases.BATCHES.items():
        path = f"/v1/batches/{service.submit(request, '/v1/batches')['id']}"
        until(lambda path=path: service.get(path).json()["finished_at"])
        paths |= {f"batch {name}": path, f"results {name}": f"{path}/results?sort=best"}
    return paths | {"codes": "/v1/codes?sort=created", "batches": "/v1/batches"}


def held(service, pacer, spec):
    pacer.order(spec, "hold", cases.HALF_WAY)
    job = service.submit(spec)
    until(lambda: levels_saved(service.database, spec) >= cases.HALF_WAY)
    return f"/v1/jobs/{job['id']}"


def use(service, pacer):
    """Fill the database, and stop the service in the middle of a job and of a batch."""
    paths = finished_work(service)
    paths["job cancelled"] = held(service, pacer, cases.CANCELLED)
    service.delete(paths["job cancelled"])
    until(lambda: "partial" in service.get(paths["job cancelled"]).json())
    answers = {
        "stored": {name: [path, service.get(path).json()] for name, path in paths.items()},
        "routes": program.route_answers(service),
        "commands": program.command_answers(service.url),
        "operations": program.operations(service.get("/openapi.json").json()),
        "unfinished job": held(service, pacer, cases.UNFINISHED),
    }
    batch = service.submit(cases.UNFINISHED_BATCH, "/v1/batches")
    service.process.stop()
    return answers | {"unfinished batch": f"/v1/batches/{batch['id']}"}


def record(backend, folder):
    pacer = Pacer(folder / "pacing")
    os.environ["PYTHONPATH"] += f":{pacer.folder}"
    with running_service(folder, backend, **SMALL | SETTINGS) as service:
        save(f"{backend}-answers.json", use(service, pacer))
        if backend == "postgres":
            options = ["--inserts", "--no-owner", "--no-privileges"]
            save(
                "postgres.sql", subprocess.check_output(["pg_dump", *options, service.database_url])
            )
        else:
            with closing(sqlite3.connect(service.database.url.database)) as connection:
                connection.execute("VACUUM INTO ?", [str(folder / "copy.db")])
            save("sqlite.db", (folder / "copy.db").read_bytes())
            save("dump.jsonl", subprocess.check_output([*LEXICODE, "dump"], env=service.env))
    os.environ["PYTHONPATH"] = os.environ["PYTHONPATH"].rpartition(":")[0]


if __name__ == "__main__":
    assert Path(lexengine.__file__).parents[1] != HERE.parents[1], "run make.py"
    sys.path.append(str(HERE.parent))  # as `released`, since `tests` is the release's own here
    from released import cases, program

    library = {"names": program.python_names(), "members": program.python_members()}
    library |= {"commands": program.commands(), "answers": program.library_answers()}
    save("library.json", library)
    for backend in "sqlite", "postgres":
        with TemporaryDirectory() as folder:
            record(backend, Path(folder))
