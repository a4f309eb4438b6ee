"""What an MES sends to a plan: orders, actual times, and the request to reschedule around them."""

from typing import Annotated
from uuid import UUID

from fastapi import APIRouter
from pydantic import Field

from batchwright.api.access import Authenticated
from batchwright.api.dependencies import Body, Paging, Servers, Store, parsed
from batchwright.api.openapi import accepts
from batchwright.api.routers.jobs import IdempotencyKey
from batchwright.api.schemas import Job, Page
from batchwright.jobs.rescheduling import RescheduleRequest, reschedule
from batchwright.model import limits
from batchwright.model.execution.actuals import Actual, ActualReport
from batchwright.model.fields import Document, Name
from batchwright.model.recipes import Order
from batchwright.store import actuals, orders
from batchwright.store.orders import OrdersChanged

router = APIRouter(prefix="/plants/{plant_id}/plans/{plan_id}", tags=["orders"])


class OrderChanges(Document):
    """Each of `orders` needs an `id`, and replaces the order that has it. `remove` lists ids."""

    orders: Annotated[list[Order], Field(max_length=limits.ORDERS)] = []
    remove: Annotated[list[Name], Field(max_length=limits.ORDERS)] = []


class ActualReports(Document):
    actuals: Annotated[list[ActualReport], Field(max_length=limits.LISTED_OPERATIONS)]


@router.post("/orders", openapi_extra=accepts(OrderChanges))
def send_orders(plant_id: UUID, plan_id: UUID, database: Store, body: Body) -> OrdersChanged:
    """Create, update and remove orders by their ids: all, or nothing. Repeating the request changes nothing more."""
    changes = parsed(OrderChanges, body)
    with database.transaction() as session:
        return orders.merge(session, orders.held_plan(session, plant_id, plan_id), changes.orders, changes.remove)


@router.post("/actuals", status_code=204, openapi_extra=accepts(ActualReports))
def report_actuals(plant_id: UUID, plan_id: UUID, database: Store, body: Body) -> None:
    """Report when operations really started and ended: all, or nothing."""
    reports = parsed(ActualReports, body).actuals
    with database.transaction() as session:
        actuals.report(session, orders.held_plan(session, plant_id, plan_id), reports)


@router.get("/actuals", response_model=Page[Actual])
def list_actuals(plant_id: UUID, plan_id: UUID, database: Store, window: Paging) -> object:
    with database.transaction() as session:
        return actuals.listed(session, plant_id, plan_id, window)


@router.post("/reschedule", status_code=202, response_model=Job, openapi_extra=accepts(RescheduleRequest))
def reschedule_plan(
    plant_id: UUID, plan_id: UUID, servers: Servers, caller: Authenticated, body: Body, key: IdempotencyKey = None
) -> object:
    """Queue a job that keeps what is reported as it happened, and starts all else at `now` or later."""
    return reschedule(servers.intake, plant_id, plan_id, parsed(RescheduleRequest, body), caller.label, key)
