"""A plant as it is: its state at one moment, its operations by date, and its figures by week."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query
from pydantic import Field
from sqlalchemy import select

from batchwright.api.dependencies import Filter, Paging, Store
from batchwright.api.routers.dispatch import Filters, time_in_query
from batchwright.api.schemas import Page, Schema
from batchwright.api.turns import HEAVY
from batchwright.model.execution.course import NOTHING_KNOWN
from batchwright.model.execution.dispatch import Dispatched, Lister
from batchwright.model.execution.records import Fate
from batchwright.model.faults import BadInput, Fault
from batchwright.model.fields import Number, TimeUnit
from batchwright.store import basis, batches, log, overview, plants, present, running, weeks
from batchwright.store.basis import Unreported
from batchwright.store.database import Database
from batchwright.store.errors import Conflict, NotFound
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Job, Publication

router = APIRouter(prefix="/plants/{plant_id}", tags=["plant state"], dependencies=[HEAVY])

NameInQuery = Annotated[str, Query(max_length=250, pattern=r"^[^\x00]*$")]
Now = Annotated[Filter, Query(description="A date, or a time of the plan. By default, the plant's present.")]


class PlantTime(Schema):
    """Times are those of the plan that the plant is running, and count from `origin`."""

    plan_id: UUID
    time_unit: TimeUnit
    time_zone: str
    origin: datetime | None
    now: Number
    live: bool = Field(
        description="Whether `now` is what the clock shows, and not the latest time reported or asked for."
    )


class PlantState(PlantTime):
    scheduled_from: Number | None = Field(description="The `now` of the current schedule, if it was rescheduled.")
    log_number: int = Field(description="The log's latest entry.")
    unreported: Unreported = Field(description="What is assumed of work with no report, as in the last rescheduling.")
    news: list[str] = Field(description="What has changed since the current schedule was made.")
    notes: list[str] = Field(description="What has to be assumed to make the reports agree.")
    products: list[str]
    vessels: list[present.VesselState]
    orders: list[overview.OrderState]


class PlantWeeks(PlantTime):
    weeks: list[weeks.Week]


class Reported(Schema):
    """What the log comes to for one operation and its batch, in times of the plan. What is not reported is null."""

    unit: str | None
    start: Number | None
    end: Number | None
    release: Number | None
    tank: str | None
    quantity: Number | None
    fate: Fate | None
    held_until: Number | None


@contextmanager
def _reading(database: Database, plant_id: UUID, now: str | None) -> Iterator[tuple[RunningPlan, PlantTime]]:
    with database.transaction() as session:
        plants.get(session, plant_id, "read")
        plan = RunningPlan(session, running.plan_of(session, plant_id))
        lister = Lister(plan.setting)
        try:
            found = plan.present
        except BadInput as refusal:
            raise Conflict("The plant's log does not fit the plan that it is running.", refusal.faults) from None
        clock = PlantTime(
            plan_id=plan.plan.id,
            time_unit=plan.setting.time_unit,
            time_zone=plan.setting.time_zone or "UTC",
            origin=lister.date(0),
            now=plan.clock.time(found.instant) if now is None else _time(plan, "now", now),
            live=found.live and now is None,
        )
        yield plan, clock


def _time(plan: RunningPlan, key: str, text: str) -> float:
    time = time_in_query(Lister(plan.setting), key, text)
    try:
        plan.clock.millionths(plan.clock.instant(time))
    except (ValueError, OverflowError):
        raise BadInput([Fault((), "lies too far from the plan's start", f"query {key}")]) from None
    return time


@router.get("/state")
def get_plant_state(plant_id: UUID, database: Store, now: Now = None) -> PlantState:
    """What each vessel holds, how far each order has come, and what has to be assumed."""
    with _reading(database, plant_id, now) as (plan, clock):
        session = plan.session
        latest = select(Publication.job_id).where(Publication.plant_id == plant_id).order_by(Publication.number.desc())
        job = session.scalar(select(Job).where(Job.id == latest.limit(1).scalar_subquery()))
        unreported = present.usual_assumption(session, plant_id)
        vessels, notes = present.vessels_and_notes(plan, clock.now, unreported)
        return PlantState(
            **dict(clock),
            scheduled_from=plan.scheduled_from,
            log_number=log.last_number(session, plant_id),
            unreported=unreported,
            news=[fault.message for fault in basis.news_since(session, job)] if job else [],
            notes=notes,
            products=list(plan.setting.product_named),
            vessels=vessels,
            orders=overview.orders_of(plan, clock.now),
        )


@router.get("/dispatch")
def get_plant_dispatch(
    plant_id: UUID, database: Store, wanted: Filters, window: Paging, now: Now = None
) -> Page[Dispatched]:
    """The operations by start: as reported, or else as published.

    With `since` or `until`, this reads all of the plant's past. Without, it has the batches that were not over at the
    last publication.
    """
    with _reading(database, plant_id, now) as (plan, clock):
        lister = Lister(plan.setting)
        entries = overview.operations_of(plan, lister, wanted.selection(lister), clock.now)
    return Page(items=[entry.write() for entry in entries[window.offset :][: window.limit]], total=len(entries))


@router.get("/reports")
def get_report(plant_id: UUID, database: Store, order: NameInQuery, task: NameInQuery, batch: int = 1) -> Reported:
    """What is reported of one operation, with its corrections."""
    with _reading(database, plant_id, None) as (plan, _):
        rows = batches.of_orders(plan.session, plant_id, [order])
        records = [batches.record_in(row) for name, row in rows.items() if name.batch == batch]
        if not records:
            raise NotFound("batch")
        record = max(records, key=lambda each: task in each.reported)
        times = record.reported.get(task, NOTHING_KNOWN)
        instants = {"start": times.start, "end": times.end, "release": times.release, "held_until": record.held_until}
        numbers = {key: None if instant is None else plan.clock.time(instant) for key, instant in instants.items()}
    return Reported(unit=times.unit, tank=times.tank, quantity=record.quantity, fate=record.fate, **numbers)


@router.get("/weeks")
def get_plant_weeks(
    plant_id: UUID,
    database: Store,
    now: Now = None,
    until: Annotated[Filter, Query(description="A date or a time in the last week to give. By default, `now`.")] = None,
    count: Annotated[int, Query(ge=1, le=106)] = 12,
    tolerance: Annotated[float, Query(ge=0, le=10**6, description="In minutes, early or late.")] = 30,
) -> PlantWeeks:
    """Orders on time, and adherence to the schedule."""
    with _reading(database, plant_id, now) as (plan, clock):
        last = clock.now if until is None else _time(plan, "until", until)
        try:
            return PlantWeeks(**dict(clock), weeks=weeks.weeks_of(plan, clock.now, last, count, tolerance * 60))
        except ValueError as error:
            raise BadInput([Fault((), str(error), "query until")]) from None
