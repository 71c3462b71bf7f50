"""Lexicode as users install it, run outside the checkout.

These download the dependencies, so `.ci/run` runs them and `make test` does not.
"""

import json
import os
import subprocess
import sys
import zipfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from service.launcher import broker_program
from tests.support.processes import Process, environment, free_port, until
from tests.support.service import SMALL, Api, announced_url
from tests.support.specs import OCTACODE

ROOT = Path(__file__).parents[1]
PACKAGES = ("lexengine", "service", "worker", "migrations")
# Root may write to a read-only folder, unless it gives up the right to.
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def tracked(*folders):
    return run("git", "ls-files", *folders, cwd=ROOT).split()


class Install:
    """Runs the commands of a virtual environment, for a user whose home is `home`."""

    def __init__(self, venv, home):
        self.venv, self.home = venv, home
        self.prefix = UNPRIVILEGED if os.geteuid() == 0 else []

    def _call(self, program, arguments, settings):
        env = environment(**SMALL, **settings) | {"HOME": str(self.home)}
        elsewhere = ("PYTHONPATH", "NUMBA_", "XDG_")
        env = {name: value for name, value in env.items() if not name.startswith(elsewhere)}
        return [*self.prefix, str(self.venv / "bin" / program), *map(str, arguments)], env

    def run(self, program, *arguments, input=None, **settings):
        command, env = self._call(program, arguments, settings)
        return run(*command, env=env, input=input)

    def start(self, stack, *arguments, **settings):
        command, env = self._call("lexicode", arguments, settings)
        process = Process(command, env, Path(f"{arguments[0]}.log").absolute())
        stack.callback(process.kill)
        return process


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)  # by way of the source archive
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="session")
def venv(tmp_path_factory):
    """One for both installs, since the dependencies are the slow part."""
    folder = tmp_path_factory.mktemp("venv")
    run(sys.executable, "-m", "venv", folder)
    return folder


@pytest.fixture(scope="session", params=["wheel", "git URL, read-only"])
def install(request, venv, tmp_path_factory):
    from_wheel = request.param == "wheel"
    source = request.getfixturevalue("wheel") if from_wheel else f"git+{ROOT.as_uri()}"
    run(venv / "bin/pip", "install", source, cwd=venv)
    run("chmod", "-R", "u+w" if from_wheel else "a-w", venv)
    yield Install(venv, tmp_path_factory.mktemp("home"))
    run("chmod", "-R", "u+w", venv)
    run(venv / "bin/pip", "uninstall", "--yes", "lexicode", cwd=venv)
    run("rm", "-rf", *(next(venv.glob("lib/*/site-packages")) / name for name in PACKAGES))


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_wheel_holds_the_packages_whole_and_nothing_else(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    assert set(tracked(*PACKAGES)) <= set(names)
    assert {name.split("/")[0] for name in names if ".dist-info/" not in name} == set(PACKAGES)


def test_the_library(install):
    script = f"import lexengine; print(lexengine.build({OCTACODE}).size, lexengine.__file__)"
    size, source = install.run("python", "-c", script).split()
    assert size == "256"
    assert Path(source).is_relative_to(install.venv)
    writable = install.venv.stat().st_mode & 0o200
    assert any((install.venv if writable else install.home).rglob("*.nbc")), "no kernel was cached"


def test_build(install):
    printed = install.run("lexicode", "build", "-", "--json", input=json.dumps(OCTACODE))
    assert json.loads(printed)["size"] == "256"


def test_serve(install):
    with ExitStack() as stack:
        server = install.start(stack, "serve", "--port", 0, "--data-dir", "data")
        api = Api(announced_url(server))
        assert api.build(OCTACODE)["size"] == "256"
        assert api.get("/docs/swagger-ui-bundle.js").ok
        assert "<html" in api.get("/").text
        for file in tracked("service/web"):
            if not file.endswith((".py", "index.html")):
                path = file.replace("service/web", "/static")
                assert api.get(path).content == (ROOT / file).read_bytes(), path
        assert server.stop() == 0


def test_migrate_api_and_worker(install, tmp_path):
    port = free_port()
    settings = {
        "database_url": f"sqlite:///{tmp_path}/lexicode.db",
        "broker_url": f"redis://127.0.0.1:{port}/0",
    }
    with ExitStack() as stack:
        options = ["--bind", "127.0.0.1", "--port", str(port), "--save", ""]
        stack.callback(Process([broker_program(), *options], {}, tmp_path / "broker.log").kill)
        install.run("lexicode", "migrate", **settings)
        install.start(stack, "worker", **settings)
        api = Api(announced_url(install.start(stack, "api", "--port", 0, **settings)))
        until(lambda: api.get("/readyz").ok, "the parts to find each other")
        assert api.build(OCTACODE)["size"] == "256"


@pytest.mark.parametrize("install", ["git URL, read-only"], indirect=True)
def test_kernels_run_where_nothing_can_be_cached(install, tmp_path):
    (tmp_path / "home").mkdir(mode=0o555)
    homeless = Install(install.venv, tmp_path / "home")
    script = f"import lexengine; print(lexengine.build({OCTACODE}).size)"
    assert homeless.run("python", "-c", script).strip() == "256"
