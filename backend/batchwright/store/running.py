"""A plan as its plant runs it: without the orders that are finished, and with a present moment."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.model.execution.actuals import TIME_KEYS
from batchwright.model.execution.clock import Instant, PlanClock
from batchwright.model.execution.course import seconds_of
from batchwright.model.recipes import Order, RecipeProblem
from batchwright.store import batches, database, order_names, order_records, plants
from batchwright.store.documents import joined, kind
from batchwright.store.errors import Conflict
from batchwright.store.tables import Json, OrderRecord, Plan, PlantLog, VesselStay

# A plant whose plan and reports all lie further back than this is being tried out, or has stopped reporting.
_LIVE_SECONDS = 14 * 86400
_CLOCK_ERROR_SECONDS = 3600
# A planner may reschedule on Friday for Monday. A later `now` is someone playing the weeks through.
_AHEAD_SECONDS = 4 * 86400
_RECENT_SECONDS = 28 * 86400


@dataclass(frozen=True)
class Present:
    """A plant's present moment. It is `live` if that is what the clock shows, and else the latest time known."""

    instant: Instant
    live: bool


class RunningPlan:
    """Reads what it is asked for once. Make a new one after a change to the plan."""

    def __init__(self, session: Session, plan: Plan, draft: Json | None = None) -> None:
        """A `draft` is a problem that stands in for the stored one."""
        self.session = session
        self.plan = plan
        self.plant_id = plan.plant_id
        self._draft = draft

    @cached_property
    def document(self) -> Json:
        """The plant and the plan, with all its orders."""
        if self._draft is not None:
            return self._draft
        plant = plants.get(self.session, self.plant_id)
        return joined(plants.contents(self.session, plant), self.plan.document)

    @cached_property
    def orders(self) -> dict[str, Json]:
        """All the plan's orders, by name."""
        return order_names.identified((self._draft or self.plan.document)["orders"])

    @cached_property
    def finished(self) -> dict[str, float]:
        """The orders of the plan that have nothing left to do, and the second since when."""
        query = select(OrderRecord.id, OrderRecord.finished_demand, OrderRecord.finish)
        query = query.where(OrderRecord.plant_id == self.plant_id, OrderRecord.finish.is_not(None))
        return {
            order_id: finish or 0
            for order_id, demand, finish in self.session.execute(query).all()
            if order_id in self.orders and demand == order_records.demand_of(self.orders[order_id])
        }

    @cached_property
    def unfinished(self) -> dict[str, Json]:
        """The other orders."""
        return {name: order for name, order in self.orders.items() if name not in self.finished}

    def recent(self, now: float) -> list[str]:
        """The orders that finished in the four weeks before this time of the plan, or later."""
        since = seconds_of(self.clock.instant(now)) - _RECENT_SECONDS
        return [name for name, finish in self.finished.items() if finish >= since]

    def problem_with(self, orders: Collection[str]) -> RecipeProblem:
        """The problem with only these orders, which keep their names, and with no earlier schedule."""
        chosen = [{"id": name, **order} for name, order in self.orders.items() if name in orders]
        # The plant's parts are parsed only once.
        return self.setting.model_copy(update={"orders": [Order.model_validate(order) for order in chosen]})

    @cached_property
    def setting(self) -> RecipeProblem:
        """The problem with no orders."""
        return RecipeProblem.model_validate({**self.document, "orders": [], "reschedule": None})

    @cached_property
    def clock(self) -> PlanClock:
        """Between the log's instants and this plan's times."""
        keys = {key: self.document[key] for key in ("start", "time_zone", "time_unit") if key in self.document}
        return PlanClock(RecipeProblem.model_validate({**keys, "units": [], "products": [], "orders": []}))

    @cached_property
    def present(self) -> Present:
        """Raises `BadInput` if the log has dates and the plan has none."""
        rows = batches.still_open(self.session, self.plant_id).values()
        head = self.session.get(PlantLog, self.plant_id)
        passed: list[Instant] = [self.clock.instant(0)]
        passed += [head.now] if head and head.now is not None else []
        stated = select(VesselStay.document).filter_by(plant_id=self.plant_id).where(VesselStay.order.is_(None))
        passed += [use["start"] for use in self.session.scalars(stated)]
        seen = [*passed, *(instant for row in rows for instant in _seen(row.record, row.sent))]
        latest = max(set(seen), key=self.clock.millionths)
        if isinstance(passed[0], str):
            wall = database.now(self.session).replace(microsecond=0)
            spans = [second for row in rows for second in (row.earliest, row.latest) if second is not None]
            first = min([seconds_of(passed[0]), *spans]) - _CLOCK_ERROR_SECONDS
            last = max([seconds_of(latest), *spans]) + _LIVE_SECONDS
            is_played_ahead = max(map(seconds_of, passed[1:]), default=0) > wall.timestamp() + _AHEAD_SECONDS
            if first <= wall.timestamp() <= last and not is_played_ahead:
                return Present(self.clock.instant(wall.isoformat()), live=True)
        return Present(self.clock.instant(self.clock.time(latest)), live=False)

    @property
    def scheduled_from(self) -> float | None:
        """The time from which the current schedule was rescheduled."""
        head = self.session.get(PlantLog, self.plant_id)
        return None if head is None or head.now is None else self.clock.time(head.now)

    @property
    def usual_now(self) -> float:
        """The present, unless the current schedule was made for a later time."""
        present = self.clock.time(self.present.instant)
        return present if self.scheduled_from is None else max(present, self.scheduled_from)


def _seen(record: Json, sent: Json) -> Iterator[Instant]:
    """The reported times that are no forecasts."""
    if "fate_at" in record:
        yield record["fate_at"]
    for task, times in record.get("reported", {}).items():
        forecast = sent.get(task, {}).get("forecast", {})
        yield from (forecast.get(key, times[key]) for key in TIME_KEYS if key in times)


def plan_of(session: Session, plant_id: UUID) -> Plan:
    """The plan that the plant runs: the last published, or else the first reported on, or else the newest."""
    head = session.get(PlantLog, plant_id)
    if head and head.plan_id and (plan := session.get(Plan, head.plan_id)) and kind(plan.document) == "recipes":
        return plan
    newest = select(Plan).where(Plan.plant_id == plant_id).order_by(Plan.created_at.desc(), Plan.id).limit(20)
    for plan in session.scalars(newest):
        if kind(plan.document) == "recipes":
            return plan
    raise Conflict("The plant has no plan with orders.")
