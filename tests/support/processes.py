"""Child processes that are always cleaned up, and waiting for what they do."""

from __future__ import annotations

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

import psutil

from service.processes import die_with_parent

T = TypeVar("T")

LEXICODE = (sys.executable, "-P", "-m", "service")
PATIENCE = 180.0  # long enough for a loaded machine to compile a kernel


def until(probe: Callable[[], T | None], what: str = "", seconds: float = PATIENCE) -> T:
    """The first true value of `probe`."""
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds:g} s for {what or probe}")
        time.sleep(0.05)
    return found


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def environment(**settings: object) -> dict[str, str]:
    """This environment without its own settings. `lease_seconds=3` is LEXICODE_LEASE_SECONDS."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("LEXICODE_")}
    return kept | {f"LEXICODE_{name.upper()}": str(value) for name, value in settings.items()}


def is_running(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


class Process:
    """A command in a process group of its own, with its output in a file.

    It ends with the thread that started it.
    """

    def __init__(self, command: Sequence[str], env: Mapping[str, str], log: Path) -> None:
        self._log = log
        with log.open("wb") as output:
            self.popen = subprocess.Popen(
                command,
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                preexec_fn=partial(die_with_parent, os.getpid()),  # even if the tests are killed
            )
        self.pid = self.popen.pid
        self._seen = {psutil.Process(self.pid)}

    @property
    def output(self) -> str:
        return self._log.read_text(errors="replace")

    def family(self) -> list[psutil.Process]:
        """The process and its descendants that still run, orphans included."""
        for member in list(self._seen):
            with contextlib.suppress(psutil.NoSuchProcess):
                self._seen.update(member.children(recursive=True))
        self._seen = {member for member in self._seen if is_running(member)}
        return sorted(self._seen, key=lambda member: member.pid != self.pid)

    def signal_all(self, number: signal.Signals) -> None:
        for member in self.family():
            with contextlib.suppress(psutil.NoSuchProcess):
                member.send_signal(number)

    def stop(self, number: signal.Signals = signal.SIGTERM) -> int:
        """Signal the first process alone, and wait until the whole family has gone by itself."""
        self.family()
        self.popen.send_signal(number)
        until(lambda: not self.family(), "every process to end", 60)
        return self.popen.wait()

    def kill(self) -> None:
        """kill -9 the whole family."""
        while self.family():
            self.signal_all(signal.SIGKILL)
            time.sleep(0.01)
        self.popen.wait()
