"""From a problem to a checked result."""

import math
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from batchwright import timing
from batchwright.compiled.cache import compile_kernels, warm_up
from batchwright.machine import usable_cores
from batchwright.model.checker import check
from batchwright.model.faults import BadInput, Fault
from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation import Problem, parse_problem, parse_result
from batchwright.model.validation.calendar_warnings import calendar_warnings
from batchwright.model.validation.consistency import rounding_warnings
from batchwright.model.validation.rescheduling import rescheduling_warnings
from batchwright.model.validation.shape import shaped
from batchwright.model.whole_seconds import Exact, exactly
from batchwright.solvers import rescheduling
from batchwright.solvers.catalogue import fitting_method
from batchwright.solvers.finishing import finish, finishing_seconds
from batchwright.solvers.kinds import Kind, kind_of
from batchwright.solvers.method import Method
from batchwright.solvers.run import Run

DEFAULT_TIME_LIMIT = 60.0
_POLL_SECONDS = 0.02
# Under a longer limit, each method loads its kernels when its turn comes, which an early proof spares.
_SHORT_LIMIT_SECONDS = 3
_CUT_SHORT = "The time limit came before the work limit, so another run may give another schedule."
# Checking and reporting hold the interpreter, so they get at most a tenth of the time.
_PAUSE_PER_REPORT = 9


class SolverError(RuntimeError):
    """A method produced something that the checker refuses. It is a defect in Batchwright, and never a result."""


