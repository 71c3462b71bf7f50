"""Runs the parts of a command as child processes, and leaves none of them behind."""

from __future__ import annotations

import contextlib
import ctypes
import logging
import multiprocessing
import os
import signal
import stat
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import NoReturn

import psutil

from service.settings import SetupError

log = logging.getLogger(__name__)

_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
_PR_SET_PDEATHSIG = 1
_TICK_SECONDS = 0.1
_RESTART_SECONDS = 1.0  # a part that fails at once is not started more often than this


def die_with_parent(parent: int, how: signal.Signals = signal.SIGKILL) -> None:
    """On Linux, have this process signalled when `parent` ends, even by kill -9."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(how))
    if os.getppid() != parent:
        os._exit(1)


def become(module: str, *arguments: str) -> NoReturn:
    """Replace this process by `python -m module`, which -P keeps out of the current folder."""
    # Or macOS may end a forked child that uses a system library. It is read at a program's start.
    os.environ.setdefault("OBJC_DISABLE_INITIALIZE_FORK_SAFETY", "YES")
    os.execv(sys.executable, [sys.executable, "-P", "-m", module, *arguments])


def private_dir() -> Path:
    """A folder for this user alone, with a path short enough for a socket."""
    base = tempfile.gettempdir()
    path = Path(base if len(os.fsencode(base)) < 50 else "/tmp") / f"lexicode-{os.getuid()}"
    path.mkdir(mode=0o700, exist_ok=True)
    found = path.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o077:
        raise SetupError(f"{path} must be a folder that only you can use; or set TMPDIR")
    return path


@dataclass
class Part:
    """`run` is called in a forked child. It gets `orphan_signal` if the supervisor is killed.

    A part that runs `once` may end, and is not started again.
    """

    name: str
    run: Callable[[], object]
    orphan_signal: signal.Signals = signal.SIGKILL
    once: bool = False
    process: BaseProcess | None = None
    started: float = 0.0

    @property
    def alive(self) -> bool:
        return self.process is not None and self.process.is_alive()

    def start(self) -> None:
        self.process = multiprocessing.get_context("fork").Process(target=self._main)
        self.started, supervisor = time.monotonic(), os.getpid()
        # Until the child has dropped the supervisor's handlers, it would swallow a stop signal.
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
        try:
            self.process.start()
        finally:
            if os.getpid() != supervisor:  # an ending child must not run the supervisor's clean-up
                os._exit(1)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)

    def _main(self) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        for number in (signal.SIGINT, signal.SIGHUP):  # a terminal's signals are the supervisor's
            signal.signal(number, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
        supervisor = multiprocessing.parent_process()
        assert supervisor and supervisor.pid
        die_with_parent(supervisor.pid, self.orphan_signal)
        try:
            self.run()
        finally:
            # gunicorn's handlers raise, and Ctrl-C reaches its processes twice.
            for number in (signal.SIGQUIT, *_STOP_SIGNALS):
                signal.signal(number, signal.SIG_IGN)


class Supervisor:
    """Starts groups of parts in order, restarts those that die, and stops them in reverse."""

    def __init__(self, groups: Sequence[Sequence[Part]], stop_seconds: float) -> None:
        self._groups = groups
        self._parts = [part for group in groups for part in group]
        self._stop_seconds = stop_seconds
        self._stopping = False

    def run(self, ready: Callable[[], bool] = lambda: True) -> None:
        """Run until a stop signal. A part that dies before `ready()` is true ends it all."""
        for number in _STOP_SIGNALS:
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
                signal.signal(number, self._on_signal)
        try:
            for part in self._parts:
                part.start()
            while not self._stopping and not ready():
                if (dead := self._dead()) and not self._stopping:
                    raise SetupError(f"the {dead[0].name} could not start: see the lines above")
                time.sleep(_TICK_SECONDS)
            while not self._stopping:
                self._restart()
                time.sleep(_TICK_SECONDS)
        finally:
            for group in reversed(self._groups):
                self._stop([part.process for part in group if part.process and part.alive])

    def _on_signal(self, *_: object) -> None:
        self._stopping = True

    def _dead(self) -> list[Part]:
        return [part for part in self._parts if not part.alive and not part.once]

    def _restart(self) -> None:
        for part in self._dead():
            if time.monotonic() - part.started > _RESTART_SECONDS and not self._stopping:
                log.warning("the %s has ended; starting it again", part.name)
                part.start()

    def _stop(self, processes: list[BaseProcess]) -> None:
        family = [member for process in processes for member in _family(process.pid)]
        for process in processes:
            process.terminate()
        deadline = time.monotonic() + self._stop_seconds
        while time.monotonic() < deadline and any(process.is_alive() for process in processes):
            time.sleep(_TICK_SECONDS / 5)
        for member in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        for process in processes:
            process.join()


def _family(pid: int | None) -> list[psutil.Process]:
    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.NoSuchProcess:
        return []
