"""B2MML messages in: orders, and what the floor has done. Each counts whole or not at all."""

from dataclasses import asdict, dataclass
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query

from batchwright.api import b2mml_messages
from batchwright.api.dependencies import Content, Store
from batchwright.formats.b2mml.reading import Priority, Segments
from batchwright.store import orders

router = APIRouter(prefix="/plants/{plant_id}/plans/{plan_id}", tags=["orders"])
_XML = {"requestBody": {"required": True, "content": {"application/xml": {"schema": {"type": "string"}}}}}


@dataclass(frozen=True)
class OrdersReceived:
    """`notes` say what was converted or concluded, and `ignored` lists all of the message that had no effect."""

    created: int
    updated: int
    unchanged: int
    removed: int
    plan_version: int
    ignored: list[str]
    notes: list[str] | None = None


@dataclass(frozen=True)
class ActualsReceived:
    """`reports` counts those that were taken, whether new or repeated. The rest is as for orders."""

    reports: int
    ignored: list[str]
    notes: list[str] | None = None


@router.post("/orders/b2mml", openapi_extra=_XML, response_model_exclude_none=True)
def send_b2mml_orders(
    plant_id: UUID,
    plan_id: UUID,
    database: Store,
    content: Content,
    priority: Annotated[Priority, Query(description="A Priority is the weight, or a rank with 1 first.")] = "weight",
    segments: Annotated[Segments | None, Query(description="What counts if several produce the product.")] = None,
) -> OrdersReceived:
    """Create, update, hold and remove orders, from an OperationsSchedule or a ProductionSchedule."""
    with database.transaction() as session:
        plan = orders.held_plan(session, plant_id, plan_id)
        changed, notes = b2mml_messages.take_orders(session, plan, content, priority, segments)
    return OrdersReceived(**asdict(changed), notes=notes or None)


@router.post("/actuals/b2mml", openapi_extra=_XML, response_model_exclude_none=True)
def send_b2mml_actuals(plant_id: UUID, plan_id: UUID, database: Store, content: Content) -> ActualsReceived:
    """Report times, quantities and lost or held batches, from an OperationsPerformance or a WorkPerformance."""
    with database.transaction() as session:
        taken = b2mml_messages.take_actuals(session, orders.held_plan(session, plant_id, plan_id), content)
    return ActualsReceived(len(taken.reports), taken.ignored, taken.notes or None)
