"""Runs a command for a limited time, and measures it."""

import os
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from tempfile import TemporaryFile
from typing import NamedTuple

MEGABYTE = 10**6


class Process(NamedTuple):
    output: str  # standard output and standard error
    was_killed: bool
    wall_seconds: float
    peak_memory: int  # in bytes


def ends_in_time(pid: int, deadline: float) -> bool:
    """Leaves the process to be waited for, so that its use of memory can still be had."""
    while not os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.005)
    return True


def measure(
    command: Sequence[str],
    seconds: float,
    settings: Mapping[str, str] | None = None,
) -> Process:
    """Kills the command after so many seconds. `settings` are added to the environment."""
    with TemporaryFile("w+", errors="replace") as log:
        started = time.monotonic()
        environment = {**os.environ, **(settings or {})}
        child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment
        )
        has_ended = False
        try:
            has_ended = ends_in_time(child.pid, started + seconds)
        finally:  # on Ctrl-C too
            if not has_ended:
                os.kill(child.pid, signal.SIGKILL)
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        wall_seconds = time.monotonic() - started
        log.seek(0)
        return Process(log.read(), not has_ended, wall_seconds, 1024 * usage.ru_maxrss)
