"""How a worker knows that its solving processes are alive. Each writes its id into a pipe twice a second."""

import os
import select
import struct
import threading
import time
from contextlib import suppress
from typing import Any

import psutil
from billiard import Pipe

from batchwright.logs import logger

_PULSE = struct.Struct("=i")
_PULSE_SECONDS = 0.5
# A process that has missed this many pulses does not count as a slot.
_MISSED_WHILE_WELL = 6


def send_pulses(line: Any) -> None:
    """From now on, for as long as this process can run Python at all."""

    def send() -> None:
        with suppress(BrokenPipeError):
            while True:
                os.write(line.fileno(), _PULSE.pack(os.getpid()))
                time.sleep(_PULSE_SECONDS)

    threading.Thread(target=send, daemon=True).start()


def kill_with_descendants(process: psutil.Process) -> None:
    """A solver may have helper processes, which would go on without it."""
    with suppress(psutil.Error):
        for member in (*process.children(recursive=True), process):
            with suppress(psutil.Error):
                member.kill()


class Pulses:
    """Kills a solving process that has been silent too long. Celery starts another, and the sweep sees to its job.

    Silence is counted in looks and not on the clock, so a worker that was itself frozen does not blame its children.
    """

    def __init__(self, patience_seconds: float) -> None:
        # Billiard can hand an end of its own pipe to a process that it spawns.
        self._inlet, self.line = Pipe(duplex=False)
        self._most_missed = max(_MISSED_WHILE_WELL, patience_seconds / _PULSE_SECONDS)
        self._missed: dict[int, int] = {}

    @property
    def answering(self) -> int:
        """How many solving processes are ready for a job, or at work on one."""
        return sum(missed < _MISSED_WHILE_WELL for missed in list(self._missed.values()))

    def listen(self) -> None:
        """For the life of the process."""
        while True:
            time.sleep(_PULSE_SECONDS)
            if select.select([self._inlet], [], [], 0)[0]:
                for (pid,) in _PULSE.iter_unpack(os.read(self._inlet.fileno(), 4096 * _PULSE.size)):
                    self._missed[pid] = 0
            self._look()

    def _look(self) -> None:
        for pid in list(self._missed):
            self._missed[pid] += 1
            child = _child(pid)
            if child is None:
                del self._missed[pid]
            elif self._missed[pid] > self._most_missed:
                logger.warning("The solving process %d is frozen. Replacing it.", pid)
                kill_with_descendants(child)


def _child(pid: int) -> psutil.Process | None:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        if process.ppid() == os.getpid() and process.status() != psutil.STATUS_ZOMBIE:
            return process
    return None
