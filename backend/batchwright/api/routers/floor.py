"""What the floor and its planners tell a plant: reports, the state of vessels, and the status of orders."""

from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, HTTPException
from pydantic import Field
from sqlalchemy.orm import Session

from batchwright.api.access import Authenticated
from batchwright.api.dependencies import Body, Filter, Paging, Store, parsed
from batchwright.api.openapi import accepts
from batchwright.api.routers.orders import ActualReports
from batchwright.api.schemas import Page, Schema
from batchwright.model import limits
from batchwright.model.execution.records import OrderStatus
from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.fields import Document, Name
from batchwright.store import actuals, log, order_records, orders, plants, running, vessels
from batchwright.store.running import RunningPlan
from batchwright.store.tables import EntryKind

router = APIRouter(prefix="/plants/{plant_id}", tags=["plant state"])
# An operator may use these.
reporting_router = APIRouter(prefix="/plants/{plant_id}", tags=["plant state"])


class VesselStatements(Document):
    vessels: Annotated[list[vessels.VesselStatement], Field(max_length=2 * limits.VESSELS)]


class StatusChange(Document):
    order: Name
    status: OrderStatus


class StatusChanges(Document):
    statuses: Annotated[list[StatusChange], Field(max_length=limits.ORDERS)]


class LogEntry(Schema):
    number: int
    created_at: datetime
    author: str = Field(description="Empty for an entry that an upgrade carried over.")
    kind: EntryKind
    order: str | None
    document: dict[str, Any] = Field(description="With dates; or, for a plan with no start, seconds from its time 0.")


def _held(session: Session, plant_id: UUID) -> RunningPlan:
    plants.get(session, plant_id, "write")
    return RunningPlan(session, running.plan_of(session, plant_id))


@reporting_router.post("/reports", status_code=204, openapi_extra=accepts(ActualReports))
def report_to_plant(plant_id: UUID, database: Store, caller: Authenticated, body: Body) -> None:
    """As a plan's `actuals`, for the plan that the plant is running: all, or nothing."""
    reports = parsed(ActualReports, body).actuals
    if caller.role == "operator" and any(report.fate == "given_up" for report in reports):
        raise HTTPException(403, "Only a planner may give a batch up.")
    with database.transaction() as session:
        actuals.report(session, _held(session, plant_id).plan, reports)


@router.post("/vessels", status_code=204, openapi_extra=accepts(VesselStatements))
def state_vessels(plant_id: UUID, database: Store, body: Body) -> None:
    """Say what units and tanks hold or last held, or that they are clean: all, or nothing."""
    statements = parsed(VesselStatements, body).vessels
    with database.transaction() as session:
        vessels.state(_held(session, plant_id), statements)


@router.post("/statuses", status_code=204, openapi_extra=accepts(StatusChanges))
def set_order_statuses(plant_id: UUID, database: Store, body: Body) -> None:
    """Hold, complete, cancel or open orders: all, or nothing. They stay in their plan."""
    changes = parsed(StatusChanges, body).statuses
    with database.transaction() as session:
        plan = _held(session, plant_id)
        known = {*plan.orders, *order_records.of(session, plant_id, {change.order for change in changes})}
        strangers = [(position, change.order) for position, change in enumerate(changes) if change.order not in known]
        if strangers:
            raise BadInput(Fault(("statuses", at, "order"), unknown("order", name, known)) for at, name in strangers)
        orders.set_statuses(plan, {change.order: change.status for change in changes})


@router.get("/log", response_model=Page[LogEntry])
def list_log_entries(
    plant_id: UUID, database: Store, window: Paging, kind: EntryKind | None = None, order: Filter = None
) -> object:
    """Everything that the plant was told, newest first. No entry ever changes: a correction is a later one."""
    with database.transaction() as session:
        plants.get(session, plant_id)
        return log.listed(session, plant_id, window, kind, order)
