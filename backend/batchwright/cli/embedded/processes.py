"""Child processes that are started again if they die, and never outlive their parent."""

import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import psutil

from batchwright.cli.embedded import CannotStart, watchdog
from batchwright.machine import TOO_LITTLE_ROOM

_START_SECONDS = 120
_RESTART_SECONDS = 1
_FROZEN_SECONDS = 15
_QUIET_SECONDS = 30

logger = logging.getLogger("batchwright")


@dataclass(frozen=True)
class Program:
    name: str
    command: Sequence[str | Path]
    # Without one, it writes to the terminal.
    log: Path | None = None
    answers: Callable[[], bool] = lambda: True
    before_start: Callable[[], None] = lambda: None
    stop_signal: int = signal.SIGTERM
    popen_options: dict[str, Any] = field(default_factory=dict)


class Supervisor:
    """Two things end the children of a parent that was killed: a watchdog, and the next supervisor on the ledger."""

    def __init__(self, ledger: Path) -> None:
        self._ledger = ledger
        self._running: list[tuple[Program, subprocess.Popen[bytes]]] = []
        # By the program's name:
        self._lines: dict[str, str] = {}
        self._stopped_looks: Counter[str] = Counter()
        self._quiet_until: dict[str, float] = {}

    def __enter__(self) -> "Supervisor":
        if self._ledger.exists():
            watchdog.end_all(self._ledger.read_text().splitlines())
        self._ledger.write_text("")
        self._watchdog = subprocess.Popen(
            [sys.executable, "-P", watchdog.__file__], stdin=subprocess.PIPE, bufsize=0, start_new_session=True
        )
        return self

    def __exit__(self, *_: object) -> None:
        for program, process in reversed(self._running):
            if process.poll() is None:
                watchdog.end(_record(program, process))
                process.wait()
        self._watchdog.communicate()
        self._ledger.unlink()

    def start(self, program: Program) -> None:
        """Start a program, and wait until it answers."""
        process = self._spawn(program)
        self._running.append((program, process))
        deadline = time.monotonic() + _START_SECONDS
        while not program.answers():
            if process.poll() is not None or time.monotonic() > deadline:
                log = program.log.read_text(errors="replace").splitlines()[-5:] if program.log else []
                heading = f"{program.name} did not start.{_about_the_disk(self._ledger.parent)}"
                raise CannotStart("\n  ".join([f"{heading} The end of {program.log}:", *log]))
            time.sleep(0.02)

    def restart_until(self, stop: threading.Event) -> None:
        """Start again whatever has ended or is frozen. No failure ends this, since its cause may pass."""
        while not stop.wait(_RESTART_SECONDS):
            for index, (program, _) in enumerate(self._running):
                try:
                    self._tend(index)
                except Exception as error:
                    self._complain(program, f"{program.name} cannot be started, and will be tried again: {error}")

    def _tend(self, index: int) -> None:
        program, process = self._running[index]
        if process.poll() is None:
            self._thaw(program, process)
            return
        self._complain(program, f"{program.name} ended with code {process.returncode}. Starting it again.")
        self._running[index] = program, self._spawn(program)

    def _thaw(self, program: Program, process: subprocess.Popen[bytes]) -> None:
        """A process that a signal has stopped is alive, but serves nobody."""
        with suppress(psutil.Error):
            child = psutil.Process(process.pid)
            is_stopped = child.status() == psutil.STATUS_STOPPED
            self._stopped_looks[program.name] = self._stopped_looks[program.name] + 1 if is_stopped else 0
            if self._stopped_looks[program.name] * _RESTART_SECONDS > _FROZEN_SECONDS:
                logger.warning("%s was frozen. Letting it go on.", program.name)
                for member in (child, *child.children(recursive=True)):
                    member.resume()

    def _complain(self, program: Program, message: str) -> None:
        """A program that fails at every start is reported only now and then."""
        if time.monotonic() >= self._quiet_until.get(program.name, 0):
            self._quiet_until[program.name] = time.monotonic() + _QUIET_SECONDS
            logger.warning("%s%s", message, _about_the_disk(self._ledger.parent))

    def _spawn(self, program: Program) -> subprocess.Popen[bytes]:
        program.before_start()
        with ExitStack() as files:
            log = files.enter_context(_opened(program.log)) if program.log else None
            # In a session of its own, so that Ctrl-C reaches only this process, which then ends each in order.
            process = subprocess.Popen(
                program.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **program.popen_options,
            )
        with suppress(psutil.Error):
            self._enrol(program, process)
        return process

    def _enrol(self, program: Program, process: subprocess.Popen[bytes]) -> None:
        """On a full disk the ledger goes without the process, and the watchdog alone knows of it."""
        line = f"{json.dumps(_record(program, process))}\n"
        if self._watchdog.stdin and self._watchdog.poll() is None:
            with suppress(OSError):
                self._watchdog.stdin.write(line.encode())
        self._lines[program.name] = line
        # In place, so that it needs no new room however often a program is started.
        with suppress(OSError), self._ledger.open("r+") as ledger:
            ledger.writelines(self._lines.values())
            ledger.truncate()


def _opened(log: Path) -> IO[bytes]:
    """A program whose log cannot be created runs without one."""
    try:
        log.touch(0o600)
        return log.open("ab")
    except OSError:
        return Path(os.devnull).open("ab")


def _about_the_disk(folder: Path) -> str:
    with suppress(OSError):
        if (free := shutil.disk_usage(folder).free) < TOO_LITTLE_ROOM:
            return f" The disk of {folder} is full ({free // 2**20} MB are free). Free some space."
    return ""


def _record(program: Program, process: subprocess.Popen[bytes]) -> watchdog.Record:
    return watchdog.Record(process.pid, psutil.Process(process.pid).create_time(), program.stop_signal)
