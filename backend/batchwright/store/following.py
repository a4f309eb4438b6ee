"""A plant takes up a publication: what is over is closed, and the rest gets its new planned times."""

from sqlalchemy.orm import Session

from batchwright.model import limits
from batchwright.model.execution.actuals import ActualReport
from batchwright.model.execution.clock import Instant, PlanClock
from batchwright.model.execution.course import seconds_of
from batchwright.model.execution.records import BatchRecord, records_of
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation import parse_result
from batchwright.model.window import operations_in_window
from batchwright.planning.state import Assumptions, OrderState, PlantState
from batchwright.store import actuals, batches, jobs, log, log_dating, log_renaming, order_names, order_records, present
from batchwright.store.basis import Basis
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
    basis = Basis.model_validate(publication.basis)
    if now is not None and basis.reached is not None and abs(seconds_of(basis.reached) - seconds_of(now)) < 1:
        now = basis.now
    head = log.head(session, publication.plant_id)
    head.now = now
    head.plan_id = publication.plan_id
    plan = session.get(Plan, publication.plan_id) if publication.plan_id else None
    running = RunningPlan(session, plan) if plan and "orders" in plan.document else None
    if running:
        log_dating.fix_dates(running)
    state = None
    if running and now is not None and present.obstacle(running) is None:
        _log_losses(running, publication)
        state = _close_what_is_over(running, basis, records, now)
    batches.renew_planned(session, publication.plant_id, records, None if now is None else seconds_of(now))
    if running:
        _remember_orders(running, publication, PlanClock(problem), {record.order for record in records})
    if running and state and now is not None:
        _finish_orders(running, state, seconds_of(now))


def _log_losses(running: RunningPlan, publication: Publication) -> None:
    """A batch that the plant never had in a schedule is no loss to it."""
    losses = Basis.model_validate(publication.basis).scrapped
    rows = batches.of_orders(running.session, running.plant_id, {loss.order for loss in losses})
    known = {(name.order, name.batch) for name, row in rows.items() if row.record.get("fate") != "scrapped"}
    reports = []
    for loss in losses:
        if (loss.order, loss.batch) in known:
            at = loss.at if isinstance(loss.at, str) else running.clock.time(loss.at)
            comment = f"Lost in schedule number {publication.number}"
            reports.append(ActualReport(order=loss.order, batch=loss.batch, fate="scrapped", at=at, comment=comment))
    up_to_date = publication.log_number == log.last_number(running.session, running.plant_id)
    actuals.report(running.session, running.plan, reports)
    if reports and up_to_date:
        # These entries are no news to the schedule that made them.
        publication.log_number = log.last_number(running.session, running.plant_id)
        jobs.get(running.session, publication.job_id).log_number = publication.log_number


def _close_what_is_over(running: RunningPlan, basis: Basis, published: list[BatchRecord], now: Instant) -> PlantState:
    """By what the job assumed. One that the workbench moved on in time took its draft to have been followed."""
    assumptions = Assumptions(unreported=basis.unreported if basis.unreported and basis.now == now else "as_published")
    _, state = present.state_of(running, running.clock.time(now), assumptions)
    rows = batches.still_open(running.session, running.plant_id)
    still_to_run = {record.id for record in published}
    for closed in state.closed:
        if closed.id in rows and closed.id not in still_to_run:
            batches.close(running.session, rows[closed.id], closed)
    return state


def _remember_orders(running: RunningPlan, publication: Publication, clock: PlanClock, scheduled: set[str]) -> None:
    """An order that is in the schedule alone, such as a rush order, can be reported on too."""
    session = running.session
    own = order_names.identified(publication.problem["orders"])
    alone = (scheduled & own.keys()) - running.orders.keys()
    alone -= order_records.of(session, running.plant_id, alone).keys()
    order_records.remember(session, running.plan, clock, {name: own[name] for name in alone})
    in_plan = {name: running.orders[name] for name in scheduled & running.orders.keys()}
    for row in order_records.remember(session, running.plan, running.clock, in_plan).values():
        order_records.unfinish(row)


def _finish_orders(running: RunningPlan, state: PlantState, now: float) -> None:
    """Mark the orders that have nothing left to do, so that no later request need look at them."""
    under_way = {name.order for name in batches.still_open(running.session, running.plant_id)}
    finished = {
        name: order
        for name, order in running.unfinished.items()
        if name not in under_way and name in state.orders and _is_over(state.orders[name])
    }
    rows = order_records.remember(running.session, running.plan, running.clock, finished)
    order_names.reserve(running.session, running.plan, [name for name, row in rows.items() if not row.logged])
    for name, row in rows.items():
        row.logged = True
        row.finish = now
        row.finished_demand = order_records.demand_of(finished[name])


def _is_over(order: OrderState) -> bool:
    return order.status != "on_hold" and not order.to_begin and not order.running


def _records(session: Session, publication: Publication, problem: RecipeProblem) -> list[BatchRecord]:
    """Under today's names, as the job may be older than a renaming."""
    pinned = {pin.key for pin in problem.reschedule.pinned} if problem.reschedule else set()
    records = records_of(problem, _operations(problem, parse_result(publication.result)), publication.origins, pinned)
    renamings = log_renaming.since(session, publication.plant_id, publication.log_number)
    rows = batches.still_open(session, publication.plant_id) if renamings else {}
    own_tasks = {name: {task["name"] for task in row.record.get("tasks", ())} for name, row in rows.items()}
    for renaming in renamings:
        records = [
            record
            if renaming.section == "tasks" and renaming.old in own_tasks.get(record.id, ())
            else BatchRecord.model_validate(renaming.record(record.document()))
            for record in records
        ]
    return records


def _operations(problem: RecipeProblem, result: Result) -> list[Operation]:
    """None of a schedule that is too large to list, and so to reschedule."""
    if result.operations is not None:
        return result.recipe_operations
    if operations_in_window(problem, result, limit=0).total > limits.LISTED_OPERATIONS:
        return []
    return [each for each in operations_in_window(problem, result).operations if isinstance(each, Operation)]
