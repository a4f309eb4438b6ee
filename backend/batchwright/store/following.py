"""A plant takes up a publication: what is over is closed, and the rest gets its new planned times."""

from sqlalchemy.orm import Session

from batchwright.model import limits
from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.course import seconds_of
from batchwright.model.execution.records import BatchRecord, records_of
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation import parse_result
from batchwright.model.window import operations_in_window
from batchwright.store import batches, log, log_renaming, order_names, order_records
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Plan, Publication


def follow(session: Session, publication: Publication) -> None:
    """The plant must be locked. A mix has no orders, and leaves the plant's batches as they are."""
    if publication.kind == "mix":
        return
    problem = RecipeProblem.model_validate(publication.problem)
    try:
        records = _records(session, publication, problem)
    except OverflowError:
        # It runs past the last date that can be written.
        records = []
    now = PlanClock(problem).instant(problem.reschedule.now) if problem.reschedule else None
    head = log.head(session, publication.plant_id)
    head.now = now
    head.plan_id = publication.plan_id
    batches.renew_planned(session, publication.plant_id, records, None if now is None else seconds_of(now))
    plan = session.get(Plan, publication.plan_id) if publication.plan_id else None
    if plan is None or "orders" not in plan.document:
        return
    running = RunningPlan(session, plan)
    # An order that is in the schedule alone, such as a rush order, can be reported on too.
    own = order_names.identified(publication.problem["orders"])
    scheduled = {record.order for record in records}
    alone = scheduled & own.keys() - running.orders.keys()
    alone -= order_records.of(session, plan.plant_id, alone).keys()
    order_records.remember(session, plan, PlanClock(problem), {name: own[name] for name in alone})
    in_plan = {name: running.orders[name] for name in scheduled & running.orders.keys()}
    for row in order_records.remember(session, plan, running.clock, in_plan).values():
        order_records.unfinish(row)


def _records(session: Session, publication: Publication, problem: RecipeProblem) -> list[BatchRecord]:
    """Under today's names, as the job may be older than a renaming."""
    pinned = {pin.key for pin in problem.reschedule.pinned} if problem.reschedule else set()
    records = records_of(problem, _operations(problem, parse_result(publication.result)), publication.origins, pinned)
    for renaming in log_renaming.since(session, publication.plant_id, publication.log_number):
        records = [BatchRecord.model_validate(renaming.record(record.document())) for record in records]
    return records


def _operations(problem: RecipeProblem, result: Result) -> list[Operation]:
    """None of a schedule that is too large to list, and so to reschedule."""
    if result.operations is not None:
        return result.recipe_operations
    if operations_in_window(problem, result, limit=0).total > limits.LISTED_OPERATIONS:
        return []
    return [each for each in operations_in_window(problem, result).operations if isinstance(each, Operation)]
