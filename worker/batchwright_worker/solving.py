"""One attempt at a job: its solve, its heartbeat and its reports."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil
from sqlalchemy.exc import DBAPIError

from batchwright import Result, solve
from batchwright.jobs.attempts import Attempt, Superseded
from batchwright.jobs.head_start import head_start
from batchwright.logs import about_job
from batchwright.model.validation import parse_result
from batchwright_worker.pulses import kill_with_descendants

_STOP_POLL_SECONDS = 0.1
_RENEWALS_PER_LEASE = 5
# How long a finished solve waits for the database, before it leaves the job to the sweep.
_PATIENCE_SECONDS = 60
# How long a solver may go on once its time is up or it is told to stop: five minutes, with the usual lease.
_LEASES_OF_GRACE = 20


def carry_out(attempt: Attempt, memory_mb: int) -> None:
    job = attempt.job
    with suppress(Superseded), _heartbeat(attempt, memory_mb) as stop:
        try:
            reporter = _Reporter(attempt)
            result = _solved(attempt, reporter, stop)
        except Superseded:
            raise
        except MemoryError:
            _patiently(lambda: attempt.fail("The job asked for more memory than its worker has."))
        except Exception as error:
            about_job(job.id).exception("Job %s failed.", job.id)
            cause = f"{type(error).__name__}: {error}"
            _patiently(lambda: attempt.fail(cause))
        else:
            _patiently(lambda: reporter.finish(result))


def _solved(attempt: Attempt, reporter: "_Reporter", stop: threading.Event) -> Result:
    job = attempt.job
    if begun := head_start(attempt.database, job, stop):
        reporter.progress(begun.result)
        reporter.earlier = begun.result
        if begun.is_final:
            return begun.result
    return solve(
        job.problem,
        method=job.method,
        time_limit=job.time_limit,
        work_limit=job.work_limit,
        threads=job.threads_granted,
        seed=job.seed,
        options=job.options,
        # A repeatable job begins afresh, so that a lost attempt does not change its schedule.
        start=reporter.earlier if job.work_limit is None else None,
        on_progress=reporter.progress,
        stop=stop,
    )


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
def _heartbeat(attempt: Attempt, memory_mb: int) -> Iterator[threading.Event]:
    """Renew the lease within the block. The event is set when the job is stopped, or taken from this attempt."""
    stop, done = threading.Event(), threading.Event()
    process = psutil.Process()
    ceiling = process.memory_info().rss + memory_mb * 2**20

    def beat() -> None:
        renewed = time.monotonic()
        overtime = _Overtime(attempt.job.time_limit, attempt.lease.total_seconds() * _LEASES_OF_GRACE)
        while not done.wait(_STOP_POLL_SECONDS):
            if process.memory_info().rss > ceiling:
                advice = "Try fewer threads or another method."
                _end_process(attempt, f"The job passed its memory limit of {memory_mb:,} MB. {advice}")
            if overtime.is_spent(told_to_stop=stop.is_set()):
                _end_process(attempt, "The solver did not come to an end, and was cut off. Try another method.")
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


class _Overtime:
    """Counts the heartbeats of a solver that should have ended, so that a machine's sleep does not count."""

    def __init__(self, time_limit: float, grace_seconds: float) -> None:
        self._deadline = time.monotonic() + time_limit
        self._beats_left = grace_seconds / _STOP_POLL_SECONDS

    def is_spent(self, *, told_to_stop: bool) -> bool:
        if told_to_stop or time.monotonic() > self._deadline:
            self._beats_left -= 1
        return self._beats_left < 0


def _end_process(attempt: Attempt, error: str) -> None:
    """Only the end of its process is sure to stop a job and free its memory. Celery starts another."""
    with suppress(DBAPIError, Superseded):
        attempt.fail(error)
    kill_with_descendants(psutil.Process())


def _patiently(write: Callable[[], None]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(DBAPIError):
            return write()
        time.sleep(0.5)
    return write()
