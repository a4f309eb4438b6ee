"""The search of a large grid in a process of its own, which unlike HiGHS can be stopped at any moment."""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.model.mix import MixProblem
from batchwright.solvers.mix.milp.branching import search_grid
from batchwright.solvers.run import Run


def search_grid_in_child(instance: MixInstance, run: Run[MixSchedule]) -> bool:
    """Returns False if it proves that there is no schedule."""
    # In a session of its own, Ctrl-C does not reach it. With -P, files in the working directory are not imported.
    command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
    with (
        suppress(BrokenPipeError, EOFError, pickle.UnpicklingError),
        subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True) as child,
        run.interrupting(child.kill),
    ):
        assert child.stdin and child.stdout
        _send((instance.problem.document(), run.seconds_left, run.seed, run.best), child.stdin)
        while not isinstance(finding := pickle.load(child.stdout), bool):
            if isinstance(finding, MixSchedule):
                run.offer(finding)
            else:
                run.prove_bound(finding)
        return finding
    if not run.over:
        raise RuntimeError("the process that ran HiGHS ended early; it may have run out of memory")
    return True


def _send(message: object, stream: IO[bytes]) -> None:
    pickle.dump(message, stream)
    stream.flush()


class _ReportingRun(Run[MixSchedule]):
    def offer(self, schedule: MixSchedule, *, or_equal: bool = False) -> bool:
        _send(schedule, sys.stdout.buffer)
        return super().offer(schedule, or_equal=or_equal)

    def prove_bound(self, bound: int) -> None:
        if self.bound is None or bound > self.bound:
            _send(bound, sys.stdout.buffer)
        super().prove_bound(bound)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _serve() -> None:
    document, seconds, seed, best = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    run = _ReportingRun.lasting(seconds, seed=seed)
    if best:
        run.offer(best)
    _send(search_grid(MixInstance(MixProblem.model_validate(document)), run), sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
