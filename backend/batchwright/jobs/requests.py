"""What a caller asks to have solved, and all that may be wrong with it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any
from uuid import UUID

from pydantic import Field, SkipValidation
from sqlalchemy.orm import Session

from batchwright.model.execution.actuals import instant_of
from batchwright.model.faults import BadInput, Fault, quoted, unknown
from batchwright.model.fields import Document, Flag, Moment, Name, Number
from batchwright.model.limits import LISTED_OPERATIONS
from batchwright.model.ticks import millionths, shown
from batchwright.model.time_words import TimeWords
from batchwright.model.validation import Problem, parse_problem
from batchwright.model.validation.shape import shaped
from batchwright.settings import Limits
from batchwright.solvers.catalogue import METHOD_NAMES, fitting_method
from batchwright.solvers.kinds import kind_of
from batchwright.solvers.method import MethodRefused
from batchwright.solvers.solving import DEFAULT_TIME_LIMIT, parse_options
from batchwright.store import log, plans, plants, present
from batchwright.store.basis import Scrapped
from batchwright.store.documents import kind
from batchwright.store.errors import NotFound, Unconfirmed
from batchwright.store.present import Situation
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Job, Json


class SolveSettings(Document):
    """`time_limit` is in seconds; `threads` defaults to the job's share of the worker's cores.

    With a `work_limit`, the same `seed` and `threads` give the same schedule on any worker.
    """

    label: Name | None = None
    method: Name = "auto"
    time_limit: Annotated[Number, Field(gt=0)] = DEFAULT_TIME_LIMIT
    work_limit: Annotated[Number, Field(gt=0)] | None = None
    threads: Annotated[int, Field(strict=True, ge=1)] | None = None
    seed: Annotated[int, Field(strict=True, ge=-(2**53), le=2**53)] = 0
    options: dict[str, Any] = {}


class JobRequest(SolveSettings):
    """Give `problem`, `plan_id`, or both to file a problem under a plan. By default that is the parent job's plan.

    A job of a plan starts from the plant's state, unless its `problem` has a `reschedule` or comes of a parent job.
    """

    problem: SkipValidation[Problem | None] = None
    plan_id: UUID | None = None
    parent_id: UUID | None = None
    log_number: Annotated[int, Field(strict=True, ge=0, lt=2**31)] | None = Field(
        None, description="The last entry of the plant's log that `problem` allows for. By default, the parent job's."
    )
    scrapped: Annotated[list[Scrapped], Field(max_length=LISTED_OPERATIONS)] = []
    now: Moment | None = Field(None, description="When a job of a plan starts from. By default, the plant's present.")
    confirm: Flag = Field(False, description="Take a `now` that lies before that of the current schedule.")


def admitted(session: Session, data: Json, limits: Limits) -> tuple[JobRequest, Problem, Situation | None]:
    """The request, its problem and what that knows of its plant; or `BadInput` with all their faults."""
    # Work that the clock cuts short is not repeatable, so a work limit gets all the time that the service allows.
    usual_limit = DEFAULT_TIME_LIMIT if data.get("work_limit") is None else limits.max_time_limit
    data = {"time_limit": min(usual_limit, limits.max_time_limit), **data}
    request, wrong = shaped(JobRequest, data)
    faults = list(wrong)
    bad_keys = {fault.path[0] for fault in faults if fault.path}
    sound_keys = JobRequest.model_fields.keys() - bad_keys
    request = request or JobRequest.model_validate({key: data[key] for key in data if key in sound_keys})
    faults += _limit_faults(request, limits)
    problem = None
    situation = None
    try:
        if "plan_id" not in bad_keys:
            problem, situation = _problem(session, request)
    except BadInput as refusal:
        faults += refusal.faults
    if request.parent_id and session.get(Job, request.parent_id) is None:
        faults.append(Fault(("parent_id",), "there is no such job"))
    if "method" not in bad_keys:
        faults += _method_faults(request, problem)
    if faults or problem is None:
        raise BadInput(faults)
    return request, problem, situation


def _limit_faults(request: JobRequest, limits: Limits) -> Iterator[Fault]:
    if "time_limit" in request.model_fields_set and request.time_limit > limits.max_time_limit:
        yield Fault(("time_limit",), f"this service allows a job at most {shown(limits.max_time_limit)} seconds")
    if (request.threads or 0) > limits.max_threads:
        yield Fault(("threads",), f"this service allows a job at most {limits.max_threads} threads")


def _problem(session: Session, request: JobRequest) -> tuple[Problem, Situation | None]:
    if request.problem is None and request.plan_id is None:
        raise BadInput([Fault((), 'give "problem" or "plan_id"')])
    try:
        plant_id = plans.plant_of(session, request.plan_id) if request.plan_id else None
    except NotFound:
        raise BadInput([Fault(("plan_id",), "there is no such plan")]) from None
    given = None if request.problem is None else _parsed(request.problem)
    # A problem that comes of a job, or has a past of its own, has had the plant's state put into it already.
    if given and (plant_id is None or request.parent_id or getattr(given, "reschedule", None)):
        if request.now is not None:
            raise BadInput([Fault(("now",), 'is only for a job of a plan; a problem has its "now" under "reschedule"')])
        return given, None
    assert plant_id is not None and request.plan_id is not None
    # The lock keeps a write from falling between the reads.
    plants.get(session, plant_id, "read")
    running = RunningPlan(session, plans.get(session, plant_id, request.plan_id), given.document() if given else None)
    now = None
    if request.now is not None:
        if reason := "A mix has no present moment." if kind(running.document) == "mix" else present.obstacle(running):
            raise BadInput([Fault(("now",), reason)])
        now = checked_now(running, request.now, confirmed=request.confirm)
    situation = present.situation_of(running, now)
    return _parsed(situation.problem), situation


def _parsed(document: object) -> Problem:
    try:
        return parse_problem(document)
    except BadInput as refusal:
        raise BadInput(under_problem(refusal)) from None


def checked_now(running: RunningPlan, now: float | str | None, *, confirmed: bool) -> float:
    """A request's `now` as a time of the plan. By default it is the plant's present."""
    if now is None:
        return running.usual_now
    time = running.clock.time(instant_of(running.clock, now, "now"))
    if time < 0 and not log.has_state(running.session, running.plant_id):
        raise BadInput([Fault(("now",), f"{quoted(now)} lies before the plan's start")])
    was = running.scheduled_from
    if was is not None and time < was and not confirmed:
        words = TimeWords(running.setting).moment
        reason = f"The current schedule was made for {words(millionths(was))}, and this lies before that."
        message = "This goes back in time, so work that has begun since may be planned again."
        raise Unconfirmed(f'{message} Send "confirm": true to do so.', [Fault(("now",), reason)])
    return time


def _method_faults(request: JobRequest, problem: Problem | None) -> list[Fault]:
    if problem is None:
        known = request.method in METHOD_NAMES
        return [] if known else [Fault(("method",), unknown("method", request.method, METHOD_NAMES))]
    try:
        instance = kind_of(problem).instance
        method = fitting_method(request.method, problem.kind, instance, repeatable=request.work_limit is not None)
    except MethodRefused as refusal:
        return [Fault(("method",), str(refusal))]
    except BadInput as refusal:
        return under_problem(refusal)
    try:
        parse_options(method, request.options)
    except BadInput as refusal:
        return refusal.faults
    return []


def under_problem(refusal: BadInput) -> list[Fault]:
    return [replace(fault, path=("problem", *fault.path)) for fault in refusal.faults]
