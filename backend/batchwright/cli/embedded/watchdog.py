"""Ending processes by their record. Run as a program, it ends those of a parent that was killed.

It reads a record a line, and acts when its input closes, which the system does however the parent ends.
It imports nothing of Batchwright, so that it starts at once and stays small.
"""

import json
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import psutil

_GRACE_SECONDS = 10


class Record(NamedTuple):
    pid: int
    # Tells the process from a later one with the same id.
    created: float
    stop_signal: int


def end_all(lines: Iterable[str]) -> None:
    """End the recorded processes, the newest first. A line that a crash cut short is skipped."""
    for line in reversed(list(lines)):
        with suppress(ValueError, TypeError):
            end(Record(*json.loads(line)))


def end(record: Record) -> None:
    """Ask a process to stop, then kill whatever is left of it and of its descendants."""
    try:
        process = psutil.Process(record.pid)
        if abs(process.create_time() - record.created) > 2:
            return
        family = [process, *process.children(recursive=True)]
        process.send_signal(record.stop_signal)
    except psutil.Error:
        return
    _wait_for([process])
    for member in family:
        with suppress(psutil.Error):
            member.kill()
    _wait_for(family)


def _wait_for(processes: list[psutil.Process]) -> None:
    deadline = time.monotonic() + _GRACE_SECONDS
    while any(map(is_alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.02)


def is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


if __name__ == "__main__":
    end_all(sys.stdin)
