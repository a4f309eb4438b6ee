"""A search in a process of its own, which unlike HiGHS can be stopped at any moment."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

from batchwright.solvers.run import Run


def findings_of_child(module: str, request: object, run: Run[Any]) -> Iterator[Any]:
    """Run a module that calls `receive` and `report`, and yield what it reports. Leave the loop at its last report."""
    # In a session of its own, Ctrl-C does not reach it. With -P, files in the working directory are not imported.
    command = [sys.executable, "-P", "-m", module]
    with (
        suppress(BrokenPipeError, EOFError, pickle.UnpicklingError),
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True) as child,
        run.interrupting(child.kill),
    ):
        assert child.stdin and child.stdout
        _send(request, child.stdin)
        while True:
            yield pickle.load(child.stdout)
    if not run.over:
        raise RuntimeError("the process that ran HiGHS ended early; it may have run out of memory")


def receive() -> Any:
    """In the child: the request. From then on, the child ends as soon as its parent does."""
    request = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    return request


def report(finding: object) -> None:
    """In the child: pass a finding to the parent."""
    _send(finding, sys.stdout.buffer)


def _send(message: object, stream: IO[bytes]) -> None:
    pickle.dump(message, stream)
    stream.flush()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
