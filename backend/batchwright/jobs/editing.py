"""A schedule that was edited by hand, stored as a job that is already finished."""

from uuid import UUID

from pydantic import Field, SkipValidation
from sqlalchemy.orm import Session

from batchwright.jobs.events import record
from batchwright.jobs.requests import under_problem
from batchwright.jobs.submitting import inherited
from batchwright.model import limits
from batchwright.model.checker import check
from batchwright.model.checker.breaches import breaches_in
from batchwright.model.checker.layout import Layout, coverage_violations
from batchwright.model.checker.objectives import objective_of
from batchwright.model.faults import BadInput, Fault
from batchwright.model.fields import Amount, Document, Name
from batchwright.model.operations import OperationId
from batchwright.model.recipes import RecipeProblem
from batchwright.model.report import report_on
from batchwright.model.result import Breach, Result
from batchwright.model.validation import Problem, parse_problem
from batchwright.model.whole_seconds import exactly
from batchwright.planning.editing.draft import Draft, broken_rules
from batchwright.solvers.kinds import kind_of
from batchwright.store import jobs
from batchwright.store.tables import Job

METHOD = "manual"


class Fixed(Document):
    """What a later reschedule of the edited schedule is to keep."""

    now: Amount = 0
    pinned: list[OperationId] = Field([], max_length=limits.LISTED_OPERATIONS)


class Edit(Document):
    """Of `result`, only the schedule and its `objective` count. `problem` is the parent job's by default."""

    result: Result
    problem: SkipValidation[Problem | None] = None
    fixed: Fixed | None = None
    label: Name | None = None


def store_edit(session: Session, parent_id: UUID, edit: Edit, caller: str) -> Job:
    parent = jobs.get(session, parent_id)
    try:
        problem = parse_problem(parent.problem if edit.problem is None else edit.problem)
    except BadInput as refusal:
        raise BadInput(under_problem(refusal)) from None
    if edit.fixed and isinstance(problem, RecipeProblem):
        problem = _with_fixed(problem, edit.result, edit.fixed)
    document = problem.document()
    # A bound is proved for one problem only.
    result = _checked(problem, edit.result, parent.bound if document == parent.problem else None)
    job = Job(
        **inherited(parent),
        **{key: getattr(parent, key) for key in ("time_limit", "seed", "notes")},
        **{key: getattr(result, key) for key in ("method", "status", "objective", "bound")},
        submitted_by=caller,
        name=problem.name,
        label=edit.label,
        kind=problem.kind,
        problem=document,
        options={},
        result=result.document(),
    )
    session.add(job)
    session.flush()
    record(session, job, "finished", schedule_changed=True)
    return job


def _with_fixed(problem: RecipeProblem, edited: Result, fixed: Fixed) -> RecipeProblem:
    exact = exactly(problem, edited.recipe_operations)
    fixed = exact.there(fixed)
    return exact.back(Draft(exact.problem, exact.there(edited.recipe_operations), fixed.now, fixed.pinned).problem)


def holding_in(problem: Problem, result: Result) -> Result | None:
    """The result's schedule with its figures under another problem, or None if it breaks a rule there."""
    if not result.operations:
        return None
    objective = result.objective
    if isinstance(problem, RecipeProblem):
        operations = result.recipe_operations
        if len(operations) < len(result.operations) or next(coverage_violations(problem, operations), None):
            return None
        exact = exactly(problem, operations)
        objective = exact.own_time(objective_of(Layout(exact.problem, exact.there(operations))))
    try:
        return _checked(problem, result.model_copy(update={"objective": objective}), None)
    except BadInput:
        return None


def _checked(problem: Problem, edited: Result, bound: float | None) -> Result:
    result = Result(status="feasible", method=METHOD, objective=edited.objective, operations=edited.operations or [])
    result = result.model_copy(update={"breaches": _breaches(problem, result) or None})
    if violations := check(problem, result):
        raise BadInput(Fault(("result",), violation.message) for violation in violations)
    proved = {"bound": bound, "status": "optimal" if bound == result.objective else "feasible"}
    exact = exactly(problem, result.recipe_operations)
    reported = exact.back(_reported(exact.problem, exact.there(result)))
    return reported.model_copy(update={**proved, "breaches": result.breaches})


def _breaches(problem: Problem, result: Result) -> list[Breach]:
    """They follow from the schedule, so a caller need not list them."""
    if not (isinstance(problem, RecipeProblem) and problem.reschedule):
        return []
    if next(coverage_violations(problem, result.recipe_operations), None):
        return []
    exact = exactly(problem, result.recipe_operations)
    layout = Layout(exact.problem, exact.there(result.recipe_operations))
    return [] if next(broken_rules(layout), None) else exact.back(breaches_in(layout), also={"size"})


def _reported(problem: Problem, result: Result) -> Result:
    kind = kind_of(problem)
    if (schedule := kind.schedule_in(result)) is not None:
        return result.model_copy(update=kind.reported(schedule, result))
    # Its times lie between the solvers' ticks.
    assert isinstance(problem, RecipeProblem)
    return result.model_copy(update={"report": report_on(Layout(problem, result.recipe_operations))})
