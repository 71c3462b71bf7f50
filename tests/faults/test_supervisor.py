"""A part that is signalled while it ends never goes on into the code that started it."""

import subprocess
import sys

import pytest

PROGRAM = """
import os, signal, sys
from service.processes import Part

def run():
    signal.signal(signal.{name}, lambda *_: sys.exit(3))
    leave = os._exit

    def signalled_at_the_last_moment(code):
        os._exit = leave
        signal.raise_signal(signal.{name})
        leave(code)

    os._exit = signalled_at_the_last_moment

part = Part("part", run)
try:
    part.start()
    part.process.join()
finally:
    print("cleaned up", flush=True)
print(part.process.exitcode)
"""


@pytest.mark.parametrize(("name", "code"), [("SIGINT", 0), ("SIGQUIT", 0), ("SIGUSR1", 1)])
def test_only_the_supervisor_cleans_up(name, code):
    command = [sys.executable, "-c", PROGRAM.format(name=name)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=180)
    assert done.stdout == f"cleaned up\n{code}\n"