def solve(
    problem: Problem | dict[str, Any],
    *,
    method: str = "auto",
    time_limit: float | None = None,
    work_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    options: Mapping[str, Any] | None = None,
    start: Result | dict[str, Any] | None = None,
    on_progress: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Return the best schedule found within `time_limit` seconds, with a proved bound.

    A `work_limit` counts each thread's work, in about seconds, and makes the schedule the same on any machine for one
    seed and number of threads. The time limit is 60 s by default, and none if there is a work limit.
    `start` is an earlier result for this problem to improve on. `on_progress` is called, on the calling thread, with a
    checked result whenever the schedule or the bound has improved. Setting `stop` ends the search early.
    Raises `BadInput` for a bad problem or argument, and `MethodRefused` if the method does not fit.
    """
    problem = parse_problem(problem)
    began = time.monotonic()
    exact = exactly(problem)
    if (
        start
        and exact.is_rescaled
        and not check(problem, start)
        and check(exact.problem, exact.there(parse_result(start)))
    ):
        # The first release made it with rounded durations, and it holds only with those.
        start = None
    problem = exact.problem
    _refuse_bad_limits(time_limit, work_limit, threads)
    if time_limit is None:
        time_limit = DEFAULT_TIME_LIMIT if work_limit is None else math.inf
    kind = kind_of(problem)
    chosen = fitting_method(method, problem.kind, kind.instance, repeatable=work_limit is not None)
    settings = parse_options(chosen, options or {})
    preparing = _prepare_kernels(chosen, kind.instance, time_limit, stop)
    finishing = finishing_seconds(kind.instance) if isinstance(kind.instance, Instance) else 0
    searching = max(time_limit / 2, time_limit - finishing)
    deadline = began + preparing + searching
    run: Run[Any] = Run(threads or min(usable_cores(), 8), seed % 2**31, deadline, settings, work_limit=work_limit)
    if start is not None:
        _offer_start(problem, kind, exact.there(parse_result(start)), run)
    results = _Results(exact, kind, run, method, began)
    if not (stop and stop.is_set()):
        with ThreadPoolExecutor(1) as pool:
            search = pool.submit(_search, chosen, kind.instance, run)
            try:
                _follow(lambda: bool(wait([search], _POLL_SECONDS).done), run, results, on_progress, stop)
            finally:
                run.stop()
            search.result()
    result = results.current()
    if work_limit is not None and result.status in ("feasible", "unknown") and time.monotonic() >= deadline:
        return result.model_copy(update={"warnings": [*(result.warnings or ()), _CUT_SHORT]})
    return result


def _prepare_kernels(method: Method[Any], instance: Any, time_limit: float, stop: threading.Event | None) -> float:
    """Return the seconds that do not count against the limit: compiling, and under a short limit, loading too."""
    began = time.monotonic()
    packages = [*method.kernels(instance), *[timing.__name__] * isinstance(instance, Instance)]
    packages += rescheduling.kernels(instance) if isinstance(instance, Instance) else []
    compile_kernels(packages, stop)
    if time_limit < _SHORT_LIMIT_SECONDS and not (stop and stop.is_set()):
        # HiGHS ties its threads to the one that calls it, which must not be the caller's.
        with ThreadPoolExecutor(1) as pool:
            pool.submit(warm_up, packages).result()
    return time.monotonic() - began


def parse_options(method: Method[Any], options: Mapping[str, Any]) -> Any:
    if not options:
        return None
    if method.options is None:
        raise BadInput([Fault(("options",), f"{method.name} has no options")])
    settings, faults = shaped(method.options, dict(options))
    if settings is None:
        raise BadInput(replace(fault, path=("options", *fault.path)) for fault in faults)
    return settings


def _search(method: Method[Any], instance: Any, run: Run[Any]) -> None:
    if not isinstance(instance, Instance):
        method.search(instance, run)
    elif instance.lots and instance.problem.reschedule:
        rescheduling.search(method, instance, run)
    elif instance.lots:
        method.search(instance, run)
        finish(instance, run)
    else:
        run.offer(Schedule(0, Timetable.empty()))
        run.prove_bound(0)


def _refuse_bad_limits(time_limit: float | None, work_limit: float | None, threads: int | None) -> None:
    faults = []
    if time_limit is not None and not (math.isfinite(time_limit) and time_limit > 0):
        faults.append(Fault(("time_limit",), "must be a number of seconds above 0"))
    if work_limit is not None and not (math.isfinite(work_limit) and work_limit > 0):
        faults.append(Fault(("work_limit",), "must be a number above 0"))
    if threads is not None and not 1 <= threads <= 256:
        faults.append(Fault(("threads",), "must be from 1 to 256"))
    if faults:
        raise BadInput(faults)


def _offer_start(problem: Problem, kind: Kind, start: Result, run: Run[Any]) -> None:
    if not start.has_schedule:
        return
    # Its bound is hearsay; only the schedule can be checked.
    start = start.model_copy(update={"status": "feasible", "bound": None})
    if violations := check(problem, start):
        raise BadInput(Fault(("start",), violation.message) for violation in violations)
    if (schedule := kind.schedule_in(start)) is not None:
        run.offer(schedule)


class _Results:
    """Turns a run's findings into results, checking each schedule once."""

    def __init__(self, exact: Exact[Problem], kind: Kind, run: Run[Any], method: str, began: float) -> None:
        self._exact = exact
        self._problem, self._kind, self._run, self._began = exact.problem, kind, run, began
        warnings = rounding_warnings(self._problem)
        if isinstance(self._problem, RecipeProblem):
            warnings += calendar_warnings(self._problem) + rescheduling_warnings(self._problem)
        self._blank = self._checked = Result(status="unknown", method=method, warnings=warnings or None)
        self._schedule: Any = None
        self._bound: int | None = None

    @property
    def changed(self) -> bool:
        return self._run.best is not self._schedule or self._run.bound != self._bound

    def current(self) -> Result:
        run = self._run
        bound, best = run.bound, run.best
        if best is not None and (run.infeasible or (bound is not None and bound > best.cost)):
            raise SolverError(f"{self._blank.method} proved something that its own schedule disproves")
        if best is not self._schedule:
            self._checked = self._exact.back(self._check(best), also={"size"})
        self._schedule, self._bound = best, bound
        update: dict[str, Any] = {"seconds": round(time.monotonic() - self._began, 3)}
        if run.infeasible:
            update |= {"status": "infeasible", "conflict": run.conflict}
        elif bound is not None:
            update["bound"] = self._exact.own_time(self._kind.value(bound))
            if best is not None and bound == best.cost:
                update["status"] = "optimal"
        return self._checked.model_copy(update=update)

    def _check(self, schedule: Any) -> Result:
        stated = {"status": "feasible", "objective": self._kind.value(schedule.cost), **self._kind.listed(schedule)}
        result = self._blank.model_copy(update=stated)
        if violations := check(self._problem, result):
            raise SolverError(f"{result.method} made a schedule that breaks a rule: {violations[0]}")
        return result.model_copy(update=self._kind.reported(schedule, result))


def _follow(
    finished: Callable[[], bool],
    run: Run[Any],
    results: _Results,
    on_progress: Callable[[Result], object] | None,
    stop: threading.Event | None,
) -> None:
    next_report = 0.0
    while not finished():
        if stop and stop.is_set():
            run.stop()
        if on_progress and results.changed and not run.over and (now := time.monotonic()) >= next_report:
            progress = results.current()
            on_progress(progress)
            # The first schedule never waits.
            if progress.has_schedule:
                next_report = time.monotonic() + max(0.05, _PAUSE_PER_REPORT * (time.monotonic() - now))
