"""One attempt at a job: its solve, its heartbeat and its reports."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from sqlalchemy.exc import DBAPIError

from batchwright import Result, solve
from batchwright.jobs.attempts import Attempt, Superseded
from batchwright.model.validation import parse_result

_STOP_POLL_SECONDS = 0.1
_RENEWALS_PER_LEASE = 5
# How long a finished solve waits for the database, before it leaves the job to the sweep.
_PATIENCE_SECONDS = 60

logger = logging.getLogger("batchwright")


def carry_out(attempt: Attempt) -> None:
    job = attempt.job
    with suppress(Superseded), _heartbeat(attempt) as stop:
        try:
            reporter = _Reporter(attempt)
            result = solve(
                job.problem,
                method=job.method,
                time_limit=job.time_limit,
                threads=job.threads,
                seed=job.seed,
                options=job.options,
                start=reporter.earlier,
                on_progress=reporter.progress,
                stop=stop,
            )
        except Superseded:
            raise
        except Exception as error:
            logger.exception("Job %s failed.", job.id)
            cause = f"{type(error).__name__}: {error}"
            _patiently(lambda: attempt.fail(cause))
        else:
            _patiently(lambda: reporter.finish(result))


class _Reporter:
    """Stores results. What an earlier attempt found or proved is never replaced by something weaker."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self.earlier = self._stored = parse_result({**attempt.job.result, "bound": attempt.job.bound})
        # A mix's profit is maximised, and every other objective is minimised.
        self._sign = -1 if attempt.job.kind == "mix" else 1

    def progress(self, result: Result) -> None:
        result = self._with_earlier(result)
        changed = self._has_new_schedule(result)
        if changed or result.bound != self._stored.bound:
            # If the database is away the solve goes on, and a later report makes up for this one.
            with suppress(DBAPIError):
                self._attempt.report(result, schedule_changed=changed)
                self._stored = result

    def finish(self, result: Result) -> None:
        result = self._with_earlier(result)
        self._attempt.finish(result, schedule_changed=self._has_new_schedule(result))

    def _has_new_schedule(self, result: Result) -> bool:
        return (result.operations, result.campaigns) != (self._stored.operations, self._stored.campaigns)

    def _with_earlier(self, result: Result) -> Result:
        earlier, sign = self.earlier, self._sign
        bounds = [bound for bound in (result.bound, earlier.bound) if bound is not None]
        if earlier.objective is not None and (
            result.objective is None or sign * earlier.objective < sign * result.objective
        ):
            result = earlier.model_copy(update={"seconds": result.seconds})
        if not bounds or result.status == "infeasible":
            return result
        bound = max(bounds, key=lambda value: sign * value)
        return result.model_copy(
            update={"bound": bound, "status": "optimal" if bound == result.objective else result.status}
        )


@contextmanager
def _heartbeat(attempt: Attempt) -> Iterator[threading.Event]:
    """Renew the lease within the block. The event is set when the job is stopped, or taken from this attempt."""
    stop, done = threading.Event(), threading.Event()

    def beat() -> None:
        renewed = time.monotonic()
        while not done.wait(_STOP_POLL_SECONDS):
            with suppress(DBAPIError):
                if time.monotonic() - renewed > attempt.lease.total_seconds() / _RENEWALS_PER_LEASE:
                    attempt.renew()
                    renewed = time.monotonic()
                if attempt.should_stop():
                    stop.set()

    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield stop
    finally:
        done.set()
        heart.join()


def _patiently(write: Callable[[], None]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(DBAPIError):
            return write()
        time.sleep(0.5)
    return write()
