"""Which of a host's worker processes are alive, so that a dead one's job need not await its lease.

Each process locks one byte of a file that the host's workers share, and names the file and the
byte in its claims. The system drops the lock when the process dies, and only then.
"""

from __future__ import annotations

import fcntl
import os
import secrets
import socket
from functools import cache

from service.settings import Settings
from worker.sharing import host_folder


@cache
def _register(settings: Settings, pid: int) -> tuple[int, str]:
    """The file and its random name. It stays open: any close would drop this process's lock."""
    file = os.open(host_folder(settings) / "workers", os.O_CREAT | os.O_RDWR, 0o600)
    fcntl.lockf(file, fcntl.LOCK_EX, 1)
    if not os.fstat(file).st_size:
        os.write(file, secrets.token_hex(8).encode())
    fcntl.lockf(file, fcntl.LOCK_UN, 1)
    return file, os.pread(file, 16, 0).decode()


@cache
def own_name(settings: Settings, pid: int) -> str:
    """Sign the process `pid`, the caller, in. Its name is HOST:PID:FILE:BYTE."""
    file, register = _register(settings, pid)
    byte = 1 + secrets.randbits(48)
    fcntl.lockf(file, fcntl.LOCK_EX, 1, byte)
    return f"{socket.gethostname()}:{pid}:{register}:{byte}"


def is_dead(settings: Settings, name: str) -> bool:
    """Whether another process is known to have died. Of another host's, nothing is known."""
    file, register = _register(settings, os.getpid())
    _, found, byte = name.partition(f":{register}:")
    if not found:
        return False
    try:
        fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB, 1, int(byte))
    except OSError:
        return False
    fcntl.lockf(file, fcntl.LOCK_UN, 1, int(byte))
    return True
