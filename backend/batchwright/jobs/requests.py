"""What a caller asks to have solved, and all that may be wrong with it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any
from uuid import UUID

from pydantic import Field, SkipValidation
from sqlalchemy.orm import Session

from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.fields import Document, Name, Number
from batchwright.model.ticks import shown
from batchwright.model.validation import Problem, parse_problem
from batchwright.model.validation.shape import shaped
from batchwright.settings import Limits
from batchwright.solvers.catalogue import METHOD_NAMES, fitting_method
from batchwright.solvers.kinds import kind_of
from batchwright.solvers.method import MethodRefused
from batchwright.solvers.solving import DEFAULT_TIME_LIMIT, parse_options
from batchwright.store import plans
from batchwright.store.errors import NotFound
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
    """Give `problem`, `plan_id`, or both to file a problem under a plan. By default that is the parent job's plan."""

    problem: SkipValidation[Problem | None] = None
    plan_id: UUID | None = None
    parent_id: UUID | None = None
    log_number: Annotated[int, Field(strict=True, ge=0, lt=2**31)] | None = Field(
        None, description="The last entry of the plant's log that `problem` allows for. By default, the parent job's."
    )


def admitted(session: Session, data: Json, limits: Limits) -> tuple[JobRequest, Problem]:
    """The request and its problem, or `BadInput` with the faults of both and of the method."""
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
    try:
        problem = None if "plan_id" in bad_keys else _problem(session, request)
    except BadInput as refusal:
        faults += refusal.faults
    if request.parent_id and session.get(Job, request.parent_id) is None:
        faults.append(Fault(("parent_id",), "there is no such job"))
    if "method" not in bad_keys:
        faults += _method_faults(request, problem)
    if faults or problem is None:
        raise BadInput(faults)
    return request, problem


def _limit_faults(request: JobRequest, limits: Limits) -> Iterator[Fault]:
    if "time_limit" in request.model_fields_set and request.time_limit > limits.max_time_limit:
        yield Fault(("time_limit",), f"this service allows a job at most {shown(limits.max_time_limit)} seconds")
    if (request.threads or 0) > limits.max_threads:
        yield Fault(("threads",), f"this service allows a job at most {limits.max_threads} threads")


def _problem(session: Session, request: JobRequest) -> Problem:
    if request.problem is None and request.plan_id is None:
        raise BadInput([Fault((), 'give "problem" or "plan_id"')])
    try:
        if request.plan_id:
            plant_id = plans.plant_of(session, request.plan_id)
            if request.problem is None:
                return parse_problem(plans.problem(session, plant_id, request.plan_id))
        return parse_problem(request.problem)
    except NotFound:
        raise BadInput([Fault(("plan_id",), "there is no such plan")]) from None
    except BadInput as refusal:
        raise BadInput(under_problem(refusal)) from None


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
