"""What a planner states of a unit or a tank: that it is clean, what it last held, or what it holds and for how long."""

from collections.abc import Sequence
from dataclasses import replace

from pydantic import Field
from sqlalchemy import select

from batchwright.model.execution.actuals import instant_of
from batchwright.model.execution.course import seconds_of
from batchwright.model.execution.records import VesselUse
from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.fields import Document, Flag, Moment, Name
from batchwright.store import log
from batchwright.store.running import RunningPlan
from batchwright.store.tables import VesselStay


class VesselStatement(Document):
    """It replaces the last statement of its vessel. Work that is reported to begin later comes after it."""

    vessel: Name
    product: Name | None = Field(None, description="What it holds or last held. With none, it is empty and clean.")
    at: Moment | None = Field(None, description="When this was so. By default, the plant's present.")
    until: Moment | None = Field(None, description="When it was, or will be, emptied of `product`. By default, `at`.")
    withdrawn: Flag = Field(False, description="Take the last statement back, and go by the reports alone.")


def state(running: RunningPlan, statements: Sequence[VesselStatement]) -> None:
    """All or nothing. The caller holds the plant."""
    uses = {}
    faults = []
    for position, statement in enumerate(statements):
        try:
            uses[statement.vessel] = _use_in(running, statement)
        except BadInput as refusal:
            faults += [replace(fault, path=("vessels", position, *fault.path)) for fault in refusal.faults]
    if faults:
        raise BadInput(faults)
    session = running.session
    stated = select(VesselStay).filter_by(plant_id=running.plant_id).where(VesselStay.order.is_(None))
    earlier = {row.vessel: row for row in session.scalars(stated)}
    for vessel, use in uses.items():
        row = earlier.get(vessel)
        document = use.document() if use else None
        if document == (row.document if row else None):
            continue
        if row:
            session.delete(row)
        if use:
            session.add(
                VesselStay(plant_id=running.plant_id, vessel=vessel, start=seconds_of(use.start), document=document)
            )
        log.append(session, running.plant_id, "vessel", document or {"vessel": vessel, "withdrawn": True})


def _use_in(running: RunningPlan, statement: VesselStatement) -> VesselUse | None:
    setting = running.setting
    vessels = [vessel.name for vessel in (*setting.units, *setting.tanks)]
    if statement.vessel not in vessels:
        raise BadInput([Fault(("vessel",), unknown("unit or tank", statement.vessel, vessels))])
    if statement.withdrawn:
        return None
    if statement.product is not None and statement.product not in setting.product_named:
        raise BadInput([Fault(("product",), unknown("product", statement.product, setting.product_named))])
    if statement.product is None and statement.until is not None:
        raise BadInput([Fault(("until",), 'needs the "product" that the vessel holds until then')])
    at = running.present.instant if statement.at is None else instant_of(running.clock, statement.at, "at")
    until = at if statement.until is None else instant_of(running.clock, statement.until, "until")
    start = min(at, until, key=running.clock.millionths)
    return VesselUse(vessel=statement.vessel, product=statement.product, start=start, release=until)
