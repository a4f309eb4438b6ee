"""What a plant's log says of the batches of a job or a publication."""

from dataclasses import replace
from math import inf

from sqlalchemy import Text, cast, or_, select
from sqlalchemy.orm import Session

from batchwright.model import limits
from batchwright.model.batch_names import BatchId, BatchNames
from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.course import Course, seconds_of
from batchwright.model.execution.dispatch import Progress, Step
from batchwright.model.faults import BadInput
from batchwright.model.recipes import RecipeProblem
from batchwright.model.validation import Problem
from batchwright.store import batches, log, log_renaming, order_records, running
from batchwright.store.basis import Basis
from batchwright.store.errors import Conflict
from batchwright.store.tables import Batch, Job, Publication


def of(session: Session, source: Job | Publication, problem: Problem) -> Progress | None:
    """None if the log has nothing to say of it."""
    plant_id = source.plant_id
    if plant_id is None or not isinstance(problem, RecipeProblem):
        return None
    basis = Basis.model_validate(source.basis)
    if not (basis.settled or log.has_state(session, plant_id)):
        return None
    if sum(map(problem.batch_count, problem.orders)) > limits.LISTED_OPERATIONS:
        return None
    renamings = log_renaming.since(session, plant_id, source.log_number)

    def renamed(step: Step) -> Step:
        name, task = step
        for renaming in renamings:
            task = renaming.task(name.product, task)
            name = renaming.batch(name)
        return name, task

    def today(name: BatchId) -> BatchId:
        return renamed((name, ""))[0]

    scheduled = {today(name) for name in _batches_in(problem, source)}
    settled = {today(BatchId(each.order, each.product, each.batch)): each for each in basis.settled}
    named = (*basis.recent, *(basis.orders or ()))
    orders = {name.order for name in (*scheduled, *settled)} | {today(BatchId(name, "", 0)).order for name in named}
    touched = or_(
        cast(Batch.sent, Text) != "{}",
        Batch.settled.is_not(None),
        log.among(Batch.order, {name.order for name in settled}),
    )
    query = select(Batch).where(Batch.plant_id == plant_id, log.among(Batch.order, orders), touched)
    rows = batches.by_id(session.scalars(query))
    clock = PlanClock(problem)
    if not _dates_agree(clock, rows):
        return None
    courses = {name: batches.course_in(row) for name, row in rows.items()}
    for name in settled.keys() & courses.keys() if not renamings else ():
        if not courses[name].settled:
            courses[name] = replace(courses[name], settled=settled[name].times, outcome=settled[name].outcome)
    then = seconds_of(clock.instant(problem.reschedule.now)) if problem.reschedule else -inf
    finished = [
        course
        for name, course in courses.items()
        if name not in scheduled and (name in settled or _was_over(course, rows[name], then))
    ]
    records = order_records.of(session, plant_id, {course.record.order for course in finished})
    attributes = {name: row.document["attributes"] for name, row in records.items() if "attributes" in row.document}
    return Progress(courses, finished, attributes, max(then, _present(session, source)), renamed)


def _batches_in(problem: RecipeProblem, source: Job | Publication) -> list[BatchId]:
    names = BatchNames(problem, source.origins)
    made = dict.fromkeys(problem.product_named, 0)
    for order in problem.orders:
        made[order.product] += problem.batch_count(order)
    return [names.of(product, batch) for product, count in made.items() for batch in range(1, count + 1)]


def _was_over(course: Course, row: Batch, then: float) -> bool:
    return bool(course.settled) and row.earliest is not None and row.earliest <= then


def _dates_agree(clock: PlanClock, rows: batches.Rows) -> bool:
    """A problem with no start cannot place a report that has a date."""
    if isinstance(clock.instant(0), str):
        return True
    parts = (
        part for row in rows.values() for part in (row.record.get("reported", {}), row.promised, row.settled or {})
    )
    return not any(
        isinstance(times.get(key), str)
        for part in parts
        for times in part.values()
        for key in ("start", "end", "release")
    )


def _present(session: Session, source: Job | Publication) -> float:
    assert source.plant_id is not None
    try:
        return seconds_of(running.RunningPlan(session, running.plan_of(session, source.plant_id)).present.instant)
    except (Conflict, BadInput):
        # No plan is left to tell the time by.
        return inf
