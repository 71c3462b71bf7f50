"""How the jobs on one host share its cores and one budget of memory.

Each job that is not trivial keeps a locked file in one folder, holding the bytes it may use. The
system drops the lock when the process dies, so the account is right after any crash; and a frozen
process, which keeps its memory, stays in the account.
"""

from __future__ import annotations

import fcntl
import os
import struct
import threading
import uuid
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from service.processes import private_dir
from service.settings import Settings
from service.store.jobs import Queue

_ENTRY = struct.Struct("<QB")  # bytes held, and the job's rank
# Each rank leaves a part of the budget to those below it. The other queues have the top rank.
_RANKS = {Queue.SHORT: 0, Queue.MEDIUM: 1}
_UNCOUNTED_BYTES = 8 << 20  # little beside the process itself


@cache
def host_folder(settings: Settings) -> Path:
    """The folder that all of a host's workers have in common."""
    folder = settings.host_dir or private_dir() / "host"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


class Share:
    """One job's part of the host."""

    def __init__(self, settings: Settings, queue: Queue) -> None:
        self._settings = settings
        self._rank = _RANKS.get(queue, len(_RANKS))
        self._path = host_folder(settings) / f"{uuid.uuid4().hex}.share"
        self._lock = threading.Lock()
        self._file: int | None = None
        self.held = 0
        self.refused = 0  # the last total that other jobs left no room for

    def threads(self) -> int:
        """This job's cores: an equal part, with any left over going to the first in name order."""
        others = [name for name, _, _ in self._others()]
        each, spare = divmod(self._settings.cores, len(others) + 1)
        return max(1, each + (sum(name < self._path.name for name in others) < spare))

    def enter(self) -> None:
        """Be counted by the other jobs."""
        with self._lock:
            self._write(self.held)

    def claim(self, total_bytes: int) -> bool:
        """Hold `total_bytes` in all, if the other jobs leave room."""
        if total_bytes <= max(self.held, _UNCOUNTED_BYTES):
            return True
        with self._lock:
            # Write, then look: of two jobs that ask at once, at least one sees the other.
            self._write(total_bytes)
            if self._fits(total_bytes):
                self.held = total_bytes
                return True
            self._write(self.held)
            self.refused = total_bytes
            return False

    def leave(self) -> None:
        """Give everything back."""
        with self._lock:
            if self._file is not None:
                self._path.unlink(missing_ok=True)
                os.close(self._file)
            self._file, self.held = None, 0

    def _fits(self, total_bytes: int) -> bool:
        others, settings = list(self._others()), self._settings
        return all(
            total_bytes + sum(size for _, size, rank in others if rank >= least)
            <= settings.memory_bytes - least * settings.short_memory_bytes
            for least in range(self._rank + 1)
        )

    def _write(self, total_bytes: int) -> None:
        entry = _ENTRY.pack(total_bytes, self._rank)
        if self._file is not None:
            os.pwrite(self._file, entry, 0)
            return
        # It gets its name once it is locked, or it would be taken for a dead job's.
        self._path.parent.mkdir(parents=True, exist_ok=True)
        draft = self._path.with_suffix(".new")
        self._file = os.open(draft, os.O_CREAT | os.O_WRONLY, 0o644)
        fcntl.flock(self._file, fcntl.LOCK_EX)
        os.pwrite(self._file, entry, 0)
        draft.rename(self._path)

    def _others(self) -> Iterator[tuple[str, int, int]]:
        for path in self._path.parent.glob("*.share"):
            if path == self._path:
                continue
            try:
                with path.open("rb") as file:
                    entry = file.read()
                    fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                path.unlink()
            except BlockingIOError:
                size, rank = _ENTRY.unpack_from(entry)
                yield path.name, size, rank
            except FileNotFoundError:
                continue
