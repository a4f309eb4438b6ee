"""A plant that began without dates gets them. From then on, moving its plan's start moves nothing."""

from sqlalchemy import select

from batchwright.model.execution.actuals import TIME_KEYS
from batchwright.model.execution.clock import Instant, PlanClock
from batchwright.model.execution.course import seconds_of
from batchwright.model.execution.records import BatchRecord
from batchwright.store import batches
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Batch, Json, OrderRecord, PlantLog, VesselStay

# More seconds than a plan without dates is likely to run for, and fewer than lie between 1970 and any plan's date.
_UNDATED_BELOW = 5e8
_INSTANT_KEYS = {*TIME_KEYS, "fate_at", "held_until"}


def fix_dates(running: RunningPlan) -> None:
    """If the running plan has gained a start, turn the times since 0 into dates. The plant must be locked."""
    session = running.session
    plant_id = running.plant_id
    head = session.get(PlantLog, plant_id)
    if head is None or head.plan_id != running.plan.id or "start" not in running.plan.document:
        return
    clock = running.clock
    zero = seconds_of(clock.instant(0))
    rows = session.scalars(select(Batch).where(Batch.plant_id == plant_id, Batch.latest < _UNDATED_BELOW)).all()
    stated = select(VesselStay).filter_by(plant_id=plant_id, order=None).where(VesselStay.start < _UNDATED_BELOW)
    if zero < _UNDATED_BELOW or not (rows or session.scalar(stated.limit(1))):
        return
    head.now = None if head.now is None else _date(clock, head.now)
    for row in rows:
        row.promised = _by_task(clock, row.promised)
        row.settled = row.settled and _by_task(clock, row.settled)
        row.finish = _moved(row.finish, zero)
        parts = {key: _by_task(clock, row.record.get(key, {})) for key in ("planned", "reported")}
        batches.keep(row, BatchRecord.model_validate(_dated(clock, row.record) | parts))
    for stay in session.scalars(select(VesselStay).filter_by(plant_id=plant_id)):
        stay.document = _dated(clock, stay.document)
        stay.start = seconds_of(stay.document["start"])
        stay.finish = _moved(stay.finish, zero)
    for order in session.scalars(select(OrderRecord).filter_by(plant_id=plant_id)):
        order.due = _moved(order.due, zero)
        order.finish = _moved(order.finish, zero)


def _date(clock: PlanClock, instant: Instant) -> Instant:
    return instant if isinstance(instant, str) else clock.instant(clock.time(instant))


def _moved(second: float | None, zero: float) -> float | None:
    return second + zero if second is not None and second < _UNDATED_BELOW else second


def _dated(clock: PlanClock, document: Json) -> Json:
    dated = {key: _date(clock, value) if key in _INSTANT_KEYS else value for key, value in document.items()}
    if "feeds" in document:
        dated["feeds"] = {task: _date(clock, start) for task, start in document["feeds"].items()}
    return dated


def _by_task(clock: PlanClock, times: Json) -> Json:
    return {task: _dated(clock, each) for task, each in times.items()}
