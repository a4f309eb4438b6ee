"""Child processes that are started again if they die, and never outlive their parent."""

import json
import logging
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

from batchwright.cli.embedded import CannotStart, watchdog

_START_SECONDS = 120
_RESTART_SECONDS = 1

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
                raise CannotStart("\n  ".join([f"{program.name} did not start. The end of {program.log}:", *log]))
            time.sleep(0.02)

    def restart_until(self, stop: threading.Event) -> None:
        while not stop.wait(_RESTART_SECONDS):
            for index, (program, process) in enumerate(self._running):
                if process.poll() is not None:
                    logger.warning("%s ended with code %d. Starting it again.", program.name, process.returncode)
                    self._running[index] = program, self._spawn(program)

    def _spawn(self, program: Program) -> subprocess.Popen[bytes]:
        program.before_start()
        if program.log:
            program.log.touch(0o600)
        with ExitStack() as files:
            log = files.enter_context(program.log.open("ab")) if program.log else None
            # In a session of its own, so that Ctrl-C reaches only this process, which then ends each in order.
            process = subprocess.Popen(
                program.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **program.popen_options,
            )
        line = f"{json.dumps(_record(program, process))}\n"
        with self._ledger.open("a") as ledger:
            ledger.write(line)
        if self._watchdog.stdin and self._watchdog.poll() is None:
            self._watchdog.stdin.write(line.encode())
        return process


def _record(program: Program, process: subprocess.Popen[bytes]) -> watchdog.Record:
    return watchdog.Record(process.pid, psutil.Process(process.pid).create_time(), program.stop_signal)
