"""A scenario's baseline: a job for the same orders and state without the change, which is solved first."""

from collections.abc import Callable
from datetime import timedelta
from uuid import UUID

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session, undefer

from batchwright.jobs.events import record
from batchwright.jobs.requests import SolveSettings
from batchwright.model.faults import BadInput
from batchwright.store import jobs, plans
from batchwright.store.tables import Job, Json, Plan, Plant

LABEL = "Without the change"
# So many of the latest jobs of the scenario and its original are looked at for one that has solved the baseline.
_JOBS_LOOKED_AT = 20


def is_same_problem(one: Json, other: Json) -> bool:
    """But for its name."""
    return {**one, "name": ""} == {**other, "name": ""}


def give_baseline(session: Session, job: Job, caller: str, job_for: Callable[[Json], Job]) -> None:
    """Tie a new job of a stored plan to its baseline, if the plan is a scenario. One is queued if none will do."""
    plan = session.get_one(Plan, job.plan_id)
    origin_id = session.get_one(Plant, plan.plant_id).origin_plan_id
    if (unchanged := plan.baseline or _origin_as_it_is(session, plan, origin_id)) is None:
        return
    if (baseline := _job_like(job, unchanged, job_for)) is None:
        return
    solved = _jobs_for(session, baseline.problem, [plan.id, *filter(None, [origin_id])])
    sign = -1 if baseline.kind == "mix" else 1
    scheduled = [(sign * each.objective, at) for at, each in enumerate(solved) if each.objective is not None]
    best = solved[min(scheduled)[1]] if scheduled else None
    thorough = [each for each in solved if _is_thorough(each, job.time_limit)]
    if thorough:
        live = [each for each in thorough if each.state not in jobs.ENDED]
        job.baseline_id = (live[0] if live else best or thorough[0]).id
        return
    if best:
        # A worker goes on from the schedule that a job already has.
        baseline.result = {**jobs.result(session, best.id), "method": baseline.method}
        baseline.status = best.status
        baseline.objective = best.objective
        baseline.bound = best.bound
    baseline.submitted_by = caller
    # Of the two, the scenario's own job is to be the plan's latest.
    baseline.created_at = func.now() - timedelta(milliseconds=1)
    session.add(baseline)
    session.flush()
    record(session, baseline, "queued", schedule_changed=best is not None)
    job.baseline_id = baseline.id


def is_awaited(session: Session, job_id: UUID) -> bool:
    """Whether a queued job has this one for its baseline."""
    return bool(session.scalar(select(exists().where(Job.baseline_id == job_id, Job.state == "queued"))))


def _origin_as_it_is(session: Session, plan: Plan, origin_id: UUID | None) -> Json | None:
    """A scenario that the first release copied has no record of what it began as. It is its plant's first plan."""
    first = select(Plan.id).where(Plan.plant_id == plan.plant_id).order_by(Plan.created_at, Plan.id).limit(1)
    origin = session.get(Plan, origin_id) if origin_id and session.scalar(first) == plan.id else None
    return plans.problem(session, origin.plant_id, origin.id) if origin else None


def _job_like(job: Job, problem: Json, job_for: Callable[[Json], Job]) -> Job | None:
    """With the same settings; or by `auto`, where only the change lets the method fit."""
    settings = {name: getattr(job, name) for name in SolveSettings.model_fields}
    asked: Json = {**settings, "label": LABEL, "plan_id": job.plan_id, "problem": problem}
    # Both start from the plant as it was at one moment. An instant that is no date counts seconds, not the plan's unit.
    if (now := (job.basis or {}).get("now")) is not None:
        asked |= {"now": now if isinstance(now, str) else job.problem["reschedule"]["now"], "confirm": True}
        asked["problem"] = {key: value for key, value in problem.items() if key != "reschedule"}
    by_auto: Json = {**asked, "method": "auto", "options": {}, "work_limit": None}
    for request in (asked, by_auto):
        try:
            return job_for(request)
        except BadInput:
            continue
    return None


def _jobs_for(session: Session, problem: Json, plan_ids: list[UUID]) -> list[Job]:
    """Oldest first, so that of equal schedules the original's is preferred."""
    latest = select(Job).where(Job.plan_id.in_(plan_ids), Job.state != "failed").order_by(Job.created_at.desc())
    found = session.scalars(latest.limit(_JOBS_LOOKED_AT).options(undefer(Job.problem))).all()
    return [job for job in reversed(found) if is_same_problem(job.problem, problem)]


def _is_thorough(job: Job, time_limit: float) -> bool:
    """Whether it has its proof, or searches for at least as long as the scenario will."""
    if job.status in ("optimal", "infeasible"):
        return True
    has_searched = job.state != "finished" or (job.attempt > 0 and job.objective is not None)
    return job.time_limit >= time_limit and has_searched and not job.stop_requested
